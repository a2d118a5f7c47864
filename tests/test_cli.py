import json
import os
import shlex
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.optimize import linprog

from dtp_xl import __version__
from dtp_xl.cli import terminal
from dtp_xl.examples import EXAMPLES
from dtp_xl.pipeline import Answer
from tests.books import PARADOX, cli, run, save_book, values
from tests.oracle import full_lp
from tests.package_check import check_package
from tests.reading.test_rules import PlainModel
from tests.sheets import SAMPLES, arrays, with_cell

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "dtp_xl"]


@pytest.fixture
def paper(tmp_path):
    assert cli("new", tmp_path / "paper.xlsx")[0] == 0
    return tmp_path / "paper.xlsx"


def test_the_paper_in_the_terminal(paper):
    before = paper.read_bytes()
    status, text, errors = cli("run", paper)
    assert (status, errors, paper.read_bytes()) == (0, "", before)
    rows = [line.split() for line in text.splitlines()]
    assert (rows[3][:3], rows[4][3:5]) == (["Cost", "150", "129"], ["49", "56"])
    assert ("paper.dtp.xlsx" in text, "S2 (Source)" in text, len(rows)) == (True, False, 7)
    assert "S2 (Source)" in cli("run", paper, "--verbose")[1]


def test_the_paper_as_json_from_a_real_process(paper):
    done = subprocess.run([*COMMAND, "run", paper, "--json"], capture_output=True, check=True)
    result = json.loads(done.stdout)
    assert (result["cost"], result["flow"], result["notes"], done.stderr) == (150, 49, [], b"")
    assert result["duals"]["Source"] == {"S1": 1, "S2": 0, "S3": 0}
    assert sum(shipment["amount"] for shipment in result["shipments"]) == 49
    designed = {
        "exists": True,
        "best": {"cost": 129, "flow": 56},
        "break_even_flow": 82,
        "steps": [
            {"route": ["S2", "D2", "M1", "P1"], "rate": -3, "theta": 7, "cost": 129, "flow": 56}
        ],
    }
    assert {key: result["paradox"][key] for key in designed} == designed
    assert paper.with_name("paper.dtp.xlsx").exists()


def test_given_ranges_for_the_paper(tmp_path):
    costs = [f"--cost={a}{r}:{b}{r + 2}" for r in (3, 9, 15) for a, b in ("BD", "GI", "LN")]
    margins = [f"--margin={column}20:{column}22" for column in "BEHK"]
    result = run(SAMPLES / "slices-4d.xlsx", "-o", tmp_path / "out.xlsx", *costs, *margins)
    assert (result["cost"], result["paradox"]["best"]["cost"]) == (150, 129)
    assert list(result["duals"]) == ["Source", "Destination", "Mode", "Product"]


def test_the_options_reach_the_solver(tmp_path):
    path = save_book(tmp_path / "book.xlsx", with_cell(PARADOX, "B1", "York, UK"))
    assert run(path, "--maximize")["cost"] == 135
    assert run(path, "--no-paradox")["paradox"] is None
    assert run(path, "--max-extra", "20%")["paradox"]["best"]["cost"] == 48
    assert run(path, "--max-extra", "30%", "--integer")["paradox"]["best"]["cost"] == 48
    assert run(path, "--max-steps", "0")["paradox"]["steps"] == []
    assert run(path, "--route", "turin,York, UK")["paradox"]["steps"][0]["theta"] == 5


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--route", "Turin,Paris"], 'there is no "Paris"'),
        (["--max-extra", "10"], "such as 10%"),
        (["--time-limit", "0"], "above 0"),
        (["--sheet", "Nope"], 'The sheets are "Data"'),
        (["--no-paradox", "--route", "a,b"], "leave out --no-paradox"),
        (["--frobnicate"], "unrecognized"),
        (["-o", "{book}"], "use --in-place"),
        (["-o", "{book}/nowhere/out.xlsx"], "does not exist"),
    ],
)
def test_a_wrong_option_gives_status_2_and_writes_nothing(flags, message, tmp_path):
    path = save_book(tmp_path / "book.xlsx")
    status, text, error = cli("run", path, "--json", *(flag.format(book=path) for flag in flags))
    assert (status, list(tmp_path.iterdir())) == (2, [path])
    assert message in error
    assert json.loads(text) == {"error": error.strip()}


