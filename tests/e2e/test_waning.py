"""`after` flows in every form, against closed forms and plain ODEs that mean the same."""
import math

import h5py
import numpy as np
import pytest

TITRE = 'extends = "waning-outbreak"\n'


def grid(memory, method=None, step=None):
    settings = {"memory": memory, "method": method, "step": step}
    return [f"--set=solve.{key}={value}" for key, value in settings.items() if value]


def study(equations, initial, outputs, solve="until = 20\ntimes = [0.5, 3, 7.5, 12, 20]", more=""):
    return (f'[model]\nequations = """\n{equations}\n"""\n[initial]\n{initial}\n'
            f"[solve]\n{solve}\n[outputs]\n{outputs}\n{more}\n")


def series(*names):
    return "\n".join(f'{name.lower()}_t = "series({name})"' for name in names)


def normal_cdf(x):
    return np.vectorize(math.erfc)(-x / math.sqrt(2)) / 2


FORMS = pytest.mark.parametrize("form", [grid("auto"), grid("renewal"), grid("transport")],
                                ids=["auto", "renewal", "transport"])

LAWS = {
    "exponential(4)": lambda s: np.exp(-s / 4),
    "gamma(6, 3)": lambda s: np.exp(-s / 2) * (1 + s / 2 + s * s / 8),
    "gamma(3, 1.5)": lambda s: 2 * normal_cdf(-s**0.5) + np.sqrt(2 * s / np.pi) * np.exp(-s / 2),
    "weibull(8, 3)": lambda s: np.exp(-(s / 8)**3),
    "weibull(8, 0.6)": lambda s: np.exp(-(s / 8)**0.6),
    "lognormal(5, 0.7)": lambda s: normal_cdf(-np.log(s / 5) / 0.7),
    "fixed(7.5)": lambda s: 1.0 * (s < 7.5),
    "titre(4, 0.2, 1, 1)": lambda s: normal_cdf(np.log(4) - 0.2 * s) / normal_cdf(np.log(4)),
    "survival(0.3 + 0.7 * exp(-s))": lambda s: 0.3 + 0.7 * np.exp(-s),
    "survival(1 / (1 + s))": lambda s: 1 / (1 + s),
    "survival(steps)": lambda s: np.select([s < 2.2, s < 9], [1, 0.6], 0.1),
    "survival(ramp)": lambda s: np.interp(s, [0, 4.1, 13], [1, 0.9, 0]),
}
TABLES = """[tables]
steps = { x = [0, 2.2, 9], y = [1, 0.6, 0.1], between = "hold" }
ramp = { x = [0, 4.1, 13], y = [1, 0.9, 0], between = "linear" }"""


@pytest.mark.parametrize("law", LAWS)
@FORMS
def test_a_cohort_follows_its_curve(episweep, law, form):
    result = episweep.run(study(f"A -> B after {law}\nA -> C : 0.05 * A", "A = 100",
                                series("A") + '\ntotal = "series(A + B + C)"', more=TABLES),
                          *form, "--set=solve.atol=1e-12")  # plain variables conserve to rounding
    time = result["time"]
    assert result["a_t"] == pytest.approx(100 * LAWS[law](time) * np.exp(-0.05 * time), abs=1e-3)
    assert result["total"] == pytest.approx(100, rel=1e-11)


@FORMS
def test_exponential_waning_is_sirs(episweep, form):
    def sirs(waning):
        return study(f"S -> I : 2 * S * I\nI -> R : 0.5 * I\n{waning}\nR -> : 0.02 * R",
                     "S = 0.8\nI = 0.01\nR = 0.19", series("I", "R"))

    plain = episweep.run(sirs("R -> S : R / 6"), "--set=solve.rtol=1e-10")
    result = episweep.run(sirs("R -> S after exponential(6)"), *form)
    assert result["i_t"] == pytest.approx(plain["i_t"], rel=1e-5)
    assert result["r_t"] == pytest.approx(plain["r_t"], rel=1e-5)


