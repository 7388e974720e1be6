"""Systems to YAML and back, and the series files that they name."""

from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import pytest

import ies_sim as ies
from ies_sim.io.cases import with_tables
from tests.random_systems import random_park
from tests.small_systems import close, hub, load, supply, table


def round_trip(system, folder):
    ies.save_system(system, folder / "system.yaml")
    return ies.load_system(folder / "system.yaml")


def test_the_park_comes_back_unchanged(tmp_path):
    park = ies.load_system("park")
    assert round_trip(park, tmp_path) == park
    assert park != park.replace("grid", price=1)


@pytest.mark.parametrize("name", ["NO", "null", "1e3", "007", "a: b", "热", "2030-01-01", "true", "<<", "="])
def test_awkward_names_and_the_order_of_outputs_survive(name, tmp_path):
    parts = {
        name: ies.Converter(input=name, outputs={"z": 0.1 + 0.2, "a": 1e-7}, capacity_mw=1, commitment={}),
        "load": load({"column": name, "scale": 2}, "z", shed_cost=None),
        "grid": supply(range(24), name),
        "pipe": ies.Pipe(from_="z", to="a", capacity_mw=1, two_way=True),
    }
    nodes = {name: "gas", "z": "heat", "a": {"carrier": "heat", "spill_cost": 0}}
    system = ies.Hub(nodes, parts, [table(**{name: [1 / 3, np.nan]}), table(15, fine=[1, 2])])
    assert round_trip(system, tmp_path) == system


@pytest.mark.parametrize("zone", ["Europe/Berlin", "UTC", timezone(timedelta(hours=5.5))])
@pytest.mark.parametrize("day", ["2030-03-31", "2030-10-27"])
def test_time_zones_survive(zone, day, tmp_path):
    frame = pd.DataFrame({"demand": range(26)}, pd.date_range(day, periods=26, freq="h", tz=zone))
    system = ies.Hub({"power": "power"}, {"load": load()}, frame)
    again = round_trip(system, tmp_path)
    assert again == system
    assert again.series["demand"].index.hour.tolist() == frame.index.hour.tolist()


def test_a_fixed_offset_from_pytz_survives(tmp_path):
    frame = table(demand=[1, 2]).tz_localize(pytest.importorskip("pytz").FixedOffset(-90))
    system = ies.Hub({"power": "power"}, {"load": load()}, frame)
    assert round_trip(system, tmp_path) == system


def test_a_column_name_with_spaces_around_it_survives(tmp_path):
    system = hub({" demand ": [1, 2]}, load=load("demand"))
    assert round_trip(system, tmp_path) == system


@pytest.mark.parametrize("start", ["2030-01-07 03:00:00+02:00", "2030-01-07T01:00:00Z", "2030-01-07 02:00"])
def test_a_start_with_an_offset_is_that_moment(start, tmp_path):
    system = "{timezone: Europe/Berlin, nodes: {a: a}, components: {b: {type: load, node: a, demand_mw: 1}}}"
    (tmp_path / "c.yaml").write_text(f"format: 1\nsystem: {system}\nstudy:\n  kind: dispatch\n  start: {start}\n")
    assert ies.load_case(tmp_path / "c.yaml").check().start == pd.Timestamp("2030-01-07 01:00Z")


@pytest.mark.parametrize("names", [["P", "p"], ["hour"], ["year", "month", "day"], ["kW"], ["a;b", "c\td"], ["1", "2"]])
@pytest.mark.parametrize("minutes", [60, 1440])
def test_columns_that_look_like_something_else_survive(names, minutes, tmp_path):
    frame = table(minutes, **{name: [1.234, 20300107.0 + k, np.nan] for k, name in enumerate(names)})
    system = ies.Hub({"power": "power"}, {"load": load(names[0])}, frame)
    assert round_trip(system, tmp_path) == system


def case(folder, header, *demands, series="s.csv", study=""):
    rows = "".join(
        f"2030-01-07 0{h}:00" + "".join(f",{10 * k + h}" for k in range(header.count(",") + 1)) + "\n" for h in (1, 2)
    )
    (folder / "s.csv").write_text(f"time,{header}\n{rows}")
    loads = "".join(f"    load{k}: {{type: load, node: a, demand_mw: {name}}}\n" for k, name in enumerate(demands))
    system = f"  series: {series}\n  nodes: {{a: a}}\n  components:\n{loads}"
    (folder / "c.yaml").write_text(f"format: 1\nsystem:\n{system}study: {study or '{kind: dispatch}'}\n")
    return ies.load_case(folder / "c.yaml")


def test_a_header_in_another_spelling_is_found_with_its_forecast(tmp_path):
    system = case(tmp_path, " Load MW ,Load MW@ahead,Other", "load_mw").system
    assert {name: list(column) for name, column in system.series.items()} == {
        "load_mw": [1, 2],
        "load_mw@ahead": [11, 12],
        "Other": [21, 22],
    }
    assert round_trip(system, tmp_path) == system


def test_an_exact_name_wins_and_two_spellings_share_a_column(tmp_path):
    assert list(case(tmp_path, "Load MW,load_mw", "load_mw").system.series["load_mw"]) == [11, 12]
    series = case(tmp_path, "Load MW", "load_mw", "Load MW").system.series
    assert list(series["load_mw"]) == list(series["Load MW"]) == [1, 2]


def test_two_headers_that_could_both_be_meant_are_refused(tmp_path):
    with pytest.raises(ies.InputError, match=r"c.yaml:3: system.series: 'Load MW' and 'LOAD_MW' could both be"):
        case(tmp_path, "Load MW,LOAD_MW", "load_mw")


@pytest.mark.parametrize("series", ["{file: s.csv, unit: kW}", "[{file: s.csv, unit: kW}]"])
def test_a_system_takes_settings_in_place_of_a_path(series, tmp_path):
    close(case(tmp_path, "x", "x", series=series).system.series["x"], [0.001, 0.002])


def test_a_study_takes_settings_in_place_of_a_path(tmp_path):
    study = "{kind: assess, weather_years: [{series: {file: s.csv, unit: GW}}]}"
    close(case(tmp_path, "x", "x", study=study).study.weather_years[0].series["x"], [1000, 2000])
    found = with_tables({"history": ["s.csv", {"file": "s.csv", "unit": "GW"}]}, tmp_path, None)
    assert [list(each["x"]) for each in found["history"]] == [[1, 2], [1000, 2000]]


@pytest.mark.parametrize(
    ("series", "message"),
    [
        ("{file: s.csv, units: kW}", "series.units: .*did you mean 'unit'"),
        ("[{file: s.csv, unit: kw}]", "series.0.unit: .*did you mean 'kW'"),
        ("{file: s.csv, encoding: ansi5}", "series.encoding: unknown encoding"),
        ("{file: s.csv, timezone: Mars}", "series.timezone: unknown time zone"),
        ("{unit: kW}", "series.file: this field is required"),
        ("5", "series: should be a path, or a mapping"),
    ],
)
def test_a_wrong_setting_is_named_with_its_line(series, message, tmp_path):
    with pytest.raises(ies.InputError, match=f"c.yaml:3: system.{message}"):
        case(tmp_path, "x", "x", series=series)


@pytest.mark.parametrize("zone", ["", "timezone: Europe/Berlin"])
@pytest.mark.parametrize(("rows", "row"), [("2030-01-07 02:00,\n", 4), ("\n", 5)])
def test_a_gap_that_a_study_needs_is_named_with_its_row(zone, rows, row, tmp_path):
    (tmp_path / "g.csv").write_text(f"time,y\n2030-01-07 00:00,1\n2030-01-07 01:00,1\n{rows}2030-01-07 03:00,1\n")
    loaded = case(tmp_path, "x", "y", series=f"g.csv\n  {zone}")
    with pytest.raises(ies.InputError, match=rf"no value for 2030-01-07 02:00.*g.csv:{row}, .*gaps: interpolate"):
        loaded.check()


@pytest.mark.parametrize("seed", range(12))
def test_a_random_system_comes_back_unchanged(seed, tmp_path):
    system = random_park(seed, failures=(15, 2))
    ies.save_system(system, tmp_path / "first.yaml")
    ies.save_system(again := ies.load_system(tmp_path / "first.yaml"), tmp_path / "more" / "first.yaml")
    assert again == system
    assert (tmp_path / "first.yaml").read_text() == (tmp_path / "more" / "first.yaml").read_text()