def test_no_feasible_plan_gives_status_3(tmp_path):
    status, _, error = cli("run", save_book(tmp_path / "book.xlsx", with_cell(PARADOX, "C2", "-")))
    assert status == 3
    assert "Milan (Destination) is short by 5" in error


def test_a_fault_of_our_own_gives_status_1_and_no_traceback(paper, monkeypatch):
    monkeypatch.delenv("DTP_XL_DEBUG", raising=False)
    monkeypatch.setattr("dtp_xl.cli.run.answer", lambda *_: 1 / 0)
    status, _, error = cli("run", paper)
    assert (status, error.count("\n")) == (1, 1)


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_in_the_workbook_folder_and_has_a_paradox(name, tmp_path):
    cli("new", tmp_path / "new.xlsx", "--example", name)
    assert values(tmp_path / "new.xlsx") == values(ROOT / "workbook" / f"{name}.xlsx")
    check_package(tmp_path / "new.xlsx")
    example, result = EXAMPLES[name](), run(tmp_path / "new.xlsx")
    if name == "hubs":
        assert result["cost"] == pytest.approx(optimum_through_hubs(example))
    elif name == "months":
        assert result["cost"] == pytest.approx(optimum_over_months(example))
    else:
        problem = example.problem
        assert result["cost"] == full_lp(arrays(problem, problem.labels)[0], problem.margins)
    assert result["paradox"]["exists"]


def optimum_over_months(example):
    tables = (np.array([row[1:] for row in rows], float) for _, _, rows in example.tables)
    rates, capacity, demand, stores, penalties, load = tables
    model = PlainModel()
    ship, short = (
        model.add((3, 4, 3), rates[..., None] / load, 999),
        model.add((4, 3), penalties, 999),
    )
    make, keep = model.add((3, 3), 0, capacity), model.add((3, 3), stores[:, :1], stores[:, 2:])
    for i, t in np.ndindex(3, 3):
        start, before = stores[i, 1] * (t == 0), keep[i, :t][-1:]
        model.row(
            [(keep[i, t], 1), (ship[i, :, t], 1), (make[i, t], -1), (before, -1)], start, start
        )
    for j, t in np.ndindex(4, 3):
        model.row([(ship[:, j, t], 1), (short[j, t], 1)], demand[j, t], demand[j, t])
    return model.optimum()


def optimum_through_hubs(example):
    """With a variable for each whole path: plant, hub, store and product."""
    tables = (np.array([row[1:] for row in rows], float) for _, _, rows in example.tables)
    supply, demand, inbound, outbound, hubs = tables
    paths = inbound[:, :, None] + hubs[:, 1, None] + outbound
    plant, hub, store, product = np.indices((*paths.shape, 2)).reshape(4, -1)
    sums = [np.eye(6)[plant * 2 + product].T, np.eye(8)[store * 2 + product].T]
    amounts = [*supply.ravel(), *demand.ravel()]
    return linprog(
        paths[plant, hub, store], np.eye(2)[hub].T, hubs[:, 0], np.vstack(sums), amounts
    ).fun


