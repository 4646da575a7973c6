#!/usr/bin/python3
"""Times the three forms of waning on one core, against the same model in NumPy."""
import math
import os
import time
from collections.abc import Callable, Iterator

from program import Engine, built_engine, table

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
        start = time.perf_counter()
        answer = scheme(step, curve)
        times.append(time.perf_counter() - start)
    return min(times), answer


def read(engine: Engine, *names: str) -> Array:
    with h5py.File(engine.result) as file:
        return np.array([file[name][()] for name in names])


def time_euler(engine: Engine, form: str, step: float, points: int) -> float:
    """Seconds a point. The first point is the one that NumPy solves."""
    return engine.seconds("waning-outbreak", *AT_THE_END, f"solve.memory={form}",
                          "solve.method=euler", f"solve.step={step}",
                          f"sweep.beta={[BETA + i / 100 for i in range(points)]}") / points


def confirm(engine: Engine, answer: float) -> None:
    own = read(engine, "infected").flat[0]
    if not math.isclose(own, answer, rel_tol=1e-6):
        raise SystemExit(f"the engine gives {own}, and NumPy {answer}")


def modal(engine: Engine) -> Iterator[Row]:
    baseline, _ = time_numpy(numpy_sums, 0.01)
    yield "The thesis's scheme in NumPy, step 0.01", f"{baseline * 1e3:.0f} ms", ""
    engine.run("waning-coverage", *WAVES, "solve.rtol=1e-9")
    truth = read(engine, "second_wave", "height")
    seconds = {}
    for rtol in (1e-6, 1e-5, 1e-4):
        seconds[rtol] = engine.seconds("waning-coverage", *WAVES, f"solve.rtol={rtol}") / SIDE**2
        found = read(engine, "second_wave", "height")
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
    seconds = time_euler(engine, "renewal", 0.01, 64)
    confirm(engine, answer)
    yield "`renewal`, 10⁴ steps", f"{seconds * 1e3:.1f} ms", f"{baseline / seconds:.0f}× NumPy"
    finer = time_euler(engine, "renewal", 0.001, 16)
    yield "`renewal`, 10⁵ steps", f"{finer * 1e3:.0f} ms", f"{finer / seconds:.1f}× the time"


def transport(engine: Engine) -> Iterator[Row]:
    baseline, answer = time_numpy(numpy_transport, 0.01)
    yield "The transport scheme in NumPy, 10⁴ steps", f"{baseline * 1e3:.0f} ms", ""
    seconds = time_euler(engine, "transport", 0.01, 16)
    confirm(engine, answer)
    yield "`transport`, 10⁴ steps", f"{seconds * 1e3:.1f} ms", f"{baseline / seconds:.1f}× NumPy"


def main() -> None:
    with built_engine() as engine:
        print(table(["a century of waning", "per point", "comparison"],
                    [*modal(engine), *renewal(engine), *transport(engine)]))


if __name__ == "__main__":
    main()
