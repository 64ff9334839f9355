"""Times a pass as a library's caller gets it: on the PATH's java, without the Vector API's flag or any other."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from peer import BenchmarkError
from race import check, output
from rows import colours

PRECISIONS = {"plain-mixed": "mixed", "plain-double": "double"}
FLOOR = 2.5
STEPS = (4, 24)  # The time is that of the passes between these limits, which leaves out the JVM's start.
LIMIT_REACHED = 3


def compare(name: str, checkout: Path, earlier: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        files = [f"{folder}/{k}.npy" for k in range(2)]
        for file, cloud in zip(files, colours(2, 8000, 0)(False)):
            np.save(file, cloud)
        (now, cost), (then, expected) = (_pass(root, files, PRECISIONS[name]) for root in (checkout, earlier))
    check("the cost", cost, expected, 1e-4 * expected)
    java = " ".join(output("java", "--version").split()[:2])
    return (f"| a pass over 8000² colours without the Vector API, {PRECISIONS[name]}, {java} | {1e3 * now:.0f} ms"
            f" | the earlier commit: {1e3 * then:.0f} ms | {then / now:.1f}× faster"
            f" | at least {FLOOR:g}×{'' if then / now >= FLOOR else ', missed'} |")


def _pass(checkout: Path, files: list[str], precision: str) -> tuple[float, float]:
    """The seconds of a pass, and the transport cost after the last."""
    output(checkout / "greenkhorn", "--version")  # This builds the jar if need be, and marks it as the last used.
    build = max((checkout / ".build").glob("build-*/last-user"), key=lambda mark: mark.stat().st_mtime).parent
    # A tolerance of 0 rules out the latent grid, so each pass visits every entry.
    command = ["java", "-jar", str(build / "greenkhorn-cli.jar"), "solve", *files, "--device", "cpu", "--eta", "0.03",
               "--method", "cyclic", "--tolerance", "0", "--precision", precision, "--json", "--max-iterations"]
    results = []
    for limit in STEPS:
        done = subprocess.run([*command, str(limit)], capture_output=True, text=True, check=False)
        if done.returncode != LIMIT_REACHED:
            raise BenchmarkError(f"{' '.join(done.args)} ended with status {done.returncode}:\n{done.stderr}")
        results.append(json.loads(done.stdout))
    few, many = results
    return (many["seconds"] - few["seconds"]) / (many["passes"] - few["passes"]), many["transport_cost"]
