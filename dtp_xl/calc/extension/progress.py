"""Waits for the child behind a dialog, which shows the progress and has a Stop button.

The dialog is modal, so the document stays as the child saw it.
"""

from __future__ import annotations

import threading
from concurrent.futures import Future
from typing import Any

from .child import Child
from .dialogs import CANCEL, DialogForm
from .office import in_main_thread

QUICK = 0.5  # seconds, within which no dialog is shown
EVERY = 0.2  # seconds between its updates


def with_progress(child: Child, request: dict[str, Any], window: Any) -> Any:
    """The child's reply, or None if the user stopped it."""
    work = _Work(child, request)
    if not work.done.wait(QUICK) and _Watch(work, window).is_stopped():
        while not work.done.is_set():
            child.stop()
            work.done.wait(EVERY)
        return None
    return work.reply.result()


class _Work:
    def __init__(self, child: Child, request: dict[str, Any]) -> None:
        self.progress = "", "Starting"
        self.reply: Future[Any] = Future()
        self.done = threading.Event()
        threading.Thread(target=self._ask, args=(child, request), daemon=True).start()

    def _ask(self, child: Child, request: dict[str, Any]) -> None:
        try:
            self.reply.set_result(child.ask(request, self._note))
        except Exception as error:
            self.reply.set_exception(error)
        self.done.set()

    def _note(self, progress: Any) -> None:
        self.progress = progress


class _Watch:
    def __init__(self, work: _Work, window: Any) -> None:
        self._work, self._was_shown, self._is_finished = work, False, False
        self._closed = threading.Event()
        form = DialogForm("dtp-xl is working")
        self._activity = form.text("", lines=1)
        self._verdict = form.text("", lines=4)
        form.buttons(("Stop", CANCEL))
        self._dialog = form.dialog(window)

    def is_stopped(self) -> bool:
        in_main_thread(self._update)
        threading.Thread(target=self._tick, daemon=True).start()
        self._dialog.execute()
        self._closed.set()
        self._dialog.dispose()
        # Without a screen, LibreOffice closes every dialog before it is shown.
        return self._was_shown and not self._is_finished

    def _tick(self) -> None:
        while not self._closed.wait(EVERY):
            in_main_thread(self._update)

    def _update(self) -> None:
        if self._closed.is_set():
            return
        self._was_shown = True
        verdict, activity = self._work.progress
        self._verdict.Label, self._activity.Label = verdict, f"{activity}..."
        if self._work.done.is_set():
            self._is_finished = True
            self._dialog.endExecute()
