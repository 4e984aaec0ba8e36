"""Many runs at once on dask.distributed, none of which can lose another."""

from __future__ import annotations

import logging
import os
import pickle
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, islice
from typing import TYPE_CHECKING, Any

from ...analysis.interruption import deferred_interrupt
from ...model.errors import InputError
from .remote import CONNECT_SECONDS, connected, watched
from .worker_process import children_of, end_children, run_in_child, start_child

if TYPE_CHECKING:
    from distributed import Client, Future

_MAX_JOBS = 1024
#: A local cluster has one worker and no dashboard, so its housekeeping would only take time from the runs.
_QUIET = {
    "distributed.worker.profile.enabled": False,
    "distributed.scheduler.work-stealing": False,
    "distributed.scheduler.active-memory-manager.start": False,
    "distributed.scheduler.worker-ttl": None,  # a laptop may sleep
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "30s",
    "distributed.admin.system-monitor.gil.enabled": False,
}


@dataclass(frozen=True)
class Outcome:
    """How one task ended: with a `value`, or with the reason in `error`."""

    key: Any
    value: Any
    error: str | None
    seconds: float


class Workers(ExitStack):
    """A cluster that starts when it is first needed, and whose processes stay warm until it is closed.

    With no `scheduler` it is a local one, which runs `jobs` calls at once, by default one for each core.
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        super().__init__()
        check_jobs(jobs)
        self.jobs, self.scheduler, self.owner = jobs, scheduler, uuid.uuid4().hex
        self.numbers = count()
        self.callback(end_children, self.owner)

    @cached_property
    def client(self) -> Client:
        return self.enter_context(_client(self.jobs, self.scheduler, self.owner))

    @property
    def several_are_warm(self) -> bool:
        """Whether more than one process waits on this computer."""
        return not self.scheduler and "client" in vars(self) and children_of(self.owner) > 1

    def prepare(self, runs: int) -> None:
        """Let local processes load the solver while the cluster itself starts."""
        if not self.scheduler and "client" not in vars(self):
            for _ in range(min(runs, self.jobs or os.cpu_count() or 1)):
                start_child(self.owner, "rcpanel.analysis.run")


def run_all(
    function: Callable[[Any], Any],
    tasks: Iterable[tuple[Any, Any]],
    workers: Workers,
    time_limit: float | None = None,
) -> Generator[Outcome, None, None]:
    """Call `function` on the argument of each (key, argument), and yield each outcome as it ends.

    Each call has a process and one thread to itself, and is killed after `time_limit` seconds. Tasks are
    drawn a few at a time, so memory does not grow with their number.
    """
    waiting = iter(tasks)
    first = list(islice(waiting, 1))
    if not first:
        return
    import cloudpickle
    from distributed import as_completed
    from distributed.comm import CommClosedError

    numbered = zip(workers.numbers, chain(first, waiting), strict=False)
    client, owner, jobs, scheduler = workers.client, workers.owner, workers.jobs, workers.scheduler
    keys: dict[Future, Any] = {}
    lost = f"lost the cluster at {scheduler or '127.0.0.1'}"

    def give_up() -> None:
        nonlocal lost
        lost = f"lost every worker of the cluster at {scheduler or '127.0.0.1'}"
        client.cancel(list(keys))

    with watched(client, give_up):
        running = as_completed(loop=client.loop)
        while True:
            try:
                window = jobs if scheduler and jobs else 2 * max(1, sum(client.nthreads().values()))
                for number, (key, argument) in islice(numbered, max(0, window - len(keys))):
                    call, name = cloudpickle.dumps((function, argument)), f"rcpanel-{owner}-{number}"
                    with deferred_interrupt() as interrupted:  # a half-made future prints a traceback
                        future = client.submit(
                            run_in_child, owner, call, time_limit, key=name, priority=-number
                        )
                    if interrupted.is_set():
                        raise KeyboardInterrupt
                    keys[future] = key
                    running.add(future)
                if not keys:
                    return
                future = next(running)
                outcome = _outcome(keys[future], future)
            except Exception as error:
                if client.status == "running" and not isinstance(error, CancelledError | CommClosedError):
                    raise
                again = "once it is back, the same command goes on from the runs that are stored"
                raise ConnectionError(f"{lost}; {again}") from None
            del keys[future]
            yield outcome


def check_jobs(jobs: int | None) -> None:
    """Refuse a count of jobs that cannot be meant."""
    if jobs is not None and not 1 <= jobs <= _MAX_JOBS:
        raise InputError(f"must be from 1 to {_MAX_JOBS}, not {jobs}", "--jobs")


def _outcome(key: Any, future: Future) -> Outcome:
    try:
        value, error, seconds = future.result()
    except Exception as lost:
        if future.status != "error":  # the cluster failed, and not this task
            raise CancelledError from None
        return Outcome(key, None, f"the worker failed: {type(lost).__name__}: {lost}", 0.0)
    finally:
        future.release()
    return Outcome(key, None if value is None else pickle.loads(value), error, seconds)


@contextmanager
def _client(jobs: int | None, scheduler: str | None, owner: str) -> Iterator[Client]:
    import dask
    from dask.system import CPU_COUNT
    from distributed import Client, LocalCluster

    with ExitStack() as stack:
        if scheduler:
            client = stack.enter_context(connected(scheduler))
            stack.callback(_end_remote_children, client, owner)
        else:
            stack.enter_context(dask.config.set(_QUIET))
            # The runs have processes of their own, so the cluster can live in this one and start at once.
            cluster = LocalCluster(
                n_workers=1,
                threads_per_worker=jobs or CPU_COUNT,
                processes=False,
                protocol="tcp://",
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
            stack.callback(end_children, owner)
            client = stack.enter_context(Client(cluster, set_as_default=False))
        yield client


def _end_remote_children(client: Client, owner: str) -> None:
    with suppress(Exception):  # the cluster may be gone; then so are they
        client.sync(client.run, end_children, owner, on_error="ignore", callback_timeout=CONNECT_SECONDS)
