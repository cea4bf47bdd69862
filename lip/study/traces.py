"""One search out of a trace file."""

from collections import defaultdict
from typing import Any, NamedTuple

import minibc
from lip.errors import InputError

Record = dict[str, Any]

_NUMBER, _OPTIONAL = (int, float), (int, float, type(None))
_FIELDS: dict[str, dict[str, type | tuple[type, ...]]] = {
    "round": {"seconds": _NUMBER, "node": int, "depth": int, "round": int, "objective": _NUMBER, "gains": list},
    "cut": {"node": int, "round": int, "source": str, "family": str},
    "incumbent": {"seconds": _NUMBER, "objective": _NUMBER},
    "node": {
        "seconds": _NUMBER,
        "node": int,
        "parent": _OPTIONAL,
        "depth": int,
        "outcome": str,
        "best": _OPTIONAL,
        "bound": _OPTIONAL,
    },
}
"""What the pictures rely on."""

_GAIN_FIELDS: dict[str, type | tuple[type, ...]] = {"source": str, "family": str, "gain": _NUMBER}


class Search(NamedTuple):
    caption: str
    records: list[Record]

    def events(self, kind: str) -> list[Record]:
        return [record for record in self.records if record["event"] == kind]


def load_search(path: str, number: int | None = None) -> Search:
    """The search with this number, from 1; by default the one with the most records."""
    starts, searches = _read(path)
    if not searches:
        raise InputError(
            f"{path}: the trace has no search, as no LP was solved; --without reductions,heuristic forces one"
        )
    if number is None:
        number = max(searches, key=lambda number: (len(searches[number]), number))
    if number not in searches:
        raise InputError(f"{path}: search {number} has no records; choose from {', '.join(map(str, searches))}")
    start = starts[number - 1] if number <= len(starts) else {}
    parts = [f"search {number} of {len(starts)}"] * (len(starts) > 1)
    parts += [f"{start[name]} {name}" for name in ("vertices", "edges", "steps") if name in start]
    return Search(", ".join(parts), searches[number])


def _read(path: str) -> tuple[list[Record], dict[int, list[Record]]]:
    starts: list[Record] = []
    searches: dict[int, list[Record]] = defaultdict(list)
    try:
        for record in minibc.read_trace(path):
            if record["event"] == "search":
                starts.append(record)
            elif record["event"] in _FIELDS:
                number = record.get("search", max(1, len(starts)))
                if not _is_sound(record) or not isinstance(number, int) or number < 1:
                    raise ValueError(f"{path}: the trace has a damaged {record['event']} record")
                searches[number].append(record)
    except OSError as error:
        raise InputError(f"{path}: cannot read the trace: {error.strerror}") from None
    except ValueError as error:
        raise InputError(str(error)) from None
    return starts, searches


def _is_sound(record: Record) -> bool:
    def has(item: object, fields: dict[str, type | tuple[type, ...]]) -> bool:
        return isinstance(item, dict) and all(isinstance(item.get(name, ...), kind) for name, kind in fields.items())

    gains = record.get("gains") if record["event"] == "round" else None
    return has(record, _FIELDS[record["event"]]) and all(has(gain, _GAIN_FIELDS) for gain in gains or ())
