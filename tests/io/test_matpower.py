"""MATPOWER files against a separate statement of MATPOWER's models, and against its own output."""

import copy
import re

import numpy as np
import pandapower as pp
import pytest
from scipy import sparse
from scipy.optimize import linprog

import ies_sim as ies
from ies_sim.errors import ImportNote, InputError

pytestmark = pytest.mark.filterwarnings("ignore::ies_sim.errors.ImportNote")

CASES = [
    *("5_pjm", "14_ieee", "24_ieee_rts", "30_ieee", "39_epri", "39_epri__api", "57_ieee", "73_ieee_rts"),
    *("89_pegase", "118_ieee", "118_ieee__api", "300_ieee", "1354_pegase"),
]
SMALL = """function mpc = small
mpc.version = '2';
mpc.baseMVA = 50;
mpc.bus = [
10 3 0 0 0 0 1 1 0 220 1 1.1 0.9;
20 2 40 10 3 5 1 1 0 220 1 1.1 0.9;
30 1 90 20 0 0 1 1 0 110 1 1.1 0.9;
];
mpc.gen = [
10 60 0 99 -99 1.03 100 1 200 10;
20 50 0 99 -99 1.01 100 1 100 -20;
30 15 4 99 -99 1.00 100 1 30 0;
30 0 0 99 -99 1.00 100 0 500 0;
];
mpc.branch = [
10 20 0.01 0.1 0.04 45 50 60 0 0 1 -360 360;
30 10 0.01 0.12 0.03 0 0 0 0.96 3 1 -360 360;
20 30 0.02 0.2 0.02 80 90 0 0 0 1 -360 360;
10 30 0.01 0.05 0.1 80 0 0 1.05 0 0 -360 360;
20 30 0.01 -0.9 0 0 0 0 1.02 -2 1 -360 360;
];
mpc.gencost = [
2 0 0 3 0.02 10 100 0 0 0;
1 0 0 3 -20 -300 50 1100 100 3000;
2 0 0 2 45 7 0 0 0 0;
2 0 0 2 1 1000 0 0 0 0;
];
"""


def load(tmp_path, text=SMALL):
    (tmp_path / "case.m").write_text(text)
    return ies.import_system(tmp_path / "case.m")


def solve(grid):
    return ies.dispatch(grid, hours=1, mip_gap=1e-8)


def matrices(text):
    plain = re.sub("%.*", "", text).replace(";", "")
    found = {
        name: re.search(rf"mpc\.{name} = \[(.*?)\]", plain, re.S)[1] for name in ("bus", "gen", "branch", "gencost")
    }
    tables = [np.loadtxt(rows.splitlines(), ndmin=2) for rows in found.values()]
    return float(re.search(r"baseMVA = (\S+)", plain)[1]), *tables


def least_cost(text):
    """MATPOWER's DC optimum. A quadratic cost is cut into 500 secants, which is exact to about 1e-8 here."""
    base, bus, gen, branch, costs = matrices(text)
    at, branch = {number: k for k, number in enumerate(bus[:, 0])}, branch[branch[:, 10] == 1]
    demand, fixed, pieces = bus[:, 2] + bus[:, 4], 0.0, []
    for unit, cost in zip(gen[gen[:, 7] > 0], costs[gen[:, 7] > 0], strict=True):
        n = int(cost[3])
        if cost[0] == 1:
            mw, money = cost[4 : 4 + 2 * n].reshape(n, 2).T
        else:
            mw = np.unique(np.linspace(unit[9], unit[8], 501 if n == 3 and cost[4] else 2))
            money = np.polyval(cost[4 : 4 + n], mw)
        demand[at[unit[0]]] -= mw[0]
        fixed += money[0]
        pieces += [(at[unit[0]], width, rise / width) for width, rise in zip(np.diff(mw), np.diff(money), strict=True)]
    where, widths, slopes = zip(*pieces, strict=True)
    eye = sparse.eye(len(bus), format="csr")
    ends = eye[[at[n] for n in branch[:, 0]]] - eye[[at[n] for n in branch[:, 1]]]
    reactance = sparse.diags(branch[:, 3] * np.where(branch[:, 8] == 0, 1, branch[:, 8]))
    rows = sparse.bmat([[eye[list(where)].T, -ends.T, None], [None, -reactance, ends]])
    bounds = [(0, w) for w in widths] + [(-r, r) if r else (None, None) for r in branch[:, 5]]
    bounds += [(0, 0) if kind == 3 else (None, None) for kind in bus[:, 1]]
    prices = np.r_[slopes, np.zeros(len(branch) + len(bus))]
    return fixed + linprog(prices, A_eq=rows, b_eq=np.r_[demand, base * np.radians(branch[:, 9])], bounds=bounds).fun


