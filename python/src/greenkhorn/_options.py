"""From keyword arguments to Java's ``Options``, and one run under them."""

from __future__ import annotations

import datetime
import difflib
import math
import os
from collections.abc import Callable, Sequence
from typing import Any, TypedDict

import jpype

from greenkhorn import _arrays, _checks, _jvm
from greenkhorn._inputs import Potentials
from greenkhorn._jvm import jclass
from greenkhorn._progress import ProgressBar, is_watched
from greenkhorn._records import Step

_LONGEST_SECONDS = 8.64e10
# What other libraries call these keywords.
_SYNONYMS = {
    "reg": "eta",
    "epsilon": "eta",
    "metric": "cost",
    "max_iter": "max_iterations",
    "numItermax": "max_iterations",
}
_SYNONYMS |= {"tol": "tolerance", "stopThr": "tolerance", "a": "weights", "b": "weights", "verbose": "progress"}
_SYNONYMS |= {"M": "cost", "reg_m": "unbalanced", "m": "partial", "warmstart": "warm_start"}


class Options(TypedDict, total=False):
    """The keywords that say how to solve. Each may be None, which is its default.

    Attributes
    ----------
    tolerance : float
        The marginal error at which a solve stops. The default is 1e-6.
    method : {"auto", "greedy", "cyclic"}
        ``"auto"`` is the fastest, ``"greedy"`` is Batch Greenkhorn as published, and ``"cyclic"`` is Sinkhorn.
    batch : int, list of int or str
        The points that a step projects: one size, one for each marginal, or a share such as ``"25%"``.
    max_iterations : int
        The most steps. By default a solve goes on while it makes progress.
    time_limit : float or datetime.timedelta
        The most seconds.
    device : str
        ``"auto"``, or a name that `devices` lists. A named device is used, or the call fails.
    precision : {"auto", "double", "mixed"}
        The arithmetic of the passes. The result is always measured in double precision.
    threads : int
        The CPU threads. The default is all cores.
    allow_large : bool
        Start even a problem that looks too large to finish.
    warm_start : Solution, Potentials or path
        Start from an earlier solve of the same shape, at any eta. A path names an output folder or a checkpoint.
    progress : bool
        Whether to show a progress bar. By default a solve shows one after a second, on a terminal or in a notebook.
    callback : callable
        Called with a `Step` after each step. If it returns True, the solve stops with its result so far.
    """

    tolerance: float | None
    method: str | None
    batch: int | Sequence[int] | str | None
    max_iterations: int | None
    time_limit: float | datetime.timedelta | None
    device: str | None
    precision: str | None
    threads: int | None
    allow_large: bool | None
    warm_start: Any
    progress: bool | None
    callback: Callable[[Step], bool | None] | None


def duration(value: Any, name: str) -> Any:
    """Make a ``Duration``."""
    seconds = value.total_seconds() if isinstance(value, datetime.timedelta) else _checks.real(value, name)
    if not seconds >= 0:
        raise _checks.invalid(name, f"must be 0 or more seconds, not {seconds}")
    fraction, whole = math.modf(min(seconds, _LONGEST_SECONDS))
    return jclass("java.time.Duration").ofSeconds(int(whole), int(fraction * 1e9))


def java_path(value: Any, name: str) -> Any:
    """Make a ``Path``. Java does not follow `os.chdir`, so a relative path is made absolute."""
    if not isinstance(value, (str, os.PathLike)):
        raise _checks.invalid(name, f"must be a path, not {value!r:.60}")
    return jclass("java.io.File")(os.path.join(os.getcwd(), os.fspath(value))).toPath()


def java_potentials(given: Any) -> Any:
    """Make ``Potentials`` from ours, from a solution, or from a path."""
    if isinstance(given, (str, os.PathLike)):
        return _jvm.call(jclass("files.SolutionFolder").readPotentials, java_path(given, "warm_start"))
    given = getattr(given, "potentials", given)
    if not isinstance(given, Potentials):
        fault = f"must be a Solution, a path, or greenkhorn.Potentials(values, eta), not {given!r:.60}"
        raise _checks.invalid("warm_start", fault)
    rows = (_arrays.java_vector(_checks.finite(row, f"warm_start[{k}]"), "warm_start") for k, row in enumerate(given))
    return (
        jclass("Potentials").of(given.eta, jpype.JArray(jpype.JDouble, 2)(list(rows))).withEtaReached(given.eta_reached)
    )