@pytest.mark.parametrize("shape", [(3, 4), (3, 4, 2), (2, 2, 2, 2, 2), (1, 3), (2, 3, 1)])
def test_a_template_works_once_it_is_filled_in(shape, tmp_path):
    path = tmp_path / "blank.xlsx"
    assert cli("new", path, "--shape", "x".join(map(str, shape)))[0] == 0
    status, _, error = cli("run", path)
    assert (status, "Fill in" in error) == (2, True)
    book = openpyxl.load_workbook(path)
    shaded = [c for row in book.active.iter_rows() for c in row if c.fill.fgColor.rgb == "FFFFF2CC"]
    assert len(shaded) == np.prod(shape) + sum(shape)
    for cell in shaded:
        cell.value = 6
    book.save(path)
    flags = []
    status, output, _ = cli("run", path, "--json")
    while status:  # equal amounts leave most of the demand unserved in some of the shapes
        flags += shlex.split(json.loads(output)["choices"][0]["flags"])
        status, output, _ = cli("run", path, "--json", *flags)
    result = json.loads(output)
    assert [len(duals) for duals in result["duals"].values()] == list(shape)
    assert result["cost"] == 36 * min(shape)


def test_new_never_overwrites(paper):
    before = paper.read_bytes()
    assert (cli("new", paper, "--example", "small")[0], paper.read_bytes()) == (2, before)


def test_help_imports_neither_scipy_nor_openpyxl():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "dtp_xl.cli" in done.stderr
    assert "scipy" not in done.stderr
    assert "openpyxl" not in done.stderr


def test_a_terminal_that_cannot_show_the_labels(tmp_path):
    path = save_book(tmp_path / "book.xlsx", with_cell(PARADOX, "A3", "東京"))
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert b"2 Source x 2" in subprocess.check_output(
        [*COMMAND, "run", path, "-v"], env=environment
    )


def test_redirected_text_keeps_every_letter(tmp_path):
    path = save_book(tmp_path / "book.xlsx", with_cell(PARADOX, "A3", "Łódź"))
    environment = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert (
        "Łódź" in subprocess.check_output([*COMMAND, "run", path, "-v"], env=environment).decode()
    )


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_the_verdict_comes_first_if_the_detail_is_slow(flags, paper, monkeypatch):
    usual, spoken, seen = cli("run", paper, *flags), threading.Event(), []
    show, work_out = terminal.show, Answer.in_detail

    def slowly(answer):
        seen.append(not flags and spoken.wait(60))
        return work_out(answer)

    monkeypatch.setattr(terminal, "QUIET_SECONDS", 0)
    monkeypatch.setattr(terminal, "show", lambda *given: (show(*given), spoken.set()))
    monkeypatch.setattr(Answer, "in_detail", slowly)
    assert (cli("run", paper, *flags), seen, spoken.is_set()) == (usual, [not flags], not flags)


def test_a_closed_pipe_is_no_fault(paper):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "run", paper], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert paper.with_name("paper.dtp.xlsx").exists()


def test_the_version():
    shown = subprocess.check_output([*COMMAND, "--version"], text=True)
    assert shown.split() == ["dtp-xl", __version__]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal_and_ctrl_c_stops_cleanly(tmp_path):
    import pty

    size, random = 40, np.random.default_rng(0)
    routes = "".join(
        f"a{i},b{j},c{k},{random.random():.6f},1,1,1\n" for i, j, k in np.ndindex(size, size, size)
    )
    (tmp_path / "hard.csv").write_text(f"A,B,C,Cost,Supply,Demand,Amount\n{routes}")
    reader, terminal = pty.openpty()
    command = [*COMMAND, "run", tmp_path / "hard.csv", "--integer"]
    with subprocess.Popen(command, stderr=terminal, stdout=subprocess.PIPE) as process:
        os.close(terminal)
        shown = b""
        while b"whole units" not in shown:
            shown += os.read(reader, 1000)
        process.send_signal(signal.SIGINT)
        while b"Stopped" not in shown:
            shown += os.read(reader, 1000)
        assert (process.wait(), process.stdout.read()) == (130, b"")
    os.close(reader)
    assert b"Traceback" not in shown
    assert [path.name for path in tmp_path.iterdir()] == ["hard.csv"]
