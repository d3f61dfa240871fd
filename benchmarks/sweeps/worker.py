"""A process that runs functions for a sweep, and never outlives the process that started it."""

import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, NamedTuple

from benchmarks.common.errors import AnalysisError, InputError

_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "FLEXVERIFY_THREADS"), "1"
)


class LostWorkerError(Exception):
    """A worker that died in a call. The message says how."""


class TimedOutError(LostWorkerError):
    """A worker that was ended because one activity took too long."""

    def __init__(self, activity: Any, seconds: float) -> None:
        super().__init__(activity, seconds)
        self.activity, self.seconds = activity, seconds


class _ActivityReport(NamedTuple):
    activity: Any


_to_parent: list[BinaryIO] = []  # in a worker, its pipe


def report_activity(activity: Any) -> None:
    """In a worker, say what it does from now on. A time limit counts from the last report."""
    for pipe in _to_parent:
        pickle.dump(_ActivityReport(activity), pipe)
        pipe.flush()


class Worker:
    """A child process. It starts at the first call, and again after it dies.

    ``activity`` is the last report of the call in progress and the time of it, if there is one.
    """

    def __init__(self) -> None:
        self.activity: tuple[Any, float] | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._context: Any = None
        self._lock, self._closed = threading.Lock(), False

    def call(
        self,
        function: Callable[[Any, Any], Any],
        context: Any,
        argument: Any,
        timeout: float | None = None,
    ) -> Any:
        """Return ``function(context, argument)``. A context is sent only when it changes."""
        ready = self._process is not None
        process = self._process or self._start()
        assert process.stdin and process.stdout
        overdue: list[TimedOutError] = []
        try:
            ready = ready or pickle.load(process.stdout)  # a new process first says True
            new_context = [] if context is self._context else [context]
            pickle.dump((function, new_context, argument), process.stdin)
            process.stdin.flush()
            self._context = context
            with self._watched(process, timeout, overdue):
                while isinstance(message := pickle.load(process.stdout), _ActivityReport):
                    self.activity = message.activity, time.monotonic()
            answer, error = message
        except (OSError, EOFError, pickle.UnpicklingError):
            how = _ending(self._reap(process))
            if not ready:
                raise AnalysisError(f"A worker could not start ({how}).") from None
            raise (overdue[0] if overdue else LostWorkerError(how)) from None
        if overdue:  # it answered just as it was ended
            self._reap(process)
        if error is not None:
            raise error
        return answer

    def stop(self) -> None:
        """End the process, from any thread. A call in progress fails, as do all later ones."""
        with self._lock:
            self._closed = True
            if self._process is not None and self._process.returncode is None:
                _kill(self._process.pid)

    def close(self) -> None:
        """End the process and wait for it. No call may be in progress."""
        self.stop()
        if self._process is not None:
            self._reap(self._process)

    @contextmanager
    def _watched(
        self,
        process: "subprocess.Popen[bytes]",
        timeout: float | None,
        overdue: list[TimedOutError],
    ) -> Iterator[None]:
        """End the process if an activity outlasts ``timeout``, and note that in ``overdue``."""
        finished = threading.Event()

        def watch() -> None:
            while timeout and not overdue and not finished.wait(min(timeout / 10, 1)):
                current = self.activity
                if current and time.monotonic() - current[1] > timeout:
                    overdue.append(TimedOutError(current[0], timeout))
                    _kill(process.pid)

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()
            self.activity = None

    def _start(self) -> "subprocess.Popen[bytes]":
        path = os.pathsep.join(entry or os.curdir for entry in sys.path)
        with self._lock:
            if self._closed:
                raise LostWorkerError("stopped")
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": path},
                start_new_session=True,  # Ctrl-C is for the parent alone
            )
            return self._process

    def _reap(self, process: "subprocess.Popen[bytes]") -> int:
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
        process.kill()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                pipe.close()
        self._process = self._context = None
        return process.wait()


def serve() -> None:
    """Answer calls until the parent's end of the pipe closes, even in the middle of one."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a user's model reads or prints must stay out of the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _to_parent.append(answers)
    # As in the command itself, the garbage collector would else search the modules again and again.
    gc.set_threshold(50_000)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            _kill(os.getpid())

    threading.Thread(target=listen, daemon=True).start()
    context: Any = None
    message: Any = True
    try:
        while True:
            pickle.dump(message, answers)
            answers.flush()
            function, new_context, argument = calls.get()
            context = new_context[0] if new_context else context
            try:
                message = function(context, argument), None
            except (InputError, AnalysisError) as error:
                message = None, error
            except Exception as error:
                message = None, AnalysisError(f"A worker failed: {type(error).__name__}: {error}")
    finally:
        _kill(os.getpid())


def _kill(worker: int) -> None:
    """End a worker along with what it started, such as a mesher: it leads their process group."""
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(worker, signal.SIGTERM)
        else:
            os.killpg(worker, signal.SIGKILL)


def _ending(code: int) -> str:
    names = {-number: number.name for number in signal.Signals}
    return f"signal {names[code]}" if code in names else f"exit code {code}"
