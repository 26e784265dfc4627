"""Encodings, separators, quotes and files that are no table."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pytest

from workbench.errors import WorkbenchError
from workbench.tables import read_table

PLAIN = {"x": [1, 3, 4], "y": [2.5, 4.0, 0.5]}
CSV = b"x,y\n1,2.5\n3,4\n4,0.5\n"


@pytest.mark.parametrize(
    "text",
    [
        "x;y\r\n1;2.5\r\n3;4\r\n4;0.5",
        "x\ty\r1\t2.5\r3\t4\r4\t0.5\r",
        "x|y\r\r\n1|2.5\r\r\n3|4\r\r\n4|0.5\r\r\n",
        "  x    y\n  1  2.5\n  3\t4  \n  4   .5\n",
        '"x", "y"\n"1", "2.5"\n3, 4\n4, 5e-1\n',
        "sep=:\nx:y\n1:2.5\n3:4\n4:0.5\n",
        "x,y\n1,2.5,\n3,4,\n4,0.5,\n",
        "x,y,\n1,2.5\n3,4\n4,0.5\n",
        '"x,y"\n"1,2.5"\n"3,4"\n"4,0.5"\n',
        "| x | y |\n|---|--:|\n| 1 | 2.5 |\n| 3 | 4 |\n| 4 | 0.5 |\n",
        "```csv\nx,y\n1,2.5\n3,4\n4,0.5\n```\n",
        "# x y\n1 2.5\n3 4\n4 0.5\n",
    ],
)
def test_dialects_give_the_same_table(read, columns, text):
    assert columns(read(text)) == PLAIN


def test_a_clean_file_has_no_notes():
    table = read_table(CSV)
    assert (table.notes, table.suspects, table.options) == ((), (), {})
    assert table.frame.dtypes.tolist() == [np.int64, np.float64]


def test_the_frame_can_be_edited():
    frame = read_table(CSV).frame
    frame.loc[0, ["x", "y"]] = 9
    assert frame.iloc[0].tolist() == [9, 9]


def test_names_with_spaces_in_aligned_columns(read, columns):
    table = read("city      people\nNew York     8.4\nBoston       0.7\nSan Jose       1\n")
    assert columns(table) == {"city": ["New York", "Boston", "San Jose"], "people": [8.4, 0.7, 1]}


def test_one_column_of_decimal_commas(read, columns):
    assert columns(read("x\n1,5\n2,25\n3\n")) == {"x": [1.5, 2.25, 3]}


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("utf-8-sig", ["Zürich", "東京"]),
        ("utf-16", ["Zürich", "東京"]),
        ("utf-16-le", ["Zürich", "Köln"]),
        ("utf-16-be", ["Zürich", "Köln"]),
        ("utf-32", ["Zürich", "東京"]),
        ("cp1252", ["20 °C", "São Paulo"]),
        ("cp1252", ["Größe", "Tromsø"]),
        ("cp1250", ["Łódź", "Białystok"]),
        ("mac-roman", ["Zürich", "Orléans"]),
        ("cp1251", ["Москва", "Нижний Новгород"]),
        ("gbk", ["北京", "上海"]),
        ("cp932", ["とうきょう駅の北口", "おおさか市の南"]),
    ],
)
def test_encodings(columns, encoding, words):
    text = f"place,y\n{words[0]},1\n{words[1]},2\n"
    assert columns(read_table(text.encode(encoding)))["place"] == words


def test_a_guessed_code_page_is_noted_and_can_be_overridden(columns, noted):
    data = "place,y\nİzmir,1\nMuğla,2\n".encode("cp1254")
    assert noted(read_table(data), "not UTF-8", "encoding=")
    assert columns(read_table(data, encoding="cp1254"))["place"] == ["İzmir", "Muğla"]
    with pytest.raises(WorkbenchError, match="Line 2 is not valid utf-8"):
        read_table(data, encoding="utf-8")


def test_one_legacy_byte_does_not_garble_a_utf8_file(columns):
    data = "place,y\nZürich,1\nKöln,2\n".encode() + "Genève,3\n".encode("cp1252")
    assert columns(read_table(data))["place"] == ["Zürich", "Köln", "Genève"]


def test_inch_marks_are_not_quotes(read, columns):
    assert columns(read('x,pipe\n1,5" wide\n2,6" wide\n'))["pipe"] == ['5" wide', '6" wide']


@pytest.mark.parametrize("end", ["3,d\n", '3,"d" e\n4,f\n', "3,d"])
def test_a_stray_quote_never_swallows_rows(read, end):
    with pytest.raises(WorkbenchError, match="Row 3 opens a quotation mark"):
        read('x,g\n1,a\n2,"b\n' + end)


def test_short_rows_are_padded_with_a_note(read, columns, noted):
    table = read("x,y,z\n1,2,3\n4,5\n6,7,8\n")
    assert columns(table)["z"] == [3, None, 8]
    assert noted(table, "fewer than 3 cells", "row 3")


def test_a_row_with_a_stray_separator_is_never_read_shifted(read, noted):
    with pytest.raises(WorkbenchError, match="Row 3 has 3 cells"):
        read("x,y\n1,2\n3,4,5\n6,7\n")
    table = read("x,y\n" + "1,2\n" * 30 + "3,4,5\n6,7\n")
    assert table.row_numbers[-2:].tolist() == [31, 33]
    assert noted(table, "left out", "row 32")


def test_a_file_cut_off_mid_row_offers_the_last_whole_row(read):
    text = "x,y,z\n1,2,3\n4,5,6\n7,8"
    with pytest.raises(WorkbenchError, match=r"cut short.*last_row=3"):
        read(text)
    assert len(read(text, last_row=3).frame) == 2


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_text(columns, pack):
    assert columns(read_table(pack(CSV))) == PLAIN


def test_a_zip_file_must_hold_one_table(columns):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", CSV)
        archive.writestr("__MACOSX/._a.csv", b"\x00")
    assert columns(read_table(file)) == PLAIN
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("b.csv", CSV)
    with pytest.raises(WorkbenchError, match=r"'a\.csv' and 'b\.csv'"):
        read_table(file)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \n,,\n", "empty"),
        (b"x,y\n", "no rows of data"),
        (
            b"Dear all.\nThis is a letter, to you.\nIt has no table, really, at all.\n",
            "running text",
        ),
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "image"),
        (b'{"x": [1, 2],\n "y": [3, 4]}', "JSON"),
        (b'[{"x": 1},\n{"x": 2}]', "JSON"),
        (b"<!DOCTYPE html>\n<html><body>1,2</body></html>", "web page"),
        (np.random.default_rng(0).bytes(5000), "binary"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_named(data, cause):
    with pytest.raises(WorkbenchError, match=cause):
        read_table(data, name="data.csv")


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("gb18030", ["北京", "对照", "处理"]),
        ("gb18030", ["测量", "高度", "土壤"]),
        ("gb18030", ["男", "女"]),
        ("gb18030", ["高", "工人"]),
        ("gb18030", ["女", "空白", "合格"]),
        ("cp949", ["남", "여"]),
        ("cp949", ["서울", "대조군", "처리"]),
        ("cp949", ["남자", "여자", "없음"]),
    ],
)
def test_a_few_words_tell_chinese_from_korean(encoding, words):
    text = "site,x\n" + "".join(f"{word},{n}.5\n" for n, word in enumerate(words * 3))
    assert read_table(text.encode(encoding)).frame["site"].tolist() == words * 3
