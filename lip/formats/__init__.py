"""Read graphs from files."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from lip.errors import InputError
from lip.graph import Graph

__all__ = ["read_graph", "read_graphs"]


def read_graph(path: str | os.PathLike[str], format: str | None = None) -> Graph:
    """The first graph in a file."""
    return next(read_graphs(path, format))


def read_graphs(path: str | os.PathLike[str], format: str | None = None) -> Iterator[Graph]:
    """Each graph in a file, or on standard input if `path` is "-"."""
    try:
        text = sys.stdin.read() if path == "-" else Path(path).read_text("utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    lines = (line.split() for line in text.splitlines() if not line.startswith(("#", "%")))
    rows = [[int(word) if word.isdecimal() else word for word in line[:2]] for line in lines if line]
    yield Graph([(row[0], row[-1]) for row in rows])
