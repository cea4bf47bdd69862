"""Adjacency matrices as text or CSV, with labels above, beside, both or neither."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lip.formats.builder import Builder, Built, titled, two_mode_ids
from lip.formats.source import Source, shown
from lip.formats.table import MAX_TITLE_ROWS, Row, Table, is_number

_MARKS = {"": "0", "-": "0", ".": "0", "false": "0", "no": "0", "x": "1", "true": "1", "yes": "1"}
_CORNER = 30  # rows and columns that are enough to recognise a matrix
_MIN_SIZE = 3  # two columns of numbers are an edge list
_MAX_EDGE_COLUMNS = 4  # two ends, a weight and a time


class Shape(NamedTuple):
    first_line: int  # of the values
    header: list[str]  # the labels of the columns, if they have any
    label_column: int | None
    width: int  # the number of cells in a row, with its label


def find_shape(table: Table, header: bool | None, certain: bool) -> Shape | None:
    """How the table is laid out if it is a matrix. Unless the caller is `certain`, it must also look like one."""
    sample = table.sample[: MAX_TITLE_ROWS + _CORNER]
    width = max(_filled_width(row) for row in sample[len(sample) // 2 :])
    for forced in (False, True) if certain else (False,):
        for top, row in enumerate(sample[:MAX_TITLE_ROWS]):
            rows = sample[top : top + _CORNER]
            shape = None if header is False else _with_header(rows, forced, header is True)
            if shape is None and not header:
                shape = _without_header(table, rows, width, forced)
            if shape:
                return shape
            if len(row.cells) > 1 and all(map(is_number, row.cells[1:])) and (is_number(row.cells[0]) or top):
                break  # this is no title
    return None


def _filled_width(row: Row) -> int:
    return max(i for i, cell in enumerate(row.cells) if cell) + 1


def _value(cell: str) -> float | None:
    cell = _MARKS.get(cell.lower(), cell)
    return float(cell.replace(",", ".")) if is_number(cell) else None


def _values(rows: Sequence[Row], start: int, stop: int) -> list[list[float | None]]:
    return [[_value(cell) for cell in row.cells[start : min(stop, start + _CORNER)]] for row in rows]


def _is_numeric(values: list[list[float | None]]) -> bool:
    """Whether most are numbers. The others are reported when the matrix is read."""
    cells = [value for row in values for value in row]
    return 2 * cells.count(None) < len(cells)


def _is_binary(values: list[list[float | None]]) -> bool:
    return _is_numeric(values) and {value for row in values for value in row} <= {0, 1, None}


def _is_hollow(values: list[list[float | None]]) -> bool:
    return all(i < len(row) and not row[i] for i, row in enumerate(values))


def _is_symmetric(values: list[list[float | None]]) -> bool:
    return all(len(row) == len(values) for row in values) and values == [list(column) for column in zip(*values)]


def _looks_like_matrix(values: list[list[float | None]]) -> bool:
    """Whether these are unlikely to be the rows of an edge list."""
    if len(values) < 2 or len(values[0]) < _MIN_SIZE or not _is_numeric(values):
        return False
    if _is_binary(values) or (_is_hollow(values) and _is_symmetric(values)):
        return True
    if len(values[0]) <= _MAX_EDGE_COLUMNS:
        return False
    return _is_symmetric(values) or (len(values) > 2 and _is_hollow(values))


def _with_header(rows: list[Row], forced: bool, has_header: bool) -> Shape | None:
    if len(rows) < 2:
        return None
    names, body = rows[0].cells[: _filled_width(rows[0])], rows[1:]
    if len(body[0].cells) < len(names) and len(body[-1].cells) < len(names):
        return None
    is_wider = max(map(_filled_width, body)) > len(names)
    if is_wider and len(names) > 1 and _is_labelled(names, body, len(names)):
        return Shape(body[0].line, names, len(names), len(names) + 1)
    corner, labels = ("", names) if is_wider and names[0] else (names[0], names[1:])  # R writes no corner
    if not all(labels) or not labels or len(body[-1].cells) <= len(labels) or (is_wider and not names[0]):
        return _header_only(names, body, forced, has_header)
    values, shape = _values(body, 1, len(labels) + 1), Shape(body[0].line, labels, 0, len(labels) + 1)
    if not is_number(corner) and _is_labelled(labels, body, 0):
        return shape
    if only := _header_only(names, body, forced, has_header):
        return only
    is_worded = not any(map(is_number, labels)) or not names[0]
    is_distinct = len({row.cells[0] for row in body}) == len(body)
    if is_distinct and max(map(_filled_width, body)) <= shape.width and (is_worded or has_header):
        is_sparse = not names[0] and not is_number(body[0].cells[0]) and _is_numeric(values) and len(labels) > 1
        if forced or _looks_like_matrix(values) or is_sparse:
            return (
                shape if _is_numeric(values) and not all(_value(cell) is not None for cell in names if cell) else None
            )
    return None


def _is_labelled(labels: list[str], body: list[Row], column: int) -> bool:
    """Whether this column repeats the labels of the header, beside numbers."""
    keys = set(map(_key, labels))
    beside = [_key(row.cells[column]) for row in body if column < len(row.cells)]
    values = _values(body, int(column == 0), len(labels) + int(column == 0))
    if len(body) > len(labels) + 2 or 2 * len(keys.intersection(beside)) <= len(body) or not _is_numeric(values):
        return False
    if not any(map(is_number, labels)):
        return True
    in_order = beside[: len(labels)] == list(map(_key, labels[: len(beside)]))
    return (
        in_order and len(labels) > 1 and (_is_binary(values) or _is_hollow(values) or len(labels) > _MAX_EDGE_COLUMNS)
    )


def _header_only(names: list[str], body: list[Row], forced: bool, has_header: bool) -> Shape | None:
    if not all(names) or max(map(_filled_width, body)) > len(names):
        return None
    is_serial = any(names == [str(i + base) for i in range(len(names))] for base in (0, 1))
    if not (has_header or all(_value(name) is None or name.isalpha() for name in names) or is_serial):
        return None
    values = _values(body, 0, len(names))
    if any(row[0] is None for row in values[-1:]) or (is_serial and len(body) < min(len(names), _CORNER - 1)):
        return None
    return Shape(body[0].line, names, None, len(names)) if forced or _looks_like_matrix(values) else None


def _without_header(table: Table, rows: list[Row], width: int, forced: bool) -> Shape | None:
    if len(rows[0].cells) < width or not _is_numeric(_values(rows[:1], int(width > 1), width)):
        return None
    firsts = [row.cells[0] for row in rows]
    start = int(not any(map(is_number, firsts)) and len(set(firsts)) == len(firsts) and width > 1)
    width = max(width, *map(_filled_width, rows), min(len(rows[0].cells), len(table.sample) + start))
    values = _values(rows, start, width)
    if not start and values[0][0] is None and rows[0].cells[0].lower() not in ("na", "nan"):
        return None
    if forced or _looks_like_matrix(values):
        return Shape(rows[0].line, [], 0 if start else None, width)
    is_square = len(table.sample) - table.sample.index(rows[0]) == width >= _MIN_SIZE
    is_full = not start and all(len(row.cells) >= width for row in rows) and None not in values[0]
    if (
        is_square
        and is_full
        and (width > _MAX_EDGE_COLUMNS or _is_hollow(values) or sum(r.count(0) for r in values) > width)
    ):
        cause = f"these {width} rows of {width} numbers may be a matrix or edges; give --format matrix or edgelist"
        raise table.source.error(cause, rows[0].line)
    return None


def _key(label: str) -> str:
    """What is left of a label that R has made a column name of: "New York" becomes New.York, and 7 becomes X7."""
    return re.sub(r"^[xv](?=\d)|[\W_]", "", label.casefold()) or label


def read(table: Table, shape: Shape, format: str | None) -> Built:
    """`format` is "matrix" or "biadjacency" if the user has said which."""
    source, size = table.source, shape.width - (shape.label_column is not None)
    labels = [label for label, _ in _rows(table, shape)]
    order = None if format == "biadjacency" else _row_order(source, shape, labels, size, format is not None)
    builder = Builder(source, "edges" if order is None else "entries")
    offset = len(labels) if order is None else 0
    builder.declare(offset + size)
    for row, (_, cells) in enumerate(_rows(table, shape)):
        u = row if order is None else order[row]
        for column in [column for column, cell in enumerate(cells) if cell and cell != "0"]:
            if offset + column != u or _value(cells[column]) is not None:  # the diagonal is often NA
                builder.add_entry(u, offset + column, _MARKS.get(cells[column].lower(), cells[column]))
    if order is None:
        titles = dict(enumerate([*labels, *shape.header]))
        return builder.build(titled(two_mode_ids(len(labels), size), titles))
    titles = dict(zip(order, labels)) if shape.label_column is not None else dict(enumerate(shape.header))
    return builder.build(titled(range(1, size + 1), titles))


def _rows(table: Table, shape: Shape) -> Iterator[tuple[str, list[str]]]:
    for cells in table.rows(shape.first_line):
        if len(cells) < shape.width or any(cells[shape.width :]):
            raise table.source.error(f"this row of the matrix has {len(cells)} cells, but it should have {shape.width}")
        del cells[shape.width :]
        yield "" if shape.label_column is None else cells.pop(shape.label_column), cells


def _row_order(source: Source, shape: Shape, labels: list[str], size: int, certain: bool) -> Sequence[int] | None:
    """The column that each row belongs to, or None if the rows and the columns are different things."""
    if shape.header and shape.label_column is not None and labels != shape.header:
        for key in (str, str.casefold, _key):
            column = {key(label): j for j, label in enumerate(shape.header)}
            order = [column.get(key(label), -1) for label in labels]
            if sorted(order) == list(range(size)):
                return order
        is_serial = all(re.fullmatch(r"[VX]?\d+", label) for label in shape.header) and len(labels) == size
        if max(order) < 0 and len(labels) != size and not certain:
            source.note("the rows and the columns have different labels, so they were read as a bipartite graph")
            return None
        if -1 in order and not (is_serial or (certain and max(order) < 0)):
            stranger = shown(labels[order.index(-1)])
            fix = "give --format matrix if row i is column i, or" if max(order) < 0 else "correct it, or give"
            raise source.error(f"the row {stranger} has no column of that name; {fix} --format biadjacency", 0)
        if len(labels) == size and -1 not in order:
            raise source.error("two rows of the matrix have the same label", 0)
    if len(labels) != size:
        cause = f"the matrix has {len(labels)} rows and {size} columns: data is missing"
        raise source.error(f"{cause}, or it needs --format biadjacency (rows joined to columns) or edgelist")
    return range(size)
