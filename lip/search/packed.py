"""Many nodes of the enumeration tree as rows of numpy arrays, bounded and expanded all at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lip.search.tree import TURN, UNFINISHED, Node, Tree

Array = NDArray[Any]

FRONT, BACK, FREE, UNTAKEN = range(4)
"""The sets of a row. UNTAKEN lacks only the vertices that the row has taken since it was packed."""
BOUND, LENGTH, NEAR, FAR, SEED = range(5)
"""The numbers of a row. SEED is the caller's, and is handed down to the children."""

PRICES = (3, 4)
"""The edge bound holds for any price; these two get nearly all that the best one would."""
REGION_SLACK = 1.15
"""A region is reused until it is this many times larger than needed."""


def packable(node: Node) -> bool:
    """Whether the root and, if there is a choice, the side of the first arm are settled."""
    return node.length >= 0 and not node.front & node.back


class Rows(NamedTuple):
    sets: Array
    """Bytes, indexed by row, set, and vertex // 8."""
    numbers: Array

    @property
    def size(self) -> int:
        return len(self.numbers)

    def part(self, which: slice | Array) -> Rows:
        if isinstance(which, slice):
            return Rows(self.sets[which], self.numbers[which])
        return Rows(self.sets.take(which, axis=0), self.numbers.take(which, axis=0))


class Region:
    """The vertices that the rows of a batch can still use. Rows share the start of their paths, so these are few."""

    def __init__(self, adjacency: csr_array[Any], tails: Array, inside: Array) -> None:
        self.inside = inside
        self.vertices = np.flatnonzero(inside)
        self.position = np.cumsum(inside) - 1
        self.matrix = adjacency[self.vertices][:, self.vertices]
        self.tails = tails[self.vertices, None]
        self.has_tails = bool(self.tails.any())
        self._byte, self._bit = self.vertices >> 3, (1 << (self.vertices & 7)).astype(np.uint8)[:, None]
        self._count = np.uint8 if np.diff(self.matrix.indptr).max(initial=0) < 255 else np.uint16
        self.sum_type = np.int16 if self.matrix.nnz + 16 * len(self.vertices) < 2**14 else np.int32

    def unpack(self, sets: Array) -> Array:
        """Packed sets as a table of flags, with a line for each vertex and a column for each set."""
        flags: Array = np.ascontiguousarray(sets.T).take(self._byte, axis=0)
        flags &= self._bit
        return flags != 0

    def degrees(self, flags: Array) -> Array:
        """How many neighbours each vertex has in each set. Several counts share a word, and none overflows."""
        counts = flags.view(np.uint8).astype(self._count, copy=False)
        return (self.matrix @ counts.view(np.uint16)).view(self._count)

    def total(self, table: Array) -> Array:
        if table.dtype == bool and len(table) < 256:
            return np.add.reduce(table.view(np.uint8), axis=0, dtype=np.uint8).astype(self.sum_type)
        return np.add.reduce(table, axis=0, dtype=self.sum_type)


