"""What LibreOffice calls: the formulas, and the commands of the menu and the toolbar."""

from __future__ import annotations

import functools
import json
from pathlib import Path
from typing import Any

import unohelper
from com.sun.star.frame import XDispatch, XDispatchProvider
from com.sun.star.lang import XInitialization
from org.dtpxl import XFormulas

from . import COMMANDS_SERVICE, FORMULAS_SERVICE, URL_SCHEME
from .arguments import described
from .child import Child, ChildError
from .office import in_main_thread, struct
from .press import press

_CATALOG = json.loads(Path(__file__).with_name("catalog.json").read_text("utf-8"))
_child = Child()


class Formulas(unohelper.Base, XFormulas):
    def __init__(self, _context: Any) -> None:
        for name in _CATALOG["formulas"]:
            setattr(self, name, functools.partial(_evaluate, name))


def _evaluate(name: str, document: Any, problem: Any, more: Any) -> Any:
    try:
        arguments = described(document, name, problem, more or ())
        return tuple(map(tuple, _child.ask({"formula": name, "arguments": arguments})))
    except ChildError as error:
        return ((str(error),),)
    except Exception as error:
        return ((f"dtp-xl could not read the cells ({type(error).__name__}: {error})",),)


class _Controls:
    """The switches hold for every window. While a command runs, all controls are greyed out."""

    def __init__(self) -> None:
        self._switches = dict.fromkeys(_CATALOG["switches"], False)
        self._is_busy = False
        self._listeners: list[tuple[Any, Any]] = []

    def add(self, listener: Any, url: Any) -> None:
        self._listeners.append((listener, url))
        self._show(listener, url)

    def remove(self, listener: Any, url: Any) -> None:
        self._listeners = [
            (other, own)
            for other, own in self._listeners
            if not (other == listener and own.Complete == url.Complete)
        ]

    def use(self, name: str, frame: Any) -> None:
        if self._is_busy:
            return
        if name in self._switches:
            self._switches[name] = not self._switches[name]
        else:
            self._is_busy = True
        self._show_all()
        if self._is_busy:  # later, so that the menu has closed
            in_main_thread(lambda: self._run(name, frame))

    def _run(self, name: str, frame: Any) -> None:
        try:
            press(_child, frame, name, self._switches)
        finally:
            self._is_busy = False
            self._show_all()

    def _show_all(self) -> None:
        for listener, url in list(self._listeners):
            try:
                self._show(listener, url)
            except Exception:  # its window is gone
                self.remove(listener, url)

    def _show(self, listener: Any, url: Any) -> None:
        state = {"IsEnabled": not self._is_busy, "State": self._switches.get(url.Path)}
        listener.statusChanged(struct("frame.FeatureStateEvent", FeatureURL=url, **state))


_controls = _Controls()


class Commands(unohelper.Base, XInitialization, XDispatchProvider, XDispatch):
    def __init__(self, _context: Any, *arguments: Any) -> None:
        self.initialize(arguments)

    def initialize(self, arguments: Any) -> None:
        self._frame = arguments[0] if arguments else None

    def queryDispatch(self, url: Any, _target: str, _flags: int) -> Commands | None:
        return self if url.Protocol == URL_SCHEME else None

    def queryDispatches(self, requests: Any) -> tuple[Commands | None, ...]:
        return tuple(self.queryDispatch(one.FeatureURL, "", 0) for one in requests)

    def dispatch(self, url: Any, _arguments: Any) -> None:
        _controls.use(url.Path, self._frame)

    def addStatusListener(self, listener: Any, url: Any) -> None:
        _controls.add(listener, url)

    def removeStatusListener(self, listener: Any, url: Any) -> None:
        _controls.remove(listener, url)


implementations = unohelper.ImplementationHelper()
implementations.addImplementation(Formulas, FORMULAS_SERVICE, (FORMULAS_SERVICE,))
implementations.addImplementation(
    Commands, COMMANDS_SERVICE, ("com.sun.star.frame.ProtocolHandler",)
)
