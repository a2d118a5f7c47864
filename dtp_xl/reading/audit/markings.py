"""Used cells that someone has struck through or commented on."""

from collections.abc import Iterator

from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.sheets.areas import Area, joined
from dtp_xl.sheets.values import cell_list
from dtp_xl.sheets.view import Cells

MOST_COMMENTS = 20


def marked_cells(case: AuditCase) -> Iterator[Finding]:
    areas = [area for source in case.reading.sources for area in source.areas[:50]]
    for used in case.reading.used:
        areas += [line.area for line in (*used.labels, _with_header(used.cells))]
    struck: set[Area] = set()
    comments: dict[Area, str] = {}
    for sheet in case.book.sheets:
        if not (own := [area for area in areas if area.sheet == sheet.name]):
            continue
        whole = own[0]
        for area in own:
            whole = whole.union(area)
        parts = (area.overlap(one) for one in sheet.geometry.struck(whole) for area in own)
        struck |= {
            cell for part in parts if part for cell in part.cells()[:200] if sheet.filled(cell)
        }
        commented = sheet.geometry.comments(whole)
        comments |= {cell: text for text, cell in commented if any(map(cell.overlap, own))}
    dropped = [cells for cells in case.dropped if cells.roles.size]
    struck = {cell for cell in struck if not any(_holds(cells, cell) for cells in dropped)}
    for area in joined(list(struck)):
        why = f"{cell_list([area])} is struck through, but is used all the same."
        yield Finding("Struck through", area, why, [Choice.checking(area, "Use it")])
    for cell, text in list(comments.items())[:MOST_COMMENTS]:
        why = f'The cell is used, but its comment is not: "{" ".join(text.split())[:200]}"'
        yield Finding("Comment", cell, why, [Choice.checking(cell, "The comment changes nothing")])


def _with_header(cells: Cells) -> Cells:
    return Cells(cells.view, cells.rows[:1] - 1, cells.columns)


def _holds(cells: Cells, cell: Area) -> bool:
    upright, sheet = cells.across if cells.view.swapped else cells, cells.view.sheet
    is_in_line = (
        cell.top in sheet.rows[upright.rows] and cell.left in sheet.columns[upright.columns]
    )
    return is_in_line and sheet.name == cell.sheet
