"""Runs the prover's jobs: in turns within this process, or each in a process of its own."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterable
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Protocol, TypeVar

from attrs import frozen

from voyant.proof.engine.scheduler import Budget, OutOfTimeError, finish, round_robin
from voyant.proof.engine.transition_system import Search

_News_co = TypeVar("_News_co", covariant=True)
_News = TypeVar("_News")

# A job that has had this many seconds makes room for the next, so that a hard one does not hide an easy one.
_TIME_SLICE = 10.0
_MOST_A_CORE = 4


class Job(Protocol[_News_co]):
    """Some work that can be sent to another process. All that it finds, it hands to `tell`."""

    def run(self, budget: Budget, tell: Callable[[_News_co], None]) -> Search[None]: ...


@frozen
class _Failure:
    error: Exception
    trace: str


def cores() -> int:
    """The number of processors that this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_jobs(
    jobs: Iterable[Job[_News]],
    budget: Budget,
    hear: Callable[[_News], None],
    workers: int,
    *,
    crowd: bool = True,
) -> None:
    """Run the jobs, `workers` at a time, and `hear` their news here as it comes. Raises `OutOfTimeError`.

    With `crowd`, a job that is long does not keep the others waiting.
    """
    if workers == 1:
        searches = (job.run(budget, hear) for job in jobs)
        for search in [round_robin(searches, _TIME_SLICE)] if crowd else searches:
            finish(search)
        return
    context = (
        multiprocessing.get_context("fork")
        if sys.platform == "linux"
        else multiprocessing.get_context("spawn")
    )
    waiting = deque(jobs)
    running: dict[Connection, tuple[BaseProcess, float]] = {}
    try:
        while waiting or running:
            budget.check()
            fresh = sum(not crowd or time.monotonic() < began + _TIME_SLICE for _, began in running.values())
            if waiting and fresh < workers and len(running) < _MOST_A_CORE * workers:
                reader, writer = context.Pipe(duplex=False)
                process = context.Process(target=_work, args=(waiting.popleft(), writer), daemon=True)
                process.start()
                writer.close()
                running[reader] = process, time.monotonic()
                continue
            ready = wait(list(running), 0.05)
            for reader in [one for one in running if one in ready]:
                if not _listen(reader, hear):
                    # A worker that was killed, as for want of memory, leaves its claims undecided.
                    running.pop(reader)[0].join()
                    reader.close()
    finally:
        for reader, (one, _) in running.items():
            one.terminate()
            one.join()
            reader.close()


def _listen(reader: Connection, hear: Callable[[_News], None]) -> bool:
    """Pass on one piece of a worker's news. False if it has ended."""
    try:
        news = reader.recv()
    except (EOFError, OSError):
        return False
    if isinstance(news, _Failure):
        raise news.error from RuntimeError(news.trace)
    hear(news)
    return True


def _work(job: Job[_News], writer: Connection) -> None:
    # Ctrl-C and the deadline are the parent's to heed. A worker has only to notice that its parent is gone.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent, due = multiprocessing.parent_process(), time.monotonic()
    first_parent = os.getppid()

    def orphaned() -> bool:
        nonlocal due
        if time.monotonic() < due:
            return False
        due = time.monotonic() + 0.5
        if os.getppid() != first_parent or (parent is not None and not parent.is_alive()):
            raise SystemExit
        return False

    try:
        finish(job.run(Budget(cancelled=orphaned), writer.send))
    except (OutOfTimeError, BrokenPipeError):
        pass
    except Exception as error:
        writer.send(_Failure(error, traceback.format_exc()))
