"""Fitting, against simulated data, closed forms and SciPy."""
import numpy as np
import pytest
from scipy import integrate, optimize, stats

LOSSES = ["squares", "poisson", "negative_binomial"]

SIR = '''
[model]
infected = ["I"]
equations = """
S -> I : beta * S * I / N
I -> R : gamma * I
"""
[parameters]
N = 20000
beta = 1
gamma = 1
seed = 20
[initial]
I = "seed"
S = "N - I"
[outputs]
R0 = "beta / gamma"
'''

# X = a + b t, whose fit is a linear regression.
LINE = '''
[model]
time = "discrete"
equations = "next(X) = X + b"
[parameters]
a = 1
b = 0
c = 1
[initial]
X = "a"
[outputs]
slope = "b"
'''


def with_fit(episweep, study, columns, observe, free, loss="squares", more=""):
    """Writes the columns to a file, and adds a [fit] of them to the study."""
    rows = [",".join(map(str, row)).replace("nan", "NA") for row in zip(*columns.values())]
    episweep.write("\n".join([",".join(columns), *rows]) + "\n", "data.csv")
    time = 'time = "day"' if "day" in columns else ""
    return (f'{study}\n[fit]\ndata = "data.csv"\n{time}\nobserve = {{ {observe} }}\n'
            f'loss = "{loss}"\nfree = {{ {free} }}\n{more}\n')


def run(episweep, study, *arguments):
    """The group `fit`, and all that was printed."""
    done = episweep("run", episweep.write(study), "-o", "result.h5", "--force", *arguments)
    result = episweep.read("result.h5")
    return ({name[4:]: value for name, value in result.items() if name.startswith("fit/")},
            done.stdout + done.stderr)


def solution(rates, start, days):
    return integrate.odeint(rates, start, days, rtol=1e-11, atol=1e-11).T


def sir(days, beta=0.6, gamma=0.2, seed=20):
    return solution(lambda y, _: [-beta * y[0] * y[1] / 2e4, (beta * y[0] / 2e4 - gamma) * y[1]],
                    [2e4 - seed, seed], days)


def noisy(means, loss):
    draw = np.random.default_rng(5)
    if loss == "squares":
        return draw.normal(means, 30)
    return draw.poisson(means if loss == "poisson" else draw.gamma(25, means / 25))


def loss_of(data, means, loss, size=None):
    if loss == "squares":
        return np.sum((data - means) ** 2)
    if loss == "poisson":
        return -stats.poisson.logpmf(data, means).sum()
    return -stats.nbinom.logpmf(data, size, size / (size + means)).sum()


def assert_recovers(fit, truth):
    for name, value in truth.items():
        assert abs(fit[name] - value) < 3 * fit[f"{name}_se"], name
        assert fit[f"{name}_se"] < 0.3 * value, name
        assert fit[f"{name}_low"] < fit[name] < fit[f"{name}_high"], name


@pytest.mark.parametrize("loss", LOSSES)
def test_recovers_an_ode_and_its_starting_value(episweep, loss):
    days = np.arange(0, 60)
    data = noisy(sir(days)[1], loss)
    fit, said = run(episweep, with_fit(
        episweep, SIR, {"day": days, "ill": data}, 'ill = "I"',
        "beta = [0, 50], gamma = [0, 10], seed = [0, 10000]", loss))
    assert_recovers(fit, {"beta": 0.6, "gamma": 0.2, "seed": 20})
    assert "warning" not in said

    def truth(x):
        return loss_of(data, sir(days, *x[:3])[1], loss, *x[3:])

    estimates = [fit[name] for name in ("beta", "gamma", "seed", "size") if name in fit]
    assert fit["loss"] == pytest.approx(truth(estimates), rel=1e-6)
    for nudge in np.vstack([np.eye(len(estimates)), -np.eye(len(estimates))]):
        assert truth(estimates * (1 + 1e-3 * nudge)) > truth(estimates)


