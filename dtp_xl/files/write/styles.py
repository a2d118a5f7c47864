"""Adds our cell styles to a user's stylesheet, reusing those that an earlier run added."""

from dtp_xl.files.markup import Document, Element, tag

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
FIRST_CUSTOM_FORMAT = 164


class _List:
    """One list of the stylesheet, which is only ever appended to."""

    def __init__(self, document: Document, name: str, ours: Element) -> None:
        self._document, self._name = document, name
        self._element = document.root.child(name)
        self.entries = list(document.root.under(name))
        self._added: list[Element] = []
        self._places = {entry.content(): place for place, entry in enumerate(self.entries)}
        if name != "numFmts":  # Excel reserves the first entries, and two of the fills
            for entry in ours.under(name)[len(self.entries) : 1 + (name == "fills")]:
                self.add(entry)

    def add(self, entry: Element) -> int:
        self._places[entry.content()] = len(self.entries)
        self.entries.append(entry)
        self._added.append(entry)
        return len(self.entries) - 1

    def place_of(self, entry: Element) -> int:
        found = self._places.get(entry.content())
        return self.add(entry) if found is None else found

    def save(self) -> None:
        root, count = self._document.root, str(len(self.entries))
        text = "".join(entry.written((self._element or root).prefix) for entry in self._added)
        if text and self._element is not None:
            self._document.append(self._element, text)
            self._document.set(self._element, count=count)
        elif text:
            before = _ORDER[: _ORDER.index(self._name)]
            self._document.insert_child(
                root, tag(root.prefix + self._name, {"count": count}, text), before
            )


def merge_styles(theirs: Document, ours: Element) -> list[int]:
    """Edit `theirs`, and return the new index of each of our cell styles."""
    lists = {name: _List(theirs, name, ours) for name in _ORDER}
    codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in ours.under("numFmts")}
    known = {entry.get("formatCode"): entry.get("numFmtId") for entry in lists["numFmts"].entries}
    taken = [
        e.whole_number("numFmtId", 0) for e in theirs.root.descendants() if e.local == "numFmt"
    ]
    free = max([FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
    places = [0]
    for style in ours.under("cellXfs")[1:]:
        attributes = style.attributes
        if (code := codes.get(attributes["numFmtId"])) is not None:
            if code not in known:
                known[code], free = str(free), free + 1
                lists["numFmts"].add(
                    Element("numFmt", {"numFmtId": known[code], "formatCode": code}, 0, 0)
                )
            attributes["numFmtId"] = known[code]
        for kind in ("font", "fill", "border"):
            own = int(attributes[f"{kind}Id"])
            default = kind != "font" and own == 0
            attributes[f"{kind}Id"] = (
                "0" if default else str(lists[f"{kind}s"].place_of(ours.under(f"{kind}s")[own]))
            )
        attributes.update(applyNumberFormat="1", applyFont="1", applyFill="1")
        if attributes["borderId"] != "0":
            attributes["applyBorder"] = "1"
        places.append(lists["cellXfs"].place_of(style))
    for one in lists.values():
        one.save()
    return places
