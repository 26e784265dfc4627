"""Edition 1 reads a file exactly as the first release did, and offers the better reading.

The fingerprints were taken with that release (commit 102ff47). Never regenerate them.
"""

from datetime import timedelta

import pandas as pd
import pyreadstat
import pytest

from sample_data.catalogue import SAMPLES
from workbench.tables import as_table, fingerprint, read_table

ROWS = "a,12.5,3.1\na,17.1,4.7\na,11.9,2.2\nb,19.4,5.9\nb,14.2,3.8\nb,16.6,4.1\n"
TOP, BOTTOM = ROWS[:33], ROWS[33:]
SPACED = "".join(f"{2000 + n} {n * 3 % 7}.5 {n * 5 % 9}.25\n" for n in range(24))
CELLS = [
    ["g", "x", "y"],
    *([g, float(x), float(y)] for g, x, y in (r.split(",") for r in ROWS.split())),
]

# One file for each rule that changes what is read.
FILES = {
    "summaries below": f"g,x,y\n{ROWS},15.283,3.967\n",
    "subtotals": f"g,x,y\n{TOP}a Total,41.5,10\n{BOTTOM}b Total,50.2,13.8\n",
    "durations": "lap,y\n1:02:03,1.5\n0:58:10,2.5\n1:10:00,4\n",
    "stars": "x,y\n1.5*,1\n2.5,2\n3.5,7\n4.5,4\n0.5,3\n",
    "errors": "x,y\n1.5 ± 0.1,1\n2.5 ± 0.2,2\n3.5 ± 0.1,7\n",
    "stars in the first row": "x,y\n1.5*,1.25*\n2.5,2\n3.5,7\n4.5,4\n",
    "lists": 'x,y\n1,1.5\n"1,2",2.5\n2,0.5\n"2,3",4.5\n3,1.5\n',
    "questions": "p,q\nDo you cycle?,Do you swim?\n" + "often,never\nnever,often\n" * 4,
    "formats": f"g,x,y\n5s,8n,8n\n{ROWS}",
    "comment": f"# kept by wardens\n{SPACED}",
    "remarks": f"year level flow\n{SPACED}2024 1.5 2.25 unchecked\n",
    "box": f"n,mean x,mean y\n6,15.3,4\n\ng,x,y\n{ROWS}",
    "titles": f"East\ng,x,y\n{TOP}\nWest\ng,x,y\n{BOTTOM}",
    "chinese": "g,x\n男,1.5\n大豆,2.5\n男,4\n大豆,3\n".encode("gbk"),
    "stray cell": [*CELLS, *[[]] * 40, [None, 7]],
    "stored durations": [
        ["t", "y"],
        *([timedelta(hours=9, seconds=n + 0.5), n] for n in (1, 7, 3)),
    ],
}
RELEASED = {
    "summaries below": "420b4cb7252254226df617ae category,number,number",
    "subtotals": "f91434a43121c79ef50c6623 category,number,number",
    "durations": "48b320a97b1d1702c311005c date,number",
    "stars": "a1524a1fa7c3065174eeb3d5 number,number",
    "errors": "051eea5e4c529c917229eeae identifier,number",
    "stars in the first row": "dc587b6f202a4332d7a2f98e number,number",
    "lists": "fc59f092be2a323ace6dabf7 number,number",
    "questions": "af9cfa6a859f34a48027e4d1 category,category",
    "formats": "6d39c0cd15aa35f56aff195a category,number,number",
    "comment": "38a9bb46f65885560f7fde47 number,number,number",
    "remarks": "93b6c593dac8bd7cb3c95667 number,number,number",
    "box": "b0760e6bffb7a74097f581b9 category,number,number",
    "titles": "75133fc907aa2a7dac55494b category,number,number",
    "chinese": "8b0feab5fe2b6b62db9a68f8 category,number",
    "stray cell": "4e4201fdbc88758428259d9d category,number,number",
    "stored durations": "53afbb1e1452df76d7ff77d6 date,number",
}


def content(name, xlsx):
    file = FILES[name]
    return (
        xlsx(data=file)
        if isinstance(file, list)
        else file.encode()
        if isinstance(file, str)
        else file
    )


def signature(table):
    return f"{fingerprint(table)[:24]} {','.join(table.kinds.values())}"


@pytest.mark.parametrize("name", FILES)
def test_edition_1_gives_the_released_table_and_offers_the_present_one(xlsx, clicked, name):
    data = content(name, xlsx)
    then, now = read_table(data, edition=1), read_table(data)
    assert signature(then) == RELEASED[name] != signature(now)
    anew = read_table(data, **clicked(then, "Use the better reading"))
    assert (signature(anew), anew.notes) == (signature(now), now.notes)


def test_edition_1_keeps_the_reference_level_of_labelled_text_codes(tmp_path, noted):
    labels = {"size": {"1": "small", "2": "large"}}
    frame = pd.DataFrame({"size": ["1", "2", "1", "2"]})
    pyreadstat.write_sav(frame, path := tmp_path / "sizes.sav", variable_value_labels=labels)
    then = read_table(path, edition=1)
    assert then.frame["size"].cat.categories.tolist() == ["large", "small"]
    assert noted(then, "earlier release", "'size'")


def test_nothing_is_offered_where_the_editions_agree(read):
    assert not read(f"g,x,y\n{ROWS}", edition=1).notices


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_the_same_in_both_editions(name):
    frame = SAMPLES[name].load()
    assert signature(as_table(frame, edition=1)) == signature(as_table(frame))
