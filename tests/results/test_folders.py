"""Result folders: what is written can be read back, and nothing of the user's is lost."""

import json
import re

import pandas as pd
import pytest

import ies_sim as ies
from tests.small_systems import dispatch, hub, load, outage, simulate, store, supply, unit

PARTS = {"load": load(5), "=grid": supply(), "NA": unit(3, commitment={}, failure={"mttf_h": 9, "mttr_h": 1})}
ZONED = ies.Hub({"power": "power"}, PARTS | {"007": store()}, timezone="Europe/Berlin")

RUNS = {
    "dispatch": lambda: dispatch(ZONED, start="2030-10-27 00:00", hours=25),
    "no costs": lambda: dispatch(hub(tank=store()), hours=1),
    "simulate": lambda: simulate(ZONED, hours=2, outages=[outage("NA", 0.5, 1)], forecast_errors={"load": 0.1}),
    "no events": lambda: simulate(hub({"demand": [1]}, load=load(), grid=supply())),
    "assess": lambda: ies.assess(ZONED.without("=grid"), hours=48, samples=4),
}


@pytest.fixture(scope="module")
def result():
    return RUNS["dispatch"]()


@pytest.fixture
def folder(result, tmp_path):
    return result.save(tmp_path / "out")


@pytest.mark.parametrize("name", RUNS)
def test_a_result_comes_back_unchanged(name, tmp_path):
    result = RUNS[name]()
    again = ies.load_result(result.save(tmp_path / "out"))
    assert (type(again), again.summary, repr(again)) == (type(result), result.summary, repr(result))
    assert (again.system, again.study, list(again.tables)) == (result.system, result.study, list(result.tables))
    for key, table in result.tables.items():
        loose = {"check_dtype": False, "check_index_type": False, "check_column_type": False} if table.empty else {}
        pd.testing.assert_frame_equal(again.tables[key], table, check_freq=False, check_exact=True, **loose)


def test_the_summary_adds_up_and_the_report_stands_alone(folder):
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["objective"] == pytest.approx(sum(summary["costs"].values())) == 25 * 230
    assert {"format", "kind", "status", "lower_bound", "gap"} <= set(summary)
    assert set(summary["timing"]) == {"wall_s", "solver_s", "solves"}
    assert not re.search(r"<(script|link)[^>]*(src|href)=.http", (folder / "report.html").read_text(encoding="utf-8"))
    assert ",'=grid" in (folder / "flows.csv").read_text()


def test_force_replaces_results_and_keeps_the_users_files(result, tmp_path):
    folder = RUNS["simulate"]().save(tmp_path / "out")
    for name in ("notes.txt", "case/variant.yaml", "plans/mine.csv"):
        (folder / name).write_text("mine")
    (folder / "link").symlink_to(tmp_path / "elsewhere", target_is_directory=True)
    with pytest.raises(ies.InputError, match="--force"):
        result.save(folder)
    result.save(folder, force=True)
    assert ies.load_result(folder).summary == result.summary
    assert [(folder / n).read_text() for n in ("notes.txt", "case/variant.yaml", "plans/mine.csv")] == ["mine"] * 3
    assert (folder / "link").is_symlink()
    assert not (folder / "events.csv").exists()


@pytest.mark.parametrize("name", ["thesis.tex", "summary.json"])
def test_force_does_not_touch_a_folder_of_other_things(result, name, tmp_path):
    (tmp_path / name).write_text('{"mine": 1}')
    with pytest.raises(ies.InputError, match="not results"):
        result.save(tmp_path, force=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ['{"mine": 1}']


def test_saving_into_the_working_folder_leaves_it_in_place(result, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ies.load_result(result.save(".")).summary == result.summary


def test_a_failed_save_leaves_the_old_results(result, folder, monkeypatch):
    def fail(*_):
        raise OSError("the disk is full")

    monkeypatch.setattr("ies_sim.results.base.render", fail)
    with pytest.raises(OSError, match="full"):
        RUNS["no costs"]().save(folder, force=True)
    assert ies.load_result(folder).summary == result.summary
    assert list(folder.parent.iterdir()) == [folder]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("flows.csv", "", "flows.csv: this table is missing or has been changed"),
        ("levels.csv", "time,007\n", "0 rows instead of 25"),
        ("summary.json", "{", "not the summary of a result"),
        ("summary.json", '"text"', "not the summary of a result"),
        ("summary.json", '{"format": 1}', "not the summary of a result"),
        ("summary.json", '{"format": 2}', "upgrade ies-sim"),
    ],
)
def test_a_damaged_folder_is_refused(folder, name, text, message):
    (folder / name).write_text(text)
    with pytest.raises(ies.InputError, match=message):
        ies.load_result(folder)
