"""The package's exceptions and warnings, and the translation of Java's into them."""

from __future__ import annotations

import contextlib
import functools
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

import jpype

from greenkhorn import _jvm
from greenkhorn._records import Bottleneck

P = ParamSpec("P")
T = TypeVar("T")


class GreenkhornError(Exception):
    """The base of the package's exceptions.

    Attributes
    ----------
    code : str
        The kind of failure, such as ``"wrong_shape"`` or ``"infeasible"``.
    setting : str or None
        The keyword at fault, or else the first one that the message advises changing.
    bottleneck : Bottleneck or None
        For an infeasible problem, the points that cannot be served.
    """

    def __init__(
        self,
        message: str,
        code: str = "invalid_value",
        setting: str | None = None,
        bottleneck: Bottleneck | None = None,
    ) -> None:
        super().__init__(message)
        self.code = code
        self.setting = setting
        self.bottleneck = bottleneck


class InvalidProblemError(GreenkhornError, ValueError):
    """A problem, an option or a query that cannot be served as given."""


class FileError(GreenkhornError, ValueError, OSError):
    """A file that is missing, damaged or ambiguous, or that cannot be written."""


class DeviceUnavailableError(GreenkhornError, RuntimeError):
    """A device that was named cannot run the solve."""


class GreenkhornWarning(UserWarning):
    """A guess or a doubt that bears on the numbers. It is the base of the package's warnings."""


class ConvergenceWarning(GreenkhornWarning):
    """A solve stopped before it reached its tolerance."""


_warns_if_short = ContextVar("warns_if_short", default=True)

_ERRORS = {"bad_file": FileError, "device_unavailable": DeviceUnavailableError}

# The settings whose keyword is not their name in lower case, or that are switches.
_KEYWORDS = {"NORMALIZED": "normalize", "FACTOR": "factors", "NO_HEADER": "header"}
_SWITCHES = {"NORMALIZED", "ASSIGNMENT", "PLAIN_COSTS", "ALLOW_LARGE", "GRID", "STACK", "INVERT", "HEADER"}


def _keyword(setting: Any) -> str:
    name = str(setting.name())
    return _KEYWORDS.get(name, name.lower())


class _Keywords:
    """Java's ``Wording``, with keywords for settings and with indices from 0."""

    def setting(self, setting: Any, value: Any) -> str:
        name, text = str(setting.name()), str(value)
        if name in _SWITCHES or name == "NO_HEADER":
            return f"{_keyword(setting)}={name != 'NO_HEADER'}"
        if not text:
            return f"{_keyword(setting)}="
        plain = re.fullmatch(r"N|-?[0-9.]+([eE][-+]?[0-9]+)?", text)
        return f"{_keyword(setting)}={text if plain else repr(text)}"

    def label(self, marginal: int, point: int) -> str:
        return ""

    def firstIndex(self) -> int:
        return 0


@functools.cache
def _wording() -> Any:
    return jpype.JProxy(_jvm.jclass("Wording"), inst=_Keywords())


def worded(message: Any) -> str:
    """Write a Java ``Message`` in Python's words."""
    return str(message.in_(_wording()))


@contextlib.contextmanager
def warning_if_short(wanted: bool) -> Iterator[None]:
    """Turn `ConvergenceWarning` on or off in this thread, for a caller that gives its own or was told to give none."""
    token = _warns_if_short.set(wanted)
    try:
        yield
    finally:
        _warns_if_short.reset(token)


def warn(text: str, category: type[Warning] = GreenkhornWarning) -> None:
    """Warn at the first line outside this package."""
    if category is ConvergenceWarning and not _warns_if_short.get():
        return
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "greenkhorn":
        level, frame = level + 1, frame.f_back
    warnings.warn(text, category, stacklevel=level)


def translate(thrown: Any) -> Exception:
    """Give the Python exception that stands for a Java one."""
    if isinstance(thrown, _jvm.jclass("Failure")):
        code = str(thrown.code().name()).lower()
        setting, message = thrown.setting(), thrown.message()
        found = thrown.bottleneck() if code == "infeasible" else message.bottleneck()
        return _ERRORS.get(code, InvalidProblemError)(
            worded(message),
            code,
            _keyword(setting.get()) if setting.isPresent() else None,
            Bottleneck.of(found.get()) if found.isPresent() else None,
        )
    if isinstance(thrown, _jvm.jclass("java.lang.OutOfMemoryError")):
        return _jvm.out_of_memory()
    if isinstance(thrown, _jvm.jclass("java.lang.IllegalArgumentException")):
        return InvalidProblemError(str(thrown.getMessage()))
    return GreenkhornError(f"the solver failed unexpectedly; please report this:\n{thrown.stacktrace()}", "internal")


def translating(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function raise Python's exceptions in place of Java's."""

    @functools.wraps(function)
    def translated(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return function(*args, **kwargs)
        except jpype.JException as thrown:
            error = translate(thrown)
        # Raised out here, so that no Java object stays behind as its context.
        raise error

    return translated
