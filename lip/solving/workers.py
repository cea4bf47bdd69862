"""The executor that a solve's work goes to: the caller's own, or a local pool of processes."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any, TypeVar

T = TypeVar("T")


class Workers:
    """Runs `count` calls at a time. A local pool starts on first use and again after a worker is lost.

    Local workers end as soon as this is closed or the process dies, even by SIGKILL. A given executor is left open.
    """

    def __init__(self, count: int, executor: Executor | None = None) -> None:
        self.count, self._given = count, executor
        self._pool: ProcessPoolExecutor | None = None
        self._lifeline: tuple[Connection, Connection] | None = None

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        """Like `Executor.submit`, but a broken executor shows as a failed future."""
        try:
            if self._given is not None:
                return self._given.submit(function, *arguments)
            with _children_deaf_to_ctrl_c():
                try:
                    return self._local_pool().submit(function, *arguments)
                except BrokenExecutor:
                    self.close()
                    return self._local_pool().submit(function, *arguments)
        except BrokenExecutor as error:
            failed: Future[T] = Future()
            failed.set_exception(error)
            return failed

    def close(self) -> None:
        for end in self._lifeline or ():
            end.close()
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        self._pool = self._lifeline = None

    def _local_pool(self) -> ProcessPoolExecutor:
        if self._pool is None:
            spawn = multiprocessing.get_context("spawn")  # a fork would copy the state of HiGHS's threads
            self._lifeline = spawn.Pipe(duplex=False)
            self._pool = ProcessPoolExecutor(self.count, spawn, _start_worker, (self._lifeline[0],))
        return self._pool


def _start_worker(lifeline: Connection) -> None:
    def exit_when_cut() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_when_cut, daemon=True).start()


@contextmanager
def _children_deaf_to_ctrl_c() -> Iterator[None]:
    """A terminal sends Ctrl-C to the workers too, and one that is still starting would print a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it unblocks the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
