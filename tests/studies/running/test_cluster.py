import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from rcpanel.model.errors import InputError
from rcpanel.studies.running.cluster import Workers, run_all


def troublesome():
    """A local function, which travels to the workers by value."""

    def task(what):
        if what == "crash":
            os._exit(9)
        if what == "hang":
            time.sleep(600)
        if what == "refuse":
            raise InputError("too wide", "opening.0.width")
        print("noise on standard output")
        return os.environ["RCPANEL_THREADS"] if what == "threads" else 12 / what

    return task


def check_that_no_task_loses_another(**options):
    tasks = [1, "crash", 2, "hang", 0, "refuse", "threads", 3]
    with Workers(**options) as workers:
        found = {o.key: o for o in run_all(troublesome(), [(t, t) for t in tasks], workers, time_limit=2)}
    assert {key: o.value for key, o in found.items() if not o.error} == {1: 12, 2: 6, 3: 4, "threads": "1"}
    assert "crashed (exit code 9)" in found["crash"].error
    assert "time limit of 2 s" in found["hang"].error
    assert found[0].error.startswith("ZeroDivisionError")
    assert found["refuse"].error == "opening.0.width: too wide"


def test_a_failed_crashed_or_hung_task_loses_no_other():
    check_that_no_task_loses_another(jobs=2)


def test_the_same_on_a_scheduler_with_two_workers(scheduler):
    check_that_no_task_loses_another(scheduler=scheduler)


def test_local_cluster_is_on_loopback_draws_few_tasks_and_leaves_no_process():
    me, drawn = psutil.Process(), []
    ports_before, children_before = {c.laddr for c in me.net_connections()}, set(me.children())
    with Workers(jobs=2) as workers:
        first = next(run_all(abs, ((drawn.append(n) or n, -n) for n in range(10**6)), workers))
        listening = {c.laddr for c in me.net_connections() if c.status == psutil.CONN_LISTEN} - ports_before
    assert first.value == first.key
    assert len(drawn) <= 4
    assert {address.ip for address in listening} == {"127.0.0.1"}
    assert set(me.children()) <= children_before


def test_a_process_stays_warm_from_one_batch_to_the_next():
    with Workers(jobs=1) as workers:
        workers.prepare(1)
        (first,), (second,) = (run_all(lambda _: os.getpid(), [(0, 0)], workers) for _ in range(2))
    assert first.value == second.value != os.getpid()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from rcpanel.studies.running.cluster import Workers, run_all\n"
        "with Workers() as workers: print([o.value for o in run_all(abs, [(0, -3)], workers)])"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout.strip(), done.stderr) == ("[3]", "")


def test_no_jobs_is_refused():
    with pytest.raises(InputError, match="--jobs"):
        Workers(jobs=0)


def test_ctrl_c_leaves_no_task_half_submitted(monkeypatch):
    """Dask prints a traceback when it collects a future whose making was interrupted."""
    from distributed import Future

    make, made = Future.__init__, []

    def interrupted(future, *arguments, **options):
        signal.raise_signal(signal.SIGINT)
        make(future, *arguments, **options)
        made.append(future.key)

    monkeypatch.setattr(Future, "__init__", interrupted)
    with pytest.raises(KeyboardInterrupt), Workers(jobs=1) as workers:
        list(run_all(abs, [(1, 1), (2, 2)], workers))
    assert len(made) == 1
