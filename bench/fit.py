#!/usr/bin/python3
"""Times whole fits, from the bounds alone to the intervals.

The peer is SciPy's differential evolution with its polish, on the same H1N1 model and bounds.
"""
import time

import h5py
from scipy import optimize

from program import ROOT, Engine, built_engine, table

SEASONS = ["flu-h1n1-2013", "flu-h3-2013", "flu-h1n1-2014", "flu-h3-2014"]
SEEDS = 5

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


def time_fit(engine: Engine, name: str, study: str) -> tuple[str, str, str]:
    seconds = engine.seconds(study, threads=2)
    with h5py.File(engine.result) as file:
        return name, f"{seconds:.2f}", f"{file['fit/loss'][()]:.8g}"


def time_scipy() -> tuple[float, list[float]]:
    data = ROOT / "sweeps/influenza/flu-us-2013-14.csv"
    rows = [line for line in data.read_text().splitlines() if line[0].isdigit()]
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
              for seed in range(SEEDS)]
    return (time.perf_counter() - start) / SEEDS, losses


def main() -> None:
    with built_engine() as engine:
        seir = engine.result.with_name("seir.toml")
        seir.write_text(SEIR)
        rows = [time_fit(engine, f"`{name}`", name) for name in SEASONS]
        rows.append(time_fit(engine, "SEIR incidence, negative binomial, five unknowns", str(seir)))
    seconds, losses = time_scipy()
    rows.append(("`flu-h1n1-2013` by SciPy's differential evolution, no intervals",
                 f"{seconds:.2f}", f"{min(losses):.8g} to {max(losses):.8g} over {SEEDS} seeds"))
    print(table(["fit", "seconds", "loss"], rows))


if __name__ == "__main__":
    main()
