"""Asks a session as the page does, and keeps what the page keeps."""

import contextlib
import json
from dataclasses import asdict
from pathlib import Path

from dtp_xl.page.session import Session
from dtp_xl.sheets.areas import parse_area

OPTIONS = {
    "paradox": True,
    "integer": False,
    "fill": False,
    "timeLimit": None,
    "within": None,
}
NOTHING_ASKED = {
    "choice": None,
    "edit": None,
    "query": None,
    "recipeName": None,
    "carried": None,
    "follows": None,
    "isFresh": False,
}


def area_of(cells):
    return asdict(parse_area(cells, ""))


class Client:
    def __init__(self, scratch: Path):
        self.scratch, self.drops, self.memory, self.heard = scratch, 0, None, {}
        self.runs, self.draft, self.encodings = [], None, {}
        self.restart()

    def restart(self):
        self.session = Session(self._hear)

    def _hear(self, text, buffers):
        message = json.loads(text) | {"buffers": buffers}
        self.heard[message["kind"]] = message
        self.memory = message.get("memory", self.memory)
        self.draft = message.get("draft", self.draft)

    def drop(self, *paths, recipe=None, **options):
        self.paths, self.drops, self.draft = paths, self.drops + 1, None
        return self.send(options, isFresh=True, recipeName=recipe and str(recipe))

    def ask(self, choice=None, **options):
        return self.send(options, choice=choice)

    def send(self, options=(), **asked):
        request = {
            "drop": self.drops,
            "names": [path.name for path in self.paths],
            "encodings": self.encodings,
            "wantsCells": True,
            "options": OPTIONS | dict(options),
            "memories": [self.memory] if self.memory else [],
            "draft": self.draft,
            "runs": self.runs,
        }
        self.heard = {}
        with contextlib.chdir(self.paths[0].parent):
            self.session.handle(json.dumps(request | NOTHING_ASKED | asked))
        if "result" in self.heard:
            run = {
                "workbook": self.heard["result"]["workbook"],
                "sheets": [sheet["name"] for sheet in self.heard["cells"]["sheets"]],
                "path": str(self.download(f"run {len(self.runs)}.xlsx")),
            }
            self.runs.insert(0, run)
        return self.heard

    def download(self, name=None):
        path = self.scratch / (name or self.heard["result"]["name"])
        path.write_bytes(self.heard["result"]["buffers"][0])
        return path

    def start(self, is_afresh=True):
        return self.send(edit={"kind": "start", "isAfresh": is_afresh})

    def offers(self, cells):
        return self.send(query={"kind": "offers", "area": area_of(cells)})["offers"]["scopes"]

    def point(self, cells, role, scope=0):
        edit = {"kind": "add", "selected": area_of(cells), "role": role, "scope": scope}
        return self.send(edit=edit)

    def set(self, label, value=None, selected=None):
        """In the open entry or else in the recipe's own form, by the words that a user sees."""
        building = self.heard["building"]
        entry = building["current"]
        own = [] if entry is None else building["entries"][entry]["fields"]
        field = next((one for one in own if label in one["label"]), None)
        if field is None:
            entry, field = None, next(one for one in building["fields"] if label in one["label"])
        if field["kind"] == "pick":
            value = next(own for own, text in field["choices"] if value in text)
        edit = {"kind": "set", "entry": entry, "field": field["id"], "value": value}
        return self.send(edit=edit | {"selected": selected and area_of(selected)})

    def recipe(self, **options):
        return self.send(options, query={"kind": "recipe"})["recipe"]["text"]
