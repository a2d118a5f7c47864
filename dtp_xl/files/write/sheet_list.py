"""Keeps the list of sheets in a workbook's document properties up to date."""

from dtp_xl.files.markup import Document, escape, tag
from dtp_xl.files.package import BROKEN_PART, Package


def updated_properties(package: Package, before: list[str], after: list[str]) -> dict[str, bytes]:
    """The part by its name, if it changes. Nothing needs it, so a broken one is left alone."""
    if not (part := package.related("", "extended-properties")):
        return {}
    try:
        document = package.document(part)
    except BROKEN_PART:
        return {}
    return {part: document.saved()} if update_sheet_list(document, before, after) else {}


def update_sheet_list(document: Document, before: list[str], after: list[str]) -> bool:
    """Edit docProps/app.xml, whose first titles are the worksheets. True if changed."""
    pairs, titles = document.root.under("HeadingPairs"), document.root.under("TitlesOfParts")
    if before == after or not pairs or not titles or len(pairs[0].children) < 2:
        return False
    vector, counter = titles[0], pairs[0].children[1].child("i4")
    if counter is None or not counter.text.strip().isdecimal():
        return False
    sheets = vector.children[: int(counter.text)]
    if not sheets or any(title.text not in before for title in sheets):
        return False
    names = [title.text for title in sheets if title.text in after]
    names += [name for name in after if name not in before]
    document.replace(sheets[0], "".join(tag(sheets[0].name, {}, escape(name)) for name in names))
    for title in sheets[1:]:
        document.replace(title, "")
    document.replace(counter, tag(counter.name, counter.attributes, str(len(names))))
    document.set(vector, size=str(len(vector.children) - len(sheets) + len(names)))
    return True
