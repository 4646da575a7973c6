"""Scenarios, events, tables, groups and samples, against closed forms and SciPy."""
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, stats


def model(equations, rest, infected="[]"):
    return f'[model]\ninfected = {infected}\nequations = """\n{equations}\n"""\n{rest}'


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


# Groups

CONTACTS = np.array([[10, 4, 1], [2, 6, 2], [1, 4, 3]])


def age_study(sizes, term="C[a, b] * I[b] / N[b]", matrix=f"values = {CONTACTS.tolist()}",
              outputs='cases = "final(R)"\ntotal = "final(sum(R))"\nold = \'final(R["old"])\''):
    return model(f"""for a in age: N[a] = S[a] + I[a] + R[a]
for a in age: S[a] -> I[a] : 0.04 * S[a] * sum({term} for b in age)
for a in age: I[a] -> R[a] : 0.25 * I[a]""", f"""
[groups]
age = ["young", "middle", "old"]
[parameters]
size = {{ over = ["age"], values = {list(sizes)} }}
C = {{ over = ["age", "age"], {matrix} }}
[initial]
S = "size - I"
'I["young"]' = 1
[solve]
until = 1000
rtol = 1e-8
[outputs]
{outputs}
""", infected='["I"]')


def final_sizes(sizes):
    sizes = np.array(sizes, float)
    cases = sizes
    for _ in range(500):
        shares = np.divide(cases, sizes, out=np.zeros(3), where=sizes > 0)
        cases = sizes - (sizes - [1, 0, 0]) * np.exp(-0.04 / 0.25 * CONTACTS @ shares)
    return cases


@pytest.mark.parametrize("sizes, term", [
    ([1000, 2000, 1000], "C[a, b] * I[b] / N[b]"),
    ([1000, 0, 1000], "C[a, b] * I[b] / N[b]"),
    ([1000, 0, 1000], "C[a, b] / N[b] * I[b]"),
    ([1000, 0, 1000], "1 / size[b] * I[b] * C[a, b]"),
])
def test_groups_meet_the_final_size_relation_even_if_one_is_empty(episweep, sizes, term):
    result = episweep.run(age_study(sizes, term))
    truth = final_sizes(sizes)
    assert list(result["age"]) == ["young", "middle", "old"]
    assert_allclose(result["cases"], truth, rtol=1e-6)
    assert_allclose([result["total"], result["old"]], [truth.sum(), truth[2]], rtol=1e-6)


def test_an_empty_group_may_divide_inside_a_definition(episweep):
    result = episweep.run(model("""for a in g: force[a] = 2 * sum(I) / (S[a] + I[a])
for a in g: S[a] -> I[a] : force[a] * S[a]""", """
[groups]
g = ["full", "empty"]
[initial]
'S["full"]' = 9
'I["full"]' = 1
[solve]
until = 1
[outputs]
I = "final(I)"
"""))
    assert_allclose(result["I"], [10 / (1 + 9 * np.exp(-2)), 0], rtol=1e-5)


@pytest.mark.parametrize("text", [
    "10,4,1\n2,6,2\n1,4,3\n",
    ",old,young,middle\nmiddle,2,2,6\nold,3,1,4\nyoung,1,10,4\n",
])
def test_a_contact_matrix_from_a_file(episweep, text):
    episweep.write(text, "contacts.csv")
    result = episweep.run(age_study([1000, 2000, 1000], matrix='file = "contacts.csv"'))
    assert_allclose(result["cases"], final_sizes([1000, 2000, 1000]), rtol=1e-6)


def test_check_states_the_orientation_and_notices_a_transposed_matrix(episweep):
    right = episweep("check", episweep.write(age_study([1000, 2000, 1000])))
    assert 'row a, column b: C["young", "middle"] = 4' in right.stdout
    assert "reciprocal" not in right.stderr
    transposed = age_study([1000, 2000, 1000], matrix=f"values = {CONTACTS.T.tolist()}")
    warning = episweep("check", episweep.write(transposed)).stderr
    assert "far from reciprocal" in warning and "transposed" in warning


@pytest.mark.parametrize("sizes, kept",
                         [([1000, 2000, 1000], [0, 1, 2]), ([1000, 0, 1000], [0, 2])])
def test_r0_of_groups_is_the_radius_of_the_matrix(episweep, sizes, kept):
    result = episweep.run(age_study(sizes, outputs='R0 = "r0()"\nshares = "r0(I[age])"'))
    radius = max(abs(np.linalg.eigvals(0.04 / 0.25 * CONTACTS[np.ix_(kept, kept)])))
    assert_allclose([result["R0"], result["shares"].sum()], radius, rtol=1e-8)