class Expander:
    """`Tree.children` for rows, with a stronger bound."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        size = len(tree.original)
        self.width = 8 * -(-size // 64)
        """Bytes to a set."""
        u, v = np.argsort(tree.original)[tree.problem.graph.edges + 1].T
        ones = np.ones(2 * len(u), dtype=np.uint16)
        self.adjacency = csr_array((ones, (np.r_[u, v], np.r_[v, u])), shape=(size, size))
        self._tails = np.array(tree.tails, dtype=np.int32)
        self._region: Region | None = None
        self._masks = np.zeros((size, 4, self.width), dtype=np.uint8)
        """What each move keeps of a row's sets. Filled on demand, so that a large graph pays only for what it uses."""
        self._has_mask = np.zeros(size, dtype=bool)

    def pack(self, nodes: Sequence[Node], first_seed: int = 0) -> Rows:
        everything = (1 << 8 * self.width) - 1
        sets = self._bytes([vertices for node in nodes for vertices in (node.front, node.back, node.free, everything)])
        numbers = [(node.bound, node.length, node.near, node.far, seed) for seed, node in enumerate(nodes, first_seed)]
        return Rows(sets, np.array(numbers, dtype=np.int32).reshape(-1, 5))

    def region(self, rows: Rows) -> Region:
        union = _union(rows.sets)
        used = np.unpackbits(union[FRONT] | union[BACK] | union[FREE], count=len(self._tails), bitorder="little") > 0
        used[TURN] = True
        old = self._region
        if old is None or (used > old.inside).any() or len(old.vertices) > REGION_SLACK * np.count_nonzero(used):
            old = self._region = Region(self.adjacency, self._tails, used)
        return old

    def children(self, rows: Rows, region: Region, best: int) -> Rows:
        """The children that may beat `best`, in the order of `Tree.children` and of their parents."""
        if rows.size % 2:  # counts are added two at a time
            rows = rows.part(np.r_[0, : rows.size])
            rows.numbers[0, BOUND] = best
        bound, length, near, far, _ = np.ascontiguousarray(rows.numbers.T)
        front, back, free = (region.unpack(rows.sets[:, which]) for which in (FRONT, BACK, FREE))
        has_front, has_back = front.any(axis=0), back.any(axis=0)

        degree = region.degrees(free)
        ways = degree + (region.degrees(front) > 0) + (region.degrees(back) > 0)
        inner = free & (ways > 1)
        arms = has_front.astype(np.int32) + has_back
        base = length + arms + far
        if not self.tree.closing:
            base += np.minimum(arms, region.total(free & (ways == 1)))
            tail = ((front | back | free) * region.tails).max(axis=0) if region.has_tails else 0
            base += np.maximum(near, tail) + has_back * np.maximum(0, tail - far)
        inner_degree, inner_count = region.degrees(inner), region.total(inner)
        bound = np.minimum(bound, base + _forest_bound(region, inner, inner_degree, inner_count))
        alive = np.flatnonzero((bound > best) & (arms == 2 if self.tree.closing else arms > 0))

        moves = rows.sets.take(alive, axis=0)[:, FRONT].copy()
        if not self.tree.closing:
            moves[:, 0] |= (has_back & (2 * (length + near) > best))[alive]
        parent, move = _set_bits(moves)
        parent = alive[parent]
        cell = region.position[move] * rows.size + parent
        # Of the neighbours of the vertex taken, only one can follow it.
        limit = (base + inner_count)[parent] - np.maximum(inner_degree.take(cell), 1) + 1
        limit = np.minimum(limit, bound[parent])
        keep = np.flatnonzero(limit > best)
        return self._play(rows, parent[keep], move[keep], limit[keep])

    def _play(self, rows: Rows, parent: Array, move: Array, bound: Array) -> Rows:
        self._fill_masks(move)
        sets, numbers = rows.part(parent)
        whole = sets.view(f"V{self.width}")[:, :, 0]
        masks = self._masks.take(move, axis=0)
        near = self._tails[move]
        if self.tree.closing:
            near = np.where(_occupied(sets[:, BACK].view(np.uint64) & masks[:, FRONT].view(np.uint64)), 1, UNFINISHED)
        turns = np.flatnonzero(move == TURN)
        whole[:, FRONT] = whole[:, FREE]
        whole[turns, FRONT] = whole[turns, BACK]
        sets &= masks
        near[turns], numbers[turns, FAR] = numbers[turns, FAR], numbers[turns, NEAR]
        numbers[:, BOUND], numbers[:, NEAR] = bound, near
        numbers[:, LENGTH] += move != TURN
        return Rows(sets, numbers)

    def _fill_masks(self, moves: Array) -> None:
        for v in set(moves[~self._has_mask[moves]].tolist()):
            everything, around, itself = (1 << 8 * self.width) - 1, self.tree.around[v], 1 << v
            kept = [around, everything ^ around ^ itself, everything ^ around, everything ^ itself]
            self._masks[v] = self._bytes([everything, 0, everything, everything ^ itself] if v == TURN else kept)[0]
            self._has_mask[v] = True

    def _bytes(self, sets: Sequence[int]) -> Array:
        joined = b"".join(vertices.to_bytes(self.width, "little") for vertices in sets)
        return np.frombuffer(joined, dtype=np.uint8).reshape(-1, 4, self.width)


def _forest_bound(region: Region, inner: Array, degree: Array, count: Array) -> Array:
    """The most vertices of `inner` that can induce a set of paths.

    If k >= 1 of them do, their degrees d sum to at most m + k - 1, where m counts the edges of `inner`. So for any
    price p, k p <= m - 1 + the sum over all of `inner` of max(0, p + 1 - d).
    """
    degree = degree * inner.view(np.uint8)
    edges = region.total(degree) // 2
    bound = count
    for price in PRICES:
        capped = region.total(np.minimum(degree, np.full(degree.shape[1], price + 1, dtype=degree.dtype)))
        bound = np.minimum(bound, np.maximum(edges - 1 + (price + 1) * count - capped, 0) // price)
    return bound


def _union(sets: Array) -> Array:
    """The bitwise or of all rows, by folding in half: numpy is slow to reduce along a narrow array."""
    while len(sets) > 16:
        half = (len(sets) + 1) // 2
        sets = sets[:half] | sets[-half:]
    return np.bitwise_or.reduce(sets, axis=0)


def _occupied(words: Array) -> Array:
    return np.ascontiguousarray(words.T).any(axis=0)


def _set_bits(sets: Array) -> tuple[Array, Array]:
    """The row and the position of every set bit, in ascending order."""
    flat = sets.ravel()
    filled = np.flatnonzero(flat != 0)
    bits = np.flatnonzero(np.unpackbits(flat[filled], bitorder="little").view(bool))
    place = filled[bits >> 3] << 3 | bits & 7
    row = place // (8 * sets.shape[1])
    return row, place - row * (8 * sets.shape[1])
