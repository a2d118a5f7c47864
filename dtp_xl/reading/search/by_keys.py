"""Where the captions and the layout make no problem, the keys that lists share may."""

from collections.abc import Callable
from dataclasses import replace

from dtp_xl.errors import InputError
from dtp_xl.reading.question import QuestionError, RefusalError
from dtp_xl.reading.result import Reading
from dtp_xl.reading.search.lookups import ways_through_lists
from dtp_xl.reading.search.survey import Survey
from dtp_xl.reading.selection import Role
from dtp_xl.sheets.values import FaultError
from dtp_xl.wording import listing

Read = Callable[[Survey], Reading]


def read_either_way(survey: Survey, read: Read) -> Reading:
    """`read` takes a survey's tables as they are, or else the recipe that it has."""
    try:
        return read(survey)
    except RefusalError as refusal:
        return _by_keys(survey.by_keys(), read, refusal)
    except InputError as error:
        if isinstance(error, QuestionError) or not _are_given(survey, Role.SUPPLY, Role.DEMAND):
            raise
        # The roles may be for tables that were cut differently.
        return _by_keys(survey.by_keys(), read, error)


def _are_given(survey: Survey, *roles: str) -> bool:
    return {pin.role for pin in survey.pins} >= set(roles)


def _by_keys(survey: Survey, read: Read, first: InputError) -> Reading:
    """`first` is what came of the other tables."""
    try:
        reading = read(survey)
    except RefusalError as refusal:
        if not isinstance(first, RefusalError):
            raise first from None
        return _through_lists(survey, read, first.joined(refusal))
    except InputError as error:
        raise error if _is_nearer(error, first) else first from None
    used = [one.cells.area for one in reading.used]
    lists = {table.block for table in survey.tables if any(map(table.area.overlap, used))}
    if len(lists) < 2 and not survey.pins:
        raise first  # no key ties it to another list, so this look has nothing to add
    return reading


def _through_lists(survey: Survey, read: Read, refusal: RefusalError) -> Reading:
    ways = ways_through_lists(survey)
    if ways and _are_given(survey, Role.COST, Role.SUPPLY, Role.DEMAND):
        selection = replace(survey.selection, recipe=ways[0].recipe(survey.tables))
        reading = read(replace(survey, selection=selection))
        note = f"It is read with {listing(list(ways[0].links))}."
        return replace(reading, notes=[note, *reading.notes])
    raise refusal.with_choices([*(way.choice for way in ways), *refusal.choices])


def _is_nearer(error: InputError, first: InputError) -> bool:
    """To an answer. A question about one problem is; a list of what could be problems is not."""
    has_choices = isinstance(first, RefusalError) and bool(first.choices)
    if isinstance(error, QuestionError):
        return bool(error.area or not has_choices)
    return isinstance(error, FaultError) and isinstance(first, RefusalError) and not has_choices
