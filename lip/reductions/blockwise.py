"""Solving a graph block by block.

A path that leaves a block never returns, and what it does beyond a cut vertex has no chord to what it did before.
So all that hangs from a vertex can be replaced by one number, the longest way out: its tail. Pendant trees are the
case in which the blocks are bridges. A cycle lies within one block.
"""

from collections.abc import Callable, Sequence
from heapq import nlargest

from lip.graph.blocks import blocks, components
from lip.problem import NO_VALUE, Problem
from lip.reductions.block import solve_block
from lip.reductions.piece import Answer, Piece, Solve


def solve_blockwise(problem: Problem, known: Answer, solve: Solve, hurry: Callable[[], bool]) -> Answer:
    """One pass over a problem without tails, to improve on `known`. Takes linear time once `hurry` is true."""
    work = _Pass(problem, known, solve, hurry)
    if problem.cycle:
        work.longest_cycle()
    elif problem.source is None:
        work.longest_path()
    elif problem.target is None:
        work.longest_from(problem.source)
    else:
        work.longest_between(problem.source, problem.target)
    return work.answer()


class _Pass:
    def __init__(self, problem: Problem, known: Answer, solve: Solve, hurry: Callable[[], bool]) -> None:
        self._problem, self._graph, self._known, self._solve, self._hurry = problem, problem.graph, known, solve, hurry
        self._tail = [0] * problem.graph.num_vertices
        self._exit: dict[int, Sequence[int]] = {}  # how a vertex's tail starts; it goes on with its last vertex's tail
        self._value = known.value
        self._best: tuple[Sequence[int], int | None] | None = None  # a path to extend by tails, but for one vertex's
        self._bound = known.value  # on all that is done, were the tails exact
        self._doubt = 0  # by how much the tails together may be too short
        self._todo = 0  # vertices in the blocks that are still to come

    def longest_path(self) -> None:
        """The largest block comes last, so that it needs solving only once and has the rest of the time."""
        self._todo = self._graph.num_vertices
        for component in reversed(components(self._graph)):
            todo = self._todo - len(component)
            if len(component) - 1 > max(self._value, 0):
                *sides, main = self._largest_last(component)
                for block in sides:
                    self._hang(block, free_paths=True)
                self._todo = todo + len(main) - 1
                self._consider(main, top=None)
            self._todo = todo

    def longest_from(self, source: int) -> None:
        found = blocks(self._graph, source)
        self._todo = sum(len(block) - 1 for block in found)
        for block in found:
            self._hang(block, free_paths=False)
        if found:
            self._note(self._exit[source], self._tail[source], self._tail[source], source)

    def longest_between(self, source: int, target: int) -> None:
        """Only the blocks on the way matter, and each can be crossed on its own."""
        legs, v = [], target
        for block in blocks(self._graph, source):
            if v in block[1:]:
                legs.append((block, v))
                v = block[0]
        self._todo = sum(len(block) - 1 for block, _ in legs)
        crossings = {}
        for block, end in sorted(legs, key=lambda leg: len(leg[0])):
            crossings[end] = answer = self._from_top(block, end)
            self._doubt += answer.bound  # so that progress reports count the legs that are done
        if legs:
            path = [source, *(v for _, end in reversed(legs) for v in crossings[end].path[1:])]
            bound, self._doubt = self._doubt, 0
            self._note(path, len(path) - 1, bound, None)

    def longest_cycle(self) -> None:
        found = [block for part in components(self._graph) for block in blocks(self._graph, part[0]) if len(block) > 2]
        self._todo = sum(len(block) - 1 for block in found)
        for block in sorted(found, key=len):
            self._consider(block, top=None)
            self._todo -= len(block) - 1

    def answer(self) -> Answer:
        bound = min(self._known.bound, max(self._value, self._bound + self._doubt))
        if self._best is None:
            return self._known._replace(bound=bound)
        core, top = self._best
        before, after = (self._tail_path(v) if v != top else [] for v in (core[0], core[-1]))
        return Answer([*reversed(before), *core, *after], self._value, bound)

    def _largest_last(self, component: list[int]) -> list[list[int]]:
        """The blocks, rooted in the largest one."""
        root = max(component, key=lambda v: len(self._graph.neighbours[v]))
        found = blocks(self._graph, root)
        main = max(found, key=lambda block: (len(block), block[0] == root))
        if main[0] != root:
            members, found = set(main), blocks(self._graph, main[0])
            main = next(block for block in found if len(block) == len(members) and members.issuperset(block))
        return [*(block for block in found if block is not main), main]

    def _hang(self, block: list[int], free_paths: bool) -> None:
        """Turn a block, whose other vertices have their tails, into a tail of its top vertex."""
        top = block[0]
        if free_paths and len(block) > 2:
            self._consider(block, top)
        arm = self._from_top(block, None)
        self._doubt += arm.bound - arm.value
        self._bound = max(self._bound, arm.value)
        if free_paths:  # down this block, and down the best earlier one at the same vertex
            joined = arm.value + self._tail[top]
            if joined > self._value:
                other = self._exit.get(top, [top])
                self._note([*reversed(other), *arm.path[1:]], joined, joined, top)
        if arm.value > self._tail[top]:
            self._tail[top], self._exit[top] = arm.value, arm.path

    def _consider(self, block: list[int], top: int | None) -> None:
        """The solutions that use an edge of this block and nothing beyond `top`."""
        tails = [0 if v == top else self._tail[v] for v in block]
        most = len(block) if self._problem.cycle else max(1, len(block) - 2) + sum(nlargest(2, tails))
        if len(block) <= 3 and not self._problem.cycle:  # a bridge or a triangle: one edge, between the longest tails
            self._note([v for _, v in nlargest(2, zip(tails, block))], most, most, top)
        elif most > self._value and self._hurry() and self._todo >= len(block) and self._value != NO_VALUE:
            self._bound = max(self._bound, most)
        elif most > self._value:
            problem = Problem(self._graph.subgraph(block), tails, cycle=self._problem.cycle)
            answer = self._ask(block, problem, self._value)
            self._note(answer.path, answer.value, answer.bound, top)

    def _from_top(self, block: list[int], target: int | None) -> Answer:
        """The best path through a block from its top vertex: to `target`, or else to anywhere and down its tail."""
        if len(block) <= 3:
            end = max(block[1:], key=self._tail.__getitem__) if target is None else target
            answer = Answer([block[0], end], 1 + self._tail[end], 1 + self._tail[end])
        elif self._hurry() and len(block) <= _SMALL:
            answer = self._shortest(block, target)
        else:
            tails, place = [0, *(self._tail[v] for v in block[1:])], None if target is None else block.index(target)
            answer = self._ask(block, Problem(self._graph.subgraph(block), tails, 0, place), NO_VALUE)
        self._todo -= len(block) - 1
        return answer

    def _shortest(self, block: list[int], target: int | None) -> Answer:
        """A shortest path is induced, and the quickest to find."""
        paths, queue = {block[0]: [block[0]]}, [block[0]]
        members = set(block)
        for v in queue:
            for w in set(self._graph.neighbours_among(v, members)).difference(paths):
                paths[w] = [*paths[v], w]
                queue.append(w)
        end = max(block[1:], key=lambda v: len(paths[v]) + self._tail[v]) if target is None else target
        most = len(block) - 2 + max(self._tail[v] for v in block[1:])
        return Answer(paths[end], len(paths[end]) - 1 + self._tail[end], most)

    def _ask(self, block: list[int], problem: Problem, floor: int) -> Answer:
        later = max(0, self._todo - (len(block) - 1))
        alone = problem.source is None and (not later or problem.cycle)  # nothing will be added to its value

        def overall(value: int, bound: int) -> tuple[int, int]:
            combined = max(self._bound, bound, later) if alone else max(self._bound, 0) + bound + later
            return max(self._value, value), min(self._known.bound, combined + self._doubt)

        answer = solve_block(Piece(problem, floor, not later, overall), self._solve, self._hurry())
        return answer._replace(path=[block[v] for v in answer.path])

    def _note(self, core: Sequence[int], value: int, bound: int, top: int | None) -> None:
        self._bound = max(self._bound, bound)
        if value > self._value:
            self._value, self._best = value, (core, top)

    def _tail_path(self, v: int) -> list[int]:
        path = [v]
        while path[-1] in self._exit:
            path += self._exit[path[-1]][1:]
        return path[1:]


_SMALL = 50  # a larger block is worth a greedy path even in a hurry
