"""Where an edge table begins, whether it has a header, and which two columns hold the ends of the edges."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lip.errors import InputError
from lip.formats.source import shown
from lip.formats.table import MAX_TITLE_ROWS, Row, Table, is_number, usual_width

Columns = Sequence[str | int]

MAX_NAMED_COLUMNS = 100  # in which the names of the ends are looked for

# Two column names mean the two ends if they differ by such a pair: "Source" and "Target", "id_from" and "id_to".
_CLEAR_SIDES = [("source", "target"), ("src", "dst"), ("src", "tgt"), ("src", "trg"), ("src", "dest"), ("from", "to")]
_CLEAR_SIDES += [("source", "destination"), ("origin", "destination"), ("origin", "dest"), ("ego", "alter")]
_CLEAR_SIDES += [("sender", "receiver"), ("sender", "recipient"), ("parent", "child"), ("tail", "head")]
_CLEAR_SIDES += [("quelle", "ziel"), ("von", "nach"), ("origen", "destino"), ("source", "cible")]
_VAGUE_SIDES = [("1", "2"), ("a", "b"), ("start", "end")]  # also of dates and scores
_WEIGHTS = {"weight", "weights", "value", "count", "cost", "distance", "length", "strength", "score", "capacity"}
_ATTRIBUTES = _WEIGHTS | {"", "id", "edge", "edgeid", "index", "no", "nr", "row", "unnamed0", "type", "label", "key"}
_ATTRIBUTES |= {"date", "time", "timestamp", "year", "relation", "interaction", "kind", "comment", "notes", "remarks"}
_NOUNS = {"name", "node", "vertex", "person", "friend", "user", "actor", "neighbor", "neighbour", "partner", "follower"}
_ARROW = re.compile(r"<?(-+|=+|–|—)>?|[→↔]")


class Layout(NamedTuple):
    body: list[Row]  # the sample from the first row of data on
    header: list[str]
    ends: tuple[int, int]

    @property
    def weights(self) -> list[int]:
        """The columns that may hold weights."""
        if not self.header:
            return [max(self.ends) + 1]
        named = [i for i, name in enumerate(self.header) if "weight" in _key(name) or _key(name) in _WEIGHTS]
        rest = range(max(self.ends) + 1, len(self.header))
        return named or [i for i in rest if _key(self.header[i]) not in _ATTRIBUTES][:1]


def find_layout(table: Table, header: bool | None, columns: Columns | None) -> Layout:
    """`header` and `columns` are the user's word. What they leave open is worked out, or refused if it is unclear."""
    rows = table.sample
    top = None if header is False else _named_header(table, columns)
    if top is not None:
        names, body = rows[top].cells, rows[top + 1 :]
    else:
        body = rows if header is False else _below_titles(table, header)
        names = _commented_header(table, body)
        if body and (header or (header is None and not names and _is_header(table, body))):
            names, body = body[0].cells, body[1:]
    if names and body and not "".join(body[0].cells).strip("-=+: "):  # a rule below the header
        body = body[1:]
    if names and body and usual_width(body) == len(names) + 1 and _is_serial(body):  # R leaves the row names unnamed
        names = ["", *names]
    line = rows[len(rows) - len(body) - 1].line if len(body) < len(rows) else rows[0].line
    table.source.line = line
    if columns:
        return Layout(body, names, _chosen_ends(table, names, columns))
    return Layout(body, names, _header_ends(table, names, body) if names else _unnamed_ends(table, body))


def has_clear_header(table: Table) -> bool:
    return any(_sides(row.cells, _CLEAR_SIDES) for row in table.sample[:MAX_TITLE_ROWS])


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _sides(names: Sequence[str], sides: list[tuple[str, str]]) -> tuple[int, int] | None:
    keys = [_key(name) for name in names[:MAX_NAMED_COLUMNS]]
    position = {key: i for i, key in reversed(list(enumerate(keys)))}
    for one, other in sides:
        for i, key in sorted(enumerate(keys), key=lambda item: item[1] != one):
            stems = (key.removeprefix(one), key.removesuffix(one))
            for stem, partner in zip(stems, (other + stems[0], stems[1] + other)):
                is_word = len(one) > 1 or (
                    stem[-1:].isalpha() and partner == stem + other and len(stem) > 2 * one.isalpha()
                )
                if stem != key and is_word and partner in position:
                    return i, position[partner]
    return None