@pytest.mark.parametrize("loss", LOSSES)
def test_recovers_a_waning_model_and_its_curve(episweep, loss):
    def stages(y, _):  # three exponential stages make a gamma law of shape 3
        infection, moving = 0.6 * y[0] * y[1] / 2e4, y[2:] * 3 / 60
        return [moving[2] - infection, infection - 0.2 * y[1], *-np.diff([0.2 * y[1], *moving])]

    days = np.arange(0, 200, 2)
    data = noisy(solution(stages, [2e4 - 20, 20, 0, 0, 0], days)[1], loss)
    study = SIR.replace("gamma * I\n", "gamma * I\nR -> S after gamma(stay, 3)\n")
    fit, _ = run(episweep, with_fit(
        episweep, study.replace("seed = 20", "seed = 20\nstay = 10"), {"day": days, "ill": data},
        'ill = "I"', "beta = [0, 5], gamma = [0, 2], stay = [5, 500]", loss))
    assert_recovers(fit, {"beta": 0.6, "gamma": 0.2, "stay": 60})


def test_a_line_has_the_errors_and_intervals_of_linear_regression(episweep):
    data = noisy(5 + 3.0 * np.arange(12), "squares")
    fit, _ = run(episweep, with_fit(episweep, LINE, {"y": data}, 'y = "X"',
                                    "a = [-inf, inf], b = [-1000, 1000]"))
    line = stats.linregress(np.arange(12), data)
    for name, value, error in [("a", line.intercept, line.intercept_stderr),
                               ("b", line.slope, line.stderr)]:
        reach = stats.t.ppf(0.975, 10) * error
        assert [fit[name], fit[f"{name}_se"]] == pytest.approx([value, error], rel=1e-6)
        assert [value - fit[f"{name}_low"], fit[f"{name}_high"] - value] == pytest.approx(
            [reach, reach], rel=1e-3)
    np.testing.assert_allclose(fit["fitted_y"], line.intercept + line.slope * fit["time"], 1e-6)
    np.testing.assert_array_equal(fit["observed_y"], data)


def test_a_poisson_interval_is_the_lopsided_one_of_the_likelihood(episweep):
    data = np.array([0, 2, 1, 0, 1])
    fit, _ = run(episweep, with_fit(episweep, LINE, {"y": data}, 'y = "X"', "a = [0, 100]",
                                    "poisson"))

    def excess(mean):
        return 2 * (loss_of(data, mean, "poisson") - fit["loss"]) - stats.chi2.ppf(0.95, 1)

    assert [fit["a"], fit["a_se"]] == pytest.approx([0.8, np.sqrt(0.8 / 5)], rel=1e-5)
    assert [fit["a_low"], fit["a_high"]] == pytest.approx(
        [optimize.brentq(excess, 0.01, 0.8), optimize.brentq(excess, 0.8, 9)], rel=1e-3)


def test_incidence_beside_prevalence_with_gaps(episweep):
    days = np.array([0, 3, 7, 14, 15, 21, 30, 45])
    susceptible, ill = sir(days)
    new = 0.25 * -np.diff(susceptible, prepend=1e9)
    new[3] = ill[5] = np.nan
    fit, said = run(episweep, with_fit(
        episweep, SIR.replace("seed = 20", "seed = 20\nseen = 1"),
        {"day": days, "new/week": new, "ill": ill},
        '"new/week" = "seen * since_last(flow(S -> I))", ill = "I"',
        "beta = [0, 50], gamma = [0, 10], seen = [0, 1]"))
    assert [fit["beta"], fit["gamma"], fit["seen"]] == pytest.approx([0.6, 0.2, 0.25], rel=1e-6)
    assert "t = 0 is left out" in said and "warning" not in said
    assert np.isnan(fit["fitted_new_week"][0])


@pytest.mark.parametrize("start, steps", [(9, 1), (8, 2), (0, 2)])
def test_the_first_row_of_incidence_leaves_out_a_run_in(episweep, start, steps):
    fit, _ = run(episweep, with_fit(
        episweep, LINE + f"[solve]\nstart = {start}", {"day": [10, 12, 14], "y": [3 * steps, 6, 6]},
        'y = "since_last(X)"', "a = [0, 10]"))
    np.testing.assert_allclose(fit["fitted_y"], [3 * steps, 6, 6], 1e-9)


