"""Small helps for LibreOffice's API. A box is [top, left, bottom, right], counted from 1."""

from __future__ import annotations

from typing import Any, Callable, Sequence

import uno
import unohelper
from com.sun.star.awt import XCallback

VALUE, DATE, TEXT, COMMENT, FORMULA = 1, 2, 4, 8, 16  # CellFlags


def service(name: str) -> Any:
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", context)


def struct(name: str, /, **fields: object) -> Any:
    made = uno.createUnoStruct(f"com.sun.star.{name}")
    set_all(made, **fields)
    return made


def enum(kind: str, value: str) -> Any:
    return uno.Enum(f"com.sun.star.{kind}", value)


def set_all(target: Any, /, **properties: object) -> None:
    for name, value in properties.items():
        setattr(target, name, value)


def named_values(**values: object) -> tuple[Any, ...]:
    return tuple(struct("beans.PropertyValue", Name=k, Value=v) for k, v in values.items())


def box_of(address: Any) -> list[int]:
    lines = address.StartRow, address.StartColumn, address.EndRow, address.EndColumn
    return [line + 1 for line in lines]


def cells_at(sheet: Any, box: Sequence[int]) -> Any:
    top, left, bottom, right = (line - 1 for line in box)
    return sheet.getCellRangeByPosition(left, top, right, bottom)


def size_of(box: Sequence[int]) -> int:
    return (box[2] - box[0] + 1) * (box[3] - box[1] + 1)


def items_of(container: Any) -> list[Any]:
    return [container.getByIndex(place) for place in range(container.getCount())]


def run_own_command(document: Any, name: str) -> None:
    """One of Calc's own, for what its API has no call for."""
    frame = document.CurrentController.Frame
    service("frame.DispatchHelper").executeDispatch(frame, f".uno:{name}", "", 0, ())


class _Callback(unohelper.Base, XCallback):
    def __init__(self, work: Callable[[], None]) -> None:
        self._work = work

    def notify(self, _: Any) -> None:
        self._work()


def in_main_thread(work: Callable[[], None]) -> None:
    """As soon as LibreOffice is idle, or waits in a dialog."""
    service("awt.AsyncCallback").addCallback(_Callback(work), None)
