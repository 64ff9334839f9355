"""The progress bar."""

from __future__ import annotations

import math
import shutil
import sys
from typing import Any, Self

_CELLS = 20
# The seconds before a bar that was not asked for appears.
_PATIENCE = 1.0
_SMALLEST_ERROR = 1e-16


def is_watched() -> bool:
    """Say whether standard error is a terminal or a notebook's cell."""
    stream = sys.stderr
    try:
        return type(stream).__module__.startswith("ipykernel") or stream.isatty()
    except (AttributeError, ValueError):
        return False


class ProgressBar:
    """One line on standard error, which fills as the logarithm of the error nears that of the tolerance.

    A bar that was not asked for waits a second, and wipes itself at the end.
    """

    period = 0.1

    def __init__(self, tolerance: float, *, at_once: bool) -> None:
        self.delay = 0.0 if at_once else _PATIENCE
        self._goal = math.log(min(max(tolerance, _SMALLEST_ERROR), 0.5))
        self._stream = sys.stderr
        self._width = 0
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width:
            self._write("\r" + " " * self._width + "\r" if self.delay else "\n")
        self._closed = True

    def show(self, progress: Any) -> None:
        """Draw Java's ``Progress``."""
        error = float(progress.marginalError())
        share = min(math.log(max(error, _SMALLEST_ERROR)) / self._goal, 1) if error < 1 else 0
        line = (
            f"[{'#' * int(share * _CELLS):<{_CELLS}}] {float(progress.seconds()):.0f} s, error {error:.1e},"
            f" eta {float(progress.eta()):.3g}, step {int(progress.iterations())}"
        )[: shutil.get_terminal_size().columns - 1]
        self._width = max(self._width, len(line))
        self._write("\r" + line.ljust(self._width))

    def _write(self, text: str) -> None:
        if self._closed:
            return
        try:
            self._stream.write(text)
            self._stream.flush()
        except (AttributeError, OSError, ValueError):
            # A stream that has gone must not cost the solve.
            self._closed = True
