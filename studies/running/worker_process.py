"""A process that does one run at a time for a Dask worker.

Runs are kept out of the worker itself so that one which hangs can be ended, and one which crashes is
known to be the culprit, on any cluster. It also gives gmsh a main thread of its own.
"""

import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module

from ...model.errors import InputError

#: The pickled value, the error and the seconds of one run.
Reply = tuple[bytes | None, str | None, float]

_THREAD_VARIABLES = (
    "RCPANEL_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
)
_RUNS_IN_A_LIFE = 250  # so that no leak in a library can grow without end
_IDLE_SECONDS = 120.0  # frees a shared cluster of the processes of a client that was killed


class _Child:
    """The worker's end of one process."""

    def __init__(self, owner: str, *modules: str) -> None:
        self.owner, self.runs, self.overdue = owner, 0, False
        self.idle: threading.Timer | None = None
        # A process group of its own keeps Ctrl-C from reaching a run and passing for its result.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ
            | dict.fromkeys(_THREAD_VARIABLES, "1")
            | {"PYTHONPATH": os.pathsep.join(sys.path)},
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def run(self, call: bytes, time_limit: float | None) -> Reply:
        assert self.process.stdin and self.process.stdout
        self.runs += 1
        watch, start = None, time.perf_counter()
        try:
            pickle.dump(call, self.process.stdin)
            self.process.stdin.flush()
            pickle.load(self.process.stdout)  # the imports are done: they do not count against the limit
            start = time.perf_counter()
            if time_limit is not None:
                watch = threading.Timer(min(time_limit, threading.TIMEOUT_MAX), self._end_overdue)
                watch.daemon = True
                watch.start()
            reply: Reply = pickle.load(self.process.stdout)
            return reply
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.close()
            reason = (
                f"stopped at the time limit of {time_limit:g} s"
                if self.overdue
                else f"the run's process crashed (exit code {self.process.returncode})"
            )
            return None, reason, time.perf_counter() - start
        finally:
            if watch:
                watch.cancel()

    def _end_overdue(self) -> None:
        self.overdue = True
        self.process.kill()

    @property
    def spent(self) -> bool:
        return self.overdue or self.runs >= _RUNS_IN_A_LIFE or self.process.poll() is not None

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


_children: set[_Child] = set()
_lock = threading.Lock()


def run_in_child(owner: str, call: bytes, time_limit: float | None) -> Reply:
    """Run a pickled (function, argument) in an idle process of `owner`, or in a new one."""
    with _lock:
        child = next((c for c in _children if c.owner == owner and c.idle and not c.spent), None)
        if child and child.idle:
            child.idle.cancel()
        child = child or _Child(owner)
        child.idle = None
        _children.add(child)
    reply = child.run(call, time_limit)
    _rest(child)
    return reply


def start_child(owner: str, *modules: str) -> None:
    """An idle process, which imports these modules while it waits."""
    child = _Child(owner, *modules)
    with _lock:
        _children.add(child)
    _rest(child)


def _rest(child: _Child) -> None:
    with _lock:
        child.idle = threading.Timer(0.0 if child.spent else _IDLE_SECONDS, _retire, [child])
        child.idle.daemon = True
        child.idle.start()


def _retire(child: _Child) -> None:
    with _lock:
        if child.idle:
            _children.discard(child)
            child.close()


def children_of(owner: str) -> int:
    with _lock:
        return sum(child.owner == owner for child in _children)


def end_children(owner: str) -> None:
    """End the processes of `owner`, busy or idle."""
    with _lock:
        for child in [c for c in _children if c.owner == owner]:
            _children.discard(child)
            child.close()


def _serve() -> None:
    """The process itself: answer calls until the worker is gone."""
    replies = os.fdopen(os.dup(1), "wb")
    requests = os.fdopen(os.dup(0), "rb")
    os.dup2(2, 1)  # what a run prints must not mix with the replies
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(0)

    def send(message: Reply | None) -> None:
        pickle.dump(message, replies)
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    gc.disable()  # libraries leave little garbage as they load, and sweeping for it is slow
    for module in sys.argv[1:]:
        import_module(module)
    gc.freeze()
    gc.enable()
    while True:
        call, start = calls.get(), time.perf_counter()
        try:
            try:
                function, argument = pickle.loads(call)
            finally:
                send(None)
            start = time.perf_counter()
            value, reason = pickle.dumps(function(argument)), None
        except Exception as error:
            value = None
            reason = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        send((value, reason, time.perf_counter() - start))


if __name__ == "__main__":
    _serve()
