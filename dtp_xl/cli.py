"""The `dtp-xl` command. Each subcommand imports what it needs, so that `--help` is instant."""

import argparse
import atexit
import gc
import json
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from dtp_xl.errors import DtpError, InfeasibleError, InputError
from dtp_xl.examples import EXAMPLES
from dtp_xl.terminal import Worker, show

INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}. See {self.prog} --help.")


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 answered, 2 the input is at fault, 3 no feasible plan, 1 anything else."""
    if arguments is None:
        # The process is short and makes few cycles; looking for them takes a tenth of its time.
        gc.disable()
        atexit.register(gc.freeze)
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    try:
        options = _parsed(arguments or ["--help"])
        return int(options.command(options))
    except KeyboardInterrupt:
        status, message = INTERRUPTED, "Stopped. No file was left half written."
    except DtpError as error:
        status = (
            2 if isinstance(error, InputError) else 3 if isinstance(error, InfeasibleError) else 1
        )
        message = str(error)
    except MemoryError:
        status, message = (
            1,
            "There is not enough memory. Close other programs, or list only the open routes.",
        )
    except Exception as error:
        if os.environ.get("DTP_XL_DEBUG"):
            raise
        status = 1
        message = (
            f"dtp-xl has a fault of its own ({type(error).__name__}: {error}). Your files are "
            "unchanged. Please report it; setting DTP_XL_DEBUG=1 shows the details."
        )
    show(message, sys.stderr)
    if "--json" in arguments:
        show(json.dumps({"error": message}), sys.stdout)
    Worker.exit_if_busy(status)
    return status


def _parsed(arguments: list[str]) -> argparse.Namespace:
    """argparse takes only the files that stand together, though flags can come between them."""
    options, rest = _parser().parse_known_args(arguments)
    if rest and (not hasattr(options, "books") or any(word.startswith("-") for word in rest)):
        return _parser().parse_args(arguments)
    if rest:
        options.books += map(Path, rest)
    return options


def _parser() -> argparse.ArgumentParser:
    from dtp_xl import __doc__ as description

    parser = _Parser(prog="dtp-xl", description=description, allow_abbrev=False)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    run = commands.add_parser(
        "run", help="solve a workbook and look for its paradox", allow_abbrev=False
    )
    run.set_defaults(command=_run)
    run.add_argument(
        "books",
        type=Path,
        nargs="+",
        metavar="BOOK",
        help="an .xlsx, .xlsm, .xls, .xlsb, .ods, .csv or .tsv file; several are one problem",
    )
    where = run.add_mutually_exclusive_group()
    where.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="the result file (default: BOOK.dtp.xlsx)"
    )
    where.add_argument(
        "--in-place", action="store_true", help="add the result sheets to BOOK itself"
    )
    for flag, text in {
        "--json": "print one JSON object instead of sentences",
        "--integer": "ship whole units only",
        "--maximize": "the costs are profits",
        "--no-paradox": "only solve",
        "--assignment": "there are no amounts: pair each row with one column",
        "--network": "shipments can pass through places that are on both sides",
    }.items():
        run.add_argument(flag, action="store_true", help=text)
    run.add_argument("--sheet", metavar="NAME", help="the sheet that has the problem")
    for flag, name, text in (
        ("--cost", "RANGE", "the costs; repeat it for slices, last dimension fastest"),
        ("--margin", "RANGE", "once per dimension: rows, then columns, then the rest"),
        ("--use", "RANGE=ROLE", "give a table its role, such as demand; repeat it for the next"),
        ("--ignore", "RANGE", "leave a table out; repeat it for the next"),
        ("--route", "S1,D2,...", "a route for the walk to push; repeat it for the next"),
    ):
        run.add_argument(flag, action="append", default=[], metavar=name, help=text)
    run.add_argument(
        "--max-extra",
        type=_share,
        metavar="PERCENT",
        help="no amount may rise by more than this, such as 10%%",
    )
    run.add_argument(
        "--max-steps", type=_count, metavar="N", help="the most steps in the log (default: 200)"
    )
    run.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="stop then, and report what is known",
    )
    run.add_argument("--encoding", metavar="NAME", help="of a CSV file, such as cp1250")

    new = commands.add_parser(
        "new", help="write an example or a blank template", allow_abbrev=False
    )
    new.set_defaults(command=_new)
    new.add_argument("book", type=Path, metavar="BOOK", help="the .xlsx file to create")
    what = new.add_mutually_exclusive_group()
    what.add_argument("--example", choices=list(EXAMPLES), help="default: paper")
    what.add_argument(
        "--shape", type=_shape, metavar="3x4x2", help="a blank template with this many items"
    )

    addin = commands.add_parser("addin", help="install or check the Excel add-in")
    addin.set_defaults(command=_addin)
    actions = addin.add_subparsers(required=True, dest="action", metavar="ACTION")
    actions.add_parser("install", help="build the add-in and put it where Excel loads it")
    actions.add_parser("remove", help="undo install")
    actions.add_parser("status", help="check the installation, and say how to mend it")
    build = actions.add_parser("build", help="only write the add-in file")
    build.add_argument("-o", "--output", type=Path, required=True, metavar="FILE")
    return parser


def _share(text: str) -> float:
    if not re.fullmatch(r"\d+([.,]\d+)? ?%", text):
        raise argparse.ArgumentTypeError(f"give a percentage such as 10%, not {text}")
    return float(text.rstrip("% ").replace(",", ".")) / 100


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"give a whole number, not {text}")
    return int(text)


def _shape(text: str) -> list[int]:
    if not re.fullmatch(r"[1-9]\d*([xX×][1-9]\d*)+", text):
        raise argparse.ArgumentTypeError(f"give two or more sizes such as 3x4x2, not {text}")
    return [int(size) for size in re.findall(r"\d+", text)]


def _run(given: argparse.Namespace) -> int:
    from dtp_xl.core.clock import Clock
    from dtp_xl.files.results import result_path, write_results
    from dtp_xl.files.source import SourceFile, open_sources
    from dtp_xl.pipeline import Options, answer
    from dtp_xl.reading.choose import read_problem
    from dtp_xl.reading.selection import Selection, given_roles
    from dtp_xl.report.outcome import Outcome
    from dtp_xl.report.text import as_json, terminal_lines

    if given.no_paradox and (given.route or given.max_extra is not None):
        raise InputError("--route and --max-extra shape the paradox, so leave out --no-paradox.")
    steps = Options.max_steps if given.max_steps is None else given.max_steps
    options = Options(not given.no_paradox, given.integer, given.route, given.max_extra, steps)
    selection = Selection(
        given.sheet,
        costs=given.cost,
        margins=given.margin,
        maximize=given.maximize,
        roles=given_roles(given.use, given.ignore),
        assignment=given.assignment,
        network=given.network,
    )

    def work() -> tuple[SourceFile, Path, Outcome]:
        clock = Clock(given.time_limit, worker.report)
        source = open_sources(given.books, given.encoding, clock)
        path = result_path(source, given.output, given.in_place)
        return source, path, answer(read_problem(source.book, selection, clock), options, clock)

    with Worker() as worker:
        source, path, outcome = worker.run(work)
        worker.report(f"Writing {path.name}")
        summary = write_results(source, outcome, selection, path)
    if given.json:
        show(json.dumps({**as_json(outcome), "output": str(path)}, allow_nan=False), sys.stdout)
    else:
        lines = [*terminal_lines(outcome), "", f'Wrote {path}. Start at the sheet "{summary}".']
        show("\n".join(lines), sys.stdout)
    return 0


def _new(given: argparse.Namespace) -> int:
    from dtp_xl.files.atomic import replacing
    from dtp_xl.files.render import render
    from dtp_xl.reading.selection import quote_argument
    from dtp_xl.report.template import blank_page, example_page

    path: Path = given.book
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The new file is an Excel workbook: end the name {path} in .xlsx.")
    if os.path.exists(path):
        raise InputError(f"{path} exists already, and was not changed: choose another name.")
    if given.shape:
        page, advice = blank_page(given.shape, "Problem"), "Fill in its shaded cells, then run"
    else:
        page, advice = example_page(EXAMPLES[given.example or "paper"](), "Problem"), "Now run"
    with replacing(path) as stream:
        stream.write(render([page]))
    show(f"Wrote {path}. {advice}: dtp-xl run {quote_argument(str(path))}", sys.stdout)
    return 0


def _addin(given: argparse.Namespace) -> int:
    from dtp_xl.excel.commands import addin_command

    status, lines = addin_command(given.action, getattr(given, "output", None))
    show("\n".join(lines), sys.stdout)
    return status
