#!/usr/bin/python3
"""Builds and runs the benchmarks, peers included, and writes their tables into the manual.

Name some parts to run only those. It needs an otherwise idle machine, and up to 15 minutes.
"""
import argparse
import json
import re
import subprocess
from collections.abc import Callable
from functools import partial

from program import BUILD, ROOT, table

PAGE = ROOT / "docs/performance.md"
PACKAGES = {"GCC": "g++-12", "Boost": "libboost-dev", "SUNDIALS": "libsundials-dev",
            "SciPy": "python3-scipy", "deSolve": "r-cran-desolve"}
WORKLOADS = {"pest": "two-infection efficacy, error 1e-6", "pest_tight": "the same, error 1e-10",
             "lorenz": "Lorenz, 1000 RK4 steps", "sir": "SIR", "seasonal": "seasonal SEIR",
             "groups": "16-group SEIR", "stiff": "stiff SEIR"}
PEERS = {"odeint_dopri5": "Boost.odeint dopri5", "odeint_cash_karp": "Boost.odeint Cash-Karp",
         "odeint_by_rows": "Boost.odeint dopri5, contacts summed row by row",
         "odeint_fehlberg78": "Boost.odeint Fehlberg 7(8)", "cvode": "CVODE",
         "by_hand": "vectorised by hand", "scipy_odeint": "SciPy `odeint`",
         "scipy_dop853": "SciPy `solve_ivp` DOP853", "desolve_lsoda": "deSolve `lsoda`"}

Counters = dict[str, float]


def output_of(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, text=True, cwd=ROOT,
                          stdout=subprocess.PIPE).stdout


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def fastest_runs(program: str) -> dict[str, Counters]:
    """Repetitions are shuffled, so that a slow spell of the machine favours no one."""
    report = json.loads(output_of(
        BUILD / "bench" / program, "--benchmark_format=json", "--benchmark_min_time=0.01",
        "--benchmark_enable_random_interleaving"))
    runs = [run for run in report["benchmarks"] if run["run_type"] == "iteration"]
    for run in runs:
        if run.get("error_occurred"):
            raise SystemExit(f"{run['name']}: {run['error_message']}")
    return {run["name"].partition("/repeats:")[0]: run
            for run in sorted(runs, key=lambda run: -float(run["real_time"]))}


def machine() -> str:
    facts = dict(re.findall(r"^([^:\n]+): +(.*)$", output_of("lscpu"), re.MULTILINE))
    vectors = "AVX-512" if "avx512f" in facts["Flags"] else "AVX2, no AVX-512"
    versions = []
    for name, package in PACKAGES.items():
        version = output_of("dpkg-query", "--show", "--showformat=${Version}", package)
        versions.append(f"{name} {re.split('[-+]', version)[0]}")
    return (f"{facts['Model name']} (family {facts['CPU family']}; {vectors}), "
            f"{facts['CPU(s)']} cores.\n{', '.join(versions)}.\n")


def sweeps() -> str:
    import scripted_peers  # needs SciPy, which set-up has installed by now

    runs = fastest_runs("bench_sweeps")
    runs |= {f"pest/{name}": figures for name, figures in scripted_peers.measure().items()}
    time = {name: run["per_point"] for name, run in runs.items()}
    peers, ours = [], []
    backends = [name for name in ("avx2", "interpreter") if f"pest/episweep_{name}" in runs]
    for key, title in WORKLOADS.items():
        own = time[f"{key}/episweep"]
        for name, label in PEERS.items():
            if run := runs.get(f"{key}/{name}"):
                peers.append([title, label, rounded(1e6 * run["per_point"]),
                              f"{run['error']:.1e}" if run["error"] else "",
                              f"**{rounded(run['per_point'] / own)}×**"])
        others = [time[f"{key}/episweep_{name}"] for name in ("default", *backends)]
        ours.append([title, rounded(1e6 * own), f"{runs[f'{key}/episweep']['error']:.1e}",
                     *(f"{rounded(1e6 * other)} ({other / own:.2f}×)" for other in others),
                     f"{own / time[f'{key}/episweep_two_threads']:.2f}×"])
    plain, safe = (time[f"sir/{name}_more_outputs"] / time[f"sir/{name}"]
                   for name in ("episweep", "episweep_default"))
    return "\n\n".join([
        table(["workload", "µs a point", "error", "without `atol`", *backends, "two threads gain"],
              ours),
        table(["workload", "peer", "µs a point", "error", "episweep is faster by"], peers),
        f"Adding `peak`, `peak_time` and `integral` to the SIR sweep takes {plain:.2f}× the time,"
        f" or {safe:.2f}× without `atol`.\n"])


def kernels() -> str:
    runs = fastest_runs("bench_kernels")
    peak = runs.pop("peak")["flops"]
    rows = [[f"`{name}`", rounded(1e9 * run["per_step"]), rounded(run["flops"] / 1e9),
             f"{run['flops'] / peak:.0%}"] for name, run in sorted(runs.items())]
    return (f"One core peaks at {peak / 1e9:.0f} GFLOP/s.\n\n"
            + table(["study/method", "ns a step and lane", "GFLOP/s", "of the peak"], rows))


def script(name: str) -> str:
    return output_of("/usr/bin/python3", ROOT / f"bench/{name}.py")


def main() -> None:
    parts: dict[str, Callable[[], str]] = {"machine": machine, "sweeps": sweeps, "kernels": kernels}
    for name in "waning", "analysis", "fit", "scale", "explore":
        parts[name] = partial(script, name)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    wanted = parser.parse_args().parts or list(parts)
    if unknown := set(wanted) - set(parts):
        parser.error(f"there is no part {min(unknown)}")

    subprocess.run([ROOT / "scripts/setup", "build", "bench"], check=True)
    subprocess.run([ROOT / "scripts/build", "-DEPISWEEP_BENCHMARKS=ON", "episweep", "bench_sweeps",
                    "bench_kernels", "resumability"], check=True)
    for name in wanted:
        text = parts[name]().rstrip() + "\n"
        print(text, flush=True)
        before, mark, rest = PAGE.read_text().partition(f"<!-- {name} -->\n")
        PAGE.write_text(before + mark + text + rest[rest.index("<!-- end -->"):])


if __name__ == "__main__":
    main()
