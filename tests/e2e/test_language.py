"""What names and expressions mean, and what is said of a study that has no meaning."""
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

SIR = "S -> I : beta * S * I\nI -> R : gamma * I"
GROUPED = "for a in age: S[a] -> I[a] : beta * S[a] * I[a]"
AGES = '[groups]\nage = ["child", "adult"]\nrisk = ["low", "high"]\n'


def study(equations=SIR, model="", parameters="", initial="S = 0.99\nI = 0.01", solve="until = 10",
          outputs='x = "1"', more=""):
    return (f'[model]\n{model}\nequations = """\n{equations}\n"""\n'
            f"[parameters]\nbeta = 0.5\ngamma = 0.25\n{parameters}\n[initial]\n{initial}\n"
            f"[solve]\n{solve}\n[outputs]\n{outputs}\n{more}\n")


def test_operators_and_functions_agree_with_python(episweep):
    formulas = {
        "-beta^2": lambda b: -b**2,
        "2^beta^2": lambda b: 2**b**2,
        "6 / beta / 2 * 3": lambda b: 9 / b,
        "1 < beta <= 2": lambda b: 1 < b <= 2,
        "not beta > 1 or beta == 3 and beta != 2": lambda b: b <= 1 or b == 3,
        "if(beta > 1, sqrt(beta - 1), 7)": lambda b: math.sqrt(b - 1) if b > 1 else 7,
        "mod(beta, -2) + floor(-beta)": lambda b: b % -2 + math.floor(-b),
        "min(2, beta, 2.5) + max(beta, 1)": lambda b: min(b, 2) + max(b, 1),
        "log10(beta) + log(beta) * exp(beta)": lambda b: math.log10(b) + math.log(b) * math.exp(b),
        "sin(pi * beta) + cos(beta) + tanh(beta)":
            lambda b: math.sin(math.pi * b) + math.cos(b) + math.tanh(b),
        "normal_cdf(beta) + abs(erf(-beta))": lambda b: math.erfc(-b / 2**0.5) / 2 + math.erf(b),
    }
    outputs = "\n".join(f'y{k} = "{formula}"' for k, formula in enumerate(formulas))
    result = episweep.run(study(outputs=outputs, more="[sweep]\nbeta = [0.5, 2, 3]"))
    for k, (formula, truth) in enumerate(formulas.items()):
        assert_allclose(result[f"y{k}"], [float(truth(b)) for b in (0.5, 2, 3)], rtol=1e-12,
                        err_msg=formula)


def test_statements_and_outputs_come_in_any_order(episweep):
    result = episweep.run(study(
        "dcount/dt = twice / 2\ntwice = 2 * flow(I -> R)\nI -> R : gamma * I\nI -> R : beta * I",
        initial='R = "2 * I"\nI = 3',
        outputs='left = "1 - gone"\ngone = "final(count) / initial(I)"\nR = "initial(R)"',
        solve="until = 2\nrtol = 1e-9"))
    assert result["left"] == pytest.approx(math.exp(-1.5), rel=1e-7)
    assert result["R"] == 6


def test_a_missing_peak_stays_missing_in_min_and_max(episweep):
    result = episweep.run(study(outputs='a = "min(peak(I, 2), 1)"\nb = "max(peak(I, 2), peak(I))"'))
    assert np.isnan(result["a"]) and np.isnan(result["b"]) and result["status"] == "ok"


@pytest.mark.parametrize("given, values", [
    ("{ from = 0, to = 0.3, step = 0.1 }", [0, 0.1, 0.2, 0.3]),
    ("{ from = 1, to = 0.1, step = -0.4 }", [1, 0.6, 0.2]),
    ('{ from = 0.01, to = 10, count = 4, scale = "log" }', [0.01, 0.1, 1, 10]),
    ('{ from = "beta / 2", to = "4 * gamma", count = 4 }', [0.25, 0.5, 0.75, 1]),
])
def test_ranges_give_round_values(episweep, given, values):
    result = episweep.run(study(outputs='x = "beta"', more=f"[sweep]\nbeta = {given}"))
    assert_array_equal(result["beta"], values)
    assert_array_equal(result["x"], values)


def test_default_times_cover_the_longest_span(episweep):
    result = episweep.run(study(parameters="T = 1", solve='until = "T"', outputs='y = "series(t)"',
                                more="[sweep]\nT = [10, 20]"))
    assert_allclose(result["time"], np.linspace(0, 20, 201))
    assert_allclose(result["y"][0], np.where(result["time"] <= 10, result["time"], np.nan))


def test_default_times_are_whole_steps_in_discrete_time(episweep):
    result = episweep.run(study("next(S) = S + 2\nnext(I) = I", model='time = "discrete"',
                                initial="", outputs='y = "series(S)"'))
    assert_array_equal(result["y"], 2 * np.arange(11))


