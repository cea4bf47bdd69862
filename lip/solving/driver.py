"""The outer loop: give each piece its turn, within the limits, and report and save on the way."""

from math import inf

from lip.problem import NO_VALUE, Problem
from lip.reductions.blockwise import solve_blockwise
from lip.reductions.piece import Answer, Piece
from lip.result import Progress
from lip.settings import OUR_METHODS
from lip.solving.attempt import Attempt, Steps
from lip.solving.bounds import counting_bound
from lip.solving.checkpoint import Checkpoint, fingerprint
from lip.solving.context import Context
from lip.solving.strategies import steps_for

FIRST_TURN = 1.0
GROWTH = 3.0
"""While several pieces are hard, each gets this much work in all by the first pass, and this many times more by each
later one. So none starves the others, and a piece that a long path elsewhere makes irrelevant is soon dropped."""

WORTH_KEEPING = 0.02
"""A piece that took less work is solved again in each pass and after each restart."""

REPORT_INTERVAL = 0.1


class Driver:
    def __init__(self, problem: Problem, context: Context) -> None:
        self._problem, self._context = problem, context
        settings = context.settings
        self._checkpoint = None
        if settings.checkpoint is not None:
            self._checkpoint = Checkpoint(settings.checkpoint, problem, settings.checkpoint_interval)
        self._kept: dict[str, tuple[Attempt, Steps]] = {}
        self._met: set[str] = set()
        self._turn, self._unfinished = FIRST_TURN, False
        self._next_report = 0.0

    def solve(self) -> Answer:
        problem, checkpoint = self._problem, self._checkpoint
        path = checkpoint.path if checkpoint else ()
        answer = Answer(path, problem.value(path) if path else NO_VALUE, counting_bound(problem))
        while answer.value < answer.bound:
            self._unfinished, self._met = False, set()
            answer = self._one_pass(answer)
            if checkpoint:
                checkpoint.path = answer.path
            if not self._unfinished or self._context.limit():
                break
            self._kept = {key: kept for key, kept in self._kept.items() if key in self._met}
            self._turn *= GROWTH
        self._save()
        return answer

    def _one_pass(self, known: Answer) -> Answer:
        context = self._context
        if context.settings.method in OUR_METHODS and "reductions" not in context.settings.without:
            context.ran["reductions"] = None
            return solve_blockwise(self._problem, known, self._solve_piece, lambda: context.limit() is not None)
        found = self._solve_piece(Piece(self._problem, known.value, True, lambda value, bound: (value, bound)))
        return found if found.value > known.value else known._replace(bound=found.bound)

    def _solve_piece(self, piece: Piece) -> Answer:
        key = fingerprint(piece.problem)
        self._met.add(key)
        attempt, steps = self._kept[key] = self._attempt_at(piece, key)
        turn = inf if piece.last and not self._unfinished else self._turn
        while not attempt.solved and not self._context.limit():
            if attempt.work > turn:
                self._unfinished = True
                break
            if next(steps, False) is False:
                break
            self._between_steps(piece, attempt)
        attempt.ensure_solution()
        if attempt.work < WORTH_KEEPING and not piece.last:
            del self._kept[key]
        return attempt.answer()

    def _attempt_at(self, piece: Piece, key: str) -> tuple[Attempt, Steps]:
        """Carry on with an equal piece, unless that was pruned by a floor that this one does not have."""
        if key in self._kept:
            attempt = self._kept[key][0]
            if attempt.incumbent.value <= max(piece.floor, attempt.answer().value):
                attempt.incumbent.value = max(attempt.incumbent.value, piece.floor)
                return self._kept[key]
        saved = self._checkpoint.pieces.get(key) if self._checkpoint else None
        attempt = Attempt(piece.problem, piece.floor, self._context, saved)
        return attempt, steps_for(attempt, piece.last)

    def _between_steps(self, piece: Piece, attempt: Attempt) -> None:
        context = self._context
        if context.settings.progress and (seconds := context.deadline.elapsed) >= self._next_report:
            self._next_report = seconds + REPORT_INTERVAL
            length, bound = piece.overall(attempt.incumbent.value, attempt.bound())
            context.settings.progress(Progress(seconds, context.nodes, max(length, 0), max(bound, length, 0)))
        if self._checkpoint and self._checkpoint.file.due:
            self._save()

    def _save(self) -> None:
        def state() -> object:
            assert checkpoint
            checkpoint.pieces.update({key: attempt.state() for key, (attempt, _) in self._kept.items()})
            return checkpoint.state()

        if checkpoint := self._checkpoint:
            checkpoint.file.write(state)
