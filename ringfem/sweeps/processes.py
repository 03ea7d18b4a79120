"""Local worker processes.

Those of `multiprocessing` would run the user's script again, and when one dies its pool fails every variant. These
start from a clean interpreter, and each serves one variant at a time, so a death is laid at the right door.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from elements.errors import AnalysisError, InputError

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# The pipes move off the standard streams before any import, so that nothing printed can corrupt them.
_START = """
import os, pickle, sys
requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
sys.path[:], sys.argv[:] = pickle.load(requests)
from ringfem.sweeps.processes import serve
serve(requests, replies)
"""
_serving = False


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def serve(requests: Any, replies: Any) -> None:
    """A worker's life. It ends when its parent closes the pipe or dies; Ctrl-C is for the parent to handle."""
    global _serving
    _serving = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = pickle.load(requests)
            pickle.dump(function(*arguments), replies)
            replies.flush()


class LocalProcesses(Executor):
    """Each thread tends one process, and replaces it if it dies."""

    def __init__(self, workers: int) -> None:
        if _serving:
            raise InputError(
                "a worker may not start workers of its own; if a module calls sweep as it is imported, move the call "
                'under `if __name__ == "__main__":`, and give a sweep inside a variant workers=0'
            )
        self._threads = ThreadPoolExecutor(workers)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        return self._threads.submit(self._call, function, arguments)

    def _call(self, *request: Any) -> Any:
        thread, messages = threading.get_ident(), [request]
        with self._lock:
            if self._closed:
                raise AnalysisError("the sweep has ended")
            if thread not in self._processes:
                command = [sys.executable, "-P", "-u", "-c", _START]
                env = os.environ | dict.fromkeys(_THREADS, "1")
                self._processes[thread] = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env
                )
                messages.insert(0, (sys.path, sys.argv))
            process = self._processes[thread]
        assert process.stdin and process.stdout
        try:
            for message in messages:
                pickle.dump(message, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            with self._lock:
                del self._processes[thread]
            status = _reap(process)
            cause = f"signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"exit status {status}"
            raise AnalysisError(f"the worker process died ({cause})") from None

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Stop at once: by now every result has been taken, or the sweep was interrupted."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        with self._lock:
            self._closed = True
            for process in self._processes.values():
                process.kill()
        self._threads.shutdown()
        while self._processes:
            _reap(self._processes.popitem()[1])


def _reap(process: subprocess.Popen[bytes]) -> int:
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    return process.wait()
