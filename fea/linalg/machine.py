"""The machine's memory and cores."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from fea.errors import TooLargeError

MAX_THREADS = 4  # With more, the threads wait for the interpreter.
_SMALL = 2e8  # bytes, which are not worth a look at the machine

_Item = TypeVar("_Item")


def require_memory(needed: float, size: str) -> None:
    """Raise a `TooLargeError` unless so many bytes are free. ``size`` counts what needs them."""
    if needed > _SMALL and needed > (free := free_memory()):
        raise TooLargeError(
            f"This model has {size} and needs at least {needed / 1e9:.1f} GB of "
            f"memory, and {free / 1e9:.1f} GB are free. Use a coarser mesh or a lower degree."
        )


def free_memory() -> float:
    """Return the bytes that this process may still take, under every limit that can be read."""
    limits = [float("inf")]
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError):
        limits.append(1024 * _number("/proc/meminfo", "MemAvailable:"))
    with suppress(OSError, ValueError):  # a container's
        used = _number("/sys/fs/cgroup/memory.stat", "anon")
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - used)
    with suppress(OSError, ValueError):  # ulimit -v
        used = 1024 * _number("/proc/self/status", "VmSize:")
        limits.append(_number("/proc/self/limits", "space") - used)
    return max(min(limits), 0)


def thread_count() -> int:
    """Return how many threads to use: one in a worker process, whose siblings use the cores."""
    if (asked := os.environ.get("FLEXVERIFY_THREADS", "")).isdecimal():
        return max(int(asked), 1)
    processes = sys.modules.get("multiprocessing")
    if processes and processes.parent_process():
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_THREADS)


def in_threads(work: Callable[[_Item], None], items: Sequence[_Item]) -> None:
    """Do some work on each item, starting them in their order."""
    count = min(thread_count(), len(items)) if len(items) > 1 else 1
    if count == 1:
        for item in items:
            work(item)
        return
    from concurrent.futures import ThreadPoolExecutor
    from contextvars import copy_context

    pool, context = ThreadPoolExecutor(count), copy_context()  # It has NumPy's error state.
    with _blas().limit(limits=1, user_api="blas"):
        try:
            for _ in pool.map(lambda item: context.copy().run(work, item), items):
                pass
        finally:
            pool.shutdown(cancel_futures=True)


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401  (It brings a BLAS of its own.)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _number(path: str, label: str) -> int:
    words = Path(path).read_text().split()
    return int(words[words.index(label) + 1])