def _column(rows: Iterable[Row], *indices: int) -> set[str]:
    return {row.cells[i] for row in rows for i in indices if i < len(row.cells)} - {""}


def _is_serial(rows: Sequence[Row]) -> bool:
    firsts = [row.cells[0] for row in rows]
    return any(firsts == [str(i + base) for i in range(len(rows))] for base in (0, 1))


def _named_header(table: Table, columns: Columns | None) -> int | None:
    """The index of the row that names the two ends. Rows above it are titles."""
    rows = table.sample
    wanted = {name.casefold() for name in columns or () if isinstance(name, str)}
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if wanted and wanted <= {cell.casefold() for cell in row.cells}:
            return index
        clear = _sides(row.cells, _CLEAR_SIDES)
        ends = clear or _sides(row.cells, _VAGUE_SIDES)
        body = [other for other in rows[index + 1 :] if other.cells != row.cells]
        if not ends or (table.separator is None and body and len(row.cells) > max(len(r.cells) for r in body)):
            continue
        names, below = _column([row], *ends), _column(body, *ends)
        above = [other for other in rows[:index] if len(other.filled) > 1]
        if names & below or _column(above, *ends) & (below | names) or (above and not (body and clear)):
            continue  # vertices that happen to be called so
        stem = _key(row.cells[ends[0]])[:-1]  # v1 v2 is an edge if there are v3 and v4
        if clear or (body and not any(re.fullmatch(rf"{stem}(\d+|.)", _key(name)) for name in below)):
            return index
    return None


def _commented_header(table: Table, body: list[Row]) -> list[str]:
    """A header such as "# id source target"."""
    names = table.split(table.remarks[-1].lstrip("#%/ ")) if table.remarks else []
    ends = _sides(names, _CLEAR_SIDES)
    if ends and len(names) == usual_width(body):
        others = {_key(name) for i, name in enumerate(names) if i not in ends}
        return names if others <= _ATTRIBUTES - {"edge"} else []
    return []


def _below_titles(table: Table, header: bool | None) -> list[Row]:
    rows, width = table.sample, usual_width(table.sample)
    top = 0
    while top < min(MAX_TITLE_ROWS, len(rows) - 1) and _is_title(table, top, width, header):
        top += 1
    lone = top
    while lone < min(MAX_TITLE_ROWS, len(rows) - 1) and len(rows[lone].filled) == 1:
        lone += 1
    if lone > top and (header or _is_header(table, rows[lone:])):  # a single word is a title only above a header
        top = lone
    if top:
        table.source.note(
            f"the text above line {rows[top].line} was taken for a title; if it is data, give --no-header"
        )
    return rows[top:]


def _is_title(table: Table, index: int, width: int, header: bool | None) -> bool:
    row, below = table.sample[index], table.sample[index + 1 :]
    names, start = _column(below, 0, 1), row.filled[:2]
    if names.intersection(start) or any(map(is_number, start[:1])) or width == 1:
        return False
    if start[0].endswith(":"):
        return True
    if len(start) == 1:
        is_set_off = below[0].line > row.line + 1 and all(map(is_number, names))
        return is_set_off or (table.separator is not None and " " in start[0])
    if len(row.cells) == width:
        return below[0].line > row.line + 1 and len(below) > 1 and _is_header(table, below)
    if table.separator is not None and len(row.cells) > width:
        return False
    if len(row.cells) == width - 1 and _is_serial(below) and len(below) > 1:
        return False
    could_be_edge = all(map(is_number, row.cells[2:])) and not all(map(is_number, names))
    if not could_be_edge or below[0].line > row.line + 1:
        return True
    if header is None:
        cause = f"{shown(' '.join(row.cells))} may be a title or an edge; give --header to skip it, or --no-header"
        raise table.source.error(cause, row.line)
    return False


