"""Series in workbooks and Parquet files."""

import sys
from datetime import date, datetime, time, timedelta

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import ies_sim as ies

CLEAN = pd.DataFrame({"x": [1.234, 2.0]}, pd.date_range("2030-01-13", periods=2, freq="h", name="time"))
DAY = datetime(2030, 1, 13)
ROWS = [["time", "x"], [DAY, 1.234], [DAY + timedelta(hours=1), 2]]


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "s.xlsx")
    return folder / "s.xlsx"


def same(table, expected=CLEAN):
    pd.testing.assert_frame_equal(table, expected, check_freq=False, check_exact=True)


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Meter 7"], [], *([None, *row] for row in ROWS), [None, None, None, " "]],
        [*ROWS[:2], [DAY + timedelta(minutes=59, seconds=59.99), 2]],
        [["Date", "Time", "x"], [DAY.date(), time(0), 1.234], [DAY.date(), time(1), 2]],
        [["Date", "Hour", "x"], [DAY, 0, 1.234], [DAY, 1, 2]],
        [["time", "x"], ["13.01.2030 00:00", 1.234], ["13.01.2030 01:00", "2,0"]],
    ],
)
def test_a_workbook(rows, tmp_path):
    same(ies.read_series(workbook(tmp_path, notes=[["Read me"]], data=rows)))


@pytest.mark.parametrize("midnight", [timedelta(hours=24), datetime(1900, 1, 1), "24:00"])
def test_24_00_in_a_workbook(midnight, tmp_path):
    rows = [["Date", "Time", "x"], [DAY, time(12), 1], [DAY, midnight, 2]]
    assert ies.read_series(workbook(tmp_path, data=rows))["x"].to_dict() == {DAY: 1, DAY + timedelta(hours=12): 2}


def test_one_of_several_sheets_must_be_chosen(tmp_path):
    path = workbook(tmp_path, Old=[["time", "x"], [date(2029, 1, 1), 5]], New=ROWS)
    same(ies.read_series(path, sheet="new"))
    with pytest.raises(ies.InputError, match="set sheet to one of Old, New"):
        ies.read_series(path)
    with pytest.raises(ies.InputError, match="did you mean 'New'"):
        ies.read_series(path, sheet="Neww")


@pytest.mark.parametrize(("cell", "message"), [("#DIV/0!", "not a number"), (True, "not a number"), ("=1+1", "empty")])
def test_errors_are_named_and_formulas_are_not_computed(cell, message, tmp_path):
    with pytest.raises(ies.InputError, match=f"s.xlsx:4: .*{message}"):
        ies.read_series(workbook(tmp_path, data=[[], *ROWS[:2], [ROWS[2][0], cell]]), gaps="refuse")


@pytest.mark.parametrize("zone", [None, "Europe/Berlin", "UTC"])
@pytest.mark.parametrize("as_index", [True, False])
def test_parquet(zone, as_index, tmp_path):
    table = CLEAN.tz_localize(zone)
    (table if as_index else table.reset_index()).to_parquet(tmp_path / "s.parquet")
    found = ies.read_series(tmp_path / "s.parquet")
    assert (found["x"].to_dict(), str(found.index.tz)) == (table["x"].to_dict(), str(zone))


def test_parquet_with_text(tmp_path):
    CLEAN.reset_index().astype(str).assign(site="A").to_parquet(tmp_path / "s.parquet")
    same(ies.read_series(tmp_path / "s.parquet", columns="x", decimal="."))
    with pytest.raises(ies.InputError, match=r"s.parquet:1: 'A' in column 'site'"):
        ies.read_series(tmp_path / "s.parquet", decimal=".")


def test_parquet_cannot_name_a_class_to_build(tmp_path, monkeypatch):
    (tmp_path / "bystander.py").write_text("def thing(): pass\n")
    monkeypatch.syspath_prepend(tmp_path)
    pickled = {"ARROW:extension:name": "arrow.py_extension_type", "ARROW:extension:metadata": "cbystander\nthing\n(tR."}
    schema = pa.schema([("time", pa.timestamp("ns")), pa.field("x", pa.float64(), metadata=pickled)], {"pandas": "{"})
    pq.write_table(pa.table([CLEAN.index, CLEAN["x"]], schema=schema), tmp_path / "s.parquet")
    same(ies.read_series(tmp_path / "s.parquet"))
    assert "bystander" not in sys.modules
    pq.write_table(pa.table({"time": [DAY], "x": [[1, 2]]}), tmp_path / "s.parquet")
    with pytest.raises(ies.InputError, match="column 'x' holds list"):
        ies.read_series(tmp_path / "s.parquet")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"PK\x03\x04..", "as an xlsx workbook"), (b"PAR1\x15..", "as a Parquet file"), (b"\xd0\xcf\x11\xe0", "an xls")],
)
def test_a_damaged_or_old_file(content, message, tmp_path):
    (tmp_path / "s.xlsx").write_bytes(content)
    with pytest.raises(ies.InputError, match=message):
        ies.read_series(tmp_path / "s.xlsx")


def test_the_limit_on_size_counts_what_is_unpacked(tmp_path, monkeypatch):
    book = workbook(tmp_path, data=[*ROWS, *[["a" * 30_000 + str(k)] for k in range(5)]])
    pd.DataFrame({"time": [DAY] * 50_000, "x": 0.0}).to_parquet(tmp_path / "s.parquet")
    monkeypatch.setenv("IES_SIM_MAX_FILE_MB", "0.1")
    for path in (book, tmp_path / "s.parquet"):
        with pytest.raises(ies.InputError, match=r"unpacked.*IES_SIM_MAX_FILE_MB"):
            ies.read_series(path)
