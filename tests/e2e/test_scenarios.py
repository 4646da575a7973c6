"""Scenarios, events and tables, against closed forms and SciPy."""
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate

from study_text import model


# Scenarios

def test_scenarios_come_after_the_sweep_and_derived_values_follow(episweep):
    result = episweep.run(model("I -> : rate * I", """
[parameters]
days = 4
speed = 1
rate = "speed / days"
[initial]
I = 1
[sweep]
days = [2, 5]
[scenarios]
usual = {}
slower = { days = "2 * days" }
fixed = { days = 10 }
tied = { speed = "days" }
tied_back = { days = "speed" }
faster = { rate = "3 * rate", speed = 2 }
[solve]
until = 1
[outputs]
decay = "-log(final(I))"
"""))
    assert list(result["scenario"]) == ["usual", "slower", "fixed", "tied", "tied_back", "faster"]
    assert_allclose(result["decay"], [[0.5, 0.2], [0.25, 0.1], [0.1, 0.1], [1, 1], [1, 1],
                                      [3, 1.2]], rtol=1e-5)


# Events

def test_repeated_rounds_at_swept_times(episweep):
    result = episweep.run(model("S -> : 0.1 * S\ndV/dt = 0", """
[parameters]
first = 0
[initial]
S = 1
[sweep]
first = [0, 1.5, 4, 11]
[[events]]
at = "first"
every = 3
set = { S = "0.75 * S", V = "V + 0.25 * S" }
[solve]
until = 10
rtol = 1e-9
[outputs]
doses = "final(V)"
at_four = "at(S, 4)"
"""))
    for index, first in enumerate(result["first"]):
        rounds = np.arange(first, 10.1, 3)
        doses = np.sum(0.25 * 0.75**np.arange(len(rounds)) * np.exp(-0.1 * rounds))
        assert result["doses"][index] == pytest.approx(doses, rel=1e-7)
        assert result["at_four"][index] == pytest.approx(
            np.exp(-0.4) * 0.75**np.sum(rounds <= 4), rel=1e-7)


def test_a_trigger_is_located_each_time_it_becomes_true(episweep):
    result = episweep.run(model("-> I : r * I\ndculls/dt = 0\ndlast/dt = 0", """
[parameters]
r = 1
[initial]
I = 1
[sweep]
r = [0.3, 1, 2]
[[events]]
when = "I > 8"
set = { I = "I / 4", culls = "culls + 1", last = "t" }
[solve]
until = 10
rtol = 1e-9
[outputs]
culls = "final(culls)"
last = "final(last)"
highest = "peak(I)"
"""))
    culls = np.floor((10 * result["r"] - np.log(2)) / np.log(4))
    assert_array_equal(result["culls"], culls)
    assert_allclose(result["last"], (np.log(2) + culls * np.log(4)) / result["r"], rtol=1e-7)
    assert_allclose(result["highest"], 8, rtol=1e-7)


def test_events_at_one_time_apply_in_file_order_each_from_the_old_state(episweep):
    result = episweep.run(model("dx/dt = 0\ndy/dt = 0", """
[initial]
x = 1
y = 2
[[events]]
when = "x > 0"
set = { y = 5 }
[[events]]
at = 1
set = { x = "y", y = "x" }
[[events]]
at = 1
set = { x = "10 * x" }
[solve]
until = 2
times = [0, 1]
[outputs]
x = "series(x)"
y = "series(y)"
"""))
    assert_array_equal([result["x"], result["y"]], [[1, 50], [5, 1]])


def test_endless_retriggering_fails_only_that_point(episweep):
    # A ball that loses speed at each bounce comes to rest after infinitely many of them.
    result = episweep.run(model("dh/dt = v\ndv/dt = -10", """
[parameters]
bounce = 1
[initial]
h = 5
[sweep]
bounce = [1, 0.5]
[[events]]
when = "h < 0 and v < 0"
set = { v = "-bounce * v" }
[solve]
until = 6
[outputs]
height = "final(h)"
"""), status=3)
    assert result["status"][0] == "ok" and "event" in result["status"][1]
    assert_allclose(result["height"], [5, np.nan], rtol=1e-5)


