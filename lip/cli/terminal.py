"""Exit codes, messages, and the progress line. All of it goes to standard error."""

from __future__ import annotations

import shutil
import sys
import threading
from time import perf_counter

from lip.result import Progress

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141

QUIET_SECONDS = 1.0
REDRAW_SECONDS = 0.25
_ERASE = "\r\x1b[K"


def say(text: str) -> None:
    print(_ERASE * sys.stderr.isatty() + text, file=sys.stderr, flush=True)


class ProgressLine:
    """On a terminal, shows the latest report of a run that takes over a second. A thread keeps its clock going."""

    def __init__(self) -> None:
        self._latest: Progress | None = None
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True) if sys.stderr.isatty() else None

    def __enter__(self) -> ProgressLine:
        if self._thread:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._thread:
            self._thread.join()

    def report(self, progress: Progress) -> None:
        self._latest = progress

    def _draw(self) -> None:
        start = perf_counter()
        if self._done.wait(QUIET_SECONDS):
            return
        while not self._done.is_set():
            text = describe(perf_counter() - start, self._latest)[: shutil.get_terminal_size().columns - 1]
            print(_ERASE + text, end="", file=sys.stderr, flush=True)
            self._done.wait(REDRAW_SECONDS)
        print(_ERASE, end="", file=sys.stderr, flush=True)


def describe(seconds: float, progress: Progress | None) -> str:
    if progress is None:
        return f"{seconds:.0f} s   preparing"
    _, nodes, length, bound = progress
    return f"{seconds:.0f} s   nodes {nodes:,}   best {length}   bound {bound}   gap {(bound - length) / max(bound, 1):.1%}"
