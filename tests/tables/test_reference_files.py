"""Public files, read with no options, against their published figures."""

import numpy as np
import pandas as pd
import pytest

from workbench.tables import Kind, answered, read_table

WILD = [
    ("AirQualityUCI.csv", (9357, 15), "C6H6(GT)", None, 1.8657),
    ("SeoulBikeData.csv", (8760, 14), "Temperature(°C)", None, 12.8829),
    ("auto-mpg.data", (398, 9), "column 4", 392, 104.4694),
    ("diagnosis.data", (120, 8), "column 1", None, 38.7242),
    ("world_bank.csv", (264, 60), "2014", 230, None),
    ("world-data-2023.csv", (195, 35), "GDP", 193, 4.772959e11),
    ("intl_tourism_receipts_usd_wdi.xlsx", (264, 27), "2016", 200, None),
    ("Residential-Building-Data-Set.xlsx", (372, 109), "V-9", None, 1387.4328),
    (
        "Concrete_Data.xls",
        (1030, 9),
        "Concrete compressive strength(MPa, megapascals)",
        None,
        35.8178,
    ),
    ("Cars.sav", (406, 9), "mpg", 398, None),
    ("elemapi.dta", (400, 21), "meals", 315, 71.9937),
]


@pytest.mark.parametrize(("file", "shape", "column", "count", "mean"), WILD)
def test_wild_file(reference_data, file, shape, column, count, mean):
    table = read_table(reference_data / "wild" / file)
    assert table.frame.shape == shape
    assert table.kinds[column] is Kind.NUMBER
    assert table.frame[column].count() == (count or shape[0])
    if mean:
        assert table.frame[column].mean() == pytest.approx(mean, abs=5e-5, rel=2e-7)
    assert len(table.notes) <= 6


@pytest.mark.parametrize(
    ("file", "options", "identifiers"),
    [
        ("winequality-red.csv", {"sep": ";"}, []),
        ("Credit.csv", {}, ["rownames", "ID"]),
        ("prostate.data", {"sep": "\t"}, ["column 1"]),
        ("AmesHousing.txt", {"sep": "\t"}, ["Order", "PID"]),
        ("communities.csv", {"na_values": "?"}, ["communityname"]),
        ("gasoline.csv", {}, ["row name"]),
        ("riboflavin.csv", {}, []),
    ],
)
def test_regression_file_has_the_numbers_that_pandas_reads(
    reference_data, file, options, identifiers
):
    path = reference_data / "regression" / file
    table = read_table(path)
    assert [name for name, kind in table.kinds.items() if kind is Kind.IDENTIFIER] == identifiers
    expected = pd.read_csv(path, **options).select_dtypes("number")
    names = [name for name in expected if name not in [*identifiers, "Unnamed: 0"]]
    np.testing.assert_array_equal(table.frame[names].to_numpy(float), expected[names])
    assert not table.suspects


def test_one_click_treats_the_flagged_code_as_missing(reference_data):
    path = reference_data / "wild" / "AirQualityUCI.csv"
    table = read_table(path)
    suspect = next(suspect for suspect in table.suspects if suspect.column == "C6H6(GT)")
    fixed = read_table(path, **answered(table.options, suspect.answers[0]))
    assert fixed.frame["C6H6(GT)"].mean() == pytest.approx(10.0831, abs=5e-5)
    assert fixed.frame["T"].min() == -200


def test_credit_has_the_reference_levels_of_r(reference_data):
    frame = read_table(reference_data / "regression" / "Credit.csv").frame
    assert frame["Gender"].cat.categories.tolist() == ["Female", "Male"]
    assert frame["Student"].cat.categories.tolist() == ["No", "Yes"]
    assert frame["Ethnicity"].cat.categories[0] == "African American"


@pytest.mark.parametrize("name", ["Longley", "Filip", "Norris"])
def test_data_below_sixty_lines_of_prose(reference_data, name):
    path = reference_data / "nist" / f"{name}.dat"
    table = read_table(path)
    np.testing.assert_array_equal(table.frame, np.loadtxt(path, skiprows=60))
    assert (table.frame.columns[0], table.row_numbers[0]) == ("y", 61)
