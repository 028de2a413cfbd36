"""Times a job in a process of its own, so that its peak memory is its own too."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from typing import Any

from sympy.core.cache import clear_cache

Job = Callable[..., Callable[[], Any]]  # sets up, untimed, and returns the call to time
BUDGET, MOST_RUNS = 2.0, 15  # seconds for repeats, and their number


def forget() -> None:
    """Empty SymPy's cache, and symaccel's but for the compiled recurrences of the methods."""
    clear_cache()
    for name, module in list(sys.modules.items()):
        if name.startswith("symaccel.") and not name.endswith((".recurrence", ".scheme")):
            for member in vars(module).values():
                getattr(member, "cache_clear", lambda: None)()


def _measure(job: Job, arguments: tuple[Any, ...]) -> tuple[float, float]:
    import_module("symaccel._public")  # loading the package is no part of a job
    times: list[float] = []
    while sum(times) < BUDGET and len(times) < MOST_RUNS:
        forget()
        call = job(*arguments)
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def measure(job: Job, *arguments: Any) -> tuple[float, float]:
    """The best time in seconds, with the caches emptied before each run, and the peak MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, job, arguments).result()


def seconds(value: float) -> str:
    return f"{value:.3g} s" if value >= 0.9995 else f"{value * 1000:.3g} ms"


def ratio(theirs: float, ours: float, target: float | None = None) -> str:
    times = theirs / ours
    text = f"{times:,.0f}×" if times >= 20 else f"{times:.2g}×" if times < 10 else f"{times:.0f}×"
    return text + (" (missed)" if target and times < target else "")


def row(*cells: Any) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(":--", *["--:"] * (len(cells) - 1))
