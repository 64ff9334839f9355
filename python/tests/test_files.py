"""Files, and agreement with the command line, which GREENKHORN_COMMAND may name."""

import contextlib
import dataclasses
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greenkhorn as gk

pytestmark = pytest.mark.filterwarnings("error::greenkhorn.GreenkhornWarning")

X, Y = np.random.default_rng(2).random((2, 6, 2))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("x.npy", X)
    np.save("y.npy", Y)


def command_line(*arguments):
    command = os.environ.get("GREENKHORN_COMMAND", Path(__file__).parents[2] / "greenkhorn")
    done = subprocess.run([command, *arguments, "--json"], capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


@pytest.mark.parametrize("call", [gk.solve, gk.divergence, gk.barycenter, gk.pairwise])
def test_a_result_has_the_fields_of_the_command_line(call):
    fields = command_line(call.__name__, "x.npy", "y.npy", "--eta", "0.01", "--tolerance", "1e-10")
    # These few points cannot hold their barycenter, which is worth a warning.
    with pytest.warns(gk.GreenkhornWarning, match="support") if call is gk.barycenter else contextlib.nullcontext():
        found = call(X, Y, eta=0.01, tolerance=1e-10)
    assert [name for name in fields if not hasattr(found, name)] == []
    assert fields["decisions"] == [] or fields["decisions"][0].keys() == dataclasses.asdict(found.decisions[0]).keys()
    figures = {"transport_cost", "objective", "kl_objective", "mass", "divergence", "divergences", "weights", "shape"}
    assert fields.keys() & figures
    for name in fields.keys() & figures:
        assert_allclose(getattr(found, name), fields[name], atol=1e-8, err_msg=name)


def test_an_output_folder_is_a_warm_start():
    found = gk.solve(X, Y, eta=0.1, tolerance=1e-10)
    assert set(found.save("out", top=3)) == {"result.json", "potentials.csv", "plan.csv"}
    assert json.loads(Path("out/result.json").read_text())["transport_cost"] == found.transport_cost
    assert_array_equal(gk.read_potentials("out")[1], found.potentials[1])
    assert gk.solve(X, Y, eta=0.1, method="cyclic", warm_start=Path("out")).iterations == 0


def test_a_checkpoint_resumes_only_its_own_problem():
    keywords = {"eta": 0.1, "method": "cyclic"}
    with pytest.warns(gk.ConvergenceWarning):
        gk.solve(X, Y, checkpoint="state", max_iterations=4, **keywords)
    resumed = gk.solve(X, Y, checkpoint="state", trace=True, **keywords)
    assert resumed.trace[0].iteration == 5
    assert resumed.iterations == gk.solve(X, Y, **keywords).iterations
    with pytest.raises(gk.FileError, match="another problem.*warm_start="):
        gk.solve(Y, X, checkpoint="state", **keywords)


def test_tables():
    Path("cells.csv").write_text("name,day,u,v,size\na,1,0.5,1.5,1\nb,2,2.5,3.5,4\nc,1,4.5,5.5,3\n")
    read = gk.read_measures("cells.csv", columns=[3, "u"], weight_column={"cells.csv": "size"}, split_by="day")
    assert_array_equal(read.value[0].points, [[1.5, 0.5], [5.5, 4.5]])
    assert_allclose(read.value[0].weights / read.value[0].weights.sum(), [0.25, 0.75])
    assert read.labels[0][0] == ["a", "c"]
    assert gk.solve(*read.value, normalize=True, eta=0).transport_cost == 8
    assert_array_equal(gk.read_array("x.npy").value, X)


def test_costs_and_weights():
    np.save("cost.npy", [[0, np.inf], [1, 0]])
    Path("a.txt").write_text("0.25\n0.75\n")
    Path("b.txt").write_text("0.5\n0.5\n")
    assert_array_equal(gk.read_weights("a.txt").value, [0.25, 0.75])
    assert gk.solve(**gk.read_cost("cost.npy", weights=["a.txt", "b.txt"]).value, eta=0).transport_cost == 0.25
    sparse = pytest.importorskip("scipy.sparse")
    sparse.save_npz("pairs.npz", sparse.csr_matrix(([0.0, 2, 3], [1, 0, 2], [0, 1, 3])))
    cost = gk.read_cost("pairs.npz").value["cost"]
    assert (cost.data.tolist(), cost.indices.tolist(), cost.indptr.tolist()) == ([0, 2, 3], [1, 0, 2], [0, 1, 3])


def test_a_guess_warns_and_a_bad_file_raises():
    Path("days.csv").write_text("day,x,weight\n1,0.5,1\n2,2.5,4\n1,4.5,1\n")
    with pytest.warns(gk.GreenkhornWarning, match="total"):
        gk.read_measures("days.csv", split_by="day")
    with pytest.raises(OSError, match="absent.csv"):
        gk.read_measures("absent.csv")
