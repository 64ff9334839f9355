"""Runs a solve under POT's limits, and reports on it in POT's words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from greenkhorn import _checks, _errors
from greenkhorn._arrays import Floats
from greenkhorn._many import solve_many
from greenkhorn._results import Result

R = TypeVar("R", bound=Result)
T = TypeVar("T")

# Users ask for a threshold below the first, such as 0, to get all that rounding allows. An error of the second is that.
_OUT_OF_REACH = 1e-12
_ROUNDING = 1e-9
# A solution may hold a copy of its cost, so the solves that run together have at most this many entries.
_HELD_ENTRIES = 1 << 26


class Stopping:
    """The limit on the steps and the threshold of one call, with what that call names them."""

    def __init__(
        self,
        limit: Any,
        threshold: Any = None,
        verbose: Any = False,
        warn: Any = True,
        names: tuple[str, str] = ("numItermax", "stopThr"),
    ) -> None:
        self.limit = None if limit is None or limit == np.inf else _checks.whole(limit, names[0], 0, 2**63 - 1)
        self.threshold = None if threshold is None else _checks.real(threshold, names[1])
        self.verbose = bool(verbose)
        self.warn = bool(warn)
        self.names = names

    def run(self, job: Callable[..., R], *points: Any, **keywords: Any) -> R:
        """Call a function of the native API."""
        result = self._limited(job, *points, **keywords)
        self._report(result)
        return result

    def costs(self, M: Floats, a: Floats, several: list[Floats], **keywords: Any) -> Floats:
        """Find the cost of transport from `a` to each of several histograms. The solves run side by side."""
        step, costs = max(1, _HELD_ENTRIES // M.size), []
        for at in range(0, len(several), step):
            found = self._limited(solve_many, cost=M, weights=(a, np.stack(several[at : at + step])), **keywords)
            for problem in np.flatnonzero(~found.converged | self.verbose):
                self._report(found[int(problem)])
            costs.append(found.transport_cost)
        return np.concatenate(costs)

    def _limited(self, job: Callable[..., T], *points: Any, **keywords: Any) -> T:
        with _errors.warning_if_short(False):
            return job(*points, max_iterations=self.limit, tolerance=self.threshold, **keywords)

    def _report(self, result: Result) -> None:
        if self.verbose:
            print(f"{result!r} after {result.iterations} steps, with the marginal error {result.marginal_error:.3g}")
        fault = self.shortfall(result)
        if fault and self.warn:
            _errors.warn(fault, _errors.ConvergenceWarning)

    def shortfall(self, result: Result) -> str | None:
        """Say why a solve stopped short, if it did."""
        if result.converged:
            return None
        stalled = result.stop == "stalled"
        out_of_reach = self.threshold is not None and self.threshold < _OUT_OF_REACH
        if stalled and out_of_reach and max(result.marginal_error, getattr(result, "movement", 0)) <= _ROUNDING:
            return None
        remedy = f"the error no longer falls, so raise {self.names[1]}" if stalled else f"raise {self.names[0]}"
        return f"the solve did not converge: after {result.iterations} steps {result._shortfall()}; {remedy}"
