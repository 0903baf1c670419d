"""An ordered parallel map whose results do not depend on the number of jobs."""

import ctypes
import os
import pickle
import select
import signal
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_SIGNAL_ON_PARENT_DEATH = 1
# Tickets are written to a pipe before anyone reads, so they must fit its buffer.
_MOST_TICKETS = select.PIPE_BUF // 2 if hasattr(select, "PIPE_BUF") else 256


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parallel_map(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    jobs: int,
    advance: Callable[[float], None] | None = None,
) -> list[Result]:
    """`[function(item) for item in items]` on up to `jobs` cores. `advance` is told the share done.

    On Linux the workers are forked, so they import nothing, `function` may be a closure over large
    arrays, and only results are copied. A pool of fresh interpreters would cost more than most stages do.
    Where forking is unsafe or missing, threads do the work, so `function` must not change shared state.
    """
    caller = (os.getpid(), threading.get_ident())

    def result(index: int) -> Result:
        value = function(items[index])
        # Items are taken in order, so the caller's place among them says how far all have come.
        if advance and (os.getpid(), threading.get_ident()) == caller:
            advance((index + 1) / len(items))
        return value

    jobs = min(jobs, len(items))
    if jobs <= 1:
        return [result(index) for index in range(len(items))]
    can_fork = sys.platform == "linux" and hasattr(os, "fork")
    return (_forked_map if can_fork else _threaded_map)(result, len(items), jobs)


def parallel_tasks(tasks: Sequence[Callable[[], Any]], jobs: int) -> list[Any]:
    """The results of several pieces of work. The first runs in this process, so only it may change state."""
    return parallel_map(lambda task: task(), tasks, jobs)


def _threaded_map(result: Callable[[int], Result], count: int, jobs: int) -> list[Result]:
    """Not a ThreadPoolExecutor, which would make Ctrl-C wait for the longest piece of work."""
    waiting = deque(range(1, count))
    results: dict[int, Result] = {}
    errors: list[Exception] = []

    def work(index: int | None = None) -> None:
        while not errors:
            if index is None:
                try:
                    index = waiting.popleft()
                except IndexError:
                    return
            try:
                results[index] = result(index)
            except Exception as error:
                errors.append(error)
            index = None

    threads = [threading.Thread(target=work, daemon=True) for _ in range(jobs - 1)]
    try:
        for thread in threads:
            thread.start()
        work(0)
    finally:
        waiting.clear()
    for thread in threads:
        while thread.is_alive():
            thread.join(0.2)  # on Windows, Ctrl-C cannot break an endless wait
    if errors:
        raise errors[0]
    return [results[index] for index in range(count)]


def _forked_map(result: Callable[[int], Result], count: int, jobs: int) -> list[Result]:
    ticket_count = min(count, _MOST_TICKETS)
    tickets, dispenser = os.pipe()
    os.write(dispenser, b"".join(ticket.to_bytes(2, "big") for ticket in range(1, ticket_count)))
    os.close(dispenser)
    leader = os.getpid()

    def work(ticket: bytes = b"") -> dict[int, Result]:
        done = {}
        while ticket := ticket or os.read(tickets, 2):
            number = int.from_bytes(ticket, "big")
            for index in range(number * count // ticket_count, (number + 1) * count // ticket_count):
                done[index] = result(index)
            ticket = b""
        return done

    children = []
    try:
        for _ in range(jobs - 1):
            reader, writer = os.pipe()
            try:
                child = os.fork()
            except OSError:  # the system allows no more processes, so those that exist do the work
                os.close(reader)
                os.close(writer)
                break
            if child == 0:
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
    return [results[index] for index in range(count)]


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
