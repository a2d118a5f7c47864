"""Builds dtp_xl.xlam. xlwings' VBA names its DLL by version, so it is built where it is used."""

import io
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

from dtp_xl.excel.addin.vba import CLASSES, modules, own_source
from dtp_xl.files.markup import tag
from dtp_xl.files.package import Package, rels_name
from dtp_xl.spreadsheet.catalog import COMMANDS

RIBBON_PART = "customUI/customUI14.xml"
RIBBON_TYPE = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


class Versions(NamedTuple):
    dtp_xl: str
    xlwings: str


def versions_in(path: Path) -> Versions | None:
    """What an add-in was built from; None if the file is not one of ours."""
    from pyopenvba import ExcelFile

    try:
        with ExcelFile(path) as addin:
            source = addin.get_module("xlwings")
    except PermissionError:
        raise
    except Exception:  # the library has no one error for a damaged file
        return None
    found = dict(re.findall(r'Const (\w+)_VERSION As String = "(.*?)"', source))
    # The first release did not record its version.
    return Versions(found.get("DTP_XL", "0.1.0"), found.get("XLWINGS", ""))


def build_addin() -> bytes:
    """The same bytes each time, for the same versions of dtp-xl and xlwings."""
    from pyopenvba import ExcelFile
    from pyopenvba.vba import VBAModuleKind

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "dtp_xl.xlam"
        with ExcelFile.create_new(path) as addin:
            project = addin.vba_project()
            for name, source in modules().items():
                kind = VBAModuleKind.other if name in CLASSES else VBAModuleKind.standard
                project.add_module(name, source.replace("\n", "\r\n"), kind=kind)
            project.delete_module("Module1")
            addin.save()
        package = Package(path.read_bytes())

    rels = package.document(rels_name(""))
    ribbon = {"Id": "ribbon", "Type": RIBBON_TYPE, "Target": RIBBON_PART}
    rels.append(rels.root, tag("Relationship", ribbon))
    properties = package.document("docProps/core.xml")
    for element in properties.root.children:
        if element.local in ("creator", "lastModifiedBy"):  # they name the blank file's author
            properties.replace(element, tag(element.name, {}, "dtp-xl"))
    changed = {
        rels_name(""): rels.saved(),
        "docProps/core.xml": properties.saved(),
        RIBBON_PART: _ribbon().encode(),
    }
    stream = io.BytesIO()
    package.write(stream, changed, ())
    return stream.getvalue()


def _ribbon() -> str:
    return own_source("ribbon.xml").format_map({command.name: command for command in COMMANDS})
