"""The wheel, installed in a new virtual environment outside the checkout."""

import os
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from programs import run

CHECKOUT = Path(__file__).resolve().parents[2]
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]
ON_ITS_OWN = {"PYTHONPATH": None, "GREENKHORN_CLASSPATH": None}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    if not (CHECKOUT / "python/target/lib").is_dir():
        pytest.skip("the jars are not built; run ./package.sh python-jars")
    folder = tmp_path_factory.mktemp("wheel")
    built = os.environ | {"GREENKHORN_JARS_ARE_BUILT": "1"}
    subprocess.run([*PIP, "wheel", *OFFLINE, "-w", folder, CHECKOUT / "python"], env=built, check=True)
    (made,) = folder.glob("*.whl")
    return made


def test_the_wheel_holds_the_librarys_jars_with_their_licences(wheel):
    version = re.search("<version>(.*)</version>", (CHECKOUT / "pom.xml").read_text())[1]
    assert wheel.name == f"greenkhorn-{version}-py3-none-{re.sub('[-.]', '_', sysconfig.get_platform())}.whl"
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        notices = archive.read("greenkhorn/java/licenses/README.md").decode()
    assert {"greenkhorn/py.typed", "greenkhorn/java/LICENSE", "greenkhorn/java/licenses/ortools.txt"} <= set(names)
    jars = {re.sub(r"-\d.*", "", Path(name).name) for name in names if name.endswith(".jar")}
    ours = {f"greenkhorn-{module}" for module in ("core", "cpu-reference", "gpu-solver", "files", "ortools")}
    assert {jar for jar in jars if jar.startswith("greenkhorn-")} == ours
    assert [jar for jar in jars - ours if f"`{jar}`" not in notices] == []
    assert not jars & {"picocli", "jfreechart"}


def test_the_installed_wheel_runs_the_readmes_example_in_silence(wheel, tmp_path):
    home = tmp_path / "a new environment"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home], check=True)
    python = home / "bin/python"
    alone = {name: value for name, value in os.environ.items() if name not in ON_ITS_OWN}
    subprocess.run([*PIP, "--python", python, "install", *OFFLINE, wheel], env=alone, check=True)
    # NumPy and JPype are borrowed, so that no network is needed.
    (packages,) = home.glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))

    example = re.search(r"```python\n(.*?)```", (CHECKOUT / "README.md").read_text(), re.DOTALL)[1]
    checks = """
import sys, greenkhorn
assert greenkhorn.__file__.startswith(sys.prefix)
# Three marginals at eta 0 need OR-Tools. Each tuple is two equal points and a third at a distance of 1.
square = [[0, 0], [5, 5]]
assert abs(greenkhorn.solve(square, square, [[0, 1], [5, 6]], eta=0).transport_cost - 2) < 1e-9
"""
    assert run(tmp_path, example + checks, python, preamble="", **ON_ITS_OWN).stderr == ""


def test_a_build_says_what_it_lacks(tmp_path):
    def fails(folder, **environment):
        command = [sys.executable, "setup.py", "-q", "build_py", "--build-lib", tmp_path / "built"]
        done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
        assert done.returncode != 0
        return done.stderr

    (tmp_path / "bin").mkdir()
    for tool in "bash", "dirname":
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    assert "apt install maven" in fails(CHECKOUT / "python", PATH=str(tmp_path / "bin"))
    alone = shutil.copytree(CHECKOUT / "python", tmp_path / "python", ignore=shutil.ignore_patterns("target", "build"))
    assert "#subdirectory=python" in fails(alone)
