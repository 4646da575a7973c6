#!/usr/bin/python3
"""Measures what lies around the solver: latency, threads, resumability and memory.

Build first: scripts/build -DEPISWEEP_BENCHMARKS=ON episweep resumability
Results are written to a temporary folder in the build folder, which needs 1 GB free.
"""
import argparse
import os
import pathlib
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

STUDY = "pest-two-efficacy"


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float


def grid(rows: int, columns: int) -> list[str]:
    return [f"sweep.sigma.count={rows}", f"sweep.alpha.count={columns}"]


def best_of(pairs: Sequence[Sequence[float]]) -> tuple[float, float]:
    return min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


@dataclass(frozen=True)
class Bench:
    build: pathlib.Path
    result: pathlib.Path

    def run(self, settings: Sequence[str], *options: str) -> Cost:
        """The whole command, from its start to its exit."""
        command = [str(self.build / "episweep"), "run", STUDY, "-o", str(self.result), "--quiet",
                   *options, *(f"--set={each}" for each in settings)]
        start = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ), 0)
        seconds = time.perf_counter() - start
        if status != 0:
            raise SystemExit(f"failed: {' '.join(command)}")
        self.result.unlink()
        return Cost(seconds, usage.ru_maxrss / 1024)

    def latency(self) -> None:
        times = [self.run(["sigma=0.5", "alpha=0.01"]).seconds for _ in range(21)]
        print(f"- one point: {1000 * statistics.median(times):.0f} ms (median of {len(times)})")

    def threads(self) -> None:
        pairs = [[self.run(grid(1024, 1024), f"--threads={count}").seconds for count in (1, 2)]
                 for _ in range(5)]
        one, two = best_of(pairs)
        print(f"- 1024 x 1024 points: {one:.2f} s on one thread, {two:.2f} s on two, "
              f"{one / two:.2f}x (best of {len(pairs)})")

    def resumability(self) -> None:
        command = [str(self.build / "bench/resumability"), str(self.result), STUDY,
                   *grid(2048, 1024)]
        pairs = []
        for _ in range(5):
            pairs.append([float(word) for word in subprocess.check_output(command).split()])
            self.result.unlink()
        memory, file = best_of(pairs)
        print(f"- 2048 x 1024 points: {memory:.2f} s to memory, {file:.2f} s to a resumable file, "
              f"{100 * (file / memory - 1):+.1f} % (best of {len(pairs)})")

    def memory(self, rows: int) -> None:
        """A short span makes points cheap, so the writer is pressed hardest."""
        cost = self.run([*grid(rows, 10_000), "solve.until=1"])
        print(f"- {rows // 100} million points: {cost.mebibytes:.0f} MiB at most, "
              f"{cost.seconds:.1f} s")


def main() -> None:
    measures: dict[str, Callable[[Bench], None]] = {
        "latency": Bench.latency, "threads": Bench.threads, "resumability": Bench.resumability,
        "10m": lambda bench: bench.memory(1000), "100m": lambda bench: bench.memory(10_000)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--build", type=pathlib.Path,
                        default=pathlib.Path(__file__).resolve().parents[1] / "build")
    parser.add_argument("--only", choices=measures, action="append")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.build) as folder:
        bench = Bench(arguments.build, pathlib.Path(folder, "result.h5"))
        for name in arguments.only or measures:
            measures[name](bench)


if __name__ == "__main__":
    main()
