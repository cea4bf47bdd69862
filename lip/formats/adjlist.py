"""Adjacency lists: each row is a vertex and then its neighbours, as in `1 2 3` or `1: 2, 3`."""

import re

from lip.formats.builder import Builder, Built
from lip.formats.table import Table

_NAME = re.compile(r"[^\s,;\[\]]+")


def has_colons(table: Table) -> bool:
    return all(re.match(r"[^\s:]+ ?:( |$)", " ".join(row.cells[:2])) for row in table.sample)


def is_regular(table: Table) -> bool:
    """Whether rows that could be weighted edges are also the lists of a graph, with each edge at both its ends."""
    lists = {row.cells[0]: set(row.cells[1:]) for row in table.sample}
    if len(lists) < len(table.sample) or any(len(around) < 2 for around in lists.values()):
        return False
    return all(u != v and u in lists.get(v, ()) for u, around in lists.items() for v in around)


def read(table: Table) -> Built:
    builder, colons = Builder(table.source, "entries"), has_colons(table)
    for cells in table.rows():
        if colons:
            first, _, rest = " ".join(cells).partition(":")
            cells = [first.strip(), *_NAME.findall(rest)]
        u, *around = (builder.vertex(name) for name in cells if name)
        for v in around:
            builder.add(u, v)
    graph, dropped = builder.build()
    return graph, dropped._replace(directions=False)  # writers differ in listing an edge at one end or at both