def _batch(given: Any) -> Any:
    if not isinstance(given, str):
        sizes = [_checks.whole(size, "batch", 1) for size in _checks.one_or_more(given)]
        return jclass("Batch").of(_arrays.java_indices(sizes, "batch"))
    return jclass("Batch").parse(given)


def _constant(kind: str, given: Any, choices: Sequence[str]) -> Any:
    return jclass(kind).valueOf(_checks.choice(given, kind.lower(), choices).upper())


_SETTERS: dict[str, Callable[[Any, Any], Any]] = {
    "tolerance": lambda made, value: made.withTolerance(_checks.real(value, "tolerance")),
    "method": lambda made, value: made.withMethod(_constant("Method", value, ("auto", "greedy", "cyclic"))),
    "batch": lambda made, value: made.withBatch(_batch(value)),
    "max_iterations": lambda made, value: made.withMaxIterations(_checks.whole(value, "max_iterations", 0, 2**63 - 1)),
    "time_limit": lambda made, value: made.withTimeLimit(duration(value, "time_limit")),
    "device": lambda made, value: made.withDevice(jclass("Device").of(str(value))),
    "precision": lambda made, value: made.withPrecision(_constant("Precision", value, ("auto", "double", "mixed"))),
    "threads": lambda made, value: made.withThreads(_checks.whole(value, "threads", 1)),
    "allow_large": lambda made, value: made.allowingLarge() if _checks.switch(value, "allow_large") else made,
    "warm_start": lambda made, value: made.withWarmStart(java_potentials(value)),
}


def java_options(options: Options) -> Any:
    """Make ``Options`` from all the keywords but `progress` and `callback`, which `run` serves."""
    made = jclass("Options").defaults()
    for keyword, value in options.items():
        if keyword not in Options.__annotations__:
            known = [*Options.__annotations__, "eta", "weights", "cost", "normalize", "unbalanced"]
            near = _SYNONYMS.get(keyword) or next(iter(difflib.get_close_matches(keyword, known, 1)), None)
            raise TypeError(f"unexpected keyword argument {keyword!r}" + (f"; did you mean {near!r}?" if near else ""))
        if value is not None and keyword in _SETTERS:
            made = _SETTERS[keyword](made, value)
    return made


def consumer(function: Callable[[Any], object]) -> Any:
    """Make a ``Consumer``."""
    return jpype.JProxy(jclass("java.util.function.Consumer"), dict={"accept": function})


class _Callback:
    """Calls the user's function, and stops the solve if that asks or raises."""

    def __init__(self, function: Callable[[Step], object]) -> None:
        if not callable(function):
            raise _checks.invalid("callback", f"must be callable, not {function!r:.60}")
        self.function = function
        self.error: BaseException | None = None
        self.stopped = False

    def accept(self, progress: Any) -> None:
        try:
            self.stopped = self.stopped or bool(self.function(Step.of(progress, progress.iterations())))
        except BaseException as error:  # noqa: BLE001 - `run` raises it
            self.stopped, self.error = True, error

    def attach(self, made: Any) -> Any:
        cancelled = jpype.JProxy(jclass("java.util.function.BooleanSupplier"), dict={"getAsBoolean": self.is_stopped})
        return made.plusListener(consumer(self.accept)).withCancellation(cancelled)

    def is_stopped(self) -> bool:
        return self.stopped


def run(job: Callable[[Any], Any], made: Any, options: Options, *, brief: bool = False) -> Any:
    """Call `job` with the options `made`, under the progress bar and the callback that the keywords ask for."""
    asked, function = options.get("progress"), options.get("callback")
    callback = None if function is None else _Callback(function)
    if callback is not None:
        made = callback.attach(made)
    if not brief and is_watched() if asked is None else _checks.switch(asked, "progress"):
        with ProgressBar(float(made.tolerance()), at_once=bool(asked)) as bar:
            every, first = (duration(seconds, "progress") for seconds in (bar.period, bar.delay))
            result = _jvm.call(job, made.plusListener(first, every, consumer(bar.show)))
    else:
        result = _jvm.call(job, made, brief=brief and callback is None)
    if callback is not None and callback.error is not None:
        raise callback.error
    return result