def test_nested_groupings_with_events_and_scenarios(episweep):
    result = episweep.run(model("""for a in age, r in risk: X[a, r] -> : rate[a] * X[a, r]
for a in age, b in age: dolder[a, b]/dt = a > b""", """
[groups]
age = ["child", "adult"]
risk = ["low", "mid", "high"]
[parameters]
days = { over = ["age"], values = [2, 4] }
rate = "1 / days"
kept = { over = ["risk"], values = [1, 0.5, 0.1] }
[initial]
X = { over = ["risk", "age"], values = [[1, 2], [3, 4], [5, 6]] }
[[events]]
at = 0.5
set = { X = "kept * X" }
[scenarios]
usual = {}
slow = { 'days["adult"]' = "10 * days" }
[solve]
until = 1
[outputs]
left = "final(X)"
by_age = "final(sum(X[age, r] for r in risk))"
pairs = 'final(older["adult", "child"] + 10 * sum(older))'
"""))
    days = np.array([[2, 4], [2, 40]])[:, :, None]
    truth = np.array([[1, 3, 5], [2, 4, 6]]) * [1, 0.5, 0.1] * np.exp(-1 / days)
    assert_allclose(result["left"], truth, rtol=1e-5)
    assert_allclose(result["by_age"], truth.sum(axis=2), rtol=1e-5)
    assert_allclose(result["pairs"], 11)


def test_a_hundred_alike_groups_behave_as_one(episweep):
    labels = [f"g{k}" for k in range(100)]
    result = episweep.run(model(
        """for a in g: S[a] -> I[a] : S[a] * sum(C[a, b] * I[b] / size[b] for b in g)
for a in g: I[a] -> R[a] : I[a]""", f"""
[groups]
g = {labels}
[parameters]
size = {{ over = ["g"], values = {list(range(100, 200))} }}
C = {{ over = ["g", "g"], values = {[[0.02] * 100] * 100} }}
[initial]
I = "size / 1000"
S = "size - I"
[solve]
until = 100
[outputs]
attack = "final(R) / size"
"""))
    truth = optimize.brentq(lambda z: 1 - z - 0.999 * np.exp(-2 * z), 0.1, 1)
    assert_allclose(result["attack"], np.full(100, truth), rtol=1e-5)


# With waning

def test_a_vaccination_round_starts_each_group_on_its_own_curve(episweep):
    result = episweep.run(model("for a in age: V[a] -> S[a] after gamma(days[a], 3)", """
[groups]
age = ["child", "adult"]
[parameters]
days = { over = ["age"], values = [10, 30] }
[initial]
S = 1
[[events]]
at = 5
set = { S = "0.2 * S", V = "V + 0.8 * S" }
[solve]
until = 25
times = [4, 5, 15, 25]
[outputs]
protected = "series(V)"
"""))
    truth = 0.8 * stats.gamma.sf(result["time"] - 5, 3, scale=[[10 / 3], [10]]) * [0, 1, 1, 1]
    assert_allclose(result["protected"], truth, rtol=1e-4, atol=1e-6)


def test_check_says_that_ageing_restarts_the_clock(episweep):
    text = model('for a in age: V[a] -> after fixed(1)\nV["child"] -> V["adult"] : V["child"]',
                 '[groups]\nage = ["child", "adult"]')
    assert 'V["child"] -> V["adult"] enter anew' in episweep("check", episweep.write(text)).stdout


def test_a_survival_curve_from_a_table(episweep):
    result = episweep.run(model("-> V : 1\nV -> S after survival(kept)", """
[tables]
kept = { x = [0, 2, 6], y = [0.9, 0.8, 0] }
[solve]
until = 8
times = [1, 4, 8]
[outputs]
protected = "series(V)"
"""))
    truth = [integrate.quad(np.interp, 0, time, ([0, 2, 6], [0.9, 0.8, 0]))[0]
             for time in result["time"]]
    assert_allclose(result["protected"], truth, rtol=1e-4)


# Samples

def sampled(sample, laws, outputs='y = "a + b"', more=""):
    vary = "".join(f'{name} = "{law}"\n' for name, law in laws.items())
    parameters = "".join(f"{name} = 1\n" for name in sorted({*laws, "a", "b", "k"}))
    return model("dx/dt = a\ndz/dt = b", f"""[parameters]\n{parameters}[solve]\nuntil = 1
times = [0, 1]\n[outputs]\n{outputs}\n{more}\n[sample]\n{sample}
""" + (f"[sample.vary]\n{vary}" if laws else ""))


UNIT_SQUARE = {"a": "uniform(0, 1)", "b": "uniform(0, 1)"}


