"""The RTS-GMLC importer, on a small folder of the same layout and on the published one."""

import json

import pandas as pd
import pytest

import ies_sim as ies
from ies_sim.errors import InputError
from ies_sim.io.importers.rts_units import NUMBERS

pytestmark = pytest.mark.filterwarnings("ignore::ies_sim.errors.ImportNote")

COAL = {"PMax MW": 100, "PMin MW": 20, "MW Inj": 50, "Min Up Time Hr": 8, "Min Down Time Hr": 4, "MTTF Hr": 900}
COAL |= {"MTTR Hr": 50, "Ramp Rate MW/Min": 5, "Fuel Price $/MMBTU": 2, "Emissions CO2 Lbs/MMBTU": 200}
COAL |= {"Output_pct_0": 0.2, "Output_pct_1": 1, "HR_avg_0": 15000, "HR_incr_1": 10000, "Start Heat Hot MBTU": 100}
COAL |= {"Start Heat Warm MBTU": 200, "Start Heat Cold MBTU": 300, "Start Time Warm Hr": 3, "Start Time Cold Hr": 12}


def unit(name, kind, fuel, fields):
    return (
        dict.fromkeys(NUMBERS, 0)
        | {"GEN UID": name, "Bus ID": 1, "Unit Type": kind, "Category": fuel, "Fuel": fuel}
        | fields
    )


def day(column, value, periods):
    return f"Year,Month,Day,Period,{column}\n" + "".join(f"2020,1,1,{k + 1},{value}\n" for k in range(periods))


FILES = {
    "SourceData/bus.csv": "Bus ID,Bus Name,BaseKV,Bus Type,MW Load,MVAR Load,V Mag,MW Shunt G,MVAR Shunt B,Area,Zone\n"
    "1,A,138,Ref,10,0,1,0,0,1,1\n2,B,138,PQ,30,0,1,0,0,1,1\n",
    "SourceData/branch.csv": "UID,From Bus,To Bus,R,X,B,Cont Rating,LTE Rating,STE Rating,Perm OutRate,Duration,"
    "Tr Ratio\nA1,1,2,0.01,0.1,0,100,110,120,0.5,10,0\n",
    "SourceData/dc_branch.csv": "UID,From Bus,To Bus,MW Load,Line FOR Perm,MTTR Line Hours\n",
    "SourceData/gen.csv": pd.DataFrame(
        [unit("coal", "STEAM", "Coal", COAL), unit("wind", "WIND", "Wind", {"PMax MW": 50})]
    ).to_csv(index=False),
    "SourceData/storage.csv": "GEN UID,Storage,Max Volume GWh,Initial Volume GWh,position\n",
    "SourceData/reserves.csv": "Reserve Product,Timeframe (sec),Requirement (MW),Eligible Regions,"
    'Eligible Device SubCategories,Direction\nSpin,600,5,1,"(Coal,Wind)",Up\n',
    "SourceData/timeseries_pointers.csv": "Simulation,Object,Parameter,Data File\n"
    "DAY_AHEAD,wind,PMax MW,../SERIES/wind_ahead.csv\nREAL_TIME,wind,PMax MW,../SERIES/wind.csv\n"
    "DAY_AHEAD,1,MW Load,../series/load_ahead.csv\nREAL_TIME,1,MW Load,../series/absent.csv\n",
    "series/wind_ahead.csv": day("wind", 30, 24),
    "series/wind.csv": day("wind", 20, 288),
    "series/load_ahead.csv": day("1", 80, 24),
}
STAGES = [
    {"name": "day_ahead", "step_minutes": 60, "horizon_hours": 24, "every_minutes": 1440},
    {"name": "real_time", "step_minutes": 5, "horizon_hours": 1, "every_minutes": 5},
]


def write(folder, file=None, old="", new=""):
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text.replace(old, new) if file and name.endswith(file) else text)
    return folder


def test_it_plans_on_forecasts_and_runs_on_actual_values(tmp_path):
    grid = ies.import_system(write(tmp_path))
    result = ies.simulate(grid, hours=2, stages=STAGES)
    assert result.audit["clean"]
    assert result.plans["day_ahead"]["flows"]["coal", "bus1"].iloc[0] == pytest.approx(50)
    assert result.flows["load2", "bus2"].to_numpy() == pytest.approx(-60)
    assert result.objective == pytest.approx(2 * (20 * 15 + 40 * 10) * 2)
    assert "absent.csv" in grid.notes[0]


