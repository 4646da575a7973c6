#!/usr/bin/python3
"""Times maps of R0, equilibria and stability."""
from program import Engine, built_engine, table


def pest_map(engine: Engine, study: str, *settings: str) -> float:
    """Microseconds a point."""
    side = 384
    sizes = [f"sweep.{axis}.count={side}" for axis in ("sigma", "alpha")]
    return engine.seconds(study, *sizes, *settings) / side ** 2 * 1e6


def influenza_map(engine: Engine) -> float:
    """Microseconds a point, for R0 and its two shares."""
    side = 1024
    axes = [f"sweep.{name}={{ from = 0, to = 2, count = {side} }}" for name in ("phi_I", "phi_A")]
    dropped = ["scenarios", "outputs.cases", "outputs.effective", "outputs.deaths"]
    seconds = engine.seconds("flu-treatment", *axes, *(f"{key}=false" for key in dropped))
    return seconds / side ** 2 * 1e6


def main() -> None:
    with built_engine() as engine:
        trajectory = pest_map(engine, "pest-two-efficacy")
        coexistence = pest_map(engine, "pest-two-coexistence")
        outcome = pest_map(engine, "pest-two-outcome", "outputs.efficacy=false",
                           "outputs.shortfall=false")
        influenza = influenza_map(engine)
        waning = engine.seconds("waning-stability", threads=2)
    print(table(["map, on one thread unless stated", "time"], [
        ("two infections, trajectory to t = 1000", f"{trajectory:.2f} µs a point"),
        ("two infections, coexistence and its stability",
         f"{coexistence:.2f} µs a point, {coexistence / trajectory:.1f}× the trajectory"),
        ("two infections, `reached` and `settled`", f"{outcome:.1f} µs a point"),
        ("influenza with antivirals, R0 and two shares", f"{influenza:.2f} µs a point"),
        ("waning stability, 128 × 128, two threads", f"{waning:.2f} s")]))


if __name__ == "__main__":
    main()
