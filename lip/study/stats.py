"""What each plugin and each family of rows did in a solve."""

from dataclasses import asdict, astuple
from math import isfinite
from typing import Any

import minibc
from lip.study.tables import Table

_PLUGIN_COLUMNS = ("plugin", "calls", "cuts", "solutions", "seconds")
_FAMILY_COLUMNS = ("source", "family", "found", "added", "from pool", "aged out", "root gain", "all gain")


def statistics_text(statistics: minibc.Statistics) -> str:
    if not statistics.nodes:
        return "No statistics: no LP was solved."
    bound = _root_bound(statistics)
    totals = (
        f"Nodes: {statistics.nodes:,}. LP solves: {statistics.lp_solves:,}, with {statistics.lp_iterations:,} "
        f"iterations in {statistics.lp_seconds:.2f} s."
    ) + ("" if bound is None else f" Root bound: {bound:.3f}.")
    plugins = [(name, p.calls, p.cuts, p.solutions, p.seconds) for name, p in statistics.plugins.items()]
    families = [(*origin, *astuple(family)) for origin, family in statistics.families.items()]
    tables = (Table(_PLUGIN_COLUMNS, plugins), Table(_FAMILY_COLUMNS, families))
    return "\n\n".join([totals, *(table.markdown() for table in tables if table.rows)])


def statistics_json(statistics: minibc.Statistics) -> dict[str, Any]:
    return {
        "nodes": statistics.nodes,
        "lp_solves": statistics.lp_solves,
        "lp_iterations": statistics.lp_iterations,
        "lp_seconds": statistics.lp_seconds,
        "root_bound": _root_bound(statistics),
        "plugins": [{"name": name, **asdict(plugin)} for name, plugin in statistics.plugins.items()],
        "families": [{"source": s, "family": f, **asdict(rows)} for (s, f), rows in statistics.families.items()],
    }


def _root_bound(statistics: minibc.Statistics) -> float | None:
    bound = statistics.root_bound
    return bound if bound is not None and isfinite(bound) else None
