"""Routes that cannot be used: those that are closed, and those that are not allowed."""

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.recipe.compile.work import Work
from dtp_xl.recipe.located import DESTINATION, SOURCE, Over, RoleTable
from dtp_xl.wording import count, listing


def close(work: Work, table: RoleTable, closed: Bools, named_by: Over = ()) -> None:
    if not (closed := closed & work.is_open).any():
        return
    work.is_open = work.is_open & ~closed
    text = f"{table} closes {count(int(closed.sum()), 'route')}"
    if over := named_by or (() if work.is_network else table.over):
        routes = work.routes.taken(closed)
        firsts = np.unique(routes.keys(over), return_index=True)[1]
        link = " → " if over[:2] == (SOURCE, DESTINATION) else " with "
        names = [routes.text(over, line, link) for line in firsts[:5].tolist()]
        text += f": {listing(names, 5, firsts.size)}"
    work.notes.append(f"{text}.")


def close_marked(work: Work, table: RoleTable) -> None:
    is_yes, _ = _marks(work, table)
    close(work, table, is_yes)


def close_all_but_marked(work: Work, table: RoleTable) -> None:
    is_yes, is_no = _marks(work, table)
    close(work, table, is_no if table.options.missing else is_no | ~is_yes)


def _marks(work: Work, table: RoleTable) -> tuple[Bools, Bools]:
    """The routes that have a yes, and those that have a no. A place can count at either end."""
    ways = [work.on_routes(table, table.blank)]
    if work.is_handled(table):
        turned = work.routes.renamed({SOURCE: DESTINATION, DESTINATION: SOURCE})
        ways.append(work.figures.on(table, turned, table.blank))
    is_yes = np.logical_or.reduce([found.values != 0 for found in ways])
    is_no = np.logical_or.reduce([found.given & (found.values == 0) for found in ways])
    return is_yes, is_no
