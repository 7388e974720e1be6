"""Series files as people and their programs write them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ies_sim as ies

CLEAN = "time,x\n2030-01-13 00:00,1234.5\n2030-01-13 01:00,-0.25\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "s.csv"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return ies.read_series(path, **options)

    return read


def holds(table, values=(1234.5, -0.25), start="2030-01-13", step="h", zone=None, name="x"):
    assert list(table) == [name]
    assert list(table.index) == list(pd.date_range(start, periods=len(values), freq=step, tz=zone))
    np.testing.assert_array_equal(table[name], list(values))


def counting(header, stamps):
    return header + "\n" + "".join(f"{stamp},{k}\n" for k, stamp in enumerate(stamps))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_and_line_ends(encoding, end, read):
    holds(read(CLEAN.replace("x", "热").replace("\n", end).encode(encoding)), name="热")


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", "Wärme"), ("gbk", "热负荷"), ("cp1251", "тепло")])
def test_a_code_page_is_needed_only_for_names(encoding, name, read):
    holds(read(f"{name}\n{CLEAN}".encode(encoding)))
    holds(read(CLEAN.replace("x", name).encode(encoding), encoding=encoding), name=name)
    with pytest.raises(ies.InputError, match=r"s.csv:1: .* set encoding"):
        read(CLEAN.replace("x", name).encode(encoding))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " , "),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n,\n"),
        "Meter export\nSite,Plant 4\nPrinted,2030-02-01\n\n" + CLEAN,
        "2030-02-01\n# Load; in MW\n" + CLEAN,
        CLEAN.replace("x\n", "x\n,[MW]\n"),
        CLEAN.replace("time", ""),
        CLEAN.replace(",-0", ",−0") + "\x1a",
        "time,x\n2030-01-13 01:00,-.25\n2030-01-13 00:00,1.2345E3",
        ",x,time\n0,1234.5,2030-01-13 00:00\n1,-0.25,2030-01-13 01:00",
        "Date;Time;x\n13.01.2030;00:00;1.234,5\n13.01.2030;01:00;-0,25",
        "Date,Hour,x\n2030-01-13,0,1234.5\n2030-01-13,1,-0.25",
        "Date,Hour Ending,x\n1/13/2030,1,1234.5\n1/13/2030,2,-0.25",
        "Date,Hour Ending,x\n1/13/2030,01:00,1234.5\n1/13/2030,02:00,-0.25",
        "Date,Period,x\n2030-01-13,00:00-01:00,1234.5\n2030-01-13,01:00-02:00,-0.25",
        "Year,Month,Day,Hour,x\n2030,1,13,0,1234.5\n2030,1,13,1,-0.25",
        "Year,Month,Day,Hour,Minute,x\n2030,1,13,0,0,1234.5\n2030,1,13,1,0,-0.25",
        CLEAN.replace("2030-01-13 00:00", "2030-01-12 24:00"),
        CLEAN.replace(" 00:00", ""),
        *(CLEAN.replace("1234.5", f'"1{mark}234.5"') for mark in ",'’ \xa0\u202f"),
    ],
)
def test_a_form_that_needs_no_setting(text, read):
    holds(read(text))


@pytest.mark.parametrize("name", ["MW", "2030"])
def test_a_header_like_a_unit_or_a_number_under_a_title(name, read):
    holds(read("Site,Plant 4\n" + CLEAN.replace("x", name)), name=name)


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%dT%H:%M:%S.000", "%Y/%m/%d %H:%M", "%Y%m%dT%H%M", "%Y%m%d%H", "%Y年%m月%d日 %H:%M", "%G-W%V-%uT%H"),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%y %H.%M", "%d-%b-%y %H:%M", "%a, %B %d, %Y %I %p"),
        "%d.%m.%Y %H:%M - %d.%m.%Y %H:59",
    ],
)
def test_spellings_of_a_stamp_across_a_leap_day(form, read):
    stamps = pd.date_range("2028-02-28", periods=72, freq="h").strftime(f'"{form}"')
    holds(read(counting("time,x", stamps)), range(72), "2028-02-28")


@pytest.mark.parametrize("form", ["{day},{hour}", "{day},{hour:02}:00", "{day} {hour}:00"])
def test_hours_from_1_to_24_mark_the_end(form, read):
    stamps = [form.format(day=day, hour=hour) for day in ("2030-01-13", "2030-01-14") for hour in range(1, 25)]
    holds(read(counting("date,hour,x" if "," in form else "time,x", stamps)), range(48))


@pytest.mark.parametrize("day", ["2030-03-31", "2030-10-27"])
@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize(
    "form", ["clock", "offset", "utc", "abbreviation", "region", "end", "old end", "count", "hour"]
)
def test_days_of_23_and_25_hours(day, backwards, form, read):
    index = pd.date_range(day, f"{day} 23:00", freq="h", tz="Europe/Berlin")
    stamps = {
        "clock": index.tz_localize(None),
        "offset": index,
        "utc": index.tz_convert("UTC").strftime("%Y-%m-%dT%H:%MZ"),
        "abbreviation": index.strftime("%Y-%m-%d %H:%M %Z"),
        "region": index.strftime("%Y-%m-%d %H:%M Europe/Berlin"),
        "end": (index + pd.Timedelta("1h")).tz_localize(None),
        "old end": index.tz_localize(None) + pd.Timedelta("1h"),
        "count": [f"{day},{k + 1}" for k in range(len(index))],
        "hour": [f"{day},{hour + 1}" for hour in index.hour],
    }[form]
    header, *rows = counting("date,hour,x" if form in ("count", "hour") else "time,x", stamps).splitlines()
    options = {
        "timezone": None if form == "region" else "Europe/Berlin",
        "stamps": "end" if "end" in form or form == "count" else None,
    }
    table = read("\n".join([header, *(rows[::-1] if backwards else rows)]), **options)
    holds(table, range(len(index)), day, zone="Europe/Berlin")


@pytest.mark.parametrize(("suffix", "hours"), [("Z", 0), (" UTC", 0), ("+0530", 5.5), ("-01:00", -1), (" GMT+8", 8)])
def test_a_fixed_offset(suffix, hours, read):
    table = read(CLEAN.replace(":00,", f":00{suffix},"))
    holds(table, start=pd.Timestamp("2030-01-13") - pd.Timedelta(hours=hours), zone="UTC")


@pytest.mark.parametrize(("unit", "mw"), [("kW", 0.5), ("kWh", 2), ("MWh", 2000), ({"X": "W"}, 0.0005)])
def test_units(unit, mw, read):
    holds(read("time,x\n2030-01-13 00:00,500\n2030-01-13 00:15,0", unit=unit), [mw, 0], step="15min")


GAPS = "time,x\n2030-01-13 00:00,1\n2030-01-13 01:00,\n2030-01-13 03:00,4\n"
TWICE = "time,x\n2030-01-13 00:00,1\n2030-01-13 01:00,2\n2030-01-13 01:00,4\n"
SLASHES = "time,x\n03/04/2030 00:00,1\n"


@pytest.mark.parametrize(
    ("text", "message", "options", "values", "start"),
    [
        (SLASHES, ":2: .* 2030-04-03 or 2030-03-04; set dates", {"dates": "day_first"}, [1], "2030-04-03"),
        (SLASHES, ":2: .* set dates", {"dates": "month_first"}, [1], "2030-03-04"),
        ("time;x\n2030-01-13;1.234", ":2: .* 1.234 or 1234; set decimal", {"decimal": ","}, [1234], None),
        ('time,x\n2030-01-13,"1,234"', ":2: .* 1234 or 1.234; set decimal", {"decimal": ","}, [1.234], None),
        ("time\tx\n2030-01-13\t1,234", ":2: .* set decimal", {"decimal": "."}, [1234], None),
        (TWICE, ":4: .* twice, first in row 3; .* duplicates", {"duplicates": "first"}, [1, 2], None),
        (TWICE, ":4: .* duplicates", {"duplicates": "last"}, [1, 4], None),
        (TWICE, ":4: .* duplicates", {"duplicates": "mean"}, [1, 3], None),
        (
            CLEAN.replace("-0.25", "n/a"),
            ":3: 'n/a' in column 'x' .* missing",
            {"missing": "n/a"},
            [1234.5, np.nan],
            None,
        ),
        ("time,Meter,P\n2030-01-13,A7,1", ":2: 'A7' .* columns", {"columns": {"x": "p"}}, [1], None),
        (CLEAN + "Total,1234.25", ":4: 'Total' is not a time; .* last_row", {"last_row": 3}, [1234.5, -0.25], None),
        ("2030-02-01,77\ntime,x\n2030-01-13,1", ":1: expected a header", {"header_row": 2}, [1], None),
        ("time,x\n,kW\n2030-01-13,1000", ":2: .* set unit", {"unit": "kW"}, [1], None),
        ("date,hour,x\n2030-01-13,1,5\n2030-01-13,2,6", ":2: .* set stamps", {"stamps": "end"}, [5, 6], None),
        ("Tag,Nr,x\n2030-01-13,0,5\n2030-01-13,1,6", ":3: .* in time", {"time": ["tag", "nr"]}, [5, 6], None),
        (
            "t,x\n2030-01-12 23:00,5\n2030-01-12 24:00,6",
            ":3: .* set stamps",
            {"stamps": "end"},
            [5, 6],
            "2030-01-12 22:00",
        ),
    ],
)
def test_what_is_open_is_refused_until_a_setting_settles_it(text, message, options, values, start, read):
    with pytest.raises(ies.InputError, match=f"s.csv{message}"):
        read(text)
    holds(read(text, **options), values, start or "2030-01-13")


@pytest.mark.parametrize(
    ("gaps", "values"), [("interpolate", [1, 2, 3, 4]), ("previous", [1, 1, 1, 4]), ("zero", [1, 0, 0, 4])]
)
def test_gaps_are_filled_only_on_request(gaps, values, read):
    np.testing.assert_array_equal(read(GAPS)["x"], [1, np.nan, 4])
    holds(read(GAPS, gaps=gaps), values)
    holds(read(GAPS.replace(",\n", ",-999.0\n"), gaps=gaps, missing=-999), values)


def test_lost_rows_are_filled_but_a_change_of_step_is_refused(read):
    stamps = pd.date_range("2030-01-13", periods=100, freq="15min")
    holds(read(counting("time,x", stamps.delete([3, 5, 7])), gaps="zero") * 0, [0] * 100, step="15min")
    with pytest.raises(ies.InputError, match=r"s.csv:43: the step is longer here than the 15 minutes"):
        read(counting("time,x", [*stamps[:40], *stamps[40::4]]), unit="kWh")


def hours(*clock):
    return counting("time,x", [f"2030-01-13 {time}" for time in clock])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, ":1: expected a header"),
        ("2030-01-07 00:00,1\n2030-01-07 01:00,2", {}, ":1: expected a header"),
        ("step,x\n1,5\n2,6", {}, ":3: expected a header"),
        ("time,x\n2030-01-07 00:00,1,5", {}, ":2: this row has 3 cells"),
        ("time,x,\n2030-01-07 00:00,1,5", {}, ":2: this row has 3 cells"),
        ("time,x,y\n2030-01-07 00:00,1", {}, ":2: this row has 2 cells"),
        *(
            (f"time,x\n2030-01-07,{cell}", {}, ":2: .* is not a number")
            for cell in ("1_5", "inf", "1e999", "5%", "1 2")
        ),
        ("time;x\n2030-01-07;1,5\n2030-01-08;2.5", {}, ":3: .* decimal mark is ','"),
        ('time,"x\nMW"\nsoon,1\n2030-01-07,1', {}, ":3: 'soon' is not a time"),
        ("time,x\n2030-01-07 0x:00,n/a\n2030-01-07 01:00,1", {}, ":2: '0x:00' is not a time of day"),
        ("time,x\n0030-01-07 00:00,1", {}, ":2: .* between the years"),
        ("time,x\n2030-02-28,1\n2030-02-29,1", {}, ":3: .* not a day of the calendar"),
        ("time,x\n13/01/2030,1\n01/14/2030,1", {}, ":3: .* when read day first"),
        (hours("00:00", "01:00", "02:30"), {}, ":4: .* not evenly spaced"),
        ("time,x,x\n2030-01-07 00:00,1,2", {}, ":1: two columns are called 'x'"),
        (hours("00:00Z", "01:00"), {}, ":3: .* give all or none"),
        (hours("00:00+01:00", "02:00+02:00"), {}, ":3: .* set the system's timezone"),
        (hours("00:00 CST"), {}, ":2: 'CST' does not settle the offset"),
        ("time,x\n2030-03-31 02:00,1", {"timezone": "Europe/Berlin"}, ":2: .* does not exist"),
        ("date,hour,x\n2030-10-27,24,1\n2030-10-27,25,1", {}, ":3: .* set timezone"),
        (GAPS, {"gaps": "refuse"}, ":3: column 'x' is empty at .* set gaps"),
        (hours("00:00", "01:00", "03:00"), {"gaps": "refuse"}, ":4: rows are missing"),
        (hours("0:00", "1:00", "2:00", "3:00", "3:30"), {"unit": "kWh"}, ":3: the step is longer here"),
        (hours("0:00"), {"unit": "kWh"}, ":2: one row"),
        (CLEAN, {"unit": {"y": "kW"}}, ": unit names an unknown column 'y'"),
        (CLEAN, {"columns": ["xx"]}, ":1: .* did you mean 'x'"),
        (CLEAN, {"sheet": "a"}, ": only a workbook"),
    ],
)
def test_a_fault_is_named_with_its_row(text, options, message, read):
    with pytest.raises(ies.InputError, match=f"s.csv{message}"):
        read(text, **options)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(
    cents=st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=30),
    day=st.dates(pd.Timestamp("1990").date(), pd.Timestamp("2060").date()),
    step=st.sampled_from(["15min", "h", "D"]),
    form=st.sampled_from(["%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%y %H:%M:%S"]),
    marks=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")]),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from(["", "Zähler 7\r\n\r\n"]),
    order=st.sampled_from([1, -1]),
)
def test_any_mix_of_forms_is_read_right_or_asked_about(
    read, cents, day, step, form, marks, separator, encoding, title, order
):
    values = [cent / 100 for cent in cents]
    numbers = [f"{value:,.2f}".translate({ord("."): marks[0], ord(","): marks[1]}) for value in values]
    stamps = pd.date_range(day, periods=len(values), freq=step).strftime(form)
    text = pd.DataFrame({"time": stamps, "x": numbers})[::order].to_csv(sep=separator, index=False)
    content = (title + text).encode(encoding)
    try:
        table = read(content)
    except ies.InputError as error:
        assert "/" in form and "set dates" in str(error)
        table = read(content, dates="day_first" if form.startswith("%d") else "month_first")
    holds(table, values, day, step)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(
    text=st.sampled_from([CLEAN, GAPS, "Date;Hour;x\n13.01.2030;0;1,5\n13.01.2030;1;2\n"]),
    edits=st.lists(
        st.tuples(st.integers(0, 60), st.integers(0, 3), st.text('019,;.:-/"\n TZ+e\0é', max_size=3)), max_size=4
    ),
    zone=st.sampled_from([None, "Europe/Berlin"]),
)
def test_a_damaged_file_gives_a_table_or_a_message_with_its_name(read, text, edits, zone):
    for at, length, new in edits:
        text = text[:at] + new + text[at + length :]
    try:
        table = read(text, timezone=zone)
    except ies.InputError as error:
        assert "s.csv" in error.faults[0].place
    else:
        assert table.index.is_monotonic_increasing and table.index.is_unique and not np.isinf(table).any(axis=None)