def check_against_references(grid, text):
    result, net = solve(grid), copy.deepcopy(grid.net)
    assert result.objective == pytest.approx(least_cost(text), rel=1e-6)
    flows = result.flows.iloc[0].to_dict()
    for units in (net.gen, net.sgen):
        units["p_mw"] = [flows.get((name, f"bus{bus}"), 0.0) for name, bus in zip(units.name, units.bus, strict=True)]
    pp.rundcpp(net, numba=False)
    for table, bus, power in (("line", "from_bus", "p_from_mw"), ("trafo", "hv_bus", "p_hv_mw")):
        ours = [-flows.get((row.name, f"bus{getattr(row, bus)}"), 0.0) for row in net[table].itertuples()]
        assert ours == pytest.approx(net[f"res_{table}"][power].tolist(), abs=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_pglib_opf_has_matpowers_optimum_and_pandapowers_flows(shared, case):
    path = shared / f"data/pglib_opf/pglib_opf_case{case}.m"
    check_against_references(ies.import_system(path), path.read_text())


def test_an_awkward_case_has_matpowers_optimum_and_pandapowers_flows(tmp_path):
    check_against_references(load(tmp_path), SMALL)


def test_names_status_and_ratings(tmp_path):
    grid = load(tmp_path)
    parts = grid.components
    assert list(grid.nodes) == ["bus10", "bus20", "bus30"]
    assert set(parts) == {"gen1", "gen2", "gen3", "load20", "load30", "shunt20", *(f"branch{k}" for k in (1, 2, 3, 5))}
    assert not grid.net.trafo.in_service[4]
    ratings = [(parts[f"branch{k}"].capacity_mw, parts[f"branch{k}"].emergency_mw) for k in (1, 2, 3)]
    assert ratings == [(45, 60), (None, None), (80, 90)]
    assert parts["gen2"].min_mw == -20
    assert grid.notes == ()


def test_the_ac_flow_solves_matpowers_equations(tmp_path):
    base, bus, _, branch, _ = matrices(SMALL)
    net = load(tmp_path).net
    pp.runpp(net, numba=False, calculate_voltage_angles=True)
    v = (net.res_bus.vm_pu * np.exp(1j * np.radians(net.res_bus.va_degree))).to_dict()
    taken = {row[0]: row[2] + 1j * row[3] + (row[4] - 1j * row[5]) * abs(v[row[0]]) ** 2 for row in bus}
    for start, end, r, x, b, *_, tap, shift in branch[branch[:, 10] == 1, :10]:
        behind = v[start] / ((tap or 1) * np.exp(1j * np.radians(shift)))
        for number, here, there in ((start, behind, v[end]), (end, v[end], behind)):
            taken[number] += base * here * np.conj((here - there) / (r + 1j * x) + 0.5j * b * here)
    assert [taken[20].real, taken[30], v[10], abs(v[20])] == pytest.approx([50, 15 + 4j, 1.03, 1.01], abs=1e-5)


def test_the_ac_flow_of_rts_gmlc_is_the_one_that_matpower_printed(shared):
    folder = shared / "data/rts_gmlc/FormattedData/MATPOWER"
    printed = (folder / "MATPOWER-out.txt").read_text().split("Bus Data")[2].split("Branch Data")[0]
    numbers, magnitudes, angles = np.array(re.findall(r"(?m)^ +(\d+) +(\S+) +(-?[\d.]+)", printed), dtype=float).T
    net = ies.import_system(folder / "RTS_GMLC.m").net
    pp.runpp(net, numba=False)
    assert numbers.tolist() == net.bus.index.tolist()
    assert net.res_bus.vm_pu.to_numpy() == pytest.approx(magnitudes, abs=6e-4)
    assert net.res_bus.va_degree.to_numpy() == pytest.approx(angles, abs=6e-4)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("mpc", "s"),
        (";\n", "\n"),
        ("10 20 0.01 0.1 ", "10,20, 1d-2 ... the rest; [ follows\n .1 "),
        ("0.9;\n", "0.9; % 1 2 3 ]; it's a comment\n"),
        ("mpc.gen =", "%{\nmpc.bus(1, 3) = 5;\n%}\nmpc.bus_name = {'a]%'; 'it''s...'; \"c;\"}, mpc.gen ="),
        ("0.03 0 0 0", "0.03 Inf 0 0"),
        ("0 0 0;\n];\n", "0 0 0]\nend\n"),
    ],
)
def test_other_spellings_give_the_same_grid(tmp_path, old, new):
    assert old in SMALL
    assert load(tmp_path, SMALL.replace(old, new)) == load(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mpc.gen =", "mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;\nmpc.gen =", r"m:9: .*savecase"),
        ("mpc.gen =", "mpc = scale_load(2, mpc);\nmpc.gen =", r"m:9: .*savecase"),
        ("];\nmpc.gen =", "] * 2;\nmpc.gen =", r"m:4: bus: .*not a plain number"),
        ("90 20", "...\n9O 20", r"m:7: bus: '9O'"),
        ("90 20", "90", r"m:7: bus: this row has 12 values"),
        ("90 20", "90,5 20", r"m:7: bus: this row has 14 values"),
        ("90 20", "NaN 20", r"m:7: pd is nan"),
        ("30 1 90", "20 1 90", r"m:7: number is 20; an earlier bus"),
        ("30 15 4", "31 15 4", r"m:12: bus is 31; there is no such bus"),
        ("200 10", "200 210", r"m:10: pmin is 210"),
        ("= 50", "= 0", r"m:3: baseMVA"),
        ("mpc.branch", "mpc.branches", "needs the field branch"),
        ("2 0 0 2 45 7 0 0 0 0;\n", "", r"m:22: gencost: has 3 rows, but needs 4"),
        ("1 0 0 3", "1 0 0 4", r"m:24: gencost: n is 4"),
        ("50 1100", "150 1100", r"m:24: gencost: .*rising"),
        ("0 0 0;\n];\n", "0 0", r"m:22: a bracket"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, SMALL.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("2 0 0 3 0.02", "2 500 0 3 0.02", "Start and stop costs.*gen1"),
        ("3 0.02 10 100 0", "4 1 0.02 10 100", "above the quadratic.*gen1"),
        ("60 0 0 1 -360 360", "60 0 0 1 -2 2", "Angle limits.*branch1"),
        ("200 10", "Inf 10", "limits are cut.*gen1"),
        ("30 1 90", "30 4 90", "Isolated.*bus30"),
        ("mpc.gencost", "mpc.other", "(?s)not read: other.*Generation is free"),
    ],
)
def test_what_is_not_represented_is_noted(tmp_path, old, new, note):
    with pytest.warns(ImportNote, match=note):
        assert solve(load(tmp_path, SMALL.replace(old, new))).audit["clean"]


def test_a_dc_line_feeds_an_island(tmp_path):
    text = """mpc.baseMVA = 100;
    mpc.bus = [1 3 0 0 0 0 1 1 0 0 1 1.1 0.9; 2 2 60 0 0 0 1 1 0 0 1 1.1 0.9];
    mpc.gen = [1 0 0 9 -9 1 100 1 99 0; 2 0 0 9 -9 1 100 1 99 0];
    mpc.branch = [];
    mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0];
    mpc.dcline = [1 2 1 10 8 0 0 1 1 0 40 -9 9 -9 9 1 0.1];
    mpc.dclinecost = [2 0 0 2 2 0];"""
    grid = load(tmp_path, text)
    assert solve(grid).objective == pytest.approx(40 * (10 + 2) + (60 - (40 * 0.9 - 1)) * 50)
    assert grid.net.gen.slack.all()
