"""Every kind of report opens in a browser without the network, and draws all its plots."""

import os
import shutil

import pytest

import ies_sim as ies
from ies_sim.report.style import carrier_colour
from tests.report_cases import NASTY, RESULTS
from tests.small_systems import hub, load, store, supply, unit

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
MARKS = ".trace path, .sankey-link, .hm image, .errorbar"
ANSWERS = {
    "dispatch": "MWh of demand is served",
    "assess": "In an average year",
    "exact": "power is short for 876 hours in 87.7 events, and 4,380 MWh",
    "safe": "No load was lost in 2 samples",
    "plan": "It meets the reliability target",
    "periods": "MW of production",
    "sweep": "costs least",
}


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        message = "no Chromium on the PATH, so the reports were not opened"
        (pytest.fail if os.environ.get("IES_SIM_NEEDS_BROWSER") else pytest.skip)(message)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


@pytest.mark.parametrize("kind", RESULTS)
def test_a_report_draws_every_plot_without_an_error_or_a_request(kind, browser, tmp_path):
    result = RESULTS[kind]()
    address, page, errors, requests = (
        (result.save(tmp_path / "out") / "report.html").as_uri(),
        browser.new_page(),
        [],
        [],
    )
    page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    plots = page.locator(".plotly-graph-div").all()
    assert len(plots) == len(ies.load_result(tmp_path / "out").plot.all()) > 0
    for plot in plots:
        plot.locator(MARKS).first.wait_for(state="attached", timeout=20_000)
    assert errors == [] and [url for url in requests if not url.startswith("data:")] == [address]
    assert ANSWERS.get(kind, ".") in page.locator(".answer").inner_text()
    assert page.locator("img").count() == 0 and (kind != "names" or NASTY in page.locator("body").text_content())
    page.close()


def test_the_sankey_has_the_schedule_s_totals_in_the_carriers_colours():
    boiler = ies.Converter(input="gas", outputs={"heat": 0.8}, capacity_mw=20)
    system = hub(
        mains=supply([10] * 12 + [50] * 12, "gas"), boiler=boiler, tank=store(node="heat"), homes=load(8, "heat")
    )
    plots = ies.dispatch(system, step_minutes=30).plot
    (trace,) = plots.sankey().data
    names = trace.node.label
    links = {
        (names[a], names[b]): v for a, b, v in zip(trace.link.source, trace.link.target, trace.link.value, strict=True)
    }
    assert [links[key] for key in (("mains", "gas"), ("boiler", "heat"), ("heat", "homes"))] == pytest.approx(
        [240, 192, 192]
    )
    assert links["heat", "tank, taking"] == pytest.approx(links["tank, giving", "heat"])
    shown = {trace.node.color[names.index("heat")], plots.storage().data[0].line.color}
    shown |= {line.line.color for line in plots.prices().data if line.name == "heat"}
    assert shown == {carrier_colour("heat")}


def test_the_plots_of_a_simulation_show_the_plan_and_the_outage():
    outage = {"component": "plant", "start": "2018-01-01 02:00", "hours": 3}
    stage = {"name": "day", "step_minutes": 60, "horizon_hours": 8, "every_minutes": 480}
    result = ies.simulate(hub(town=load(5), plant=unit()), hours=8, stages=[stage], outages=[outage])
    assert list(result.plot.stages().data[-1].y[:8]) == [5, 5, 0, 0, 0, 5, 5, 5]
    assert [(bar.name, list(bar.x)) for bar in result.plot.outages().data] == [
        ("out", [3 * 3.6e6]),
        ("load shed", [3 * 3.6e6]),
    ]
    assert "15 MWh of demand goes unserved, out of 40 MWh" in result._repr_html_()


def test_the_worst_event_is_replayed_with_its_own_loss():
    result = ies.assess(hub(town=load(5), plant=unit(failure={"mttf_h": 200, "mttr_h": 10})), hours=500, samples=8)
    (shed,) = (trace for trace in result.plot.worst_event().data if trace.name == "(unserved)")
    assert shed.y[:-1].sum() * (shed.x[1] - shed.x[0]) / 3.6e6 == pytest.approx(
        result.events["unserved_mwh"].max(), rel=0.01
    )