REFUSALS = [
    # What the caret starts at, words of the message, and the study.
    ("gama", "did you mean `gamma`", dict(equations="S -> I : gama * S")),
    ("expo(", "did you mean `exp`", dict(equations="S -> I : expo(S)")),
    ("beta(S)", "multiply with", dict(equations="S -> I : beta(S)")),
    ("exp(", "takes 1 argument", dict(equations="S -> I : exp(S, I)")),
    ("a + 1", "`a` needs `b` needs `a`", dict(equations=SIR + "\na = b\nb = a + 1")),
    ("flow(", "depends on itself", dict(equations="S -> I : 2 * flow(S -> I)")),
    ("a = 2", "defined twice", dict(equations=SIR + "\na = 1\na = 2")),
    ("beta = 2", "already a parameter", dict(equations=SIR + "\nbeta = 2")),
    ("dS/dt", "both flows and an equation", dict(equations=SIR + "\ndS/dt = 1")),
    ("next(", "discrete", dict(equations=SIR + "\nnext(X) = 1")),
    ("dX/dt", "next(X)", dict(equations=SIR + "\ndX/dt = 1", model='time = "discrete"')),
    ("reff", "series(reff)", dict(equations="S -> I : reff * S")),
    ("peak(", "[outputs]", dict(equations="S -> I : peak(S)")),
    ("S", "[parameters]", dict(parameters='N = "S + 1"')),
    ("b", "depends on itself", dict(parameters='a = "b"\nb = "a"')),
    ("N - I", "as a parameter", dict(equations=SIR + "\nN = S + I", initial='S = "N - I"')),
    ("1 - I", "cannot be -1", dict(initial='S = "1 - I"\nI = 2')),
    ("X", "no compartment `X`", dict(initial="X = 1")),
    ("beta", "left by `after`", dict(initial='R = { inflow = "beta" }')),
    ("I", "`final(I)`", dict(outputs='x = "2 * I"')),
    ("N", "`final(N)`", dict(equations=SIR + "\nN = S + I", outputs='x = "N"')),
    ("final(", "`until`", dict(solve="", outputs='x = "final(I)"')),
    ("peak(", "outside any other", dict(outputs='x = "final(I / peak(I))"')),
    ("flow(", "`S -> I` and `I -> R`", dict(outputs='x = "integral(flow(S -> R))"')),
    ("11", "after the end", dict(outputs='x = "at(I, 11)"')),
    ("0)", "from 1", dict(outputs='x = "peak(I, 0)"')),
    ("to = 2", "ends before it starts", dict(outputs='x = "peak(I, from = 3, to = 2)"')),
    ("lyapunov", "discrete", dict(outputs='x = "lyapunov()"')),
    ("R)", "left by `after`", dict(outputs='x = "profile(R)"')),
    ("R)", "not infected", dict(model='infected = ["I"]', outputs='x = "r0(R)"')),
    ("endemic", "[equilibria]", dict(outputs='x = "stability(endemic)"')),
    ("1 + ", "labels", dict(model='infected = ["I"]', outputs='x = "1 + stability(e)"',
                            more='[equilibria]\ne = ["I"]')),
    ("R", "not infected", dict(model='infected = ["I"]', more='[equilibria]\ne = ["R"]')),
    ("R -> I", "no flow", dict(model='infected = ["I"]\nnot_new = ["R -> I"]')),
    ("beta", "axis of the sweep", dict(outputs='beta = "1"', more="[sweep]\nbeta = [1]")),
    ("time", "axis of a series", dict(outputs='time = "series(I)"')),
    ("S", "only names in [parameters]", dict(more="[sweep]\nS = [1]")),
    ("-1", "never lead", dict(more="[sweep]\nbeta = { from = 0, to = 1, step = -1 }")),
    ("2.5", "whole number", dict(more="[sweep]\nbeta = { from = 0, to = 1, count = 2.5 }")),
    ("0,", "log scale",
     dict(more='[sweep]\nbeta = { from = 0, to = 1, count = 2, scale = "log" }')),
    ("gamma", "changes with `gamma`", dict(more='[sweep]\ngamma = [1]\nbeta = ["gamma"]')),
    ("0", "is empty", dict(solve="until = 0")),
    ("2]", "must rise", dict(solve="until = 5\ntimes = [3, 2]", outputs='x = "series(I)"')),
    ("rk4", "needs a step", dict(solve='method = "rk4"')),
    ("0", "1e-14", dict(solve="rtol = 0")),
    ("gama(", "did you mean `gamma`", dict(equations=SIR + "\nR -> S after gama(1, 2)")),
    ("gamma(", "gamma(mean, shape)", dict(equations=SIR + "\nR -> S after gamma(1)")),
    ("-1", "positive", dict(equations=SIR + "\nR -> S after fixed(-1)")),
    ("t)", "`s`", dict(equations=SIR + "\nR -> S after survival(exp(-t))")),
    ("R -> I", "already has",
     dict(equations=SIR + "\nR -> S after fixed(1)\nR -> I after fixed(2)")),
    ("beta", "dbeta/dt = 0", dict(more="[[events]]\nat = 1\nset = { beta = 0 }")),
    ("I", "event's time", dict(more='[[events]]\nat = "I"\nset = { S = 0 }')),
    ("0", "positive", dict(more="[[events]]\nat = 1\nevery = 0\nset = { S = 1 }")),
    ("1]", "must rise", dict(more="[tables]\nf = { x = [2, 1], y = [1, 2] }")),
    ("f", "`f(t)`", dict(equations="S -> I : f", more="[tables]\nf = { x = [1], y = [1] }")),
    ("exp", "already a function", dict(more="[tables]\nexp = { x = [1], y = [1] }")),
    ("bta", "did you mean `beta`", dict(more="[scenarios]\na = { bta = 1 }")),
    ("uniform", "low < high",
     dict(more='[sample]\ncount = 4\n[sample.vary]\nbeta = "uniform(2, 1)"')),
    ("beta", "already varied",
     dict(more='[sweep]\nbeta = [1]\n[sample]\ncount = 4\n[sample.vary]\nbeta = "beta(1, 1)"')),
    ("ages", "did you mean `age`", dict(equations="for a in ages: S[a] -> I[a] : 1", more=AGES)),
    ("S", "`S[a]`", dict(equations="for a in age: S[a] -> I[a] : S", more=AGES)),
    ("b]", "for b in age", dict(equations="for a in age: S[a] -> I[a] : I[b]", more=AGES)),
    ("r]", "runs over `risk`",
     dict(equations=GROUPED + "\nfor r in risk: S[r] -> : 1", more=AGES)),
    ("child]", "needs quotes", dict(equations=GROUPED, outputs='x = "final(I[child])"', more=AGES)),
    ("N =", "defined twice", dict(equations=GROUPED + "\nfor a in age: N = S[a]", more=AGES)),
    ("I)", "integral", dict(outputs='x = "final(sum(I))"')),
    ("n = [", "cannot vary as one number",
     dict(parameters='n = { over = ["age"], values = [1, 2] }', more=AGES + "[sweep]\nn = [1]")),
    ("S", "has no groups",
     dict(parameters='n = { over = ["age"], values = [1, 2] }', initial='S = "n"', more=AGES)),
    ("p", "too long a chain",
     dict(parameters="\n".join(f'p{k} = "p{k + 1}"' for k in range(3000)) + "\np3000 = 1")),
]


