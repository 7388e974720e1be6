"""pandapower nets by name and from files, which hold data and nothing else."""

import json
import sys

import pandapower as pp
import pytest
from pandapower.control import ConstControl

import ies_sim as ies
from ies_sim.errors import ImportNote
from ies_sim.io.importers.pandapower_nets import import_net, read_net, write_net
from tests.small_nets import mixed, triangle


def test_buses_are_numbered_by_index_or_by_name():
    net = triangle()
    net.bus["name"] = [1, "2", 30]
    assert list(import_net(net, "index").nodes) == ["bus0", "bus1", "bus2"]
    grid = import_net(net, "name")
    assert [(grid.components[f"line{k}"].from_, grid.components[f"line{k}"].to) for k in (0, 1)] == [
        ("bus1", "bus2"),
        ("bus2", "bus30"),
    ]
    for names, words in (([1, 1, 2], "both named 1"), (["a", 1, 2], "bus 0 is named 'a'")):
        net.bus["name"] = names
        with pytest.raises(ies.InputError, match=words):
            import_net(net, "name")


def test_unknown_sources():
    with pytest.raises(ies.InputError, match="did you mean 'case118'"):
        import_net("case_118", "index")
    with pytest.raises(ies.InputError, match="cannot import a int"):
        import_net(5, "index")


def test_a_net_survives_its_file(tmp_path):
    net = mixed(1)
    net["callback"] = json.dumps
    write_net(net, tmp_path / "net.json")
    before, after = ies.Grid(net), ies.Grid(read_net(tmp_path / "net.json"))
    assert list(after.components) == list(before.components)
    for name, part in before.components.items():
        assert after.components[name].as_data() == pytest.approx(part.as_data())


def test_controllers_are_left_out_with_a_note(tmp_path):
    net = triangle()
    ConstControl(net, "load", "p_mw", 0)
    pp.to_json(net, str(tmp_path / "net.json"))
    with pytest.warns(ImportNote, match="not read: controller"):
        assert len(ies.import_system(tmp_path / "net.json").net.controller) == 0


@pytest.fixture(scope="module")
def text():
    return pp.to_json(triangle())


@pytest.mark.parametrize("where", ["top", "cell", "string", "option", "path"])
def test_a_file_cannot_import_a_module(where, text, tmp_path, monkeypatch):
    (tmp_path / "bystander.py").write_text("def thing(): pass\n")
    monkeypatch.syspath_prepend(tmp_path)
    foreign = {"_module": "bystander", "_class": "function", "_object": "thing"}
    document = json.loads(text)
    bus = document["_object"]["bus"]
    cells = json.loads(bus["_object"])
    cells["data"][0][0] = foreign
    if where == "top":
        document["_object"]["name"] = foreign
    elif where == "option":
        bus["engine"] = "pyarrow"
    elif where == "path":
        (tmp_path / "cells.json").write_text(json.dumps(cells))
        bus["_object"] = str(tmp_path / "cells.json")
    else:
        bus["_object"] = json.dumps(cells)
    if where == "string":
        document["_object"] = json.dumps(document["_object"])
    (tmp_path / "net.json").write_text(json.dumps(document))
    with pytest.raises(ies.InputError, match=r"net\.json: '(bus|name)'"):
        read_net(tmp_path / "net.json")
    assert "bystander" not in sys.modules


@pytest.mark.parametrize("content", ["{", "[1]", '{"bus": 3}'])
def test_a_file_that_is_no_net(content, tmp_path):
    (tmp_path / "net.json").write_text(content)
    with pytest.raises(ies.InputError):
        ies.Grid(read_net(tmp_path / "net.json"))
