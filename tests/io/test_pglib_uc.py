"""pglib-uc instances: a small one that can be solved by hand, and the published ones."""

import json

import pandas as pd
import pytest

import ies_sim as ies
from ies_sim.errors import ImportNote, InfeasibleError, InputError


def thermal(least, most, price, **changes):
    fields = {"must_run": 0, "power_output_minimum": least, "power_output_maximum": most, "power_output_t0": 0}
    fields |= {f"ramp_{kind}_limit": most for kind in ("up", "down", "startup", "shutdown")}
    fields |= {"time_up_minimum": 1, "time_down_minimum": 1, "unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": 1}
    fields["startup"] = [{"lag": 1, "cost": 100}, {"lag": 3, "cost": 400}]
    return fields | {"piecewise_production": [{"mw": mw, "cost": price * mw} for mw in (least, most)]} | changes


def instance(**changes):
    base = thermal(20, 100, 10, unit_on_t0=1, time_up_t0=5, time_down_t0=0, power_output_t0=50)
    return {
        "time_periods": 3,
        "demand": [60, 130, 60],
        "reserves": [0, 0, 0],
        "thermal_generators": {"base": base, "peak": thermal(10, 50, 30)},
        "renewable_generators": {"wind": {"power_output_minimum": [0, 0, 5], "power_output_maximum": [0, 10, 10]}},
    } | changes


def load(tmp_path, data, name="case.json"):
    (tmp_path / name).write_text(json.dumps(data))
    return ies.import_system(tmp_path / name)


def test_the_optimum_has_one_hot_start(tmp_path):
    result = ies.dispatch(load(tmp_path, instance(), "2021-03-04.json"))
    assert result.objective == pytest.approx(10 * (60 + 100 + 50) + 30 * 20 + 100)
    assert result.flows.index[0] == pd.Timestamp("2021-03-04")


def test_time_off_before_the_first_hour_makes_the_start_cold(tmp_path):
    data = instance()
    data["thermal_generators"]["peak"]["time_down_t0"] = 3
    assert ies.dispatch(load(tmp_path, data)).costs["start"] == pytest.approx(400)


def test_reserve_keeps_a_unit_on(tmp_path):
    result = ies.dispatch(load(tmp_path, instance(reserves=[0, 0, 60])))
    assert result.commitment["peak"].tolist() == [0, 1, 1]


@pytest.mark.parametrize("changes", [{"demand": [60, 170, 60]}, {"reserves": [0, 40, 0]}])
def test_demand_and_reserve_are_hard(tmp_path, changes):
    with pytest.raises(InfeasibleError):
        ies.dispatch(load(tmp_path, instance(**changes)))


def test_an_unknown_field_is_noted(tmp_path):
    with pytest.warns(ImportNote, match="not read: storage"):
        load(tmp_path, instance(storage={}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [60, 130]}, "demand has 2 values for 3"),
        ({"thermal_generators": {"lone": {"must_run": 0}}}, "lone lacks the field"),
        ({"thermal_generators": {"odd": thermal(60, 50, 1)}}, "odd cannot be read"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, changes, message):
    with pytest.raises(InputError, match=f"case.json: .*{message}"):
        load(tmp_path, instance(**changes))


def test_every_published_instance_is_read(shared):
    paths = sorted((shared / "data/pglib_uc/rts_gmlc").glob("*.json"))
    assert paths
    for path in paths:
        system = ies.import_system(path)
        system.check()
        assert (len(system.of_type(ies.Generator)), len(system.series["demand"])) == (73, 48)