# Stages of rate 1/2, entered by 90 %, with boosting, a pulse that adds and one that takes.
CHAIN = study("""S -> I : 2 * S * I\nI -> R1 : 0.9 * I\nI -> S : 0.1 * I
R1 -> R2 : R1 / 2\nR2 -> S : R2 / 2
R2 -> R1 : 2.7 * I * R2\nR1 -> S : 0.3 * I * R1\nR2 -> S : 0.3 * I * R2\nR = R1 + R2""",
              "S = 0.9\nI = 0.01\nR1 = 0.09", series("I", "R"), more="""
[[events]]\nat = 2.37\nevery = 5\nset = { S = "0.73 * S", R1 = "R1 + 0.27 * S" }
[[events]]\nwhen = "I > 0.03"\nset = { R1 = "R1 / 2", R2 = "R2 / 2", S = "S + R / 2" }""")
BOOSTED = study("""S -> I : 2 * S * I\nI -> R : I\nR -> R : 3 * I * R
R -> S after survival(0.9 * (1 + s / 2) * exp(-s / 2))""",
                "S = 0.9\nI = 0.01\nR = 0.09", series("I", "R"), more="""
[[events]]\nat = 2.37\nevery = 5\nset = { S = "0.7 * S", R = "R + 0.3 * S" }
[[events]]\nwhen = "I > 0.03"\nset = { R = "R / 2", S = "S + R / 2" }""")


@FORMS
def test_boosting_shortfall_and_events_equal_a_chain_of_stages(episweep, form):
    plain = episweep.run(CHAIN, "--set=solve.rtol=1e-10")
    result = episweep.run(BOOSTED, *form)
    assert result["i_t"] == pytest.approx(plain["i_t"], rel=3e-5)
    assert result["r_t"] == pytest.approx(plain["r_t"], rel=3e-5)


@pytest.mark.parametrize("memory", ["renewal", "transport"])
@pytest.mark.parametrize("method, step, order", [("euler", 0.005, 1), ("abm", 0.02, 2),
                                                 ("auto", 0.05, 3)])
def test_order(episweep, memory, method, step, order):
    text = study("S -> I : 2 * S * I\nI -> R : I\nR -> S after gamma(4, 2)\nR -> : 0.1 * R",
                 'S = 0.9\nI = 0.01\nR = { inflow = "0.02" }', series("R"))
    truth = episweep.run(text, "--set=solve.rtol=1e-11")["r_t"]
    errors = [abs(episweep.run(text, *grid(memory, method, h), "--set=solve.rtol=1e-10")["r_t"]
                  - truth).max() for h in (step, step / 2)]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.2)


def test_euler_is_the_sum_of_the_thesis(episweep):
    h, steps, beta, gamma, mu, size = 0.01, 1500, 50, 36.5, 0.01, 1e5
    age = np.arange(20000)
    weights = normal_cdf((np.log(1914 / 150) - 0.069 * h * age) / 0.92) * (1 - mu * h)**age * h
    vaccinated = 0.8 * mu * size * weights.sum()
    infected, recovered = np.ones(steps + 1), 0
    for n in range(steps):
        susceptible = size - infected[n] - recovered - vaccinated
        infected[n + 1] = infected[n] * (1 + h * (beta * susceptible / size - gamma - mu))
        recovered = gamma * infected[n::-1] @ weights[:n + 1]
    for memory in ("renewal", "transport"):
        result = episweep.run(TITRE, "--set=solve.until=15", "--set=solve.times=[15]",
                              *grid(memory, "euler", h))
        assert result["infected"] == pytest.approx([infected[-1]], rel=1e-8)
        assert result["recovered"] == pytest.approx([recovered], rel=1e-9)


@pytest.mark.parametrize("form", [grid("modal"), grid("renewal", "abm", 0.002),
                                  grid("transport", "auto", 0.02)])
def test_the_forms_give_the_same_waves(episweep, form):
    result = episweep.run(TITRE + '[outputs]\nheight = "peak(I, 2)"\nstart = "initial(V)"', *form)
    assert result["start"] == pytest.approx(24203.23, abs=0.01)
    assert result["second_wave"] == pytest.approx(64.7883, abs=0.002)
    assert result["height"] == pytest.approx(47.2508, rel=2e-4)


@FORMS
def test_fixed_stays_in_a_row_delay_exactly(episweep, form):
    text = study("-> A : t\nA -> B after fixed(2.5)\nB -> C after fixed(pi)\nB -> : 0.1 * B",
                 "A = 10", series("C") + '\nwhen = "first_time(C > 5)"')
    result = episweep.run(text, *form)
    since = result["time"] - 2.5 - np.pi
    expected = np.where(since < 0, 0, 10 + since**2 / 2) * np.exp(-0.1 * np.pi)
    assert result["c_t"] == pytest.approx(expected, rel=1e-5, abs=1e-9)
    assert result["when"] == pytest.approx(2.5 + np.pi, rel=1e-9)


