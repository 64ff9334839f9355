"""Runs a program in a new Python, since a process can start only one JVM."""

import os
import subprocess
import sys
import textwrap

# The cloud {0, 1} against itself at eta 1 costs 1 / (1 + e).
PREAMBLE = """
import math, os, signal, sys, threading, time
import numpy as np
import greenkhorn

def solves(**options):
    cost = greenkhorn.solve([0, 1], [0, 1], eta=1, tolerance=1e-10, **options).transport_cost
    return abs(cost - 1 / (1 + math.e)) < 1e-9

def cloud(points, dimensions=3, seed=0):
    return np.random.default_rng(seed).random((points, dimensions))
"""


def run(folder, code, python=sys.executable, status=0, preamble=PREAMBLE, **environment):
    """The finished process. A variable that is None is unset, and a program that hangs fails."""
    program = folder / "program.py"
    program.write_text(preamble + textwrap.dedent(code))
    variables = {name: str(value) for name, value in (os.environ | environment).items() if value is not None}
    done = subprocess.run([python, program], cwd=folder, env=variables, capture_output=True, text=True, timeout=240)
    assert done.returncode == status, done.stdout + done.stderr
    return done