@pytest.mark.parametrize("fault, words, parts", REFUSALS, ids=[row[1] for row in REFUSALS])
def test_refusals_name_the_place_and_the_cure(episweep, fault, words, parts):
    text = study(**parts)
    message = episweep.refusal(text)
    assert words in message
    line, column = map(int, message.split("study.toml:")[1].split(":")[:2])
    assert text.splitlines()[line - 1][column - 1:].lstrip('"').startswith(fault), message


@pytest.mark.parametrize("words, parts", [
    ("did you mean `R`", dict(equations="S -> I : S\nI -> RR : I\nR -> S : R")),
    ("sweeping `delta` changes nothing",
     dict(parameters="delta = 1", more="[sweep]\ndelta = [1, 2]")),
    ("setting `delta` changes nothing",
     dict(parameters="delta = 1", more="[scenarios]\na = { delta = 2 }")),
    ("`step` is ignored", dict(solve="until = 1\nstep = 0.1")),
    ("no outputs", dict(outputs="")),
    ("`==`", dict(more='[[events]]\nwhen = "t == 4"\nset = { S = 1 }')),
    ("`==`", dict(outputs='x = "first_time(S > 0 and 2 * I == 0.1)"')),
    ("to itself", dict(equations=SIR + "\nR -> R : R")),
    ("never happens", dict(more="[[events]]\nat = -1\nset = { S = 1 }")),
])
def test_likely_slips_draw_a_warning(episweep, words, parts):
    assert words in episweep("check", episweep.write(study(**parts))).stderr


def test_numbered_sinks_and_tests_of_a_switch_draw_no_warning(episweep):
    text = study("S -> I : S\nI -> Dead1 : I\nI -> Dead2 : I\nI -> R : I\nI -> D : I\n"
                 "don/dt = 0",
                 outputs='x = "first_time(on == 1 and floor(t) == 3 and not min(S, I) > 0.5)"')
    assert "warning" not in episweep("check", episweep.write(text)).stderr