@pytest.mark.parametrize("latent, infectious, mean", [
    ("gamma(3, 4)", "gamma(5, 2)", 5), ("fixed(3)", "fixed(5)", 5),
    ("lognormal(3, 0.4)", "weibull(5, 2)", 2.5 * math.sqrt(math.pi)),
    ("weibull(3, 2.5)", "fixed(4.3)", 4.3)])
def test_final_size_depends_only_on_the_mean_infectious_period(episweep, latent, infectious, mean):
    text = study(f"S -> E : 0.5 * S * I\nE -> I after {latent}\nI -> R after {infectious}",
                 "S = 0.999\nE = 0.001", 'left = "final(S)"\nwaves = "peak_count(R)"',
                 "until = 400")
    result = episweep.run(text.replace("[model]", '[model]\ninfected = ["E", "I"]'))
    left = result["left"]
    assert math.log(left / 0.999) == pytest.approx(-0.5 * mean * (1 - left), rel=2e-5)
    assert result["waves"] == 0


@pytest.mark.parametrize("inflow, density", [
    ("3 * exp(0.1 * t)", lambda t: 3 * np.exp(0.1 * t)),
    ("3 * exp(-0.08 * t)", lambda t: 3 * np.exp(-0.08 * t)),
    ("50 * during(-4.02, -4)", lambda t: 50.0 * ((-4.02 <= t) & (t < -4))),
    ("2 + cos(3 * t)", lambda t: 2 + np.cos(3 * t)),
    ("20 * (mod(t, 2) < 0.01)", lambda t: 20.0 * (t % 2 < 0.01))])
@pytest.mark.parametrize("law", ["gamma(6, 3)", "weibull(8, 3)", "survival(ramp)"])
def test_a_past_inflow_leaves_its_integral(episweep, inflow, density, law):
    text = study(f"A -> after {law}\nA -> : 0.05 * A", f'A = {{ inflow = "{inflow}" }}',
                 series("A"), "until = 3\ntimes = [0, 3]", TABLES)
    age = (np.arange(80_000) + 0.5) / 1000
    expected = [density(-age) @ (LAWS[law](age + t) * np.exp(-0.05 * (age + t))) / 1000
                for t in (0, 3)]
    assert episweep.run(text)["a_t"] == pytest.approx(expected, rel=1e-5)


@FORMS
def test_profile(episweep, form):
    text = study("-> A : 1 + t\nA -> after weibull(8, 3)\nA -> : 0.02 * t * A",
                 'A = { inflow = "2" }', 'density = "profile(A)"',
                 "until = 10\ntimes = [4, 10]\nsince = [0, 1.5, 7]")
    t, s = np.array([[4], [10]]), np.array([0, 1.5, 7])
    entry = np.maximum(t - s, 0)
    expected = np.where(t < s, 2, 1 + entry) * np.exp(-(s / 8)**3 - 0.01 * (t**2 - entry**2))
    assert episweep.run(text, *form)["density"] == pytest.approx(expected, rel=1e-5)


@FORMS
def test_those_who_leave_at_once_count_in_the_flow(episweep, form):
    text = study("A -> B after fixed(3)\n-> C : 0.2 * flow(A -> B)\nC -> D after fixed(2)",
                 "A = 100", series("C") + '\nall = "integral(flow(A -> B))"\n'
                 'late = "mean(flow(C -> D), from = 4, to = 8)"', "until = 9\ntimes = [2, 4, 6]")
    result = episweep.run(text, *form)
    assert [*result["c_t"], result["all"], result["late"]] == pytest.approx([0, 20, 0, 100, 5])


@pytest.mark.parametrize("force", ["I", "I * (1 + R)", "I * (1 + (R > V))"])
def test_pooling_alike_compartments_changes_nothing(episweep, force):
    text = study(f"""S -> I : 2 * S * {force} / (S + I + R + V)\nI -> R : I\nS -> V : 0.05 * S
R -> S after weibull(5, 2)\nV -> S after weibull(5, 2)""",
                 'S = 0.9\nI = 0.01\nR = 0.05\nV = { inflow = "0.03" }', series("I"))
    apart = episweep.run(text, "--set=outputs.v=final(V)")
    assert episweep.run(text)["i_t"] == pytest.approx(apart["i_t"], rel=1e-4)


