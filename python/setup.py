"""Builds the jars with Maven, and puts them in the wheel. All else is in pyproject.toml."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

CHECKOUT = Path(__file__).resolve().parent.parent


def build_jars() -> None:
    """Fills target/lib. The script says what to install if a JDK or Maven is missing."""
    script = CHECKOUT / "package.sh"
    if not script.is_file():
        raise SystemExit(
            "greenkhorn: the Java sources are not beside this folder. Install from a whole checkout, from a git URL "
            "that ends in #subdirectory=python, or from a wheel."
        )
    if shutil.which("bash") is None:
        raise SystemExit("greenkhorn: building the jars needs bash, a JDK 17 or later, and Maven. On Windows, use WSL.")
    if subprocess.run(["bash", script, "python-jars", "-q"]).returncode != 0:
        raise SystemExit("greenkhorn: the jars could not be built, for the reason above.")


class BuildWithJars(build_py):  # type: ignore[misc]
    """An editable install copies nothing: it uses the checkout's jars and scripts where they lie."""

    def run(self) -> None:
        if not os.environ.get("GREENKHORN_JARS_ARE_BUILT"):
            build_jars()
        if self.editable_mode:
            return
        package = Path(self.build_lib, "greenkhorn")
        # Files of an earlier build would go into the wheel too.
        shutil.rmtree(package, ignore_errors=True)
        super().run()
        java = package / "java"
        shutil.copytree(CHECKOUT / "python/target/lib", java / "lib")
        shutil.copytree(CHECKOUT / "scripts", java / "scripts", ignore=shutil.ignore_patterns("build.sh", "*.awk"))
        unused = shutil.ignore_patterns("jline.txt", "progressbar.txt")
        shutil.copytree(CHECKOUT / "cli/src/archive/licenses", java / "licenses", ignore=unused)
        for name in "LICENSE", "NOTICE":
            shutil.copy(CHECKOUT / name, java)


# The wheel fits any Python, but has OR-Tools' native code for this kind of system only.
setup(cmdclass={"build_py": BuildWithJars}, options={"bdist_wheel": {"plat_name": sysconfig.get_platform()}})
