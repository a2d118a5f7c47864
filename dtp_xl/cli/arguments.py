"""The commands and their options."""

import argparse
import re
from pathlib import Path
from typing import NoReturn

from dtp_xl.core.by_hand.exercises import WISHES
from dtp_xl.core.by_hand.from_model import METHODS
from dtp_xl.core.by_hand.starts import RULES
from dtp_xl.errors import InputError
from dtp_xl.examples import EXAMPLES

_PLANS = "cheapest", "best", "today"  # the last is an older word for the first


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}. See {self.prog} --help.")


def parsed(arguments: list[str]) -> argparse.Namespace:
    """argparse takes only the files that stand together, though flags can come between them."""
    arguments = [
        "--fill=cheapest" if word == "--fill" and after not in _PLANS else word
        for word, after in zip(arguments, [*arguments[1:], ""], strict=True)
    ]
    options, rest = _parser().parse_known_args(arguments)
    if rest and (not hasattr(options, "books") or any(word.startswith("-") for word in rest)):
        return _parser().parse_args(arguments)
    if rest:
        options.books += map(Path, rest)
    return options


def _parser() -> argparse.ArgumentParser:
    from dtp_xl import __doc__ as description
    from dtp_xl import __version__

    parser = _Parser(prog="dtp-xl", description=description, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"dtp-xl {__version__}")
    commands = parser.add_subparsers(required=True, dest="command", metavar="COMMAND")
    run = commands.add_parser(
        "run", help="solve a workbook and look for its paradox", allow_abbrev=False
    )
    _add_reading_options(run, "the result file (default: BOOK.dtp.xlsx)")
    _add_solving_options(run)
    read = commands.add_parser("read", help="show what each table is taken for", allow_abbrev=False)
    _add_reading_options(read, "write a copy with the sheet DTP Inputs, to correct the roles there")

    new = commands.add_parser(
        "new", help="write an example, a blank template or exercises", allow_abbrev=False
    )
    _add_new_options(new)

    addin = commands.add_parser("addin", help="install or check the add-in for Excel or Calc")
    actions = addin.add_subparsers(required=True, dest="action", metavar="ACTION")
    for action, text in {
        "install": "build the add-in and put it where Excel or Calc loads it",
        "remove": "undo install",
        "status": "check the installation, and say how to mend it",
    }.items():
        own = actions.add_parser(action, help=text)
        own.add_argument("--calc", action="store_true", help="for LibreOffice Calc, not Excel")
    build = actions.add_parser("build", help="only write the file: .xlam, or .oxt for Calc")
    build.add_argument("-o", "--output", type=Path, required=True, metavar="FILE")
    return parser


def _add_new_options(new: argparse.ArgumentParser) -> None:
    new.add_argument("book", type=Path, metavar="BOOK", help="the .xlsx file to create")
    what = new.add_mutually_exclusive_group()
    what.add_argument("--example", choices=list(EXAMPLES), help="default: paper")
    what.add_argument(
        "--shape", type=_shape, metavar="3x4x2", help="a blank template with this many items"
    )
    exercise = "an exercise with this many sources and destinations; its key goes in BOOK.key.xlsx"
    what.add_argument("--exercise", type=_shape, metavar="3x4", help=exercise)
    own = new.add_argument_group("with --exercise")
    own.add_argument("--seed", type=_count, metavar="N", help="the same N gives the same exercises")
    wish = "what each exercise must have; repeat it for the next wish"
    own.add_argument("--with", action="append", choices=WISHES, dest="wishes", help=wish)
    own.add_argument("--count", type=_count, metavar="N", help="so many exercises (default: 1)")
    start = "the rule for the first plan, in the task and the key (default: northwest)"
    own.add_argument("--by-hand", choices=list(RULES), help=start)


