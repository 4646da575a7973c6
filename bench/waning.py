#!/usr/bin/python3
"""Times the three forms of waning on one core, against the same model in NumPy.

Build first: scripts/build. Times are of the whole command, as processor time, best of a few runs.
Name some of `modal`, `renewal` and `transport` to run only those.
"""
import argparse
import math
import os
import pathlib
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import h5py  # noqa: E402
import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402

Array = NDArray[np.float64]
Row = tuple[str, str, str]

SIZE, BETA, GAMMA, COVERAGE, MU, YEARS = 1e5, 50, 36.5, 0.8, 0.01, 100
SIDE = 128
WAVES = ("outputs.cases=false", "outputs.height=peak(I, 2)")
AT_THE_END = ("outputs.second_wave=false", "outputs.recovered=false", f"solve.times=[{YEARS}]")


def survival(step: float) -> Array:
    """The titre curve at whole steps, for the 150 years in which it falls below 1e-16."""
    margins = (math.log(1914 / 150) - 0.069 * np.arange(0, 150, step)) / 0.92
    return np.array([math.erfc(-margin / math.sqrt(2)) / 2 for margin in margins])


def numpy_sums(step: float, curve: Array) -> float:
    """The thesis's scheme on the integral form, with V constant. Returns I at the end."""
    steps = round(YEARS / step)
    weights = curve * (1 - MU * step) ** np.arange(curve.size) * step
    vaccinated = COVERAGE * MU * SIZE * weights.sum()
    infected = np.ones(steps + 1)
    recovered = 0.0
    for n in range(steps):
        susceptible = SIZE - infected[n] - recovered - vaccinated
        infected[n + 1] = infected[n] * (1 + step * (BETA * susceptible / SIZE - GAMMA - MU))
        recovered = GAMMA * float(infected[n::-1] @ weights[:n + 1])
    return float(infected[-1])


def numpy_transport(step: float, curve: Array) -> float:
    """The same on the PDE, moving the densities of R and V along. Returns I at the end."""
    staying = curve[1:] / curve[:-1] * (1 - MU * step)
    born = COVERAGE * MU * SIZE * step
    densities = np.array([0 * curve, born * curve * (1 - MU * step) ** np.arange(curve.size)])
    moved = densities.copy()
    infected = 1.0
    for _ in range(round(YEARS / step)):
        susceptible = SIZE - infected - float(densities.sum())
        np.multiply(densities[:, :-1], staying, out=moved[:, 1:])
        moved[:, 0] = GAMMA * infected * step * curve[0], born * curve[0]
        densities, moved = moved, densities
        infected *= 1 + step * (BETA * susceptible / SIZE - GAMMA - MU)
    return infected


def time_numpy(scheme: Callable[[float, Array], float], step: float) -> tuple[float, float]:
    """The seconds that one point takes, and its answer."""
    curve = survival(step)
    times = []
    for _ in range(3):
        start = time.process_time()
        answer = scheme(step, curve)
        times.append(time.process_time() - start)
    return min(times), answer


@dataclass(frozen=True)
class Engine:
    program: pathlib.Path
    result: pathlib.Path

    def seconds(self, study: str, *settings: str, runs: int = 3) -> float:
        def used() -> float:
            usage = resource.getrusage(resource.RUSAGE_CHILDREN)
            return usage.ru_utime + usage.ru_stime

        times = []
        for _ in range(runs):
            before = used()
            subprocess.run([self.program, "run", study, "-o", self.result, "--force", "--quiet",
                            "--threads=1", *(f"--set={each}" for each in settings)], check=True)
            times.append(used() - before)
        return min(times)

    def read(self, *names: str) -> Array:
        with h5py.File(self.result) as file:
            return np.array([file[name][()] for name in names])

    def euler(self, form: str, step: float, points: int) -> float:
        """Seconds a point. The first point is the one that NumPy solves."""
        return self.seconds("waning-outbreak", *AT_THE_END, f"solve.memory={form}",
                            "solve.method=euler", f"solve.step={step}",
                            f"sweep.beta={[BETA + i / 100 for i in range(points)]}") / points

    def confirm(self, answer: float) -> None:
        own = self.read("infected").flat[0]
        if not math.isclose(own, answer, rel_tol=1e-6):
            raise SystemExit(f"the engine gives {own}, and NumPy {answer}")


def modal(engine: Engine) -> Iterator[Row]:
    baseline, _ = time_numpy(numpy_sums, 0.01)
    yield "The thesis's scheme in NumPy, step 0.01", f"{baseline * 1e3:.0f} ms", ""
    engine.seconds("waning-coverage", *WAVES, "solve.rtol=1e-9", runs=1)
    truth = engine.read("second_wave", "height")
    seconds = {}
    for rtol in (1e-6, 1e-5, 1e-4):
        seconds[rtol] = engine.seconds("waning-coverage", *WAVES, f"solve.rtol={rtol}") / SIDE**2
        found = engine.read("second_wave", "height")
        missed = np.count_nonzero(np.isnan(found[0]) != np.isnan(truth[0]))
        yield (f"`modal`, β × coverage, rtol {rtol:g}", f"{seconds[rtol] * 1e6:.1f} µs",
               f"{baseline / seconds[rtol]:.0f}× NumPy; second waves within "
               f"{np.nanmax(abs(found / truth - 1)):.1e}, {missed} missed")

    # Narrow ranges, so that the points have as many waves to solve as those they are compared with.
    def with_axis(name: str, low: float) -> float:
        axis = f"sweep.{name}={{ from = {low}, to = {1.01 * low}, count = {SIDE} }}"
        return engine.seconds("waning-coverage", *WAVES, "sweep.coverage=false", axis)

    plain = with_axis("N0", SIZE)
    by_decay, by_spread = with_axis("decay", 0.069), with_axis("sdlog", 0.92)
    yield ("`modal`, β × decay", f"{by_decay / SIDE**2 * 1e6:.1f} µs",
           f"{by_decay / plain:.2f}× the time with a constant curve")
    yield ("`modal`, β × sdlog", f"{by_spread / SIDE**2 * 1e6:.1f} µs",
           f"{(by_spread - plain) / SIDE * 1e3:.1f} ms more for each distinct curve")


def renewal(engine: Engine) -> Iterator[Row]:
    baseline, answer = time_numpy(numpy_sums, 0.01)
    seconds = engine.euler("renewal", 0.01, 64)
    engine.confirm(answer)
    yield "`renewal`, 10⁴ steps", f"{seconds * 1e3:.1f} ms", f"{baseline / seconds:.0f}× NumPy"
    finer = engine.euler("renewal", 0.001, 16)
    yield "`renewal`, 10⁵ steps", f"{finer * 1e3:.0f} ms", f"{finer / seconds:.1f}× the time"


def transport(engine: Engine) -> Iterator[Row]:
    baseline, answer = time_numpy(numpy_transport, 0.01)
    yield "The transport scheme in NumPy, 10⁴ steps", f"{baseline * 1e3:.0f} ms", ""
    seconds = engine.euler("transport", 0.01, 16)
    engine.confirm(answer)
    yield "`transport`, 10⁴ steps", f"{seconds * 1e3:.1f} ms", f"{baseline / seconds:.1f}× NumPy"


def main() -> None:
    parts = {part.__name__: part for part in (modal, renewal, transport)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--build", type=pathlib.Path,
                        default=pathlib.Path(__file__).resolve().parents[1] / "build")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    print("| a century of waning | per point | comparison |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        engine = Engine(options.build / "episweep", pathlib.Path(folder, "result.h5"))
        for name in options.parts:
            for row in parts[name](engine):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
