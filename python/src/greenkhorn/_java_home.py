"""Finds a Java by its release file, since starting one to ask would cost more than a small solve."""

import glob
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

BASELINE = 17
HOW_TO_GET_ONE = (
    "Install one (conda: conda install -c conda-forge openjdk; Debian or Ubuntu: apt install default-jre-headless; "
    "macOS: brew install openjdk; anywhere: https://adoptium.net), or set JAVA_HOME to the folder that holds bin/java."
)
USUAL_FOLDERS = (
    "/usr/lib/jvm/*",
    "/usr/lib64/jvm/*",
    "/usr/java/*",
    "/opt/java/*",
    "/Library/Java/JavaVirtualMachines/*/Contents/Home",
    "~/Library/Java/JavaVirtualMachines/*/Contents/Home",
    "/opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home",
    "/usr/local/opt/openjdk*/libexec/openjdk.jdk/Contents/Home",
    "~/.sdkman/candidates/java/*",
    "~/.jdks/*",
)
_LIBRARIES = ("lib/server/libjvm.so", "lib/server/libjvm.dylib", "bin/server/jvm.dll")


@dataclass(frozen=True)
class Java:
    """A JDK or JRE."""

    home: Path
    version: int
    has_vector_api: bool

    @staticmethod
    def at(home: str | Path) -> "Java | None":
        """The Java in a folder, if there is one."""
        try:
            release = Path(home, "release").read_text(errors="replace")
        except OSError:
            return None
        version = re.search(r'^JAVA_VERSION="?(?:1\.)?(\d+)', release, re.MULTILINE)
        has_vector_api = "MODULES=" not in release or "jdk.incubator.vector" in release
        return Java(Path(home).absolute(), int(version[1]), has_vector_api) if version else None

    @property
    def library(self) -> Path | None:
        """The JVM's shared library."""
        return next((self.home / name for name in _LIBRARIES if (self.home / name).is_file()), None)

    @property
    def fault(self) -> str:
        """Why it cannot be used, or nothing."""
        if self.version < BASELINE:
            return f"{self.home} is Java {self.version}"
        return "" if self.library else f"{self.home} has no JVM library"


def find_java() -> Java:
    """The first Java that fits. GREENKHORN_JAVA_HOME, when set, is the only candidate."""
    named = os.environ.get("GREENKHORN_JAVA_HOME")
    faults: list[str] = []
    for java in [Java.at(named)] if named else _candidates():
        if java and not java.fault:
            return java
        if java and java.fault not in faults:
            faults.append(java.fault)
    found = f" ({'; '.join(faults)})" if faults else ""
    if named:
        raise RuntimeError(
            f"Greenkhorn needs Java {BASELINE} or later, and GREENKHORN_JAVA_HOME={named} is not one{found}. "
            f"Correct or unset that variable. If you have no such Java: {HOW_TO_GET_ONE}"
        )
    raise RuntimeError(f"Greenkhorn needs Java {BASELINE} or later, and found none{found}. {HOW_TO_GET_ONE}")


def _candidates() -> Iterator[Java | None]:
    if home := os.environ.get("JAVA_HOME"):
        yield Java.at(home)
    # Conda's, even if its environment was not activated, as under a notebook's kernel.
    for prefix in sys.prefix, sys.base_prefix:
        yield Java.at(Path(prefix, "lib/jvm")) or Java.at(Path(prefix, "Library/lib/jvm"))
    if program := shutil.which("java"):
        yield Java.at(Path(program).resolve().parent.parent) or _behind(program)
    usual = (Java.at(home) for pattern in USUAL_FOLDERS for home in sorted(glob.glob(os.path.expanduser(pattern))))
    yield from sorted(filter(None, usual), key=lambda java: -java.version)


def _behind(program: str) -> Java | None:
    """A version manager's java is a script, and only the JVM behind it knows its home."""
    try:
        asked = subprocess.run(
            [program, "-XshowSettings:properties", "-version"], stdin=subprocess.DEVNULL, capture_output=True
        )
    except OSError:
        return None
    home = re.search(r"java\.home = (.+)", os.fsdecode(asked.stderr))
    return Java.at(home[1].strip()) if home else None
