"""Runs the code of one commit: its command line, or its jars under a Java program that times a warm solve."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from peer import BenchmarkError
from race import HERE, JAVA_FLAGS, output

ROOT = HERE.parents[1]
LIMIT_REACHED = 3  # the exit status of a solve that was stopped after some steps
NO_DEVICE = 4
TIMERS = "benchmarks/src/main/java"


class NoDeviceError(BenchmarkError):
    """The row's device cannot run here."""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float  # the peak resident size
    result: dict[str, Any]


def run(*command: object) -> Run:
    """Times a whole process that prints JSON."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(words, stdout=out, stderr=err).pid, 0)
        seconds = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        code = os.waitstatus_to_exitcode(status)
        if code != 0 and not (code == LIMIT_REACHED and {"--max-iterations", "--time-limit"} & set(words)):
            fault = NoDeviceError if code == NO_DEVICE else BenchmarkError
            raise fault(f"{' '.join(words)} ended with status {code}:\n{err.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, json.load(out))


class Checkout:
    """The sources of a commit, built by their own launcher."""

    def __init__(self, folder: Path, timers: Path) -> None:
        """`timers` is the checkout whose Java programs time the warm solves."""
        self.folder = folder
        self.timers = timers
        output(folder / "greenkhorn", "--version")  # This builds the jar if need be, and marks it as the last used.
        builds = Path(os.environ.get("GREENKHORN_BUILD_DIR") or folder / ".build")
        self.build = max(builds.glob("build-*/last-user"), key=lambda mark: mark.stat().st_mtime).parent
        self.jar = self.build / "greenkhorn-cli.jar"

    def command(self, *arguments: object) -> Run:
        return run(self.folder / "greenkhorn", *arguments, "--json")

    def plain_command(self, *arguments: object) -> Run:
        """As a library's caller may run it: on the PATH's java, without the Vector API's flag or any other."""
        return run("java", "-jar", self.jar, *arguments, "--json")

    def warm(self, timer: str, *arguments: object) -> Run:
        done = run(os.environ["BENCHMARK_JAVA"], *JAVA_FLAGS, "-cp", f"{self._classes.name}:{self.jar}",
                   f"dev.greenkhorn.benchmarks.{timer}", *arguments)
        return Run(done.result["seconds"], done.megabytes, done.result)

    @cached_property
    def _classes(self) -> "tempfile.TemporaryDirectory[str]":
        classes, sources = tempfile.TemporaryDirectory(), self.timers / TIMERS
        output(Path(os.environ["BENCHMARK_JAVA"]).with_name("javac"), "-encoding", "UTF-8", "-proc:none", "-cp",
               self.jar, "-sourcepath", sources, "-d", classes.name,
               *(sources / f"dev/greenkhorn/benchmarks/{timer}.java" for timer in ("TimedSolve", "TimedStructure")))
        return classes


def sources_of(commit: str) -> Path:
    """The commit's sources, unpacked once beside the launcher's builds."""
    name = output("git", "-C", ROOT, "rev-parse", "--verify", f"{commit}^{{commit}}").strip()
    folder = ROOT / ".build" / f"sources-{name[:12]}"
    if not (folder / "greenkhorn").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "-C", ROOT, "archive", name], capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder
