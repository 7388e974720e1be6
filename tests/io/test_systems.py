"""Systems to YAML and back, and series from CSV files."""

from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import pytest

import ies_sim as ies
from ies_sim.io.tables import read_table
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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_encodings_line_ends_and_row_order(encoding, tmp_path):
    (tmp_path / "s.csv").write_bytes("time, 热\r\n2030-01-07 01:00, 2\r\n\r\n2030-01-07T00:00,1e0\r\n".encode(encoding))
    close(read_table(tmp_path / "s.csv")["热"], [1, 2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: expected a header"),
        ("time;x\n2030-01-07 00:00;1,5", ":1: .* separated by commas"),
        ("time\tx\n2030-01-07 00:00\t1", ":1: .* separated by commas"),
        ("2030-01-07 00:00,1\n2030-01-07 01:00,2", ":1: expected a header"),
        ("time,x\n2030-01-07 00:00,1,5", ":2: this row has 3 cells"),
        ('time,x\n2030-01-07 00:00,"1,500"', ":2: '1,500' in column 'x' is not a number"),
        ("time,x\n2030-01-07 00:00,1_5", ":2: '1_5' in column 'x' is not a number"),
        ("time,x\n2030-01-07 00:00,inf", ":2: 'inf' in column 'x' is not a number"),
        ('time,"x\nMW"\n07/01/2030 00:00,1', ":3: .* is not a time"),
        ("time,x\n0030-01-07 00:00,1", ":2: .* between the years"),
        ("time,x\n2030-01-07 00:00,1\n2030-01-07 00:00,2", ":3: .* appears twice"),
        ("time,x\n2030-01-07 00:00,1\n2030-01-07 01:00,1\n2030-01-07 02:30,1", ":4: .* not evenly spaced"),
        ("time,x,x\n2030-01-07 00:00,1,2", ":1: two columns are called 'x'"),
        ("time,x\n2030-01-07 00:00Z,1\n2030-01-07 01:00,2", "give all or none"),
    ],
)
def test_an_odd_table_is_refused_with_its_line(text, message, tmp_path):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(ies.InputError, match=message):
        read_table(tmp_path / "s.csv")
