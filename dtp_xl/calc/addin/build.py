"""Builds dtp_xl.oxt: the extension's modules, with its menu and its formulas' help."""

import hashlib
import importlib.resources
import io
import json
import zipfile
from collections.abc import Sequence
from itertools import groupby
from xml.sax.saxutils import escape

from dtp_xl import __version__
from dtp_xl.calc.addin.type_library import type_library
from dtp_xl.calc.extension import COMMANDS_SERVICE, FORMULAS_SERVICE, URL_SCHEME
from dtp_xl.spreadsheet.catalog import ARGUMENTS_HELP, CATEGORY, COMMANDS, DESCRIPTIONS, Command

IDENTIFIER, FILE_NAME = "org.dtpxl.calc", "dtp_xl.oxt"
OLDEST = 7, 4  # LibreOffice
_PACKAGE = "dtp_xl_calc"
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_ENGLISH = ' xml:lang="en-US"'
_TABLE_HELP = " Enter it with Ctrl+Shift+Enter."
_CALC = "com.sun.star.sheet.SpreadsheetDocument"
_MEDIA_TYPES = {
    "rdb": "uno-typelibrary;type=RDB",
    "py": "uno-component;type=Python",
    "xcu": "configuration-data",
}


def build_extension() -> bytes:
    """The same bytes each time, for the same version of dtp-xl."""
    stream, about = io.BytesIO(), f"Solves transportation problems. Build {build_stamp()}."
    with zipfile.ZipFile(stream, "w") as package:
        for name, content in {**_parts(), "about.txt": about.encode()}.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            package.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def build_stamp() -> str:
    """It stands in the extension's description, by which `addin status` tells an old one."""
    return hashlib.sha256(b"".join(_parts().values())).hexdigest()[:12]


def _parts() -> dict[str, bytes]:
    component = f"from {_PACKAGE}.services import implementations as g_ImplementationHelper\n"
    registered = {
        "formulas.rdb": type_library(DESCRIPTIONS),
        "component.py": component.encode(),
        "CalcAddIns.xcu": _settings("CalcAddIns", _formulas()),
        "ProtocolHandler.xcu": _settings("ProtocolHandler", _handler()),
        "Addons.xcu": _settings("Addons", _menu_and_toolbar()),
        "CalcWindowState.xcu": _settings("CalcWindowState", _toolbar_name(), "Office.UI"),
    }
    catalog = {
        "formulas": list(DESCRIPTIONS),
        "switches": [command.name for command in COMMANDS if command.is_switch],
    }
    files = importlib.resources.files("dtp_xl.calc.extension").iterdir()
    modules = {file.name: file.read_bytes() for file in files if file.name.endswith(".py")}
    modules["catalog.json"] = json.dumps(catalog).encode()
    return {
        "description.xml": _description().encode(),
        "META-INF/manifest.xml": _manifest(list(registered)).encode(),
        **registered,
        **{f"pythonpath/{_PACKAGE}/{name}": modules[name] for name in sorted(modules)},
    }


def _description() -> str:
    oldest = ".".join(map(str, OLDEST))
    return f"""{_XML}<description xmlns="http://openoffice.org/extensions/description/2006"
    xmlns:d="http://openoffice.org/extensions/description/2006"
    xmlns:l="http://libreoffice.org/extensions/description/2011"
    xmlns:xlink="http://www.w3.org/1999/xlink">
  <identifier value="{IDENTIFIER}"/>
  <version value="{__version__}"/>
  <display-name><name lang="en">dtp-xl</name></display-name>
  <extension-description><src xlink:href="about.txt" lang="en"/></extension-description>
  <dependencies>
    <l:LibreOffice-minimal-version value="{oldest}" d:name="LibreOffice {oldest}"/>
  </dependencies>
</description>
"""


def _manifest(names: list[str]) -> str:
    entries = "".join(
        f'  <manifest:file-entry manifest:full-path="{name}" manifest:media-type='
        f'"application/vnd.sun.star.{_MEDIA_TYPES[name.rpartition(".")[2]]}"/>\n'
        for name in names
    )
    namespace = 'xmlns:manifest="http://openoffice.org/2001/manifest"'
    return f"{_XML}<manifest:manifest {namespace}>\n{entries}</manifest:manifest>\n"


def _settings(name: str, content: str, package: str = "Office") -> bytes:
    return (
        f'{_XML}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.{package}">\n'
        f"{content}</oor:component-data>\n"
    ).encode()


def _group(name: str, *content: str) -> str:
    """A node that LibreOffice has already."""
    return f'<node oor:name="{name}">\n{"".join(content)}</node>\n'


def _entry(name: str, *content: str, **texts: str) -> str:
    """A node of ours. Texts that are shown must say their language."""
    shown = "DisplayName", "Description", "CompatibilityName", "Title", "UIName"
    properties = (
        f'<prop oor:name="{key}"><value{_ENGLISH * (key in shown)}>{escape(text)}</value></prop>\n'
        for key, text in texts.items()
    )
    inner = "".join([*properties, *content])
    return f'<node oor:name="{name}" oor:op="replace">\n{inner}</node>\n'


def _formulas() -> str:
    own = {"DisplayName": "Argument", "Description": ARGUMENTS_HELP}
    parameters = _group("Parameters", _entry("problem", **own), _entry("more", **own))
    formulas = (
        _entry(
            name,
            parameters,
            DisplayName=name,
            Description=text + _TABLE_HELP * (name != "DTP_COST"),
            Category="Add-In",
            CompatibilityName=name,
        )
        for name, text in DESCRIPTIONS.items()
    )
    return _group("AddInInfo", _entry(FORMULAS_SERVICE, _group("AddInFunctions", *formulas)))


def _handler() -> str:
    return _group("HandlerSet", _entry(COMMANDS_SERVICE, Protocols=f"{URL_SCHEME}*"))


def _menu_and_toolbar() -> str:
    menu = _entry(IDENTIFIER, _group("Submenu", *_items(COMMANDS)), Title=CATEGORY, Context=_CALC)
    toolbar = _entry(IDENTIFIER, *_items([one for one in COMMANDS if not one.start]))
    return _group("AddonUI", _group("OfficeMenuBar", menu), _group("OfficeToolBar", toolbar))


def _items(commands: Sequence[Command]) -> list[str]:
    items: list[dict[str, str]] = []
    for _, group in groupby(commands, lambda one: (one.is_switch, bool(one.start))):
        if items:
            items.append({"URL": "private:separator"})
        items += [{"URL": URL_SCHEME + o.name, "Title": o.label, "Target": "_self"} for o in group]
    return [_entry(f"m{place:02}", Context=_CALC, **item) for place, item in enumerate(items)]


def _toolbar_name() -> str:
    name = f"private:resource/toolbar/addon_{IDENTIFIER}"
    toolbar = _entry(name, UIName=CATEGORY, DockPos="0,3")  # in a row beneath Calc's own
    return _group("UIElements", _group("States", toolbar))
