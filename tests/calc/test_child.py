"""The real child process, started and asked as the extension does it."""

import json
import sys
from pathlib import Path

import pytest

import dtp_xl
from dtp_xl.calc.extension import child as module
from dtp_xl.calc.extension.child import Child, ChildError

ROOT = str(Path(dtp_xl.__file__).parents[1])
SERVE = f"import sys; sys.path.insert(0, {ROOT!r}); from dtp_xl.calc.server import serve; serve()"
COSTS, SUPPLY, DEMAND = [[1.0, 9.0], [9.0, 1.0]], [[10.0], [5.0]], [[5.0, 10.0]]


def cost(child, *more):
    ((value,),) = child.ask({"formula": "DTP_COST", "arguments": [COSTS, SUPPLY, DEMAND, *more]})
    return value


@pytest.fixture
def running(tmp_path, monkeypatch):
    """Makes a child that runs this code."""
    child, path = Child(), tmp_path / "calc.json"
    monkeypatch.setattr(module, "settings_path", lambda: path)

    def with_code(code, interpreter=sys.executable):
        path.write_text(json.dumps({"interpreter": interpreter, "arguments": ["-c", code]}))
        return child

    yield with_code
    child.stop()


def test_it_answers_despite_stray_output_and_again_after_a_stop(running):
    child = running(f"print('{{ready', end='', flush=True); {SERVE}")
    assert (cost(child), cost(child, [["maximize"]])) == (55, 135)
    child.stop()
    assert cost(child) == 55


def test_a_lone_1_is_true_unless_a_role_asks_for_a_figure(running):
    child = running(SERVE)
    assert cost(child, [[1.0]]) == cost(child, [[0.0]]) == 55
    assert cost(child, [["most"]], [[1.0]]).startswith("No plan")


def test_a_python_that_cannot_serve_is_quoted(running):
    with pytest.raises(ChildError, match=r"No module named 'gone'.*addin status --calc"):
        cost(running("import gone"))


def test_a_relative_interpreter_is_not_looked_for(running):
    with pytest.raises(ChildError, match="do not say which Python"):
        cost(running(SERVE, interpreter="python3"))


def test_an_extension_of_another_protocol_is_told_to_install_again(running, monkeypatch):
    monkeypatch.setattr(module, "PROTOCOL", 99)
    with pytest.raises(ChildError, match=r"does not fit.*addin install --calc"):
        cost(running(SERVE))
