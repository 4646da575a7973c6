#!/usr/bin/python3
"""Times maps of R0, equilibria and stability, and prints a Markdown table.

Usage: bench/analysis.py [EPISWEEP]
"""
import pathlib
import subprocess
import sys
import tempfile
import time

PROGRAM = sys.argv[1] if len(sys.argv) > 1 else "build/episweep"
REPEATS = 2


def seconds(study: str, settings: list[str], threads: int) -> float:
    """The best wall time of a whole run, from start-up to the finished file."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        command = [PROGRAM, "run", study, "--quiet", "--force", f"--threads={threads}", "-o",
                   str(pathlib.Path(folder, "result.h5")), *(f"--set={s}" for s in settings)]
        for _ in range(REPEATS):
            began = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            times.append(time.perf_counter() - began)
    return min(times)


def pest_map(study: str, *settings: str) -> float:
    """Microseconds a point."""
    side = 384
    sizes = [f"sweep.{axis}.count={side}" for axis in ("sigma", "alpha")]
    return seconds(study, [*sizes, *settings], 1) / side ** 2 * 1e6


def influenza_map() -> float:
    """Microseconds a point, for R0 and its two shares."""
    side = 1024
    axes = [f"sweep.{name}={{ from = 0, to = 2, count = {side} }}" for name in ("phi_I", "phi_A")]
    dropped = ["scenarios", "outputs.cases", "outputs.effective", "outputs.deaths"]
    return seconds("flu-treatment", axes + [f"{key}=false" for key in dropped], 1) / side ** 2 * 1e6


def main() -> None:
    trajectory = pest_map("pest-two-efficacy")
    coexistence = pest_map("pest-two-coexistence")
    outcome = pest_map("pest-two-outcome", "outputs.efficacy=false", "outputs.shortfall=false")
    rows = [
        ("two infections, trajectory to t = 1000", f"{trajectory:.2f} µs a point", ""),
        ("two infections, coexistence and its stability",
         f"{coexistence:.2f} µs a point, {coexistence / trajectory:.1f}× the trajectory",
         "at most 10×"),
        ("two infections, `reached` and `settled`", f"{outcome:.1f} µs a point", ""),
        ("influenza with antivirals, R0 and two shares", f"{influenza_map():.2f} µs a point",
         "under 2 µs"),
        ("waning stability, 128 × 128, two threads", f"{seconds('waning-stability', [], 2):.2f} s",
         "under 5 s"),
    ]
    print("| map, on one thread unless stated | time | aim |\n|---|---|---|")
    for row in rows:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
