"""What the native calls accept, what they refuse, and what they say."""

import io
import pickle
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import greenkhorn as gk

pytestmark = pytest.mark.filterwarnings("error::greenkhorn.GreenkhornWarning")

X = np.array([[0.0, 1], [2, 5], [4, 3]])
Y = X + [3, 0]
NAN = float("nan")
INF = float("inf")


def read_only(array):
    return np.broadcast_to(array, array.shape)


def frame(array):
    pandas = pytest.importorskip("pandas")
    return pandas.DataFrame(array).convert_dtypes() if array.ndim == 2 else pandas.Series(array, index=[7, 3, 5])


@pytest.mark.parametrize(
    "form",
    [
        lambda a: a.astype(np.float32),
        lambda a: a.astype(np.uint8),
        lambda a: a.astype(">f8"),
        lambda a: a.tolist(),
        lambda a: np.repeat(a[::-1], 2, axis=0)[::-2],
        np.asfortranarray,
        np.ma.masked_invalid,
        read_only,
        frame,
    ],
)
def test_any_form_of_array(form):
    weights = [form(np.array([1.0, 2, 3]))] * 2
    assert gk.solve(form(X), form(Y), weights=weights, eta=0).transport_cost == 54
    plan = gk.solve(cost=form(1 - np.eye(3)), weights=weights, eta=0).plan
    assert_array_equal(plan.pull(form(X)), X * [[1], [2], [3]])


def test_arrays_are_neither_changed_nor_shared():
    given = [1 - np.eye(3), np.array([2.0, 2, 2]), X.copy()]
    cost, weights, points = (array.copy() for array in given)
    measure = gk.Measure(points, weights)
    found = gk.solve(cost=cost, weights=[weights, weights], normalize=True, eta=1)
    for array, before in zip((cost, weights, points), given, strict=True):
        assert_array_equal(array, before)
        array[:] = NAN
    assert found.plan[0, 1] == pytest.approx(1 / (3 * np.e + 6))
    assert_array_equal(measure.points, X)


def solving(*points, **keywords):
    return lambda: gk.solve(*points, **keywords)


def plan():
    return gk.solve(X, Y, eta=1).plan


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (solving(X), "two or more"),
        (solving([X, Y]), "unpack the list"),
        (solving(X, Y, cost=gk.Metric()), "by its name"),
        (solving(X, Y * 1j), "marginal 1 is complex"),
        (solving([[0, 1], [2]], Y), "marginal 0 is ragged"),
        (solving(np.ma.masked_equal(X, 2), Y), "marginal 0 has masked"),
        (solving(X, [[0, 1], [NAN, 1]]), "marginal 1 has nan at [1, 0]"),
        (solving(X, np.zeros((0, 2))), "marginal 1 must be points"),
        (solving(X, [["a", "b"]]), "marginal 1 must hold numbers"),
        (solving(X, None), "marginal 1 has no points"),
        (solving(X, Y[:, 0]), "marginal 1 have 1 coordinates, but those of marginal 0 have 2"),
        (solving(X, Y, weights=[1, 2, 3]), "as in weights=[a, b]"),
        (solving(X, Y, weights=[None, [1, -1, 1]]), "weights[1] has -1.0 at [1]"),
        (solving(X, Y, weights=[[1, 1], None]), "weights[0] has 2 weights, but marginal 0 has 3"),
        (solving(X, Y, weights=[[1, 1, 1], [1, 1, 2]]), "normalize=True"),
        (solving(X, Y, cost="manhattan"), "'cityblock'"),
        (solving(X, Y, cost=lambda x, y: x @ y.T), "CostFunction"),
        (solving([1, 1], [1, 1], cost=np.eye(2)), "weights=[a, b]"),
        (solving(X - X[1], Y, cost="cosine"), "point 1 of marginal 0"),
        (solving(X * 30, Y, cost="haversine"), "point 2 of marginal 0"),
        (solving(cost=[[0, NAN], [1, 0]]), "row 0, column 1"),
        (solving(cost=np.pad([[[-INF]]], (0, 1))), "at (0, 0, 0);"),
        (solving(cost=np.eye(2), weights=[[1], None]), "axis 0 of cost"),
        (solving(cost=np.eye(2), power=2), "applies to points"),
        (solving(X, Y, graph=[(0, 2)]), "graph[0][1] must be a whole number from -2 to 1"),
        (solving(X, Y, factors={(1, 0): np.eye(2)}), "axis 0 of factors[(1, 0)]"),
        (solving(factors={(0, 2): np.eye(2)}), "marginal 1 has no"),
        (solving(X, Y, free=2), "free must be"),
        (solving(X, Y, eta=-1), "eta must be"),
        (solving(X, Y, eta="1"), "eta must be a number"),
        (solving(X, Y, eta=0, method="greedy"), "method='greedy'"),
        (solving(X, Y, batch="half"), "batch"),
        (solving(X, Y, max_iterations=2.5), "max_iterations"),
        (solving(X, Y, time_limit=NAN), "time_limit"),
        (solving(X, Y, device="cuda"), "unknown device"),
        (solving(X, Y, warm_start=[X[0], X[1]]), "Potentials(values, eta)"),
        (solving(X, Y, warm_start=gk.Potentials([[0], [0]], 1)), "warm start has the shape"),
        (lambda: gk.divergence(X, Y, Y), "not supported"),
        (lambda: gk.barycenter(X, Y, support=X, free_support=2), "free_support= is not supported with support="),
        (lambda: plan().push(np.ones(4)), "3 points of marginal 0"),
        (lambda: plan().pull([1, INF, 1]), "values has inf at [1]"),
        (lambda: plan().coupling(1, -1), "must differ"),
        (lambda: plan().map([[1, 2, 3]]), "coordinates"),
        (lambda: plan().top(), "count is needed"),
    ],
)
def test_bad_input_is_a_value_error_in_our_words(call, words):
    with pytest.raises(gk.InvalidProblemError) as raised:
        call()
    error = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(error, ValueError) and words in str(error)
    assert "counted from 1" not in str(error) and ".with" not in str(error)
    assert "java" not in repr(type(raised.value.__context__))


