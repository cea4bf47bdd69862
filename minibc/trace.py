"""An observer that writes a search to a JSON Lines file, and the reader of such files. docs/study.md has the format."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from math import isfinite
from typing import Any

import numpy as np

from minibc.events import CutEvent, Event, NodeEvent, RoundEvent, SolutionEvent

FORMAT, VERSION = "minibc trace", 1


class Trace:
    """Use it as a context manager, and pass it among the plugins. One trace can follow several searches."""

    name = "trace"

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._file = open(path, "w", encoding="ascii")  # noqa: SIM115
        self.write("header", format=FORMAT, version=VERSION)

    def __enter__(self) -> Trace:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def write(self, event: str, **fields: Any) -> None:
        """Add a record of your own. JSON has no infinity, so that becomes null."""
        finite = {key: None if isinstance(v, float) and not isfinite(v) else v for key, v in fields.items()}
        self._file.write(json.dumps({"event": event, **finite}, allow_nan=False) + "\n")

    def observe(self, event: Event) -> None:
        fields = {key: value for key, value in vars(event).items() if key not in ("values", "solution", "cut")}
        fields["seconds"] = round(event.seconds, 6)
        match event:
            case RoundEvent():
                fields["gains"] = [{"source": s, "family": f, "gain": gain} for (s, f), gain in event.gains.items()]
                self.write("round", **fields)
            case CutEvent():
                self.write("cut", **fields, family=event.cut.family, size=int(np.size(event.cut.indices)))
            case SolutionEvent():
                self.write("incumbent", **fields)
            case NodeEvent():
                self.write("node", **fields)


def read_trace(path: str | os.PathLike[str]) -> Iterator[dict[str, Any]]:
    """The records after the header. A last line that a crash has cut short is left out. Raises ValueError."""
    with open(path, "rb") as file:
        header = _record(file.readline()) or {}
        if header.get("format") != FORMAT or not isinstance(header.get("version"), int):
            raise ValueError(f"{os.fspath(path)}: not a trace")
        if header["version"] > VERSION:
            raise ValueError(f"{os.fspath(path)}: written by a newer release (trace version {header['version']})")
        for number, line in enumerate(file, 2):
            if record := _record(line):
                yield record
            elif line.endswith(b"\n") and line.strip():
                raise ValueError(f"{os.fspath(path)}:{number}: the trace is damaged")


def _record(line: bytes) -> dict[str, Any] | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) and "event" in record else None
