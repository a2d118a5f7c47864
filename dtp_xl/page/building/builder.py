"""Shows a draft as steps and forms, and makes the changes that the user asks for."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from itertools import islice
from typing import Any

from dtp_xl.page.building.adjusting import adjust_to
from dtp_xl.page.building.doubts import doubts_about
from dtp_xl.page.building.draft import NAME, SUPPLIES, Draft, Keys, put
from dtp_xl.page.building.fields import Field, button, pick
from dtp_xl.page.building.found import FoundEntries, FoundEntry, find, findings_of
from dtp_xl.page.building.label_fields import LabelForm
from dtp_xl.page.building.mending import MOST_SPELLINGS, Gap, gaps_in, rename_sheet
from dtp_xl.page.building.option_fields import OptionForm
from dtp_xl.page.building.pointing import entry_for, fitting_roles
from dtp_xl.page.building.scopes import Layout, Scope, picked
from dtp_xl.page.building.steps import steps_of, summary
from dtp_xl.recipe.catalogue import ROLES
from dtp_xl.recipe.keys import OF_ROLES, OF_SETTINGS
from dtp_xl.recipe.recipe import LOOKUP, as_list
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted

LOOKUP_LINE = "A lookup: the group that each item is in, such as a customer's zone"


@dataclass(frozen=True, eq=False)
class Builder:
    """`selected` is what the user has selected on the sheet. After an `edit`, make a new one."""

    draft: Draft
    layout: Layout
    selected: Area | None = None

    @cached_property
    def findings(self) -> FoundEntries:
        return findings_of(self.draft, self.layout.sheets)

    @cached_property
    def _gaps(self) -> list[Gap]:
        return gaps_in(self.findings)

    @cached_property
    def _doubts(self) -> dict[FoundEntry, list[str]]:
        findings, accepted = self.findings, self.draft.accepted
        return {
            found: [doubt for doubt in doubts_about(found, findings) if doubt not in accepted]
            for found in findings.entries
        }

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
        """With its blank cells, which a merged label has."""
        whole = self.layout.cells_in(self.selected, with_blanks=True) if self.selected else None
        return picked([Scope(whole, None)] if whole else [])

    def edit(self, edit: dict[str, Any]) -> int | None:
        """Returns the place of the entry that the user is at work on."""
        self.draft.is_unsaved = True
        if edit["kind"] == "add":
            keys = entry_for(picked(self._scopes(), edit["scope"]), edit["role"], self.findings)
            adjust_to(find(keys, self.findings), self.findings)
            self.draft.entries.append(keys)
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
        warnings = [gap.warning for gap in self._gaps if gap.warning]
        warnings += [f"{card['title']}: {card['doubt']}" for card in cards if card["doubt"]]
        faulty = (place for place, card in enumerate(cards) if card["fault"])
        return {
            "steps": [{"title": s.title, "text": s.text, "isDone": s.is_done} for s in steps],
            "entries": cards,
            "current": next(faulty, None) if current is None else current,
            "fields": [field.as_json() for field in self._own_fields()],
            "warnings": warnings,
            "marks": [mark for found in entries for mark in _marks(found)],
        }

    def _card(self, place: int, found: FoundEntry, fault: str) -> dict[str, Any]:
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
            "doubt": "\n".join(self._doubts[found]),
            "fields": [field.as_json() for field in self._fields(found)],
        }

    def _fields(self, found: FoundEntry) -> Iterator[Field]:
        keys = found.keys
        if doubts := self._doubts[found]:
            yield button(
                "accept", "It is right as it is", partial(self.draft.accepted.extend, doubts)
            )
        yield from LabelForm(found, self.findings, self._just_the_selection).fields()
        yield from OptionForm(found, self.findings, self._just_the_selection).fields()
        if keys["role"] != LOOKUP:
            choices = [(name, f"{name}: {role.line}") for name, role in ROLES.items()]
            yield pick("role", "Its role", keys["role"], choices, partial(_set_role, keys), True)
        if "sheet" in keys:
            label = "Its sheet or file. A * stands for any text, such as a month"
            change = partial(rename_sheet, self.draft, keys["sheet"])
            yield Field("sheet", "text", label, keys["sheet"], change, (), found.whole is not None)
        move = partial(self._move, found)
        yield button("move", "Take the selected cells instead", move, found.whole is not None)
        yield button("remove", "Remove this entry", partial(self._remove, keys))

    def _remove(self, keys: Keys) -> None:
        self.draft.entries[:] = [own for own in self.draft.entries if own is not keys]

    def _move(self, found: FoundEntry) -> None:
        """What says where the figures are is made anew, and the other options stay."""
        keys = found.keys
        new = entry_for(picked(self._scopes()), keys["role"], self.findings.without(found))
        kept = {key: keys[key] for key in keys.keys() & {"name", "sign", "repeats", *OF_ROLES}}
        keys.clear()
        keys.update({key: own for key, own in new.items() if key != "name"} | kept)

    def _own_fields(self) -> Iterator[Field]:
        draft = self.draft
        yield from (gap.cure for gap in self._gaps)
        for name, meant in islice(draft.same.items(), MOST_SPELLINGS):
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


def _set_role(keys: Keys, role: str) -> None:
    for key in keys.keys() & OF_ROLES.keys() - set(ROLES[role].options):
        del keys[key]
    keys["role"] = role


def _marks(found: FoundEntry) -> Iterator[dict[str, Any]]:
    labels = found.block.labels.items() if found.block else ()
    parts = [(own.cells, axis, "label") for axis, own in labels if axis and own.cells]
    if found.cells and "value" not in found.keys:
        parts.append((found.cells, found.keys["role"], "used"))
    for cells, role, state in parts:
        area = cells.area
        yield {"area": asdict(area), "range": str(area), "role": role, "state": state}
