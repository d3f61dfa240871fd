"""Progress on standard error, and work spread over the cores."""

import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")
Update = Callable[[str], None]

# In seconds, where standard error is a file or a pipe.
QUIET_START = 1.0  # a task that ends sooner writes nothing
COUNT_INTERVAL = 5.0  # between the lines of a task with many parts
LONGEST_SILENCE = 15.0

_WORTH_PROCESSES = 8  # items; fewer are done before the processes have started

_DISPLAY: ContextVar["_Bars | _Lines | None"] = ContextVar("display", default=None)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the tasks within: as bars on a terminal, and else as lines."""
    display = _Bars() if sys.stderr.isatty() else _Lines()
    token = _DISPLAY.set(display)
    try:
        with display.running():
            yield
    finally:
        _DISPLAY.reset(token)


def task(label: str, total: int | None = None) -> AbstractContextManager[Update]:
    """Return a context, whose value is a function that says what a task is at and counts a part."""
    display = _DISPLAY.get()
    return nullcontext(lambda status: None) if display is None else display.task(label, total)


def announce(line: str) -> None:
    """Write a line that stays, if progress is being shown. Each line is written once."""
    display = _DISPLAY.get()
    if display is not None and line not in display.announced:
        display.announced.add(line)
        print(line, file=sys.stderr, flush=True)


class _Bars:
    """A bar for each task, which goes when the task ends."""

    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
        self._bars = Progress(*columns, console=Console(stderr=True), transient=True)
        self.announced: set[str] = set()

    def running(self) -> AbstractContextManager[object]:
        return self._bars

    @contextmanager
    def task(self, label: str, total: int | None) -> Iterator[Update]:
        bar = self._bars.add_task(label, total=total)
        try:
            yield lambda status: self._bars.update(bar, description=f"{label}: {status}", advance=1)
        finally:
            self._bars.remove_task(bar)


@dataclass(eq=False)
class _Task:
    label: str
    counted: bool
    status: str = "working"
    unwritten: list[str] = field(default_factory=list)
    began: float = field(default_factory=time.monotonic)


class _Lines:
    """A line for each stage of a long task. A thread writes them, as one stage may take minutes."""

    def __init__(self) -> None:
        self.announced: set[str] = set()
        self._tasks: list[_Task] = []
        self._lock = threading.Lock()
        self._began = self._last_line = time.monotonic()

    @contextmanager
    def running(self) -> Iterator[None]:
        done = threading.Event()

        def watch() -> None:
            while not done.wait(QUIET_START / 4):
                self._write_what_is_due()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    @contextmanager
    def task(self, label: str, total: int | None) -> Iterator[Update]:
        this = _Task(label, counted=total is not None)

        def update(status: str) -> None:
            with self._lock:
                this.status = status
                this.unwritten = [status] if this.counted else [*this.unwritten, status]
            self._write_what_is_due()

        with self._lock:
            self._tasks.append(this)
            if this.counted:
                self._write(f"{label} ({total})")
        try:
            yield update
        finally:
            with self._lock:
                self._tasks.remove(this)

    def _write_what_is_due(self) -> None:
        with self._lock:
            now = time.monotonic()
            for each in self._tasks:
                too_soon = each.counted and now - self._last_line < COUNT_INTERVAL
                if now - each.began >= QUIET_START and not too_soon:
                    while each.unwritten:
                        self._write(f"{each.label}: {each.unwritten.pop(0)}")
            if now - self._last_line >= LONGEST_SILENCE:
                doing = [f"{each.label}: {each.status}" for each in self._tasks[-1:]]
                self._write(", ".join([*doing, f"still running after {now - self._began:.0f} s"]))

    def _write(self, line: str) -> None:
        print(line, file=sys.stderr, flush=True)
        self._last_line = time.monotonic()


def in_parallel(
    function: Callable[[Item], Answer], items: Iterable[Item], label: str, jobs: int | None = None
) -> list[Answer]:
    """Return a function's answers in order, computed on ``jobs`` cores: by default, all."""
    from joblib import Parallel, cpu_count, delayed, parallel_config

    listed, answers = list(items), []
    workers = 1 if len(listed) < 2 else jobs or cpu_count()
    with (
        task(label, len(listed)) as update,
        parallel_config("loky", inner_max_num_threads=1),
        warnings.catch_warnings(),
    ):
        # joblib takes a fine mesh's memory for a leak, and replaces that worker between two items.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")
        for answer in Parallel(workers, return_as="generator")(map(delayed(function), listed)):
            answers.append(answer)
            update(f"{len(answers)} of {len(listed)}")
    return answers


def batched_or_in_parallel(
    function: Callable[[Sequence[Item]], list[Answer]],
    items: Sequence[Item],
    label: str,
    *,
    batched: bool,
) -> list[Answer]:
    """Return the answers of a function of many items: from one call, or one call for each."""
    if batched:
        with task(label, len(items)):
            return function(items)
    jobs = None if len(items) >= _WORTH_PROCESSES else 1
    return [answer for (answer,) in in_parallel(function, [[one] for one in items], label, jobs)]
