"""Asks a session as the page does, and keeps what the page keeps."""

import contextlib
import json
from pathlib import Path

from dtp_xl.page.session import Session

OPTIONS = {
    "paradox": True,
    "integer": False,
    "fill": False,
    "timeLimit": None,
    "within": None,
}


class Client:
    def __init__(self, scratch: Path):
        self.scratch, self.drops, self.memory, self.earlier, self.heard = scratch, 0, None, None, {}
        self.restart()

    def restart(self):
        self.session = Session(self._hear)

    def _hear(self, text, buffers):
        message = json.loads(text) | {"buffers": buffers}
        self.heard[message["kind"]] = message
        self.memory = message.get("memory", self.memory)

    def drop(self, *paths, **options):
        if "result" in self.heard:
            workbook = self.heard["result"]["workbook"]
            self.earlier = {"workbook": workbook, "path": str(self.download("earlier.xlsx"))}
        self.paths, self.drops = paths, self.drops + 1
        return self.ask(**options)

    def ask(self, choice=None, **options):
        request = {
            "drop": self.drops,
            "names": [path.name for path in self.paths],
            "wantsCells": True,
            "options": OPTIONS | options,
            "memories": [self.memory] if self.memory else [],
            "choice": choice,
            "earlier": self.earlier,
        }
        self.heard = {}
        with contextlib.chdir(self.paths[0].parent):
            self.session.handle(json.dumps(request))
        return self.heard

    def download(self, name=None):
        path = self.scratch / (name or self.heard["result"]["name"])
        path.write_bytes(self.heard["result"]["buffers"][0])
        return path
