"""Puts the sheets of one workbook into another, leaving the other's own parts as they are.

Loading and saving a user's workbook through openpyxl would drop its saved formula values, shapes,
slicers and more. So only the few parts that list the sheets and styles are edited.
"""

import itertools
import posixpath
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import IO

from dtp_xl.files.markup import Document, Element, escape, tag
from dtp_xl.files.package import CONTENT_TYPES, RELATIONSHIP_TYPES, Package, rels_name
from dtp_xl.files.read.xlsx import unescape
from dtp_xl.files.write.sheet_list import updated_properties
from dtp_xl.files.write.styles import merge_styles
from dtp_xl.report.origin import PREFIX

_OUR_NAMES = (PREFIX, "_xlnm.")  # on a result sheet, these are written anew
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")
# Other parts of the workbook refer to these, so a sheet that has one cannot be replaced.
_ANCHORED = {"table", "pivotTable", "slicer", "timeline", "queryTable"}


@dataclass(frozen=True)
class SheetEntry:
    name: str
    part: str
    element: Element


class Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = package.related("", "officeDocument") or ""
        self.document = package.document(self.part)
        targets = {one.id: one.target for one in package.relationships(self.part)}
        self.sheets = [
            SheetEntry(unescape(element.get("name")), targets.get(element.get("id"), ""), element)
            for element in self.document.root.under("sheets")
        ]

    def part_of(self, name: str) -> str:
        return next(sheet.part for sheet in self.sheets if sheet.name == name)

    def is_replaceable(self, name: str) -> bool:
        related = self.package.relationships(self.part_of(name))
        return _ANCHORED.isdisjoint(one.kind for one in related)

    def referred_to(self, names: Collection[str]) -> set[str]:
        """Those of these sheets that a formula, a name or a chart elsewhere points to."""
        if not names:
            return set()
        places = {str(i) for i, sheet in enumerate(self.sheets) if sheet.name in names}
        texts = [
            element.text.encode()
            for element in self.document.root.under("definedNames")
            if not (
                element.get("localSheetId") in places and element.get("name").startswith(_OUR_NAMES)
            )
        ]
        own = [sheet.part for sheet in self.sheets if sheet.name in names]
        parts = self.package.reachable([self.part], own) - {self.part}
        found: set[str] = set()
        for text in itertools.chain(
            texts, (self.package.read(p) for p in parts if p.endswith(".xml"))
        ):
            for name in names:
                endings = (b"'!", b"&apos;!", b"&#39;!", b'" ref=', b'"/>')
                if name.encode() in text and any(name.encode() + end in text for end in endings):
                    found.add(name)
        return found


def graft(
    host: Workbook, donor: Package, earlier: Collection[str], recalculate: bool, stream: IO[bytes]
) -> None:
    """Write the host with the donor's sheets in place of the `earlier` ones, or at the end."""
    _Graft(host, Workbook(donor), earlier).write(recalculate, stream)


