"""The manual's examples run, and it names every field and every public name."""

import re
from pathlib import Path

import pytest

import ies_sim as ies
from ies_sim.system.spec import Spec

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def examples(language):
    found = {p.name: re.findall(rf"```{language}\n(.*?)```", p.read_text(encoding="utf-8"), re.S) for p in PAGES}
    return [pytest.param(blocks, id=name) for name, blocks in found.items() if blocks]


@pytest.mark.parametrize("blocks", examples("python"))
def test_python_examples_run(blocks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": __name__}
    for block in blocks:
        exec(block, names)
    assert names["ies"] is ies


@pytest.mark.parametrize("blocks", examples("yaml"))
def test_case_examples_run(blocks, tmp_path):
    for block in blocks:
        (tmp_path / "case.yaml").write_text(block, encoding="utf-8")
        result = ies.run(tmp_path / "case.yaml")
        assert result.status in ("optimal", "completed")
        assert result.summary.get("audit", {"clean": True})["clean"]


def specs(base=Spec):
    for kind in base.__subclasses__():
        if kind.__module__.startswith("ies_sim."):
            yield from (kind, *specs(kind))


def test_the_manual_names_every_field_and_public_name():
    names = {*ies.__all__, *(field.alias or name for kind in specs() for name, field in kind.model_fields.items())}
    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", MANUAL))))
    assert names - quoted == set()


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w/.-]+\.md)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
            headings = re.findall(r"(?m)^#+ (.*)", (page.parent / target).read_text(encoding="utf-8"))
            assert not anchor or anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
