"""Pictures of one branch-and-cut search, from its trace. They suit any minibc model, in either sense."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import TYPE_CHECKING

import numpy as np

from lip.study.pictures.canvas import (
    BLUE,
    GREEN,
    GREY,
    MANY,
    ORANGE,
    PALE,
    RED,
    Target,
    colour,
    note,
    picture,
    short,
    whole_ticks,
)
from lip.study.traces import Record, Search

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OUTCOMES = {"branched": (GREY, "o"), "pruned": (BLUE, "o"), "infeasible": (RED, "X"), "solved": (GREEN, "*")}


def draw_bounds(search: Search, target: Target) -> None:
    bounds, bests = [], []
    for record in search.records:
        if record["event"] == "round" and record["depth"] == 0:
            bounds.append((record["seconds"], record["objective"]))
        elif record["event"] == "incumbent":
            bests.append((record["seconds"], record["objective"]))
        elif record["event"] == "node":
            bounds.append((record["seconds"], record["bound"]))
            bests.append((record["seconds"], record["best"]))
    end = max((seconds for seconds, _ in bounds + bests), default=0)
    with picture(target, 6.4, 3.6) as figure:
        axes = figure.add_subplot(xlabel="seconds", ylabel="objective", title=_title("Bound and incumbent", search))
        for name, series, shade in (("bound", bounds, BLUE), ("incumbent", bests, RED)):
            if known := [(seconds, value) for seconds, value in series if value is not None]:
                seconds, values = np.array([*known, (end, known[-1][1])]).T
                axes.step(seconds, values, where="post", color=shade, label=f"{name}, finally {values[-1]:.6g}")
                changes = np.flatnonzero(np.diff(values, prepend=np.inf))
                axes.plot(seconds[changes], values[changes], ".", color=shade, rasterized=len(changes) > MANY)
        axes.grid(axis="y", color="#eeeeee")
        axes.legend()


def draw_root(search: Search, target: Target) -> None:
    """Above, each round's gain as a bar, split by the rows that made it. Below, the rows that were added for it."""
    rounds = [record for record in search.events("round") if record["depth"] == 0]
    added: dict[str, Counter[int]] = defaultdict(Counter)
    for cut in search.events("cut"):
        if rounds and cut["node"] == rounds[0]["node"]:
            added[_origin(cut)][cut["round"] + 1] += 1
    with picture(target, 7.2, 4.8) as figure:
        above, below = figure.subplots(2, sharex=True, height_ratios=(5, 2))
        above.set(ylabel="LP bound", title=_title("The root bound, round by round", search))
        below.set(xlabel="round", ylabel="rows added")
        if not rounds:
            note(above, "no LP of the root was solved to its optimum")
            return
        _draw_rounds(above, below, rounds, added)
        whole_ticks(below.xaxis)
        whole_ticks(below.yaxis)
        figure.legend(loc="outside lower center", ncols=2)


def _draw_rounds(above: Axes, below: Axes, rounds: list[Record], added: dict[str, Counter[int]]) -> None:
    numbers, bounds = [r["round"] for r in rounds], np.array([r["objective"] for r in rounds], dtype=float)
    level = np.concatenate((bounds[:1], bounds[:-1]))
    direction, stacked = np.sign(bounds - level), Counter[int]()
    for index, (origin, counts) in enumerate(added.items()):
        gains = np.array([sum(g["gain"] for g in r["gains"] if _origin(g) == origin) for r in rounds])
        above.bar(numbers, direction * gains, bottom=level, color=colour(index))
        level = level + direction * gains
        label = f"{origin}: gain {gains.sum():.2f}, rows {counts.total()}"
        below.bar(
            list(counts), list(counts.values()), bottom=[stacked[r] for r in counts], color=colour(index), label=label
        )
        stacked += counts
    label = f"bound: from {bounds[0]:.2f} to {bounds[-1]:.2f}"
    above.plot(numbers, bounds, ".-", color="black", linewidth=0.8, markersize=4, label=label)
    above.use_sticky_edges = False


def draw_tree(search: Search, target: Target) -> None:
    nodes = {record["node"]: record for record in search.events("node")}
    across = _spread(nodes)
    size = float(np.clip(70 / np.sqrt(len(nodes) + 1), 1.5, 7))
    with picture(target, 7.2, 4.4) as figure:
        axes = figure.add_subplot(ylabel="depth", xticks=[], title=_title("The search tree", search))
        axes.spines["bottom"].set_visible(False)
        if not nodes:
            note(axes, "no node was finished")
            return
        x, y = [], []
        for number, node in nodes.items():
            if node["parent"] in nodes:
                x += [across[node["parent"]], across[number], np.nan]
                y += [nodes[node["parent"]]["depth"], node["depth"], np.nan]
        axes.plot(x, y, color=PALE, linewidth=size / 7, zorder=1, rasterized=len(nodes) > MANY)
        for outcome in dict.fromkeys(node["outcome"] for node in nodes.values()):
            shade, shape = _OUTCOMES.get(outcome, (ORANGE, "s"))
            own = np.array([(across[n], node["depth"]) for n, node in nodes.items() if node["outcome"] == outcome])
            label, width = f"{short(outcome)}: {len(own):,}", 11 if outcome == "solved" else size
            axes.plot(*own.T, shape, color=shade, ms=width, mew=0, label=label, rasterized=len(own) > MANY)
        axes.invert_yaxis()
        whole_ticks(axes.yaxis)
        for handle in figure.legend(loc="outside lower center", ncols=5).get_lines():
            handle.set_markersize(8)


def _spread(nodes: dict[int, Record]) -> dict[int, float]:
    """Leaves side by side, and each other node over the middle of its leaves. A child is listed after its parent."""
    leaves = Counter[int]()
    for number, node in reversed(nodes.items()):
        leaves[number] = max(leaves[number], 1)
        leaves[node["parent"]] += leaves[number]
    free: dict[int | None, int] = {None: 0}  # under each node, the first place that is not yet given out
    across = {}
    for number, node in nodes.items():
        parent = node["parent"] if node["parent"] in free else None
        free[number] = free[parent]
        free[parent] += leaves[number]
        across[number] = free[number] + leaves[number] / 2
    return across


def _origin(record: Record) -> str:
    source, family = short(record["source"]), short(record["family"])
    return family or source if record["source"] == "model" else f"{family} by {source}" if family else source


def _title(what: str, search: Search) -> str:
    return f"{what} ({short(search.caption, 60)})" if search.caption else what