def test_fields_and_each_way_to_name_the_folder(tmp_path):
    grid = ies.import_system(write(tmp_path / "RTS_Data"))
    assert grid == ies.import_system(tmp_path) == ies.import_system(tmp_path / "RTS_Data/SourceData")
    coal, line, spin = (grid.components[name] for name in ("coal", "A1", "Spin"))
    assert coal.commitment.start_cost == 400  # It is already warm when its minimum down time ends.
    assert [(tier.after_h, tier.cost) for tier in coal.commitment.cold_starts] == [(12, 600)]
    assert coal.co2_t_per_mwh == pytest.approx(11 * 200 / 2204.623)
    assert (line.capacity_mw, line.emergency_mw, line.failure.mttf_h) == (100, 120, 17520)
    assert (spin.providers, spin.response_minutes, spin.requirement_mw) == (("coal",), 10, 5)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("bus.csv", "BaseKV", "kV", "bus.csv:1: the column 'BaseKV' is missing"),
        ("bus.csv", "PQ,30", "PQ,3o", "bus.csv:3: MW Load is '3o'"),
        ("/branch.csv", "A1,1,2", "A1,1,3", "branch.csv:2: .*no such bus"),
        ("/branch.csv", "A1", "coal", "branch.csv:2: .*this UID too"),
        ("pointers.csv", "wind_ahead", "lost", "pointers.csv:2: cannot find"),
        ("pointers.csv", ",wind,", ",other,", "gen.csv:3: wind: it needs a series"),
        ("wind.csv", ",7,20", ",7,70", "gen.csv:3: wind: its series reaches 70 MW"),
        ("wind.csv", ",7,20", ",7,", "wind.csv:8: wind is nan"),
        ("wind.csv", ",7,20", ",6,20", "wind.csv:8: .*same time"),
        ("load_ahead.csv", ",80", ",0.8", "give MW"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, file, old, new, message):
    with pytest.raises(InputError, match=message):
        ies.import_system(write(tmp_path, file, old, new))


def test_another_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="not an RTS-GMLC folder"):
        ies.import_system(tmp_path)


@pytest.fixture(scope="module")
def rts(shared):
    return ies.import_system(shared / "data/rts_gmlc")


def test_the_published_system(rts):
    rts.check()
    parts, series = rts.components, rts.series
    assert (len(rts.of_type(ies.Line)), parts["DC1"].backward_mw, parts["313_STORAGE_1"].capacity_mwh) == (
        120,
        100,
        150,
    )
    kinds = ("309_WIND_1", "320_PV_1", "308_RTPV_1", "122_HYDRO_1")
    assert [parts[name].curtailable for name in kinds] == [True, True, False, False]
    assert 148.3 * series["309_WIND_1"].iloc[:2].to_numpy() == pytest.approx([146, 143.9])
    assert 148.3 * series["309_WIND_1@day_ahead"]["2020-01-01 01:00"] == pytest.approx(139.1)
    assert series["Reg_Up"]["2020-01-02 07:00"] == 71
    assert (series["Flex_Up"].max(), series["Flex_Up@day_ahead"].iloc[0]) == (0, 73)
    assert sum(load.demand_mw.scale for load in rts.of_type(ies.Load).values()) == pytest.approx(3)
    assert {name[0] for name in parts["Spin_Up_R2"].providers} == {"2"}


def test_costs_and_reactances_agree_with_the_published_matpower_case(shared, rts):
    folder = shared / "data/rts_gmlc"
    case = ies.import_system(folder / "FormattedData/MATPOWER/RTS_GMLC.m").components
    for row, name in enumerate(pd.read_csv(folder / "SourceData/branch.csv")["UID"], 1):
        assert rts.components[name].reactance_pu == pytest.approx(case[f"branch{row}"].reactance_pu)
    for row, name in enumerate(pd.read_csv(folder / "SourceData/gen.csv")["GEN UID"][:72], 1):
        assert rts.components[name].cost_curve[-1] == pytest.approx(case[f"gen{row}"].cost_curve[-1], rel=1e-5)


def test_start_costs_agree_with_pglib_uc(shared, rts):
    units = json.loads((shared / "data/pglib_uc/rts_gmlc/2020-01-27.json").read_text())["thermal_generators"]
    for name, theirs in units.items():
        ours = rts.components[name].commitment
        costs = [ours.start_cost, *(tier.cost for tier in ours.cold_starts)]
        assert costs == pytest.approx([start["cost"] for start in theirs["startup"]], abs=0.01), name
        assert [tier.after_h for tier in ours.cold_starts] == [start["lag"] for start in theirs["startup"][1:]], name
