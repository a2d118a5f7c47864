"""The type library that tells Calc the formulas' arguments.

LibreOffice's SDK would compile it from IDL. One interface is little enough to write directly, in
the format that unoidl/README.md in LibreOffice's source specifies.
"""

import struct
from collections.abc import Iterable, Sequence

from dtp_xl.calc.extension import FORMULAS_INTERFACE

# Calc fills in the first itself, and lets the last be any number of arguments.
PARAMETERS = (
    ("document", "com.sun.star.beans.XPropertySet"),
    ("problem", "com.sun.star.table.XCellRange"),
    ("more", "[]any"),
)
_MAGIC, _HEADER_SIZE = b"UNOIDL\xff\0", 16
_MODULE, _INTERFACE, _IN = b"\0", b"\5", b"\0"


def type_library(formulas: Iterable[str]) -> bytes:
    """Each entity follows what it holds, and is found by the offsets of its name and itself."""
    bases = _list([_text("com.sun.star.uno.XInterface")])
    optional_bases = attributes = _list([])
    entity = _INTERFACE + bases + optional_bases + attributes + _list(list(map(_method, formulas)))
    body = entry = b""
    for name in reversed(FORMULAS_INTERFACE.split(".")):
        start = _HEADER_SIZE + len(body)
        entry = struct.pack("<II", start + len(entity), start)
        body += entity + name.encode() + b"\0"
        entity = _MODULE + _list([entry])
    return _MAGIC + struct.pack("<II", _HEADER_SIZE + len(body), 1) + body + entry


def _method(name: str) -> bytes:
    parameters = _list([_IN + _text(own) + _text(kind) for own, kind in PARAMETERS])
    exceptions = _list([])
    return _text(name) + _text("[][]any") + parameters + exceptions


def _list(items: Sequence[bytes]) -> bytes:
    return struct.pack("<I", len(items)) + b"".join(items)


def _text(text: str) -> bytes:
    return struct.pack("<I", len(text)) + text.encode()
