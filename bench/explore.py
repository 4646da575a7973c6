#!/usr/bin/python3
"""Measures how soon the explorer's page answers on the pest model, in headless Chromium.

Each time runs from the control's event until the page has drawn the answer.
"""
import statistics
from typing import Any

from browser import chromium, explorer
from program import BUILD, PROGRAM, table

# Sets a control, and gives the milliseconds until the parts named are no longer busy.
TIMED = """
const [id, value, parts, report] = arguments;
const idle = (selector) => new Promise((resolve) => {
  const check = () => document.querySelector(`:is(${selector})[aria-busy=true]`) || resolve();
  new MutationObserver(check).observe(document, { subtree: true, attributeFilter: ['aria-busy'] });
  check();
});
idle('*').then(() => setTimeout(async () => {
  const control = Object.assign(document.getElementById(id), { value });
  const start = performance.now();
  for (const name of ['input', 'change']) control.dispatchEvent(new Event(name));
  await idle(parts);
  const end = performance.now();
  report(document.querySelector(`:is(${parts}).refused`) ? null : end - start);
}, 100));
"""


def row(browser: Any, action: str, control: str, values: list[float], parts: str) -> list[str]:
    times = [browser.execute_async_script(TIMED, control, value, parts) for value in values]
    if None in times:
        raise SystemExit(f"the page refused to answer: {action}")
    return [action, f"{statistics.median(times):.0f} ms", f"{max(times):.0f} ms"]


def main() -> None:
    steps = range(1, 16)
    with explorer(PROGRAM, BUILD, "pest-two-efficacy") as address, chromium() as browser:
        browser.get(address)
        print(table(["action", f"median of {len(steps)}", "slowest"], [
            row(browser, "a new range, until the 256 × 256 map is drawn", "x-to",
                [1 - step / 1000 for step in steps], "#map"),
            row(browser, "a slider, until curves, R0, equilibria and outputs are shown",
                "slider-beta1", [70 + step for step in steps],
                "#curves, #reproduction, #equilibria, #outputs")]))


if __name__ == "__main__":
    main()
