#!/usr/bin/python3
"""Measures what lies around the solver: latency, threads, resumability and memory.

The build folder needs 1 GB free.
"""
import statistics
import subprocess
from collections.abc import Sequence

from program import BUILD, Engine, built_engine, table

STUDY = "pest-two-efficacy"
Row = tuple[str, str]


def grid(rows: int, columns: int) -> list[str]:
    return [f"sweep.sigma.count={rows}", f"sweep.alpha.count={columns}"]


def best_of(pairs: Sequence[Sequence[float]]) -> tuple[float, float]:
    return min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


def latency(engine: Engine) -> Row:
    times = [engine.run(STUDY, "sigma=0.5", "alpha=0.01").seconds for _ in range(21)]
    return f"one point, median of {len(times)}", f"{1000 * statistics.median(times):.0f} ms"


def threads(engine: Engine) -> Row:
    pairs = [[engine.run(STUDY, *grid(1024, 1024), threads=count).seconds for count in (1, 2)]
             for _ in range(5)]
    one, two = best_of(pairs)
    return (f"1024 × 1024 points, best of {len(pairs)}",
            f"{one:.2f} s on one thread, {two:.2f} s on two: {one / two:.2f}×")


def resumability(engine: Engine) -> Row:
    command = [str(BUILD / "bench/resumability"), str(engine.result), STUDY, *grid(2048, 1024)]
    pairs = []
    for _ in range(5):
        engine.result.unlink(missing_ok=True)
        pairs.append([float(word) for word in subprocess.check_output(command).split()])
    to_memory, to_file = best_of(pairs)
    return (f"2048 × 1024 points, best of {len(pairs)}",
            f"{to_memory:.2f} s to memory, {to_file:.2f} s to a resumable file: "
            f"{100 * (to_file / to_memory - 1):+.1f} %")


def memory(engine: Engine, millions: int) -> Row:
    """A short span makes points cheap, so the writer is pressed hardest."""
    cost = engine.run(STUDY, *grid(100 * millions, 10_000), "solve.until=1", threads=2)
    return (f"{millions} million points, to `t = 1`",
            f"{cost.mebibytes:.0f} MiB at most, {cost.seconds:.1f} s")


def main() -> None:
    with built_engine() as engine:
        print(table(["sweep", "cost"], [latency(engine), threads(engine), resumability(engine),
                                        memory(engine, 10), memory(engine, 100)]))


if __name__ == "__main__":
    main()
