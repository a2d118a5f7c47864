"""Messages, and a question with its choices. Sizes are in quarters of a character's width."""

from __future__ import annotations

import textwrap
from typing import Any, Sequence

from .office import enum, service, set_all

OK, CANCEL = 1, 2  # PushButtonType
WIDTH, MARGIN, LINE, BUTTON_HEIGHT = 300, 8, 9, 14
_POSITION = 3  # PosSize
_LETTERS = 72  # that surely fit in a line


def tell(window: Any, message: str, is_fault: bool = False) -> None:
    kind = enum("awt.MessageBoxType", "WARNINGBOX" if is_fault else "INFOBOX")
    box = service("awt.Toolkit").createMessageBox(window, kind, OK, "dtp-xl", message)
    box.execute()
    box.dispose()


def choose(window: Any, question: str, choices: Sequence[str], otherwise: str) -> int | None:
    """The place of the choice, or None if none was taken."""
    form = DialogForm("dtp-xl has a question")
    form.text(question)
    options = [form.option(text) for text in choices]
    options[0].State = 1
    form.text(otherwise)
    form.buttons(("Go on", OK), ("Cancel", CANCEL))
    dialog = form.dialog(window)
    is_answered = dialog.execute() == OK
    place = next(place for place, option in enumerate(options) if option.State)
    dialog.dispose()
    return place if is_answered else None


class DialogForm:
    """Controls, each beneath the one before."""

    def __init__(self, title: str) -> None:
        self._model, self._top = service("awt.UnoControlDialogModel"), MARGIN
        self._model.Title = title

    def text(self, text: str, lines: int = 0) -> Any:
        height = LINE * (lines or _lines_of(text))
        return self._row("FixedText", height, Label=text, NoLabel=True)

    def option(self, text: str) -> Any:
        label = text.replace("~", "~~")  # a single one marks a shortcut
        return self._row("RadioButton", LINE * _lines_of(text) + 2, Label=label)

    def buttons(self, *buttons: tuple[str, int]) -> None:
        for place, (label, kind) in enumerate(buttons):
            left = WIDTH - (len(buttons) - place) * (50 + MARGIN)
            size = {"PositionX": left, "Width": 50, "Height": BUTTON_HEIGHT}
            self._add("Button", Label=label, PushButtonType=kind, DefaultButton=kind == OK, **size)
        self._top += BUTTON_HEIGHT

    def dialog(self, window: Any) -> Any:
        set_all(self._model, Width=WIDTH, Height=self._top + MARGIN)
        dialog = service("awt.UnoControlDialog")
        dialog.setModel(self._model)
        dialog.setVisible(False)
        dialog.createPeer(service("awt.Toolkit"), window)
        room, own = window.getPosSize(), dialog.getPosSize()
        left, top = (room.Width - own.Width) // 2, (room.Height - own.Height) // 2
        dialog.setPosSize(left, top, 0, 0, _POSITION)
        return dialog

    def _row(self, kind: str, height: int, **properties: object) -> Any:
        size = {"PositionX": MARGIN, "Width": WIDTH - 2 * MARGIN, "Height": height}
        control = self._add(kind, MultiLine=True, **size, **properties)
        self._top += height + 4
        return control

    def _add(self, kind: str, **properties: object) -> Any:
        control = self._model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        place = len(self._model.ElementNames)
        set_all(control, PositionY=self._top, TabIndex=place, **properties)
        self._model.insertByName(f"control{place}", control)
        return control


def _lines_of(text: str) -> int:
    return sum(len(textwrap.wrap(part, _LETTERS)) or 1 for part in text.split("\n"))
