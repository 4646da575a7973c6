#!/usr/bin/python3
"""Times whole fits, from the bounds alone to the intervals, and prints a Markdown table.

The peer is SciPy's differential evolution with its polish, on the same H1N1 model and bounds.
"""
import argparse
import pathlib
import statistics
import subprocess
import tempfile
import time

import h5py
import numpy as np
from scipy import optimize

ROOT = pathlib.Path(__file__).resolve().parents[1]
SEASONS = ["flu-h1n1-2013", "flu-h3-2013", "flu-h1n1-2014", "flu-h3-2014"]
REPEATS = 5

# The same counts as weekly incidence of an ODE, with five unknowns.
SEIR = '''
extends = "flu-h1n1-2013"
[model]
time = "continuous"
infected = ["E", "I"]
equations = """
S -> E : beta * S * I / N
E -> I : 3.5 * E
I -> R : gamma * I
"""
[parameters]
seen = 1
[solve]
start = -1
[fit]
observe = { H1N1 = "seen * since_last(flow(E -> I))" }
loss = "negative_binomial"
free = { b = false, seen = [0, 1], first_count = [0, 10000] }
'''


def time_fit(program: pathlib.Path, study: str, folder: str) -> tuple[float, float]:
    result = pathlib.Path(folder, "fit.h5")
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        subprocess.run([str(program), "run", study, "-o", str(result), "--force"], check=True,
                       capture_output=True)
        seconds.append(time.perf_counter() - start)
    with h5py.File(result) as file:
        return statistics.median(seconds), float(file["fit/loss"][()])


def time_scipy() -> tuple[float, list[float]]:
    table = ROOT / "sweeps/influenza/flu-us-2013-14.csv"
    rows = [line for line in table.read_text().splitlines() if line[0].isdigit()]
    counts, people = [float(row.split(",")[1]) for row in rows], 354128

    def squares(point: list[float]) -> float:
        beta, gamma, b = map(float, point)
        susceptible, infected, total = people - counts[0], counts[0], 0.0
        for count in counts:
            if min(susceptible, infected) < 0:
                return 1e30
            total += (infected - count) ** 2
            new = beta * susceptible * infected / people
            susceptible += b * (people - susceptible) - new
            infected += new - (gamma + b) * infected
        return total

    start = time.perf_counter()
    losses = [optimize.differential_evolution(squares, [(0, 20), (0, 20), (0, 1)], seed=seed).fun
              for seed in range(REPEATS)]
    return (time.perf_counter() - start) / REPEATS, losses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=pathlib.Path, default=ROOT / "build")
    program = parser.parse_args().build / "episweep"
    print("| fit | seconds | loss |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        seir = pathlib.Path(folder, "seir.toml")
        seir.write_text(SEIR)
        studies = {**{f"`{name}`": name for name in SEASONS},
                   "SEIR incidence, negative binomial, five unknowns": str(seir)}
        for name, study in studies.items():
            seconds, loss = time_fit(program, study, folder)
            print(f"| {name} | {seconds:.2f} | {loss:.8g} |")
    seconds, losses = time_scipy()
    print(f"| `flu-h1n1-2013` by SciPy's differential evolution, no intervals | {seconds:.2f} | "
          f"{np.min(losses):.8g} to {np.max(losses):.8g} over {REPEATS} seeds |")


if __name__ == "__main__":
    main()
