"""The row that times four sets of digits as one problem, beside OTT-JAX's multimarginal Sinkhorn."""

import os
import sys
import tempfile

from sklearn.datasets import load_digits

from commands import our_solve, saved, timed
from peer import TOLERANCE
from race import HERE, check, output
from report import durations, target, times

NAME = "ott"
ETA = 1
FLOOR = 7
SETS = 4
WHITE = 16  # the largest value of a pixel


def cells(quick: bool) -> list[str]:
    images, labels = load_digits(return_X_y=True)
    clouds = [images[labels == digit][:16 if quick else 64] / WHITE for digit in range(SETS)]
    title = [f"four sets of {len(clouds[0])} digits, d = 64", f"{ETA:g}", "OTT-JAX's MMSinkhorn"]
    python = os.environ.get("GREENKHORN_OTT_PYTHON", sys.executable)
    if output(python, "-c", "import importlib.util; print(importlib.util.find_spec('ott'))").strip() == "None":
        print(f"{python} lacks OTT-JAX. Name one that has it in GREENKHORN_OTT_PYTHON.", file=sys.stderr)
        return [*title, "", "skipped: OTT-JAX is missing", ""]
    with tempfile.TemporaryDirectory() as folder:
        files = saved(clouds, folder)
        our_seconds, ours = our_solve(files, quick, "--eta", ETA)
        peer_seconds, peer = timed(python, HERE / "ott_command.py", ETA, TOLERANCE, *files)
    peer_seconds -= peer["checking"]
    check("Greenkhorn's error", ours["marginal_error"], 0, TOLERANCE)
    check("the peer's error", peer["error"], 0, TOLERANCE)
    # Each marginal of each side may misplace the tolerance in mass.
    check("Greenkhorn's cost", ours["transport_cost"], peer["cost"], 2 * SETS * TOLERANCE * peer["cost"])
    ratio = peer_seconds / our_seconds
    target(ratio >= FLOOR, f"{NAME} should be {FLOOR} times as fast", quick)
    return [*title, f"{ours['passes']:.0f} / {peer['passes']}", durations(our_seconds, peer_seconds), times(ratio)]
