"""Tells from their words alone which sheets cannot belong to a problem that has captions."""

from collections.abc import Iterable

from dtp_xl.reading import words
from dtp_xl.sheets.view import View

FEWEST_LABELS = 8  # a sheet with fewer can be tied to others by numbers or by its size
_AMOUNTS = words.SUPPLY | words.DEMAND | words.CAPACITY | words.AMOUNT | words.QUANTITY


def _keys(view: View) -> set[str]:
    return set(map(view.text_key, range(len(view.sheet.texts))))


def related(views: Iterable[View]) -> list[View]:
    """Those that speak of amounts, and those that share labels with them, directly or not."""
    views, kept = list(views), set[View]()
    keys = {view: _keys(view) for view in views}
    for view in views:
        said = words.all_words("\n".join([*view.sheet.context, *view.sheet.texts]))
        if len(keys[view]) < FEWEST_LABELS or not said.isdisjoint(_AMOUNTS):
            kept.add(view)
    for _ in range(3):  # from plants to hubs, and on to what is said of those
        known = {key for view in kept for key in keys[view]} - words.CAPTION - {""}
        kept.update(view for view in views if not known.isdisjoint(keys[view]))
    return [view for view in views if view in kept]
