"""Lyapunov exponents and periods, against closed forms and published values."""
import numpy as np
import pytest

OUTPUTS = '[outputs]\nexponent = "lyapunov()"\nperiod = "orbit_period()"\n'


def study(equations, rest):
    return f'[model]\ntime = "discrete"\nequations = """\n{equations}\n"""\n{rest}\n{OUTPUTS}'


def test_the_logistic_map(episweep):
    r = [0.5, 2.5, 2.999, 3.2, 3.5, 3.56, 3.83, 3.9, 4]
    result = episweep.run(study("next(x) = r * x * (1 - x)",
                                f"[parameters]\nr = 1\n[initial]\nx = 0.3\n[sweep]\nr = {r}"))
    np.testing.assert_array_equal(result["period"], [1, 1, 1, 2, 4, 8, 3, np.nan, np.nan])
    exact = np.log([0.5, 0.5, 0.999, np.sqrt(4 + 2 * 3.2 - 3.2**2)])
    np.testing.assert_allclose(result["exponent"][:4], exact, atol=1e-8)
    assert result["exponent"][-1] == pytest.approx(np.log(2), abs=1e-4)


def test_the_henon_map(episweep):
    result = episweep.run(study("next(x) = 1 - 1.4 * x^2 + y\nnext(y) = 0.3 * x", ""))
    assert result["exponent"] == pytest.approx(0.4192, abs=0.005)
    assert np.isnan(result["period"])


def test_a_rotation_is_neutral_and_never_repeats(episweep):
    result = episweep.run(study(
        "next(x) = cos(1) * x - sin(1) * y\nnext(y) = sin(1) * x + cos(1) * y", "[initial]\nx = 1"))
    assert result["exponent"] == pytest.approx(0, abs=1e-10)
    assert np.isnan(result["period"])


def test_conserved_totals_and_counters_are_left_out(episweep):
    result = episweep.run(study(
        "S -> I : 0.6 * S * I\nI -> S : 0.2 * I\nnext(C) = C + I\n"
        "S -> : leak * S\nI -> : leak * I\n-> S : leak",
        "[parameters]\nleak = 0\n[initial]\nS = 0.9\nI = 0.1\n[sweep]\nleak = [0, 0.1]"))
    # Without the leak only I's own multiplier counts; with it, the total's is the larger.
    np.testing.assert_allclose(result["exponent"], np.log([0.6, 0.9]), atol=1e-8)
    np.testing.assert_array_equal(result["period"], [1, 1])


def test_events_and_time_set_the_period(episweep):
    pulsed = episweep.run(study(
        "next(x) = 0.5 * x + 1", '[[events]]\nat = 3\nevery = 365\nset = { x = "0.1 * x" }'))
    assert pulsed["period"] == 365
    assert pulsed["exponent"] == pytest.approx(np.log(0.5) + np.log(0.1) / 365, abs=1e-7)
    forced = episweep.run(study(
        "next(x) = 0.5 * x + 2 + sin(2 * pi * t / 52)", "[solve]\nstart = 7"))
    assert forced["period"] == 52


def test_an_orbit_that_escapes_fails(episweep):
    result = episweep.run(study("next(x) = 5 * x * (1 - x)", "[initial]\nx = 0.3"), status=3)
    assert np.isnan(result["exponent"]) and result["status"] != "ok"


def test_the_built_in_map_agrees_with_its_multipliers(episweep):
    result = episweep.run('extends = "flu-chaos"\n[outputs]\nmodulus = "eigenvalue(endemic)"',
                          "--set", "sweep.beta.count=30", "--set", "sweep.gamma.count=3")
    stable = result["state"] == "stable"
    np.testing.assert_array_equal(result["cycle"] == 1, stable)
    errors = abs(result["exponent"] - np.log(result["modulus"]))[stable]
    # Where two multipliers tie, a displacement grows by an extra 1 / steps.
    assert np.median(errors) < 1e-9 and errors.max() < 1 / 1024
    assert {2, 4} < set(result["cycle"].flat) and result["exponent"].max() > 0.4
