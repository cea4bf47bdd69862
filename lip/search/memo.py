"""Enumeration one node at a time, cut down to what the path can still reach, and memoised. Best on small graphs."""

from collections.abc import Sequence

from lip.problem import NO_VALUE, Incumbent, Problem
from lip.prover import Task
from lip.search.codes import from_tasks, to_tasks
from lip.search.tree import Node, Tree

MEMO_BYTES = 100_000_000
"""When the memo outgrows this, it starts afresh."""
ENTRY_BYTES = 250
"""The size of an entry of the memo, apart from the bits of its three sets."""

# Work is counted in visits: a visit is one vertex reached by a flood.
VISIT_WORK = 2.5e-7
CHILD_VISITS = 10
STEP_VISITS = 8000
VERTICES_TO_DOUBLE = 1500
"""Sets of this many vertices make every operation twice as slow."""


class MemoSearch:
    """A `Prover` that costs next to nothing to start."""

    def __init__(self, problem: Problem, incumbent: Incumbent) -> None:
        self.nodes = 0
        self._incumbent = incumbent
        self._tree = Tree(problem)
        self._stack = [self._tree.whole()]
        self._longest: dict[tuple[int, int, int, int, int], int] = {}
        """For each prospect (front, back, free, near, far), the longest path that has had it."""
        self._capacity = MEMO_BYTES // (ENTRY_BYTES + problem.graph.num_vertices // 2)
        self._slowdown = 1 + problem.graph.num_vertices / VERTICES_TO_DOUBLE
        self._visits = 0

    @property
    def work(self) -> float:
        return self._visits * self._slowdown * VISIT_WORK

    def step(self) -> bool:
        tree, stack, incumbent = self._tree, self._stack, self._incumbent
        pause = self._visits + STEP_VISITS / self._slowdown
        while stack and self._visits < pause:
            node = stack.pop()
            if node.bound <= incumbent.value:
                continue
            self.nodes += 1
            self._visits += CHILD_VISITS * (1 + node.front.bit_count() if node.length >= tree.opening else 2)
            if node.length + node.near + node.far > incumbent.value:
                incumbent.offer(tree.path(node))
                self._visits += node.length
            if node.length >= tree.opening and node.front & (
                node.front - 1
            ):  # a forced move is cheaper made than judged
                node = self._narrowed(node)
                if node.bound <= incumbent.value or self._dominated(node):
                    continue
            stack += tree.children(node, incumbent.value)
        return bool(stack)

    def bound(self) -> int:
        return max([NO_VALUE, *(node.bound for node in self._stack)])

    def tasks(self) -> list[Task]:
        return to_tasks(self._tree, self._stack, self._incumbent.value)

    def load(self, tasks: Sequence[Task]) -> None:
        self._stack = from_tasks(self._tree, tasks)
        self._longest.clear()  # some of its nodes were left unfinished

    def _dominated(self, node: Node) -> bool:
        """Whether a path at least as long has had the same prospect. If not, this one is remembered."""
        prospect = (node.front, node.back, node.free, node.near, node.far)
        if self._longest.get(prospect, -1) >= node.length:
            return True
        if len(self._longest) >= self._capacity:
            self._longest.clear()
        self._longest[prospect] = node.length
        return False

    def _narrowed(self, node: Node) -> Node:
        """`node` without the free vertices that it cannot reach, and with the bound on its descendants that follows."""
        tree = self._tree
        bound, front, back, free, length, near, far, trail = node
        once, twice = self._flood(self._touched(front), 0, free)
        ahead = once & free
        behind = self._touched(back)
        if tree.closing:
            free = ahead & (twice | behind)
            limit = length + free.bit_count() + 2 + far if behind & (free | front) else NO_VALUE
            return Node(min(bound, limit), front, back, free, length, near, far, trail)
        tail = tree.longest_tail(front | ahead)
        limit = length + 1 + _usable(ahead, twice, 1) + max(near, tail)  # the most that this arm can be worth
        if back:
            once, twice = self._flood(once | behind, twice | once & behind, free ^ ahead)
            free &= once
            both = length + 2 + _usable(free, twice, 2) + max(near, tail) + max(far, tree.longest_tail(back | free))
            limit = min(both, limit + max(limit, far))
        else:
            free, limit = ahead, limit + far
        return Node(min(bound, limit), front, back, free, length, near, far, trail)

    def _touched(self, vertices: int) -> int:
        around, touched = self._tree.around, 0
        while vertices:
            v = vertices.bit_length() - 1
            vertices ^= 1 << v
            touched |= around[v]
        return touched

    def _flood(self, once: int, twice: int, dry: int) -> tuple[int, int]:
        """Spread from `once` through `dry`. Returns the vertices touched at least once, and at least twice."""
        around = self._tree.around
        while wave := once & dry:
            dry ^= wave
            self._visits += wave.bit_count()
            while wave:
                v = wave.bit_length() - 1
                wave ^= 1 << v
                twice |= once & around[v]
                once |= around[v]
        return once, twice


def _usable(reached: int, twice: int, ends: int) -> int:
    """How many of `reached` a path can take: one with a single neighbour left can only be an end."""
    return min(reached.bit_count(), (reached & twice).bit_count() + ends)