class _Graft:
    def __init__(self, host: Workbook, donor: Workbook, earlier: Collection[str]) -> None:
        self.host, self.donor, self.package = host, donor, host.package
        self.old = {sheet.name: sheet for sheet in host.sheets if sheet.name in earlier}
        new = [sheet.name for sheet in donor.sheets]
        kept = [
            sheet.name for sheet in host.sheets if sheet.name not in self.old or sheet.name in new
        ]
        self.order = kept + [name for name in new if name not in self.old]
        old_parts = [sheet.part for sheet in self.old.values()]
        self.dropped = self.package.reachable(old_parts) - self.package.reachable([""], old_parts)
        self.changed: dict[str, bytes] = {}
        self.types = self.package.document(CONTENT_TYPES)
        self.rels = self.package.document(rels_name(host.part))
        self.rel_ids = {element.get("Id") for element in self.rels.root.children}
        self.donor_types = {
            element.get("PartName").lstrip("/"): element.get("ContentType")
            for element in donor.package.document(CONTENT_TYPES).root.children
        }

    def write(self, recalculate: bool, stream: IO[bytes]) -> None:
        self._drop_calculation_chain()
        styles = self._merge_styles()
        selected = self._select()
        for sheet in self.donor.sheets:
            self._add_sheet(sheet, styles, sheet.name == selected)
        for name, sheet in self.old.items():
            if name not in self.order:
                self.host.document.replace(sheet.element, "")
                self._unrelate(sheet.element.get("id"))
        self._move_names()
        if recalculate:
            self._ask_for_recalculation()
        dropped = {part.casefold() for part in self.dropped}
        for element in self.types.root.children:
            if element.get("PartName").lstrip("/").casefold() in dropped:
                self.types.replace(element, "")
        before = [sheet.name for sheet in self.host.sheets]
        self.changed |= updated_properties(self.package, before, self.order)
        self.changed[self.host.part] = self.host.document.saved()
        self.changed[rels_name(self.host.part)] = self.rels.saved()
        self.changed[CONTENT_TYPES] = self.types.saved()
        self.package.write(stream, self.changed, self.dropped)

    def _adopt(self, donor_part: str) -> str:
        """A free name for one of the donor's parts, entered in the content types."""
        folder, name = posixpath.split(donor_part.removeprefix("xl/"))
        stem = posixpath.join(
            posixpath.dirname(self.host.part), folder, re.sub(r"\d*\.xml", "", name)
        )
        listed = {element.get("PartName").lstrip("/") for element in self.types.root.children}
        part = next(
            name
            for name in (
                f"{stem}{number or ''}.xml" for number in itertools.count(name != "styles.xml")
            )
            if name not in self.changed
            and (
                name in self.dropped
                or not (name in self.package or name in listed or rels_name(name) in self.package)
            )
        )
        attributes = {"PartName": f"/{part}", "ContentType": self.donor_types[donor_part]}
        self.types.append(self.types.root, tag(f"{self.types.root.prefix}Override", attributes))
        self.changed[part] = self.donor.package.read(donor_part)
        if rels_name(donor_part) in self.donor.package:
            rels = self.donor.package.document(rels_name(donor_part))
            for element, one in zip(
                rels.root.children, self.donor.package.relationships(donor_part), strict=True
            ):
                rels.set(
                    element,
                    Target=posixpath.relpath(
                        f"/{self._adopt(one.target)}", f"/{posixpath.dirname(part)}"
                    ),
                )
            self.changed[rels_name(part)] = rels.saved()
        return part

    def _relate(self, part: str, kind: str, rel_id: str | None = None) -> str:
        rel_id = rel_id or next(
            f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in self.rel_ids
        )
        self.rel_ids.add(rel_id)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(self.host.part)}")
        attributes = {"Id": rel_id, "Type": f"{RELATIONSHIP_TYPES}/{kind}", "Target": target}
        self.rels.append(self.rels.root, tag(f"{self.rels.root.prefix}Relationship", attributes))
        return rel_id

    def _unrelate(self, rel_id: str) -> None:
        for element in self.rels.root.children:
            if element.get("Id") == rel_id:
                self.rels.replace(element, "")

    def _merge_styles(self) -> list[int]:
        ours = self.donor.package.related(self.donor.part, "styles") or ""
        root = self.donor.package.document(ours).root
        if (part := self.package.related(self.host.part, "styles")) is None:
            self._relate(part := self._adopt(ours), "styles")
        document = Document(self.changed.get(part) or self.package.read(part))
        places = merge_styles(document, root)
        self.changed[part] = document.saved()
        return places

    def _add_sheet(self, sheet: SheetEntry, styles: list[int], selected: bool) -> None:
        part = self._adopt(sheet.part)
        text = self.changed[part]
        pieces = re.split(rb'(<c r="\w+" s=")(\d+)', text)
        numbers = {b"%d" % old: b"%d" % new for old, new in enumerate(styles)}
        pieces[2::3] = map(numbers.__getitem__, pieces[2::3])
        text = b"".join(pieces)
        text = re.sub(rb'(<sheetView [^>]*?)tabSelected="\w+"', rb"\1", text, count=1)
        if selected:
            text = re.sub(rb"<sheetView ", b'<sheetView tabSelected="1" ', text, count=1)
        self.changed[part] = text
        document = self.host.document
        if (old := self.old.get(sheet.name)) is not None:
            self._unrelate(old.element.get("id"))
            self._relate(part, "worksheet", old.element.get("id"))
            if selected and old.element.get("state"):
                document.set(old.element, state="visible")
            return
        last = self.host.sheets[-1].element
        number = max(one.element.whole_number("sheetId", 0) for one in self.host.sheets)
        attributes = {
            "name": sheet.name,
            "sheetId": str(number + 1 + self.donor.sheets.index(sheet)),
        }
        if document.root.attributes.get("xmlns:r") != RELATIONSHIP_TYPES:
            attributes["xmlns:r"] = RELATIONSHIP_TYPES
        attributes["r:id"] = self._relate(part, "worksheet")
        document.append(document.root.child("sheets") or last, tag(last.name, attributes))

    def _select(self) -> str | None:
        """The sheet of ours to open on, if any.

        A user's sheet records in its own part that it is selected. Selecting ours too would group
        them, so that an edit to one changes both.
        """
        theirs = [
            sheet.name
            for sheet in self.host.sheets
            if sheet.name not in self.old and self._is_selected(sheet)
        ]
        ours = None if theirs else self.donor.sheets[0].name
        document = self.host.document
        for place, view in enumerate(document.root.under("bookViews")):
            active = dict(enumerate(self.host.sheets)).get(view.whole_number("activeTab", 0))
            name = active.name if active else ""
            if name not in (self.order if place else theirs):
                name = ours or theirs[0]
            if view.whole_number("activeTab", 0) != self.order.index(name):
                document.set(view, activeTab=str(self.order.index(name)))
            if view.whole_number("firstSheet", 0) >= len(self.order):
                document.set(view, firstSheet="0")
        if ours and document.root.child("bookViews") is None:
            prefix = document.root.prefix
            view_tag = tag(f"{prefix}workbookView", {"activeTab": str(self.order.index(ours))})
            before = tuple(
                c.local
                for c in itertools.takewhile(lambda c: c.local != "sheets", document.root.children)
            )
            document.insert_child(document.root, tag(f"{prefix}bookViews", {}, view_tag), before)
        return ours

    def _is_selected(self, sheet: SheetEntry) -> bool:
        if sheet.part not in self.package:
            return False
        with self.package.open(sheet.part) as stream:
            head = stream.read(16_384).replace(b"\0", b"")
        return re.search(rb"""<[\w:]*sheetView\s[^>]*tabSelected=["'](1|true)""", head) is not None

    def _move_names(self) -> None:
        """Drop the names of our old sheets, renumber the others' scopes, and add the new ones."""
        document = self.host.document
        root, dropped, added = document.root, [], ""
        for element in root.under("definedNames"):
            sheet = dict(enumerate(self.host.sheets)).get(element.whole_number("localSheetId", -1))
            if sheet is None:
                continue
            if sheet.name not in self.order or (
                sheet.name in self.old and element.get("name").startswith(_OUR_NAMES)
            ):
                dropped.append(element)
            elif self.order.index(sheet.name) != int(element.get("localSheetId")):
                document.set(element, localSheetId=str(self.order.index(sheet.name)))
        for element in self.donor.document.root.under("definedNames"):
            scope = self.order.index(self.donor.sheets[int(element.get("localSheetId"))].name)
            attributes = element.attributes | {"localSheetId": str(scope)}
            added += tag(f"{root.prefix}definedName", attributes, escape(element.text))
        for element in dropped:
            document.replace(element, "")
        if (names := root.child("definedNames")) is not None:
            document.append(names, added)
        elif added:
            document.insert_child(root, tag(f"{root.prefix}definedNames", {}, added), _BEFORE_NAMES)

    def _ask_for_recalculation(self) -> None:
        """The saved values of formulas that point to our sheets are out of date now."""
        document: Document = self.host.document
        if (element := document.root.child("calcPr")) is not None:
            document.set(element, fullCalcOnLoad="1")
        else:
            added = tag(f"{document.root.prefix}calcPr", {"fullCalcOnLoad": "1"})
            document.insert_child(document.root, added, (*_BEFORE_NAMES, "definedNames"))

    def _drop_calculation_chain(self) -> None:
        """Excel rebuilds it, but offers a repair if it lists formulas typed on our old sheets."""
        ids = {sheet.element.get("sheetId").encode() for sheet in self.old.values()}
        for one in self.package.relationships(self.host.part) if ids else ():
            is_chain = one.kind == "calcChain" and one.target in self.package
            text = self.package.read(one.target) if is_chain else b""
            if ids & set(re.findall(rb"""\si=["'](\d+)""", text)):
                self.dropped.add(one.target)
                self._unrelate(one.id)
