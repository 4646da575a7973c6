"""The pest sweep as modellers do it today: a loop over SciPy or deSolve."""
import pathlib
import subprocess
import time
from collections.abc import Callable, Sequence
from functools import partial

from scipy.integrate import odeint, solve_ivp

Point = tuple[float, float]
Solver = Callable[[float], tuple[float, list[float]]]  # rtol -> seconds, answers

ERROR, ATOL = 1e-6, 1e-9
START = [498.0, 1.0, 1.0]
POINTS = [(i // 256 / 255, 0.32 * (i % 256) / 255) for i in range(0, 256 * 256, 1031)]


def rates(_time: float, y: Sequence[float], sigma: float, alpha: float) -> list[float]:
    s, killed, sterile = y
    death = 0.008 + 0.022 / 500 * (s + killed + sterile)
    births = 0.03 * (s + killed + (1 - sigma) * sterile)
    return [births - s * (0.0007 * killed + 0.0001 * sterile + death),
            killed * (0.0007 * s - death - alpha), sterile * (0.0001 * s - death)]


def by_odeint(point: Point, rtol: float) -> float:
    path = odeint(rates, START, [0, 1000], point, rtol=rtol, atol=ATOL, tfirst=True, mxstep=10**5)
    return float(path[-1].sum())


def by_solve_ivp(point: Point, rtol: float, atol: float = ATOL) -> float:
    path = solve_ivp(rates, (0, 1000), START, "DOP853", args=point, rtol=rtol, atol=atol)
    return float(path.y[:, -1].sum())


def in_python(population: Callable[[Point, float], float],
              rtol: float) -> tuple[float, list[float]]:
    began = time.perf_counter()
    answers = [1 - population(point, rtol) / 500 for point in POINTS]
    return time.perf_counter() - began, answers


def in_r(rtol: float) -> tuple[float, list[float]]:
    script = pathlib.Path(__file__).parent / "peers/desolve.R"
    printed = subprocess.run(["Rscript", script, str(rtol), str(ATOL)], check=True, text=True,
                             input="".join(f"{a!r} {b!r}\n" for a, b in POINTS),
                             stdout=subprocess.PIPE).stdout
    seconds, *answers = map(float, printed.split())
    return seconds, answers


def measure() -> dict[str, dict[str, float]]:
    """By name, as the counters of bench_sweeps, and by the same rule of equal error."""
    truth = [1 - by_solve_ivp(point, 1e-11, 1e-20) / 500 for point in POINTS]
    solvers: dict[str, Solver] = {"scipy_odeint": partial(in_python, by_odeint),
                                  "scipy_dop853": partial(in_python, by_solve_ivp),
                                  "desolve_lsoda": in_r}
    figures = {}
    for name, solve in solvers.items():
        for rung in range(16, 48):
            rtol = 10 ** (-rung / 4)
            seconds, answers = solve(rtol)
            error = max(abs(answer - right) for answer, right in zip(answers, truth))
            if error <= ERROR:
                break
        else:
            raise RuntimeError(f"{name} never came within {ERROR}")
        seconds = min(seconds, solve(rtol)[0])
        figures[name] = {"per_point": seconds / len(POINTS), "error": error, "rtol": rtol}
    return figures