def test_counts_and_fractions_give_the_same_estimates(episweep):
    days = np.arange(0, 60, 2)
    data = noisy(sir(days)[1], "squares")
    fits = [run(episweep, with_fit(
        episweep, SIR.replace("/ N", "").replace("20000", str(people)).replace(
            "seed = 20", f"seed = {people / 1000}"),
        {"day": days, "ill": data * people / 2e4}, 'ill = "I"',
        "beta = [0, 50], gamma = [0, 10]"))[0]
        for people in (1, 10**7)]
    for suffix in ("", "_se", "_low", "_high"):
        assert fits[1]["beta" + suffix] * 1e7 == pytest.approx(fits[0]["beta" + suffix], rel=1e-4)
        assert fits[1]["gamma" + suffix] == pytest.approx(fits[0]["gamma" + suffix], rel=1e-4)


@pytest.mark.parametrize("observe, free, loss, warning", [
    ("X", "a = [0, 50], b = [0, 1]", "squares", "`b` sits on its upper bound"),
    ("c * X", "a = [0, 50], b = [0, 50], c = [0.1, 10]", "squares", "cannot identify `c`"),
    ("X", "a = [0, 50], b = [0, 50], c = [0, inf]", "squares", "cannot identify `c`"),
    ("a + c^2 * t", "a = [0, 50], c = [-9, 9]", "squares", "cannot identify one best fit"),
    ("X", "a = [0, 500]", "poisson", "times the variance of Poisson"),
    ("X", "a = [0, 50], b = [0, 50]", "negative_binomial", "`loss = \"poisson\"` fits as well"),
    ("b * t", "b = [0, 50]", "poisson", "rules this count out"),
    ("X + 0.1 * sqrt(2 - b)", "a = [0, 50], b = [0, 50]", "squares", "fails just beside"),
])
def test_says_what_it_doubts(episweep, observe, free, loss, warning):
    data = {"y": [9, 21, 29, 42, 50, 58, 71, 80]}
    study = with_fit(episweep, LINE, data, f'y = "{observe}"', free, loss)
    assert warning in run(episweep, study)[1]


@pytest.mark.parametrize("old, new, words", [
    ("a = [0, 9]", "a = [9, 0]", ["study.toml:", "reversed", "a = [0, 9]"]),
    ("a = [0, 9]", "a = [2, 2]", ["no room"]),
    ("a = [0, 9]", "aa = [0, 9]", ["`aa`", "`a`"]),
    ('"squares"', '"poisson"', ["data.csv:3:3", "negative"]),
    ("[outputs]", "[solve]\nuntil = 2\n[outputs]", ["data.csv:4:1", "until = 3"]),
    ("[outputs]", "[solve]\nstart = 1\n[outputs]", ["data.csv:2:1", "before the start"]),
    ('time = "day"', 'time = "half"', ["data.csv:3:", "between two steps"]),
    ('y = "X"', 'yy = "X"', ["`yy`", "`y`"]),
    ('y = "X"', 'y = "peak(X)"', ["`peak` cannot be observed"]),
    ('y = "X"', 'y = "sqrt(-1 - X)"', ["all points tried"]),
    ('y = "X" }', 'y = "since_last(X)" }\nrows = [1, 1]', ["no usable rows"]),
])
def test_refuses(episweep, old, new, words):
    columns = {"day": [0, 1, 3], "y": [1, -2, 3], "half": [0, 0.5, 1]}
    study = with_fit(episweep, LINE, columns, 'y = "X"', "a = [0, 9]")
    message = episweep.refusal(study.replace(old, new))
    assert [word for word in words if word not in message] == []


def test_a_surveillance_export_fits_as_it_comes(episweep):
    episweep.write('"*A remark, above the header."\nREGION,YEAR,WEEK,A (H3)\n'
                   "Ohio,2014,52,4\nIowa,2014,52,90\nOhio,2014,53,X\nOhio,2015,1,10\n"
                   "Ohio,2015,2,13\n", "export.csv")
    fit, _ = run(episweep, LINE + '[fit]\ndata = "export.csv"\nwhere = { REGION = "Ohio" }\n'
                 'observe = { "A (H3)" = "X" }\nfree = { a = [0, 100], b = [0, 100] }')
    assert [fit["a"], fit["b"]] == pytest.approx([4, 3])