@pytest.mark.parametrize("method, count", [("sobol", 256), ("lhs", 300)])
def test_every_distribution_has_one_draw_in_each_stratum(episweep, method, count):
    laws = {
        "uniform(-1, 3)": stats.uniform(-1, 4),
        "loguniform(0.1, 50)": stats.loguniform(0.1, 50),
        "normal(2, 3)": stats.norm(2, 3),
        "lognormal(5, 0.7)": stats.lognorm(0.7, scale=5),
        "gamma(shape = 4, mean = 10)": stats.gamma(4, scale=2.5),
        "beta(2, 0.7)": stats.beta(2, 0.7),
        "triangular(1, 2, 5)": stats.triang(0.25, 1, 4),
    }
    result = episweep.run(sampled(f'method = "{method}"\ncount = {count}',
                                  dict(zip("abcdefg", laws))))
    for name, law in zip("abcdefg", laws.values()):
        assert_array_equal(np.sort(np.floor(count * law.cdf(result[name]))), np.arange(count))
    assert_array_equal(result["y"], result["a"] + result["b"])
    assert abs(stats.spearmanr(result["a"], result["b"])[0]) < 0.2


def test_sobol_points_fill_every_cell_of_a_grid(episweep):
    result = episweep.run(sampled('method = "sobol"\ncount = 256', UNIT_SQUARE))
    assert_array_equal(np.histogram2d(result["a"], result["b"], 16, [[0, 1], [0, 1]])[0], 1)


def test_random_draws_depend_on_the_seed_alone(episweep):
    text = sampled('method = "random"\ncount = 5000\nseed = 7', UNIT_SQUARE)
    result = episweep.run(text, "--threads", 1)
    assert stats.kstest(result["a"], "uniform").pvalue > 0.001
    assert abs(np.corrcoef(result["a"], result["b"])[0, 1]) < 0.05
    assert_array_equal(episweep.run(text, "--threads", 2)["y"], result["y"])
    assert not np.any(episweep.run(text, "--set", "sample.seed=8")["a"] == result["a"])


def test_draws_from_a_file_combine_with_a_sweep(episweep):
    episweep.write("b,a\n1,10\n2,20\n3,30\n", "draws.csv")
    result = episweep.run(sampled('file = "draws.csv"', {}, 'y = "k * a + b"',
                                  "[sweep]\nk = [1, 2]"))
    assert_array_equal(result["a"], [10, 20, 30])
    assert_array_equal(result["y"], [[11, 22, 33], [21, 42, 63]])


SALTELLI = 'method = "saltelli"\ncount = 4096'


def test_indices_of_the_g_function(episweep):
    weights = np.array([0, 1, 9])
    formula = " * ".join(f"(abs(4 * {name} - 2) + {weight}) / {1 + weight}"
                         for name, weight in zip("abc", weights))
    result = episweep.run(sampled(SALTELLI, {**UNIT_SQUARE, "c": "uniform(0, 1)"},
                                  f'y = "{formula}"'))
    parts = 1 / (3 * (1 + weights)**2)
    product = np.prod(1 + parts)
    assert list(result["parameter"]) == ["a", "b", "c"]
    for order, truth in [("first", parts), ("total", parts * product / (1 + parts))]:
        name, truth = f"y_{order}_order", truth / (product - 1)
        assert_allclose(result[name], truth, atol=0.005)
        assert np.all((result[name + "_low"] < truth) & (truth < result[name + "_high"]))
    assert result["y_undefined"] == 0


def test_indices_per_grid_cell_and_time_survive_sharding(episweep):
    text = sampled(SALTELLI, UNIT_SQUARE, 'y = "series(k * x + z)"', "[sweep]\nk = [1, 3]")
    result = episweep.run(text)
    assert_allclose(result["y_first_order"][:, :, 1], [[0.5, 0.5], [0.9, 0.1]], atol=0.005)
    assert np.isnan(result["y_first_order"][:, :, 0]).all()  # nothing varies at the start
    for shard in (1, 2):
        episweep("run", "study.toml", "--shard", f"{shard}/2", "-o", f"part{shard}.h5")
    episweep("merge", "part1.h5", "part2.h5", "-o", "merged.h5")
    assert_array_equal(episweep.read("merged.h5")["y_total_order_low"], result["y_total_order_low"])


def test_undefined_values_are_counted_and_left_out(episweep):
    result = episweep.run(sampled(SALTELLI, UNIT_SQUARE, 'y = "sqrt(a - 0.5)^2 + b"'))
    assert result["y_undefined"] == np.isnan(result["y"]).sum() == 4096 * 2
    assert_allclose(result["y_total_order"], [0.2, 0.8], atol=0.02)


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
