"""Shows a draft as steps and forms, and makes the changes that the user asks for."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import Any

from dtp_xl.page.building.doubts import doubts_about
from dtp_xl.page.building.draft import NAME, SUPPLIES, Draft, Keys, put
from dtp_xl.page.building.fields import NOTHING, Field, button, pick
from dtp_xl.page.building.found import Findings, Found, find, findings_of
from dtp_xl.page.building.label_fields import LabelForm
from dtp_xl.page.building.option_fields import OptionForm
from dtp_xl.page.building.pointing import entry_for, fitting_roles, joins_legs
from dtp_xl.page.building.scopes import Layout, Scope, picked
from dtp_xl.page.building.steps import Stray, steps_of, strays_of, summary
from dtp_xl.recipe.catalogue import ROLES
from dtp_xl.recipe.keys import OF_ROLES, OF_SETTINGS
from dtp_xl.recipe.recipe import LOOKUP, as_list
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted

LOOKUP_LINE = "A lookup: the group that each item is in, such as a customer's zone"
MOST_STRAYS, MOST_UNMET = 8, 200
LEAVE_OUT = "@out"


@dataclass(frozen=True, eq=False)
class Builder:
    """`selected` is what the user has selected on the sheet. After an `edit`, make a new one."""

    draft: Draft
    layout: Layout
    selected: Area | None = None

    @cached_property
    def findings(self) -> Findings:
        return findings_of(self.draft, self.layout.sheets)

    def offers(self) -> list[dict[str, Any]]:
        """What the selection can stand for, each with the roles that fit."""
        wanted = [step.role for step in steps_of(self.findings) if not step.is_done]
        return [
            {
                "text": str(scope),
                "area": asdict(scope.cells.area),
                "roles": fitting_roles(scope, self.findings, wanted),
            }
            for scope in self._scopes()
        ]

    def _scopes(self) -> list[Scope]:
        return self.layout.scopes(self.selected) if self.selected else []

    def _just_the_selection(self) -> Scope:
        return picked(self._scopes()[-1:])

    def edit(self, edit: dict[str, Any]) -> int | None:
        """Returns the place of the entry that the user is at work on."""
        self.draft.is_unsaved = True
        if edit["kind"] == "add":
            keys = entry_for(picked(self._scopes(), edit["scope"]), edit["role"], self.findings)
            before = self.findings
            self.draft.entries.append(keys)
            if joins_legs(findings_of(self.draft, before.sheets).entries[-1], before):
                self.draft.settings["network"] = True
            return len(self.draft.entries) - 1
        place: int | None = edit["entry"]
        fields = self._own_fields() if place is None else self._fields(self.findings.entries[place])
        size = len(self.draft.entries)
        field = next(field for field in fields if field.id == edit["field"])
        if field.kind == "button" or edit["value"] != field.value:
            field.change(edit["value"])
        return place if len(self.draft.entries) == size else None

    def view(self, fault: str, current: int | None) -> dict[str, Any]:
        """`fault` is why the whole recipe was refused, if it was."""
        steps, entries = steps_of(self.findings), self.findings.entries
        cards = [self._card(place, found, fault) for place, found in enumerate(entries)]
        faulty = (place for place, card in enumerate(cards) if card["fault"])
        return {
            "steps": [{"title": s.title, "text": s.text, "isDone": s.is_done} for s in steps],
            "entries": cards,
            "current": next(faulty, None) if current is None else current,
            "fields": [field.as_json() for field in self._own_fields()],
            "marks": [mark for found in entries for mark in _marks(found)],
        }

    def _card(self, place: int, found: Found, fault: str) -> dict[str, Any]:
        title, cells = self.draft.title(place), found.cells
        is_named = any(f"{NAME}, {title}{end}" in fault for end in " :,")
        is_stuck = bool(fault) or not self.draft.is_complete  # an entry can need the others
        header = found.block.header if found.block else ""
        return {
            "title": title.capitalize(),
            "role": found.keys["role"],
            "caption": found.keys.get("name") or header,
            "area": cells and asdict(cells.area),
            "summary": summary(found),
            "fault": fault if is_named else (found.fault if is_stuck else ""),
            "doubt": "\n".join(doubts_about(found, self.findings)),
            "fields": [field.as_json() for field in self._fields(found)],
        }

    def _fields(self, found: Found) -> Iterator[Field]:
        keys = found.keys
        yield from LabelForm(found, self.findings, self._just_the_selection).fields()
        yield from OptionForm(found, self.findings, self._just_the_selection).fields()
        if keys["role"] != LOOKUP:
            choices = [(name, f"{name}: {role.line}") for name, role in ROLES.items()]
            yield pick("role", "Its role", keys["role"], choices, partial(_set_role, keys), True)
        if "sheet" in keys:
            label = "Its sheet or file. A * stands for any text, such as a month"
            change = partial(self._rename_sheet, keys["sheet"])
            yield Field("sheet", "text", label, keys["sheet"], change, (), found.whole is not None)
        move = partial(self._move, found)
        yield button("move", "Take the selected cells instead", move, found.whole is not None)
        yield button("remove", "Remove this entry", partial(self._remove, keys))

    def _remove(self, keys: Keys) -> None:
        self.draft.entries[:] = [own for own in self.draft.entries if own is not keys]

    def _move(self, found: Found) -> None:
        """What says where the figures are is made anew, and the other options stay."""
        keys, others = found.keys, [own for own in self.findings.entries if own is not found]
        new = entry_for(
            picked(self._scopes()), keys["role"], replace(self.findings, entries=others)
        )
        kept = {key: keys[key] for key in keys.keys() & {"name", "sign", "repeats", *OF_ROLES}}
        keys.clear()
        keys.update({key: own for key, own in new.items() if key != "name"} | kept)

    def _rename_sheet(self, old: str, new: str) -> None:
        for keys in self.draft.entries:
            if keys.get("sheet") == old:
                keys["sheet"] = new.strip() or old

    def _other_sheets(self) -> Iterator[Field]:
        """Next month's file may have another name. Those that have the headers are offered."""
        sheets, entries = self.layout.sheets, self.draft.entries
        named = {keys["sheet"]: keys for keys in entries if "sheet" in keys}
        for old, keys in named.items():
            if len(sheets.matching(old)) == 1:
                continue
            for new in map(sheets.name_for, sheets.book.sheets):
                if find(keys | {"sheet": new}, self.findings).whole:
                    pattern = _pattern_of(old, new)
                    is_clear = pattern.strip("*_- ") and len(sheets.matching(pattern)) == 1
                    change = partial(self._rename_sheet, old, pattern if is_clear else new)
                    label = f"Read {quoted(new)} in place of {quoted(old)}"
                    yield button(f"sheet {old} {new}", label, change)

    def _own_fields(self) -> Iterator[Field]:
        draft = self.draft
        yield from self._other_sheets()
        for stray in islice(strays_of(self.findings), MOST_STRAYS):
            yield self._of_a_stray(stray)
        for name, meant in islice(draft.same.items(), MOST_UNMET):
            label = f"{quoted(name)} is the same as {quoted(str(meant))}"
            yield Field(f"same {name}", "switch", label, True, partial(put, draft.same, name))
        what_ifs = as_list(draft.settings.get("what_if"))
        for text in what_ifs:
            rest = partial(put, draft.settings, "what_if", [own for own in what_ifs if own != text])
            yield button(f"what if {text}", f"Drop the what-if {quoted(text)}", rest)
        if not draft.with_role(*SUPPLIES):
            label, change = "The sources have no limit", partial(setattr, draft, "is_unlimited")
            yield Field("unlimited", "switch", label, draft.is_unlimited, change)
        for key in ("network", "maximize", "integer"):
            is_on = draft.settings.get(key, False)
            if is_on or key != "integer":  # the page has its own switch for that
                yield Field(
                    key, "switch", OF_SETTINGS[key].line, is_on, partial(put, draft.settings, key)
                )

    def _of_a_stray(self, stray: Stray) -> Field:
        keys = stray.entry.keys
        header = keys.get("by", {}).get(stray.axis)
        can_drop = "column" in keys and keys.get("unless", {header: 0}).keys() == {header}

        def settle(value: str) -> None:
            if value == LEAVE_OUT:
                dropped = as_list(keys.get("unless", {}).get(header))
                keys["unless"] = {header: [*dropped, stray.label]}
            else:
                self.draft.same[stray.label] = value

        choices = [(NOTHING, "…"), *[(LEAVE_OUT, "no part of the problem")] * can_drop]
        choices += [(label, f"the same as {quoted(label)}") for label in stray.unmet[:MOST_UNMET]]
        label = f"The {stray.axis} {quoted(stray.label)} has an amount, but no cost. It is"
        return pick(f"stray {stray.axis} {stray.label}", label, NOTHING, choices, settle, False)


def _set_role(keys: Keys, role: str) -> None:
    for key in keys.keys() & OF_ROLES.keys() - set(ROLES[role].options):
        del keys[key]
    keys["role"] = role


def _pattern_of(old: str, new: str) -> str:
    """ "orders_oct" and "orders_nov" are both "orders_*"."""
    before, after = (re.split(r"([\W_]+)", name) for name in (old, new))
    if len(before) != len(after):
        return new
    return "".join(one if one == other else "*" for one, other in zip(before, after, strict=True))


def _marks(found: Found) -> Iterator[dict[str, Any]]:
    labels = found.block.labels.items() if found.block else ()
    parts = [(own.cells, axis, "label") for axis, own in labels if axis and own.cells]
    if found.cells and "value" not in found.keys:
        parts.append((found.cells, found.keys["role"], "used"))
    for cells, role, state in parts:
        area = cells.area
        yield {"area": asdict(area), "range": str(area), "role": role, "state": state}
