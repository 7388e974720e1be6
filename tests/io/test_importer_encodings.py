"""MATPOWER and JSON files as Windows and older editors save them."""

import json

import pytest

import ies_sim as ies
from tests.io.test_matpower import SMALL
from tests.io.test_pglib_uc import instance

pytestmark = pytest.mark.filterwarnings("ignore::ies_sim.errors.ImportNote")

MATPOWER, JSON = f"% Müller's case\n{SMALL}", json.dumps(instance(), indent=1)


def imported(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return ies.import_system(path)


@pytest.mark.parametrize("text", [MATPOWER, JSON], ids=["matpower", "json"])
@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r"), ("utf-16-le", "\r\n"), ("cp1252", "\r\n")])
def test_the_system_is_the_same(text, encoding, end, tmp_path):
    assert imported(tmp_path / "a", text.replace("\n", end), encoding) == imported(tmp_path / "a", text)


def test_a_name_in_a_code_page_is_refused_with_its_line(tmp_path):
    line = JSON.count("\n", 0, JSON.index("peak")) + 1
    with pytest.raises(ies.InputError, match=f"a.json:{line}: .*save the file as UTF-8"):
        imported(tmp_path / "a.json", JSON.replace("peak", "Süd"), "cp1252")