def test_events_in_discrete_time(episweep):
    result = episweep.run("""
[model]
time = "discrete"
equations = "-> N : N"
[initial]
N = 1
[[events]]
at = 2
every = 3
set = { N = "N - 3" }
[solve]
until = 6
[outputs]
N = "series(N)"
""")
    assert_array_equal(result["N"], [1, 2, 1, 2, 4, 5, 10])


# Tables

@pytest.mark.parametrize("between", ["hold", "linear"])
@pytest.mark.parametrize("last", ["1", '"level"'])
def test_a_narrow_spike_in_a_table_is_not_stepped_over(episweep, between, last):
    result = episweep.run(model("dx/dt = f(t - delay)", f"""
[parameters]
delay = 0
level = 1
[tables]
f = {{ x = [100, 100.001, 100.003, 900], y = [0, 1e6, 0, {last}], between = "{between}" }}
[sweep]
delay = [0, 33.3]
level = [1]
[solve]
until = 1000
[outputs]
area = "final(x)"
ends = "f(-5) + 10 * f(1e9)"
"""))
    area = 2000 if between == "hold" else 1500 + (900 - 100.003) / 2
    assert_allclose(result["area"].ravel(), area + 100 - result["delay"], rtol=1e-6)
    assert_array_equal(result["ends"], 10)


def test_a_table_from_a_file_and_one_whose_corners_are_swept(episweep):
    episweep.write("day;level\n0;1,5\n2;0,5\n5;2,0\n", "mobility.csv")
    result = episweep.run(model("dx/dt = mobility(t) * ramp(t)", """
[parameters]
end = 1
[tables]
mobility = { file = "mobility.csv", x = "day", y = "level", between = "hold" }
ramp = { x = [1, "end"], y = [0, 1] }
[sweep]
end = [1, 3]
[solve]
until = 6
[outputs]
area = "final(x)"
"""))
    assert_allclose(result["area"], [1.5 + 1.5 + 2, 0.375 + 0.375 + 1 + 2], rtol=1e-6)


# Built-in studies

@pytest.mark.parametrize("settings, fewest_deaths",
                         [([], "old"), (["--set", "q=0.03"], "children")])
def test_targeted_vaccination_shows_what_its_comment_says(episweep, settings, fewest_deaths):
    episweep("run", "targeted-vaccination", "-o", "result.h5", *settings)
    result = episweep.read("result.h5")
    assert result["scenario"][result["cases"].argmin()] == "children"
    assert result["scenario"][result["deaths"].argmin()] == fewest_deaths
    assert np.all(result["vaccinated"] <= 150000) and np.all(result["vaccinated"][1:] > 130000)


def lockdowns_by_scipy(trigger, cut):
    def rates(t, y, closed):
        infections = 0.5 * (1 - cut * closed) * y[0] * y[2] / 1e6
        return [-infections, infections - y[1] / 3, y[1] / 3 - y[2] / 5]

    def switch(t, y, closed):
        return trigger / 4 - y[2] if closed else y[2] - trigger

    switch.terminal, switch.direction = True, 1
    time, state, switches, days_closed = 0, [1e6 - 10, 0, 10], -1, 0
    while time < 730:
        switches += 1
        part = integrate.solve_ivp(rates, (time, 730), state, "DOP853", events=switch,
                                   args=(switches % 2,), rtol=1e-10, atol=1e-12, max_step=5)
        days_closed += switches % 2 * (part.t[-1] - time)
        time, state = part.t[-1], part.y[:, -1]
    return (switches + 1) // 2, days_closed


def test_no_lockdown_is_lost_anywhere_on_the_map(episweep):
    episweep("run", "lockdown-triggers", "-o", "result.h5")
    result = episweep.read("result.h5")
    assert result["lockdowns"].min() >= 1
    assert np.all(np.diff(result["peak_cases"], axis=0) > 0)
    for row, column in np.random.default_rng(1).integers(0, result["attack"].shape, (8, 2)):
        count, days = lockdowns_by_scipy(result["trigger"][row], result["cut"][column])
        assert result["lockdowns"][row, column] == count
        assert result["days_closed"][row, column] == pytest.approx(days, rel=1e-3)
