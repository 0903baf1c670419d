"""An ordered parallel map whose results do not depend on the number of jobs."""

import ctypes
import os
import pickle
import select
import signal
import sys
import traceback
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_SIGNAL_ON_PARENT_DEATH = 1
# Tickets are written to a pipe before anyone reads, so they must fit its buffer.
_MOST_TICKETS = select.PIPE_BUF // 2 if hasattr(select, "PIPE_BUF") else 256


def available_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parallel_map(function: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> list[Result]:
    """`[function(item) for item in items]` on up to `jobs` cores.

    Workers are forked, so they import nothing, `function` may be a closure over large arrays, and
    only results are copied. A pool of fresh interpreters would cost more than most stages do.
    Where forking is unsafe, threads do the work, so `function` must not change shared state.
    """
    jobs = min(jobs, len(items))
    if jobs <= 1:
        return [function(item) for item in items]
    if sys.platform != "linux":
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(jobs) as pool:
            return list(pool.map(function, items))
    return _forked_map(function, items, jobs)


def parallel_tasks(tasks: Sequence[Callable[[], Any]], jobs: int) -> list[Any]:
    """The results of several pieces of work. The first runs in this process, so only it may change state."""
    return parallel_map(lambda task: task(), tasks, jobs)


def _forked_map(function: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> list[Result]:
    ticket_count = min(len(items), _MOST_TICKETS)
    tickets, dispenser = os.pipe()
    os.write(dispenser, b"".join(ticket.to_bytes(2, "big") for ticket in range(1, ticket_count)))
    os.close(dispenser)
    leader = os.getpid()

    def work(ticket: bytes = b"") -> dict[int, Result]:
        done = {}
        while ticket := ticket or os.read(tickets, 2):
            for index in range(int.from_bytes(ticket, "big"), len(items), ticket_count):
                done[index] = function(items[index])
            ticket = b""
        return done

    children = []
    try:
        for _ in range(jobs - 1):
            reader, writer = os.pipe()
            if (child := os.fork()) == 0:
                os.close(reader)
                _serve(work, writer, leader)
            os.close(writer)
            children.append((child, os.fdopen(reader, "rb")))
        results = work(bytes(2))
        for _, pipe in children:
            try:
                outcome = pickle.load(pipe)
            except (EOFError, pickle.UnpicklingError):
                raise ChildProcessError("a worker process was killed, perhaps for lack of memory") from None
            if isinstance(outcome, BaseException):
                raise outcome
            results.update(outcome)
    finally:
        os.close(tickets)
        for child, pipe in children:
            pipe.close()
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    return [results[index] for index in range(len(items))]


def _serve(work: Callable[[], Any], writer: int, leader: int) -> NoReturn:
    try:
        # A worker must not outlive a killed leader: it would hold the build's lock.
        ctypes.CDLL(None).prctl(_SIGNAL_ON_PARENT_DEATH, int(signal.SIGKILL))
        if os.getppid() != leader:
            os._exit(0)
        try:
            outcome = work()
        except Exception as error:
            error.__dict__.setdefault("__notes__", []).append(traceback.format_exc())
            outcome = error
        with os.fdopen(writer, "wb") as pipe:
            pickle.dump(outcome, pipe, pickle.HIGHEST_PROTOCOL)
    finally:
        os._exit(0)