def test_dates_are_days_whatever_the_unit(episweep):
    weekly = LINE.replace("[parameters]", 'time_unit = "week"\n[parameters]')
    columns = {"day": ["2020-02-24", "2020-03-02", "2020-03-09"], "y": [1, 15, 29]}
    fit, said = run(episweep, with_fit(episweep, weekly, columns, 'y = "X"', "b = [0, 99]"))
    assert fit["b"] == pytest.approx(2) and "dates count in days" in said


def test_with_nothing_free_the_loss_is_only_evaluated(episweep):
    assert run(episweep, with_fit(episweep, LINE, {"y": [1, 3, 4]}, 'y = "X"', ""))[0]["loss"] == 13


def test_places_an_event_that_has_no_slope(episweep):
    study = LINE + '[[events]]\nwhen = "t >= c"\nset = { X = "2 * X" }'
    data = {"y": [5] * 13 + [10] * 7}
    fit, _ = run(episweep, with_fit(episweep, study, data, 'y = "X"', "a = [0, 99], c = [0, 20]"))
    assert [fit["a"], fit["c_low"], fit["c_high"]] == pytest.approx([5, 12, 13], abs=0.01)


def test_a_wide_box_in_counts_hides_no_valley(episweep):
    """Most of this box is stiff, and fits fairly well by infecting everyone at once."""
    def sirs(y, _):
        infection = 5e-5 * y[0] * y[1]
        return [0.004 * (2e4 - y[0] - y[1]) - infection, infection - 0.29 * y[1]]

    days = np.arange(0, 730, 7)
    data = noisy(solution(sirs, [2e4 - 3, 3], days)[1], "poisson")
    study = SIR.replace(" / N", "\nR -> S : w * R").replace("seed = 20", "seed = 1\nw = 1")
    fit, _ = run(episweep, with_fit(
        episweep, study, {"day": days, "ill": data}, 'ill = "I"',
        "beta = [0, 20], gamma = [0, 10], w = [0, 1], seed = [0, 400]", "poisson"))
    assert_recovers(fit, {"beta": 5e-5, "gamma": 0.29, "w": 0.004, "seed": 3})


def test_the_bits_do_not_depend_on_the_threads(episweep):
    one, many = (run(episweep, 'extends = "flu-h1n1-2013"', "--threads", n)[0] for n in (1, 4))
    np.testing.assert_equal(one, many)


def test_the_influenza_season_and_its_measures(episweep):
    result = episweep.run('extends = "flu-h1n1-measures"')
    assert [result[f"fit/{name}"] for name in ("beta", "gamma", "b", "loss")] == pytest.approx(
        [3.641934, 3.185271, 0.0345209, 1347669.1], rel=1e-5)
    assert result["cases"][:, 0] == pytest.approx([30540, 25345, 19822, 20291], abs=1)


def test_a_season_with_too_few_cases_is_called_so(episweep):
    assert "cannot identify" in run(episweep, 'extends = "flu-h1n1-2014"')[1]


def test_the_influenza_intervals_end_where_a_refit_uses_up_the_allowance(episweep):
    fit, said = run(episweep, 'extends = "flu-h1n1-2013"')

    def residuals(beta, gamma, b):
        susceptible, ill = 354128 - 68, [68]
        for _ in range(45):
            new = beta * susceptible * ill[-1] / 354128
            susceptible += b * (354128 - susceptible) - new
            ill.append(ill[-1] * (1 - gamma - b) + new)
        return ill - fit["observed_H1N1"]

    for beta in (fit["beta_low"], fit["beta_high"]):
        refit = optimize.least_squares(lambda x: residuals(beta, *x), [beta - 0.45, 0.03],
                                       bounds=(0, 20), xtol=1e-12)
        statistic = (2 * refit.cost / fit["loss"] - 1) * 43
        assert statistic == pytest.approx(stats.f.ppf(0.95, 1, 43), 5e-3)
    assert "warning" not in said
