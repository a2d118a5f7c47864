"""A zipped Office package: its parts and the relationships between them."""

import copy
import io
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import IO
from urllib.parse import unquote
from xml.parsers.expat import ExpatError

from dtp_xl.files.markup import Document

CONTENT_TYPES = "[Content_Types].xml"
RELATIONSHIP_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
BROKEN_PART = ExpatError, UnicodeError, zipfile.BadZipFile, zlib.error, EOFError


@dataclass(frozen=True)
class Relationship:
    id: str
    kind: str  # the last word of its type, such as "worksheet"
    target: str  # a part's name, or "" for something outside the package


def rels_name(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    """Part names are compared without case, as the format asks."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._entries = {_key(info.filename): info for info in self._zip.infolist()}

    @property
    def names(self) -> list[str]:
        return [info.filename for info in self._entries.values()]

    @property
    def unpacked_size(self) -> int:
        return sum(info.file_size for info in self._entries.values())

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._entries

    def open(self, part: str) -> IO[bytes]:
        return self._zip.open(self._entries[_key(part)])

    def read(self, part: str) -> bytes:
        return self._zip.read(self._entries[_key(part)])

    def checksum(self, part: str) -> tuple[int, int] | None:
        info = self._entries.get(_key(part))
        return (info.CRC, info.file_size) if info else None

    def document(self, part: str) -> Document:
        return Document(self.read(part))

    def relationships(self, part: str) -> list[Relationship]:
        """Those of a part; "" stands for the package itself."""
        if rels_name(part) not in self:
            return []
        found = []
        for element in self.document(rels_name(part)).root.children:
            path = posixpath.join(
                "/", posixpath.dirname(part), element.get("Target").replace("\\", "/")
            )
            target = (
                ""
                if element.get("TargetMode") == "External"
                else posixpath.normpath(path).lstrip("/")
            )
            found.append(
                Relationship(element.get("Id"), element.get("Type").rpartition("/")[2], target)
            )
        return found

    def related(self, part: str, kind: str) -> str | None:
        targets = (one.target for one in self.relationships(part) if one.kind == kind)
        return next((target for target in targets if target in self), None)

    def reachable(self, starts: Collection[str], avoiding: Collection[str] = ()) -> set[str]:
        """These parts and all that they lead to, with their relationship parts."""
        found: set[str] = set()
        waiting, barred = list(starts), set(map(_key, avoiding))
        while waiting:
            part = waiting.pop()
            if _key(part) not in found and _key(part) not in barred:
                found |= {_key(part), _key(rels_name(part))}
                waiting += [one.target for one in self.relationships(part) if one.target]
        return {self._entries[key].filename for key in found if key in self._entries}

    def write(
        self, stream: IO[bytes], changed: Mapping[str, bytes], dropped: Collection[str]
    ) -> None:
        """Write the package with some parts changed, added or dropped; copy the rest as it is."""
        skipped = set(map(_key, [*changed, *dropped]))
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
            for name in sorted(changed, key=lambda name: name != CONTENT_TYPES):
                target.writestr(zipfile.ZipInfo(name), changed[name], zipfile.ZIP_DEFLATED)
            for key, info in self._entries.items():
                if key not in skipped:
                    self._copy_packed(info, target, stream)

    def _copy_packed(
        self, info: zipfile.ZipInfo, target: zipfile.ZipFile, stream: IO[bytes]
    ) -> None:
        """zipfile can only repack an entry, which for a large sheet takes longer than solving."""
        lengths = struct.unpack_from("<HH", self._data, info.header_offset + 26)
        start = info.header_offset + 30 + sum(lengths)
        entry = copy.copy(info)
        entry.flag_bits &= ~0x08  # the sizes go in the header, not after the data
        entry.extra, entry.header_offset = b"", stream.tell()
        stream.write(entry.FileHeader())
        stream.write(memoryview(self._data)[start : start + info.compress_size])
        target.filelist.append(entry)
        target.start_dir = stream.tell()


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").casefold()
