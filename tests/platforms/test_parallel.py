import os
import threading

import pytest

from voicebuild.errors import InputError
from voicebuild.locks import locked
from voicebuild.parallel import parallel_map, parallel_tasks


def no_more_processes():
    raise BlockingIOError


@pytest.fixture(params=["as it is", "missing", "failing"])
def any_fork(request, monkeypatch):
    if request.param == "missing":
        monkeypatch.delattr(os, "fork", raising=False)
    elif request.param == "failing":
        monkeypatch.setattr(os, "fork", no_more_processes, raising=False)


def test_results_keep_their_order_and_progress_rises(any_fork):
    shares = []
    assert parallel_map(lambda number: -number, range(3000), 3, shares.append) == list(range(0, -3000, -1))
    assert shares == sorted(shares) and 0 < shares[0] <= shares[-1] <= 1


def test_the_first_task_runs_in_the_caller(any_fork):
    def place():
        return os.getpid(), threading.get_ident()

    assert parallel_tasks([place, place], 2)[0] == place()


def test_a_workers_error_reaches_the_caller(any_fork):
    with pytest.raises(ZeroDivisionError):
        parallel_map(lambda number: 1 / (number - 7), range(20), 3)


def test_a_lock_keeps_others_out_until_it_is_released(tmp_path):
    busy = InputError("busy")
    with locked(tmp_path / "lock"), pytest.raises(InputError, match="busy"), locked(tmp_path / "lock", busy):
        pass
    with locked(tmp_path / "lock", busy):
        pass