@pytest.mark.parametrize("shape", [0.5, 0.8])
def test_a_steady_inflow_under_an_infinite_slope(episweep, shape):
    text = study(f"-> A : 1\nA -> after gamma(2, {shape})", "", 'held = "final(A)"', "until = 90")
    assert episweep.run(text)["held"] == pytest.approx(2, rel=1e-5)


def test_a_long_tail_is_warned_of_where_it_could_start_a_wave(episweep):
    def messages(law, more):
        text = study(f"S -> I : S * I\nI -> R after {law}\n{more}", "S = 1\nI = 0.01", series("I"),
                     "until = 200").replace("[model]", '[model]\ninfected = ["I"]')
        return episweep("run", episweep.write(text), "--force").stderr

    assert "long tail" in messages("lognormal(2, 0.5)", "R -> S : R / 50")
    assert "long tail" not in messages("lognormal(2, 0.5)", "")
    assert "long tail" not in messages("gamma(2, 2.5)", "R -> S : R / 50")


def test_groups_have_their_own_laws(episweep):
    text = study("for g in kind: A[g] -> B[g] after fixed(stay[g])\nfor g in kind: -> A[g] : 1",
                 "", 'left = "final(A)"', "until = 5", """[groups]
kind = ["brief", "short", "long"]
[parameters]\nstay = { over = ["kind"], values = [0.3, 1.25, 9] }""")
    assert episweep.run(text)["left"] == pytest.approx([0.3, 1.25, 5], rel=1e-6)


def test_each_point_takes_its_own_form_and_ignores_its_neighbours(episweep):
    text = study("S -> I : 2 * S * I\nI -> R : I\nR -> S after lognormal(stay, spread)",
                 "S = 0.9\nI = 0.01\nR = 0.09", series("I"), more="""[parameters]
stay = 4\nspread = 0.5\n[sweep]\nstay = [0, 4, 5]\nspread = [0, 0.2, 0.5, 1]""")
    result = episweep.run(text)
    with h5py.File(episweep.folder / "result.h5") as file:
        assert file.attrs["memory"] == "modal, renewal"
    assert result["survival/R"].shape == (3, 4, 401)
    assert result["i_t"][0, :, -1] == pytest.approx(0.5, abs=1e-5)  # SIS
    backwards = episweep.run(text, "--set=sweep.stay=[5, 4]", "--set=sweep.spread=[1, 0.5, 0.2, 0]")
    assert (backwards["i_t"][::-1, ::-1] == result["i_t"][1:]).all()


@pytest.mark.parametrize("equations, initial, settings, words", [
    ("A -> B after survival(min(1, 0.5 + s))", "A = 1", [], "rises"),
    ("A -> B after survival(1 - s / 100)", "A = 1", [], "outside [0, 1]"),
    ("A -> B after survival(2 * exp(-s))", "A = 1", [], "outside [0, 1] at s = 0"),
    ("A -> B after fixed(1)\nA -> : sqrt(A)", "A = 1", [], "not proportional"),
    ("A -> B after fixed(1)\nA -> : (A + B) * A", 'A = { inflow = "1" }', [], "depends on `A`"),
    ("A -> B after survival(0.5)", 'A = { inflow = "1" }', [], "finite number"),
    ("A -> B after survival(1 / (1 + s))", 'A = { inflow = "1" }', [], "finite number"),
    ("A -> B after fixed(1)", "A = 1", grid("modal"), "sum of exponentials"),
    ("A -> B after weibull(1, 4)", "A = 1", grid("modal", "euler", 0.5), "step of"),
    ("A -> B after fixed(10)", "A = 1", grid("transport", "abm", 1e-10), "GB of memory")])
def test_refusals(episweep, equations, initial, settings, words):
    assert words in episweep.refusal(study(equations, initial, series("A")), *settings)


def test_a_faulty_curve_fails_only_its_own_points(episweep):
    text = study("A -> B after survival(top * exp(-s))", "A = 1", series("A"),
                 more="[parameters]\ntop = 1\n[sweep]\ntop = [1, 1.5]")
    assert list(episweep.run(text, status=3)["status"]) == ["ok", "bad_curve"]


def test_a_coarse_step_is_warned_of(episweep):
    def messages(step):
        return episweep("run", episweep.write(TITRE), "--force", *grid("renewal", "abm", step),
                        status=None).stderr

    assert "a step of 0.002 would do" in messages(0.05)
    assert "warning" not in messages(0.002)