def test_an_infeasible_problem_names_its_points():
    with pytest.raises(ValueError, match=r"point [01] of marginal [01] has weight 0\.5, but") as raised:
        gk.solve(cost=[[0, 1], [INF, INF]])
    assert raised.value.code == "infeasible"
    assert (raised.value.bottleneck.points.indices, raised.value.bottleneck.partners.indices) == ([1], [])


def test_an_unknown_keyword_gets_a_hint():
    with pytest.raises(TypeError, match="'reg'; did you mean 'eta'"):
        gk.solve(X, Y, reg=1)


def test_a_device_that_cannot_run():
    assert any(status.device == "cpu" and status.usable for status in gk.devices())
    with pytest.raises(gk.DeviceUnavailableError):
        gk.solve(X, Y, device="spark")


def test_a_short_solve_warns_at_the_callers_line():
    with pytest.warns(gk.ConvergenceWarning, match="after 1 steps; raise max_iterations") as caught:
        found = gk.solve(X, Y, eta=1, method="greedy", max_iterations=1)
    assert caught[0].filename == __file__
    assert repr(found).endswith("converged=False, stop='iteration_limit')")


def test_only_the_doubts_among_the_notes_warn():
    assert any("batch=1 turned off" in note for note in gk.solve(X, Y, eta=20, batch=1).notes)
    with pytest.warns(gk.GreenkhornWarning, match="point 0 of marginal 1 is an outlier") as caught:
        found = gk.solve(np.linspace(0, 1, 20), [-9999, *np.linspace(0, 1, 20)], eta=0.1)
    assert str(caught[0].message) in found.notes


def test_a_support_that_misses_the_barycenter_warns():
    with pytest.warns(gk.GreenkhornWarning, match="free_support=N"):
        gk.barycenter(np.linspace(0, 1, 30), np.linspace(9, 10, 30))


def test_a_callback_can_stop_or_raise():
    with pytest.warns(gk.ConvergenceWarning, match="cancelled"):
        found = gk.solve(X, Y, eta=1, method="greedy", callback=lambda step: step.iteration == 3)
    assert (found.stop, found.iterations) == ("cancelled", 3)
    with pytest.raises(ZeroDivisionError):
        gk.solve(X, Y, eta=1, callback=lambda step: 1 / 0)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "progress", "patience", "shown"),
    [
        (io.StringIO, True, 600, True),
        (io.StringIO, None, 1e-9, False),
        (Terminal, None, 1e-9, True),
        (Terminal, None, 600, False),
        (Terminal, False, 1e-9, False),
    ],
)
def test_who_sees_a_progress_bar(monkeypatch, stream, progress, patience, shown):
    monkeypatch.setattr("greenkhorn._progress._PATIENCE", patience)
    monkeypatch.setattr(sys, "stderr", stream())
    gk.solve(X, Y, eta=20, method="greedy", progress=progress)
    assert ("step 1" in sys.stderr.getvalue()) if shown else sys.stderr.getvalue() == ""
