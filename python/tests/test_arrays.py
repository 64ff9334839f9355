"""Arrays reach Java and come back unchanged, whatever their type and layout."""

import weakref

import numpy as np
import pytest

from greenkhorn import _arrays

SMALL = np.arange(12.0).reshape(3, 4)
LARGE = np.arange(7000.0).reshape(70, 100)


def read_only(array):
    copy = array.copy()
    copy.flags.writeable = False
    return copy


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


FORMS = {
    "float32": lambda a: a.astype(np.float32),
    "integers": lambda a: a.astype(np.uint16),
    "objects": lambda a: a.astype(object),
    "lists": np.ndarray.tolist,
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "big-endian": lambda a: a.astype(">f8"),
    "read-only": read_only,
    "unaligned": unaligned,
    "nothing masked": np.ma.masked_invalid,
    "pandas": lambda a: pytest.importorskip("pandas").DataFrame(a).squeeze(),
}


def entries(cost):
    values = _arrays.java_vector(np.zeros(cost.entries()), "zeros")
    cost.read(0, 5, values, 0)
    cost.read(5, len(values) - 5, values, 5)
    return _arrays.numpy_vector(values, _arrays.numpy_indices(cost.shape()))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("array", [SMALL, LARGE], ids=["small", "large"])
def test_round_trip(form, array):
    given = FORMS[form](array)
    assert np.array_equal(_arrays.numpy_matrix(_arrays.java_matrix(given, "x")), array)
    assert np.array_equal(entries(_arrays.java_cost(given, "M")), array)
    flat = FORMS[form](array.ravel())
    assert np.array_equal(_arrays.numpy_vector(_arrays.java_vector(flat, "a")), array.ravel())
    assert np.array_equal(_arrays.numpy_indices(_arrays.java_indices(flat, "i")), array.ravel())


def test_arrays_beyond_one_buffer_go_in_parts(monkeypatch):
    monkeypatch.setattr(_arrays, "_PART", 2500)
    assert np.array_equal(_arrays.numpy_matrix(_arrays.java_matrix(LARGE, "x")), LARGE)
    assert np.array_equal(entries(_arrays.java_cost(LARGE.reshape(7, 10, 100), "M")), LARGE.reshape(7, 10, 100))


def test_java_keeps_a_copy_and_not_the_array():
    array = LARGE.copy()
    cost = _arrays.java_cost(array, "M")
    array[:] = -1
    alive = weakref.ref(array)
    del array
    assert alive() is None
    assert np.array_equal(entries(cost), LARGE)


def entry(cost, position):
    into = _arrays.java_vector([0], "into")
    cost.read(position, 1, into, 0)
    return into[0]


def test_a_lent_cost_is_read_in_place_and_given_back(monkeypatch):
    monkeypatch.setattr(_arrays, "_PART", 3000)
    array = LARGE.copy()
    alive = weakref.ref(array)

    @_arrays.lending
    def read_after_a_change(given):
        cost = _arrays.java_cost(given, "cost")
        given[69, 99] = -5
        return cost, entry(cost, 1), entry(cost, 6999)

    cost, *entries = read_after_a_change(array)
    assert entries == [1, -5]
    del array
    assert alive() is None
    with pytest.raises(Exception, match="IndexOutOfBounds"):
        entry(cost, 0)


def test_a_lent_cost_outlives_a_call_that_was_interrupted():
    costs = []

    @_arrays.lending
    def interrupted():
        array = LARGE.copy()
        costs.append((_arrays.java_cost(array, "cost"), weakref.ref(array)))
        del array
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    cost, alive = costs[0]
    assert alive() is not None
    assert entry(cost, 6999) == LARGE[69, 99]


def test_empty_arrays():
    assert _arrays.numpy_vector(_arrays.java_vector([], "a")).shape == (0,)
    assert _arrays.numpy_matrix(_arrays.java_matrix(np.empty((2, 0)), "x")).shape == (2, 0)
    with pytest.raises(ValueError, match="M needs two or more axes"):
        _arrays.java_cost(np.empty((0, 3)), "M")


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (SMALL + 1j, "is complex"),
        (np.ma.masked_less(SMALL, 1), "has masked entries"),
        (list(np.ma.masked_less(SMALL, 1)), "has masked entries"),
        ([[1, 2], [3]], "is ragged"),
        ([[1, None]], "must hold real numbers, but it has None"),
        ([["1", "2"]], "must hold numbers"),
        ([[10**400]], "has a number that is too large"),
        ([1.0, 2.0], r"must be a matrix, but its shape is \(2,\)"),
    ],
)
def test_bad_input_is_named(value, words):
    with pytest.raises(ValueError, match=f"^points {words}"):
        _arrays.as_floats(value, "points", 2)


@pytest.mark.parametrize("value", [[0.5], [2**31], [np.nan]])
def test_indices_must_be_whole(value):
    with pytest.raises(ValueError, match="rows must hold whole numbers"):
        _arrays.as_indices(value, "rows")
