"""The results file: a header line, then one line of JSON for each finished run. docs/study.md has the format."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from lip.errors import InputError

FORMAT, VERSION = "lip results", 1

ERROR, RELAXED = "error", "relaxed"
"""A run's status is one of these or a `lip.Status`."""

_HEADER = json.dumps({"format": FORMAT, "version": VERSION}).encode() + b"\n"
_JSON_TYPES: dict[str, tuple[type, ...]] = {
    "str": (str,),
    "int": (int,),
    "float": (int, float),
    "list[Hashable]": (list,),
    "None": (type(None),),
}


@dataclass(frozen=True)
class Run:
    """One method on one graph. The first eight fields say what was asked, and the others what came of it."""

    group: str
    graph: str
    digest: str
    vertices: int
    edges: int
    method: str
    time_limit: float
    seed: int
    status: str = ERROR
    length: int | None = None
    bound: float | None = None
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    nodes: int = 0
    path: list[Hashable] = field(default_factory=list)
    error: str | None = None

    @property
    def instance(self) -> tuple[str, str, str]:
        return self.group, self.graph, self.digest

    @property
    def key(self) -> Hashable:
        return self.instance, self.method, self.time_limit, self.seed

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", RELAXED)


class ResultsFile:
    """`runs` has the latest run for each key. A file that cannot be read is refused, and never written to."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self.runs: dict[Hashable, Run] = {}
        try:
            data = self._path.read_bytes() if self._path.exists() else b""
        except OSError as error:
            raise InputError(f"{self._path}: cannot read the results: {error.strerror}") from None
        header, *lines = data.split(b"\n")
        self._torn_at: int | None = None  # where a last line starts that a crash has cut short
        if _HEADER.startswith(data) and not lines:
            self._torn_at, self._opening = 0, _HEADER
            return
        self._check(_json(header))
        self._opening = b"" if data.endswith(b"\n") else b"\n"
        if lines and lines[-1] and _json(lines[-1]) is None:
            self._torn_at, self._opening = len(data) - len(lines.pop()), b""
        for number, line in enumerate(lines, 2):
            if line.strip():
                run = self._parse(_json(line), number)
                self.runs[run.key] = run

    def append(self, run: Run) -> None:
        try:
            with open(self._path, "ab") as file:
                if self._torn_at is not None and file.tell() > self._torn_at:
                    file.truncate(self._torn_at)
                file.write(self._opening + json.dumps(asdict(run), default=str).encode() + b"\n")
        except OSError as error:
            raise InputError(
                f"{self._path}: cannot add a result: {error.strerror}; the earlier ones are kept"
            ) from None
        self._torn_at, self._opening = None, b""
        self.runs[run.key] = run

    def _check(self, header: Any) -> None:
        if not isinstance(header, dict) or header.get("format") != FORMAT or not isinstance(header.get("version"), int):
            raise InputError(f"{self._path}: not a results file of lip bench")
        if header["version"] > VERSION:
            raise InputError(f"{self._path}: written by a newer release (results version {header['version']})")

    def _parse(self, record: Any, number: int) -> Run:
        for column in fields(Run):
            allowed = tuple(kind for name in str(column.type).split(" | ") for kind in _JSON_TYPES[name])
            if not isinstance(record, dict) or not isinstance(record.get(column.name, ...), allowed):
                raise InputError(f"{self._path}:{number}: this result is damaged; delete the line to run it again")
        return Run(**{column.name: record[column.name] for column in fields(Run)})


def _json(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
