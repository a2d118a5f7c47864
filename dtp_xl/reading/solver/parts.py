"""Splits an objective into the parts that its formula adds up, named as the sheet names them."""

from dtp_xl.reading.solver.cell_reader import CellReader
from dtp_xl.reading.solver.formulas import Evaluator
from dtp_xl.reading.solver.linear_model import ObjectivePart
from dtp_xl.reading.solver.parser import FormulaError, SyntaxNode, addends, parse
from dtp_xl.reading.solver.surroundings import Surroundings
from dtp_xl.reading.solver.terms import scaled
from dtp_xl.sheets.areas import Area

MOST_PARTS = 12


def named_parts(objective: Area, cells: CellReader, evaluator: Evaluator) -> list[ObjectivePart]:
    """None at all if the formula is one piece, or has too many to be worth reading."""
    around = Surroundings(cells.model.views, cells.places)
    try:
        at, pieces = _pieces(objective, cells, evaluator)
        terms = [evaluator.evaluate(node, at) for _, node in pieces[: MOST_PARTS + 1]]
    except FormulaError:
        return []
    if not 1 < len(pieces) <= MOST_PARTS or any(len(own) != 1 for own in terms):
        return []
    parts = []
    for number, ((sign, node), (term,)) in enumerate(zip(pieces, terms, strict=True), 1):
        if not evaluator.arithmetic.is_word(term):
            term = scaled(evaluator.arithmetic.plain(term), sign)
            name = _name(node, at, evaluator, around) or (
                f"Part {number}" if term.weights else "Constant"
            )
            parts.append(ObjectivePart(name, term.weights, term.constant))
    parts = [part for part in parts if part.weights or part.constant]
    # Subtotals by plant or by customer only repeat the plan.
    sizes = {len(part.weights) for part in parts}
    apart = len({cell for part in parts for cell in part.weights}) == len(parts) * max(
        sizes, default=0
    )
    subtotals = apart and len(sizes) == 1 and len(cells.model.plan) == 1
    return [] if subtotals or len(parts) < 2 or max(sizes, default=0) < 2 else parts


def _pieces(
    at: Area, cells: CellReader, evaluator: Evaluator
) -> tuple[Area, list[tuple[int, SyntaxNode]]]:
    """The first formula on the way down that adds several things up, and those things."""
    while formula := "" if at in cells.places else evaluator.formula(at):
        pieces = []
        for sign, node in addends(parse(formula)):
            for part in node.parts if node.kind == "function" and node.text == "SUM" else [node]:
                areas = evaluator.areas(part.text, at) if part.kind == "reference" else None
                if areas and sum(area.size for area in areas) <= MOST_PARTS:
                    own = (cell for area in areas for cell in area.cells())
                    pieces += [(sign, SyntaxNode("reference", cell.absolute)) for cell in own]
                else:
                    pieces.append(
                        (sign, part if part is node else SyntaxNode("function", "SUM", (part,)))
                    )
        pieces = [piece for piece in pieces if piece[1] != SyntaxNode("number", "0")]
        if len(pieces) != 1 or pieces[0][0] < 0 or pieces[0][1].kind != "reference":
            return at, pieces
        if not (areas := evaluator.areas(pieces[0][1].text, at)):
            break
        at = areas[0]
    return at, []


def _name(node: SyntaxNode, at: Area, evaluator: Evaluator, around: Surroundings) -> str:
    """A cell's own label, or the captions of the data that a product is made of."""
    names, waiting = [], [node]
    while waiting:
        part = waiting.pop()
        waiting += reversed(part.parts) if part.text not in ("SUMIF", "SUMIFS") else ()
        for area in (evaluator.areas(part.text, at) or [])[:1] if part.kind == "reference" else []:
            corners = [
                Area.cell(area.sheet, area.top, area.left),
                Area.cell(area.sheet, area.bottom, area.right),
            ]
            if part is node or not evaluator.evaluate(corners[0], at)[0].weights:
                names.append(around.caption(corners))
    return " × ".join(dict.fromkeys(filter(None, names)))
