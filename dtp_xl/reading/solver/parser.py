"""Parses an Excel formula, in its stored English form, into a tree."""

import re
from dataclasses import dataclass

from dtp_xl.errors import InputError
from dtp_xl.reading.solver.linear_model import NotShippingError, cell_error
from dtp_xl.sheets.areas import CELLS_PATTERN, SHEET_PATTERN, Area

_TOKEN = re.compile(
    rf"""\s*(?:
    (?P<text>"(?:[^"]|"")*")
    |(?P<function>[A-Za-z_][\w.]*)\(
    |(?P<reference>(?:{SHEET_PATTERN})?(?:(?:{CELLS_PATTERN})(?![\w.\[])
        |(?:[^\W\d]|\\)[\w.\\]*(?:\[(?:[^\[\]]|\[[^\]]*\])*\])?))
    |(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
    |(?P<operator><=|>=|<>|[-+*/^&=<>(),%@])
    |(?P<other>\S))""",
    re.VERBOSE,
)
_LEVELS = (("=", "<>", "<", ">", "<=", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",))


class FormulaError(Exception):
    """The formula in `cell` cannot be followed. The message says why, as "it uses XLOOKUP"."""

    problem = "cannot be followed"
    cure = "Work that part out in a cell of its own, which does not depend on the plan."

    def __init__(self, reason: str, cell: Area | None = None) -> None:
        super().__init__(reason)
        self.cell = cell

    def refusal(self, subject: str, start: Area) -> InputError:
        cell = self.cell or start
        way = "" if cell == start else f" at {cell}"
        return cell_error(
            cell, f"{subject} {self.problem}{way}: {self}. {self.cure}", NotShippingError
        )


class NotLinearError(FormulaError):
    problem = "is not linear"
    cure = (
        "dtp-xl solves only linear models. A fixed charge is linear as charge * open, with a "
        "binary cell for open and the constraint shipped <= capacity * open."
    )


@dataclass(frozen=True)
class SyntaxNode:
    """`kind` is "number", "text", "reference", "function" or "operator"."""

    kind: str
    text: str
    parts: tuple["SyntaxNode", ...] = ()


def tokens(formula: str) -> list[tuple[str, str]]:
    found = _TOKEN.finditer(formula.removeprefix("="))
    return [(str(match.lastgroup), match[str(match.lastgroup)]) for match in found]


def addends(node: SyntaxNode) -> list[tuple[int, SyntaxNode]]:
    """What a formula adds up, each with its sign. A long sum is too deep a tree for recursion."""
    found, waiting = [], [(1, node)]
    while waiting:
        sign, node = waiting.pop()
        if node.kind == "operator" and node.text in ("+", "-"):
            waiting += [(-sign if node.text == "-" else sign, node.parts[1]), (sign, node.parts[0])]
        else:
            found.append((sign, node))
    return found


def parse(formula: str) -> SyntaxNode:
    rest = [("end", ""), *reversed(tokens(formula))]

    def take(*operators: str) -> str:
        return rest.pop()[1] if rest[-1][0] == "operator" and rest[-1][1] in operators else ""

    def expression(level: int = 0) -> SyntaxNode:
        if level == len(_LEVELS):
            return signed()
        node = expression(level + 1)
        while operator := take(*_LEVELS[level]):
            node = SyntaxNode("operator", operator, (node, expression(level + 1)))
        return node

    def signed() -> SyntaxNode:
        if sign := take("-", "+", "@"):
            factor = SyntaxNode("number", "-1")
            return SyntaxNode("operator", "*", (factor, signed())) if sign == "-" else signed()
        node = operand()
        return (
            SyntaxNode("operator", "/", (node, SyntaxNode("number", "100"))) if take("%") else node
        )

    def operand() -> SyntaxNode:
        if take("("):
            return closed(expression())
        kind, text = rest[-1]
        if kind in ("end", "other", "operator"):
            raise FormulaError(f"it holds {text or 'an unfinished part'}")
        rest.pop()
        if kind != "function":
            return SyntaxNode(kind, text[1:-1].replace('""', '"') if kind == "text" else text)
        parts = [] if rest[-1] == ("operator", ")") else [expression()]
        while take(","):
            parts.append(expression())
        return closed(SyntaxNode(kind, text.upper().removeprefix("_XLFN."), tuple(parts)))

    def closed(node: SyntaxNode) -> SyntaxNode:
        if not take(")"):
            raise FormulaError(f"it holds {rest[-1][1] or 'an unfinished part'}")
        return node

    tree = expression()
    if len(rest) > 1:
        raise FormulaError(f"it holds {rest[-1][1]}")
    return tree
