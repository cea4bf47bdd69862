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

PRICE = 4
"""The edge bound holds for any price. This one gets nearly all that the best would, on sparse and dense graphs."""
MIN_WEIGHT = 2
"""With less, a neighbour in the front would count as much as a free one."""
WORKING_BYTES = 16_000_000
"""Once it has freed a block this large, glibc stops handing the tables of each batch back to the system."""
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
    """The vertices that a batch can still use. Its rows share the start of their paths, so these are few.

    Its tables have a line for each vertex and a column for each row. The vertices that may be free come first.
    """

    def __init__(self, adjacency: csr_array[Any], tails: Array, free: Array, used: Array) -> None:
        self.free, self.used = free, used
        core = np.flatnonzero(free)
        self.vertices = np.concatenate([core, np.flatnonzero(used > free)])
        self.line = np.where(free, np.cumsum(free) - 1, TURN)
        self.matrix = adjacency[core][:, self.vertices]
        self.core_matrix = self.matrix[:, : len(core)]
        self.tails = tails[self.vertices, None]
        self.max_degree = max(2, int(np.diff(self.matrix.indptr).max()))
        self.count_type = np.min_scalar_type(MIN_WEIGHT * self.max_degree)
        self.sum_type = np.int16 if self.matrix.nnz + 16 * len(self.vertices) < 2**14 else np.int32
        self._byte, self._bit = self.vertices >> 3, (1 << (self.vertices & 7)).astype(np.uint8)[:, None]

    def fits(self, free: Array, used: Array) -> bool:
        covers = not (free > self.free).any() and not (used > self.used).any()
        return covers and self.matrix.shape[0] <= REGION_SLACK * np.count_nonzero(free)

    def unpack(self, lines: Array, count: int | None = None) -> Array:
        """Flags for the first `count` vertices, from sets with a line for each byte."""
        flags: Array = lines.take(self._byte[:count], axis=0)
        flags &= self._bit[:count]
        return np.not_equal(flags, 0, out=flags.view(bool)).view(np.uint8)

    def neighbour_sums(self, table: Array) -> Array:
        """For each vertex that may be free, the sum of `table` over its neighbours."""
        matrix = self.matrix if len(table) == len(self.vertices) else self.core_matrix
        if self.count_type == np.uint8:  # scipy is faster on pairs of bytes, and no sum overflows into the next
            return (matrix @ table.view(np.uint16)).view(np.uint8)
        return matrix @ table.astype(self.count_type, copy=False)

    def count(self, flags: Array) -> Array:
        return np.add.reduce(flags, axis=0, dtype=np.min_scalar_type(len(flags))).astype(self.sum_type)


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
        np.empty(WORKING_BYTES, dtype=np.uint8)

    def pack(self, nodes: Sequence[Node], first_seed: int = 0) -> Rows:
        everything = (1 << 8 * self.width) - 1
        sets = self._bytes([vertices for node in nodes for vertices in (node.front, node.back, node.free, everything)])
        numbers = [(node.bound, node.length, node.near, node.far, seed) for seed, node in enumerate(nodes, first_seed)]
        return Rows(sets, np.array(numbers, dtype=np.int32).reshape(-1, 5))

    def region(self, rows: Rows) -> Region:
        union = _union(rows.sets)
        front, back, free, _ = np.unpackbits(union, axis=1, count=len(self._tails), bitorder="little").view(bool)
        free[TURN] = True  # a line of zeros, for the moves that have no line of their own
        used = front | back | free
        if self._region is None or not self._region.fits(free, used):
            self._region = Region(self.adjacency, self._tails, free, used)
        return self._region

    def children(self, rows: Rows, region: Region, best: int) -> Rows:
        """The children that may beat `best`, in the order of `Tree.children` and of their parents."""
        if rows.size % 2:  # see `Region.neighbour_sums`
            rows = rows.part(np.r_[0, : rows.size])
            rows.numbers[0, BOUND] = best
        bound, length, near, far, _ = np.ascontiguousarray(rows.numbers.T)
        front, back, free = np.ascontiguousarray(rows.sets[:, :UNTAKEN].transpose(1, 2, 0))
        has_back = back.any(axis=0)
        arms = front.any(axis=0).astype(np.int32) + has_back
        inner, ends = _inner_and_ends(region, front | back, free)
        count, degree = region.count(inner), region.neighbour_sums(inner)

        base = length + arms + far  # all but the inner vertices
        if self.tree.closing:
            base += (count == 0) & (ends > 0)  # a single vertex may join the front to the back
        else:
            tail = (region.unpack(front | back | free) * region.tails).max(axis=0) if region.tails.any() else 0
            base += np.minimum(arms, ends) + np.maximum(near, tail) + has_back * np.maximum(0, tail - far)
        bound = np.minimum(bound, base + np.minimum(count, _forest_bound(region, inner, degree)))
        alive = np.flatnonzero((bound > best) & (arms > self.tree.closing))

        moves = rows.sets.take(alive, axis=0)[:, FRONT].copy()
        if not self.tree.closing:
            moves[:, 0] |= (has_back & (2 * (length + near) > best))[alive]
        parent, move = _set_bits(moves)
        parent = alive[parent]
        lost = degree.take(region.line[move] * rows.size + parent)  # the move's neighbours, of which one can follow it
        limit = np.minimum(bound[parent], (base + count + 1)[parent] - lost)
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


def _inner_and_ends(region: Region, first: Array, free: Array) -> tuple[Array, Array]:
    """Flags for the free vertices that a path can pass through, and the number that it can only end at.

    To be passed through, a vertex needs a free neighbour and one more, which may be among the `first` of an arm. One
    product tells, in which a free neighbour weighs as much as can be afforded and any other weighs 1.
    """
    weight = np.iinfo(region.count_type).max // region.max_degree
    flags = region.unpack(free, region.matrix.shape[0])
    weights = region.unpack(first).astype(region.count_type, copy=False)
    weights[: len(flags)] += flags * region.count_type.type(weight)
    ways = region.neighbour_sums(weights)
    ways *= flags
    inner = (ways > weight).view(np.uint8)
    return inner, region.count((ways > 0).view(np.uint8) - inner)


def _forest_bound(region: Region, inner: Array, degree: Array) -> Array:
    """The most vertices of `inner` that can induce a set of paths.

    If k >= 1 of them do, their degrees d sum to at most m + k - 1, where m counts the edges of `inner`. So for any
    price p, k p <= m - 1 + the sum over all of `inner` of max(0, p + 1 - d), which is the sum of max(d, p + 1) - d/2,
    less 1.
    """
    price = min(PRICE, region.max_degree - 1)
    terms = np.maximum(degree, np.full(degree.shape[1], price + 1, dtype=degree.dtype))  # a scalar is 10 times slower
    terms += terms
    terms -= degree
    terms *= inner
    return np.maximum(np.add.reduce(terms, axis=0, dtype=region.sum_type) - 2, 0) // (2 * price)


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