def _add_reading_options(command: argparse.ArgumentParser, output: str) -> None:
    formats = "an .xlsx, .xlsm, .xls, .xlsb, .ods, .csv or .tsv file; several are one problem"
    command.add_argument("books", type=Path, nargs="+", metavar="BOOK", help=formats)
    where = command.add_mutually_exclusive_group()
    where.add_argument("-o", "--output", type=Path, metavar="OUT", help=output)
    where.add_argument("--in-place", action="store_true", help="add our sheets to BOOK itself")
    for flag, text in {
        "--json": "print one JSON object instead of sentences",
        "--maximize": "the costs are profits",
        "--assignment": "there are no amounts: pair each row with one column",
        "--network": "shipments can pass through places that are on both sides",
        "--unlimited": "there are no supplies: the sources have no limit",
        "--strict": "ask about whatever would be left out",
    }.items():
        command.add_argument(flag, action="store_true", help=text)
    command.add_argument("--sheet", metavar="NAME", help="the sheet that has the problem")
    for flag, name, text in (
        ("--cost", "RANGE", "the costs; repeat it for slices, last dimension fastest"),
        ("--margin", "RANGE", "once per dimension: rows, then columns, then the rest"),
        (
            "--use",
            "RANGE=ROLE",
            "give some cells their role, such as demand; repeat it for the next",
        ),
        ("--ignore", "RANGE", "leave some cells out; repeat it for the next"),
        ("--times", "RANGE=FACTOR", "multiply some cells, as by 0.001 for kg to tonnes"),
        ("--only", "COLUMN=VALUE", "keep only these rows or columns, such as Scenario=Base"),
        ("--same", "NAME=NAME", "read the first name as the second"),
        ("--closed", "NAME", "a place to close, or a cost that closes its route, such as 999"),
    ):
        command.add_argument(flag, action="append", default=[], metavar=name, help=text)
    options = "set a table's options, as in Plants!D2:D9 per=period"
    command.add_argument(
        "--set", action="append", default=[], nargs=2, metavar=("RANGE", "OPTIONS"), help=options
    )
    recipe = "a TOML file that says which cells mean what, so that nothing is guessed"
    command.add_argument("--recipe", type=Path, metavar="FILE", help=recipe)
    saved = "write what was read as a recipe, to edit or to use next time"
    command.add_argument("--save-recipe", type=Path, metavar="FILE", help=saved)
    command.add_argument("--each", metavar="COLUMN", help="solve for each of its values in turn")
    limit = "stop then, and report what is known"
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help=limit)
    command.add_argument("--encoding", metavar="NAME", help="of a CSV file, such as cp1250")


def _add_solving_options(run: argparse.ArgumentParser) -> None:
    run.add_argument("--integer", action="store_true", help="ship whole units only")
    run.add_argument("--no-paradox", action="store_true", help="only solve")
    by_hand = "also show every step as a textbook does, from this first plan; plan is your own"
    run.add_argument("--by-hand", choices=METHODS, help=by_hand)
    fill = "write the cheapest plan, or with best the ship-more plan, into your own plan cells"
    run.add_argument(
        "--fill", nargs="?", const="cheapest", choices=_PLANS, metavar="PLAN", help=fill
    )
    export = "also write the model for another solver, as FILE.lp or FILE.mps"
    run.add_argument("--export", type=Path, metavar="FILE", help=export)
    route = "a route for the walk to push; repeat it for the next"
    run.add_argument("--route", action="append", default=[], metavar="S1,D2,...", help=route)
    extra = "no amount may rise by more than this, such as 10%%"
    run.add_argument("--max-extra", type=_share, metavar="PERCENT", help=extra)
    hold = "no capacity may rise: look for the paradox within them"
    run.add_argument("--hold-capacity", action="store_true", help=hold)
    what_if = (
        'compare with a change, such as "close Leeds" or "demand +10%%"; repeat it for the next'
    )
    run.add_argument("--what-if", action="append", default=[], metavar="CHANGE", help=what_if)
    verbose = "also print what each plan asks, the reasons, what was read, and every note"
    run.add_argument("-v", "--verbose", action="store_true", help=verbose)
    steps = "the most steps in the log (default: 200)"
    run.add_argument("--max-steps", type=_count, metavar="N", help=steps)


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
        raise argparse.ArgumentTypeError(f"give two or more sizes such as 3x4 or 3x4x2, not {text}")
    return [int(size) for size in re.findall(r"\d+", text)]