def _is_header(table: Table, rows: list[Row]) -> bool:
    """Whether the first row is a header, although it does not say which columns are the ends."""
    cells, body = rows[0].cells, rows[1:]
    if len(rows[0].filled) < 2 or not body:
        return False
    if not cells[0] and _is_serial(body):  # pandas' index
        return True
    weights = [_column(body, i) for i, cell in enumerate(cells[2:], 2) if _key(cell) in _WEIGHTS]
    if any(column and all(map(is_number, column)) for column in weights):
        return True
    if _column(rows[:1], 0, 1) & _column(body, 0, 1):
        return False
    if cells == [str(i) for i in range(len(cells))]:  # pandas' default names
        return not any(map(is_number, _column(body, 0, 1)))
    if any(map(is_number, cells)):
        return False
    above_numbers = any((below := _column(body, i)) and all(map(is_number, below)) for i, c in enumerate(cells) if c)
    known = [i for i, cell in enumerate(cells) if cell and _key(cell) in (_ATTRIBUTES - {""}) | _NOUNS]
    is_u_v = cells[:2] == ["u", "v"] and _column(body, 0, 1).isdisjoint("stwxyz")
    if above_numbers or is_u_v or any(cells[i] not in _column(body, i) for i in known):
        table.source.note(f"line {rows[0].line} was taken for a header; if it is an edge, give --no-header")
        return True
    return False


def _chosen_ends(table: Table, names: list[str], columns: Columns) -> tuple[int, int]:
    folded, width = [name.casefold() for name in names], max(len(row.cells) for row in table.sample)
    for column in columns:
        if column.casefold() not in folded if isinstance(column, str) else column > width:
            seen = ", ".join(map(shown, (names or table.sample[0].cells)[:MAX_TITLE_ROWS]))
            raise table.source.error(f"there is no column {column!r} among {seen}")
    u, v = (folded.index(column.casefold()) if isinstance(column, str) else column - 1 for column in columns)
    return u, v


def _header_ends(table: Table, names: list[str], body: list[Row]) -> tuple[int, int]:
    unknown = [i for i, name in enumerate(names) if _key(name) not in _ATTRIBUTES]
    clear = _sides(names, _CLEAR_SIDES)
    if ends := clear or _sides(names, _VAGUE_SIDES):
        before = [i for i in unknown if i < min(ends)]
        is_plain = _key(names[ends[0]]) == "source"
        if len(before) < 2 or is_plain or (clear and not _column(body, before[0]) & _column(body, before[1])):
            return ends
    elif len(unknown) == 2 or (len(unknown) > 2 and not _has_rival(body, *unknown[:2])):
        return unknown[0], unknown[1]
    elif len(unknown) == 1 and len(names) == 2 and _column(body, 0) & _column(body, 1):
        return 0, 1
    raise _unclear(table, names)


def _unnamed_ends(table: Table, body: list[Row]) -> tuple[int, int]:
    wide = [row for row in body if len(row.cells) > 2]
    if wide and all(_ARROW.fullmatch(row.cells[1]) for row in body if len(row.cells) > 1):
        return 0, 2
    if len(body) == len(wide) == 1 and not all(is_number(cell) or cell[0] == "{" for cell in wide[0].filled[2:]):
        raise table.source.error("everything is on one line; write one edge a line, or give --columns 1,2")
    used = [i for i in range(min(usual_width(body), MAX_TITLE_ROWS)) if _column(body, i)]
    u, v = used[:2] if len(used) > 1 else (0, 1)
    is_weight = v > u + 1 and all(map(is_number, _column(body, v))) and not all(map(is_number, _column(body, u)))
    if wide and (is_weight or _has_rival(body, u, v)):
        raise _unclear(table, wide[0].cells)
    return u, v


def _has_rival(body: list[Row], u: int, v: int) -> bool:
    """Whether columns u and v share no name, and the next one looks more like an end: "1,a,b" or "a knows b"."""
    first, second, third = _column(body, u), _column(body, v), _column(body, v + 1)
    if first & second or not third:
        return False
    if all(map(is_number, third)):
        return bool(first & third) and not any(map(is_number, second))
    return bool(third & (first | second)) or (len(body) > 1 and _is_serial(body) and len(third) > 1)


def _unclear(table: Table, cells: list[str]) -> InputError:
    seen = ", ".join(map(shown, cells[:MAX_TITLE_ROWS]))
    return table.source.error(f"cannot tell which two of {seen} are the ends of an edge; give --columns, as in 1,2")
