"""Whole maps of equilibria, their stability and what is reached, against closed forms."""
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq
from scipy.special import lambertw, ndtr

from test_reproduction import builtin, grid, study

ENDEMIC = """[equilibria]
free = []
endemic = ["I"]
[outputs]
cases = "equilibrium(I, endemic)"
state = "stability(endemic)"
lead = "eigenvalue(endemic)"
cycle = "period(endemic)"
"""


def labels(exists, growth):
    return np.where(exists, np.where(growth < 0, "stable", "unstable"), "absent")


@pytest.mark.parametrize("name, b, d, beta", [
    ("", 0.01, 0.005, 0.0001), ("-contagious", 0.01, 0.005, 0.0008),
    ("-extreme", 0.01, 0.005, 0.08), ("-fast", 0.1, 0.05, 0.002)])
def test_one_infection_maps(episweep, name, b, d, beta):
    result = builtin(episweep, "pest-one-efficacy" + name, "outputs.state=stability(endemic)",
                     "sweep.sigma.count=64")
    sigma, alpha = grid(result, "sigma", "alpha")
    crowding, harm = (b - d) / 500, b * sigma + alpha
    q = beta * (d - b + harm) - crowding * harm
    loss = harm * (alpha + d)
    population = 2 * loss / (q + np.sqrt(q * q + 4 * crowding * beta * loss))
    assert_allclose(500 * (1 - result["efficacy"]), population, 1e-9)
    assert (result["state"] == "stable").all()


def two_infections(sigma, alpha, beta1, beta2):
    """Each equilibrium's population and label, by hand."""
    b, d, crowding = 0.03, 0.008, 0.022 / 500

    def alone(beta, harm, extra):
        q = beta * (d - b + harm) - crowding * harm
        n = (np.sqrt(q * q + 4 * crowding * beta * harm * (extra + d)) - q) / (2 * crowding * beta)
        return n, (d + crowding * n + extra) / beta

    def judged(s, one, two, exists):
        death = d + crowding * (s + one + two)
        jacobian = np.moveaxis([
            [b - beta1 * one - beta2 * two - death - crowding * s, b - (beta1 + crowding) * s,
             b * (1 - sigma) - (beta2 + crowding) * s],
            [(beta1 - crowding) * one, beta1 * s - death - alpha - crowding * one, -crowding * one],
            [(beta2 - crowding) * two, -crowding * two, beta2 * s - death - crowding * two]],
            (0, 1), (-2, -1))
        growth = np.linalg.eigvals(np.nan_to_num(jacobian)).real.max(-1)
        return s + one + two, labels(exists, growth)

    n1, s1 = alone(beta1, alpha, alpha)
    n2, s2 = alone(beta2, b * sigma, 0)
    s = alpha / (beta1 - beta2)
    n = (beta2 * s - d) / crowding
    two = (n * (b - beta2 * s) - alpha * (n - s)) / (b * sigma - alpha)
    return {"killing": judged(s1, n1 - s1, 0 * s, n1 > s1),
            "sterilising": judged(s2, 0 * s, n2 - s2, n2 > s2),
            "both": judged(s, n - s - two, two, (two > 0) & (n - s - two > 0))}


@pytest.mark.parametrize("beta1, beta2", [(0.008, 0.0001), (0.0007, 0.0001), (0.0003, 0.0001),
                                          (0.00035, 0.0002)])
def test_two_infection_maps_have_no_wrong_cell(episweep, beta1, beta2):
    names = ["killing", "sterilising", "both"]
    result = builtin(episweep, "pest-two-outcome", f"beta1={beta1}", f"beta2={beta2}",
                     "sweep.sigma={ from = 0.0037, to = 0.999, count = 64 }",
                     f"sweep.alpha={{ from = 1e-4, to = {500 * beta1 - 0.0301}, count = 128 }}",
                     *(f"outputs.{name}=stability({name})" for name in names))
    truth = two_infections(*grid(result, "sigma", "alpha"), beta1, beta2)
    assert np.isin(result["outcome"], names).all()
    for name, (population, state) in truth.items():
        assert_array_equal(result[name], state)
        here = result["outcome"] == name
        assert (state[here] == "stable").all()
        assert_allclose(500 * (1 - result["settled"][here]), population[here], 1e-9)


def test_both_branches_of_a_backward_bifurcation(episweep):
    result = builtin(episweep, "backward-bifurcation", "sweep.beta.count=1000",
                     "sweep.seed.count=3", "outputs.upper=equilibrium(I, endemic)")
    beta = result["beta"]
    # With S and V eliminated, the prevalence solves a quadratic.
    a, b, c = 0.1 * beta ** 2, beta * (0.12 - 0.1 * beta), 0.11 - 0.02 * beta
    with np.errstate(invalid="ignore"):
        upper, lower = ((-b + sign * np.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (1, -1))
    count = (upper > 0).astype(int) + (lower > 0)
    assert set(count) == {0, 1, 2}
    assert_array_equal(result["states"][:, 0], count)
    assert_allclose(result["upper"][:, 0], np.where(count, upper, np.nan), 1e-9)
    assert (result["outcome"][count == 0] == "free").all()
    assert (result["outcome"][count == 1] == "endemic").all()
    assert list(result["outcome"][count == 2][100]) == ["free", "free", "endemic"]


@pytest.mark.parametrize("size", [1e-6, 1, 1e9])
def test_measles_just_above_threshold_in_any_units(episweep, size):
    result = episweep.run(study("""N = S + E + I + R
-> S : mu * N
S -> E : (1 + excess) * (0.2 + mu) * (0.1 + mu) / 0.1 * S * I / N
E -> I : 0.1 * E
I -> R : 0.2 * I
S -> : mu * S
E -> : mu * E
I -> : mu * I
R -> : mu * R""", ["E", "I"], f"""[parameters]\nmu = 4e-5\nexcess = 1\n[initial]\nS = {size}
[sweep]\nexcess = [-0.9, -1e-7, 1e-7, 1e-4, 0.1, 15, 1000]
""" + ENDEMIC.replace('["I"]', '["E", "I"]')))
    excess = result["excess"]
    cases = size * 4e-5 * 0.1 / (0.20004 * 0.10004) * excess / (1 + excess)
    assert_allclose(result["cases"], np.where(excess > 0, cases, np.nan), 1e-7)
    assert_array_equal(result["state"], labels(excess > 0, -1))


@pytest.mark.parametrize("equations", [
    "S -> I : beta * S * I\nI -> R : 0.5 * I\nR -> S : 0.1 * R\n-> C : beta * S * I",
    "dS/dt = 0.1 * R - beta * S * I\ndI/dt = beta * S * I - 0.5 * I\ndR/dt = 0.5 * I - 0.1 * R",
    "S -> I : beta * S * I\nI -> R : 0.5 * I\nR -> S after exponential(10)",
    "S -> I : beta * S * I\nI -> R : 0.5 * I\nR -> S after gamma(10, 1)"])
def test_sirs_however_it_is_written(episweep, equations):
    result = episweep.run(study(equations, ["I"], """[parameters]\nbeta = 1
[initial]\nS = 900\nI = 100\n[sweep]\nbeta = [0.0002, 0.0005, 0.00051, 0.0025, 1]
""" + ENDEMIC + 'free = "stability(free)"\nhealthy = "equilibrium(S, free)"'))
    assert list(result["free"]) == ["stable", "marginal"] + ["unstable"] * 3
    assert_allclose(result["healthy"], 1000)
    assert list(result["state"]) == ["absent"] * 2 + ["stable"] * 3
    force = (1000 * result["beta"][2:] - 0.5) / 6
    assert_allclose(result["cases"][2:], force / result["beta"][2:], 1e-10)
    roots = -(0.1 + force) / 2 + np.sqrt((0.1 + force) ** 2 / 4 - 0.6 * force + 0j)
    assert_allclose(result["lead"][2:], roots.real, 1e-7)
    assert_allclose(result["cycle"][2:], [np.nan, 2 * np.pi / roots.imag[1], np.nan], 1e-7)


def test_malaria_that_thins_its_hosts_has_two_roots_far_apart(episweep):
    result = episweep.run(study("""-> S : 60
S -> I : bites * S * W / (S + I)
I -> S : 0.007 * I
I -> : (6e-5 + deadly) * I
S -> : 6e-5 * S
-> M : 6e5
M -> W : bites * M * I / (S + I)
M -> : 0.1 * M
W -> : 0.1 * W""", ["I", "W"], """[parameters]\nbites = 1\ndeadly = 1\n[sweep]
bites = { from = 0.002, to = 0.03, count = 40 }
deadly = { from = 1e-5, to = 0.02, count = 25, scale = "log" }
[equilibria]\nendemic = ["I", "W"]
[outputs]\ncount = "equilibrium_count(endemic)"\nupper = "equilibrium(I / (S + I), endemic)"
"""))
    bites, deadly = grid(result, "bites", "deadly")
    # In the prevalence p: bites² 6e6 (1 - p)(6e-5 + deadly p) / 60 = leaving (0.1 + bites p).
    force, leaving = bites ** 2 * 1e5, 0.00706 + deadly
    a, b = force * deadly, leaving * bites + force * (6e-5 - deadly)
    c = 0.1 * leaving - 6e-5 * force
    with np.errstate(invalid="ignore"):
        upper, lower = ((-b + sign * np.sqrt(b * b - 4 * a * c)) / (2 * a) for sign in (1, -1))
    assert_array_equal(result["count"], (upper > 0).astype(int) + (lower > 0))
    assert_allclose(result["upper"], np.where(upper > 0, upper, np.nan), 1e-8)


def test_an_empty_group_takes_no_part(episweep):
    """With equal contacts in every row, each group has the prevalence of one well-mixed SIS."""
    result = episweep.run(study("""for a in g: N[a] = S[a] + I[a]
for a in g: S[a] -> I[a] : beta * S[a] * sum(I[b] / N[b] for b in g) / 3
for a in g: I[a] -> S[a] : I[a]""", ["I"], """[groups]\ng = ["a", "b", "c", "d"]
[parameters]\nbeta = 1\nsize = { over = ["g"], values = [1e9, 0, 30, 5000] }
[initial]\nS = "0.9 * size"\nI = "0.1 * size"\n[sweep]\nbeta = [0.5, 0.9, 1.1, 4]
""" + ENDEMIC + 'end = "reached()"'))
    beta = result["beta"][2:]
    assert list(result["state"]) == ["absent"] * 2 + ["stable"] * 2
    assert list(result["end"]) == ["free"] * 2 + ["endemic"] * 2
    assert_allclose(result["cases"][2:], np.outer(1 - 1 / beta, [1e9, 0, 30, 5000]), 1e-9)
    assert_allclose(result["lead"][2:], 1 - beta, 1e-9)


def test_settled_gives_the_final_size(episweep):
    result = episweep.run(study("S -> I : beta * S * I\nI -> R : I", ["I"], """
[parameters]\nbeta = 1\n[initial]\nS = 1\nI = 1e-9\n[sweep]\nbeta = [0.5, 0.99, 1.01, 2, 8]
""" + ENDEMIC + 'size = "settled(R)"\nend = "reached()"'))
    beta = result["beta"]
    size = [brentq(lambda r: 1e-9 - np.expm1(-b * r) - r, 1e-12, 2, xtol=1e-22) for b in beta]
    assert_allclose(result["size"], size, 1e-4)
    assert (result["end"] == "free").all() and (result["state"] == "absent").all()


def test_a_strain_that_is_not_there_does_not_invade(episweep):
    result = episweep.run(study("""S -> I : 2 * S * I
S -> J : 3 * S * J
I -> S : I
J -> S : J""", ["I", "J"], """[parameters]\nseed = 0\n[initial]\nS = 0.9\nI = 0.1\nJ = "seed"
[sweep]\nseed = [0, 1e-200]
[equilibria]\nold = ["I"]\nnew = ["J"]\nboth = ["I", "J"]
[outputs]\nend = "reached()"\nmixed = "stability(both)"
"""))
    assert list(result["end"]) == ["old", "new"]
    assert list(result["mixed"]) == ["absent"] * 2


def test_a_cycle_reaches_none(episweep):
    """Rosenzweig and MacArthur's model has its Hopf point at K = 3."""
    result = episweep.run(study("""-> S : S
S -> : S^2 / K
S -> I : 2 * S * I / (1 + S)
I -> : I""", ["I"], """[parameters]\nK = 1\n[initial]\nS = 0.5\nI = 0.1
[sweep]\nK = [0.9, 2, 2.99, 3.01, 6]\n""" + ENDEMIC + 'end = "reached()"'))
    assert list(result["state"]) == ["absent", "stable", "stable", "unstable", "unstable"]
    assert list(result["end"]) == ["free", "endemic", "endemic", "none", "none"]


def test_discrete_multipliers_map(episweep):
    result = episweep.run(study("""S -> I : beta * S * I
I -> S : b * I
I -> R : 0.1 * I
R -> S : b * R""", ["I"], """[parameters]\nbeta = 1\nb = 1\n[initial]\nS = 0.99\nI = 0.01
[sweep]\nbeta = { from = 0.013, to = 4, count = 60 }\nb = { from = 0.01, to = 0.9, count = 60 }
""" + ENDEMIC + 'R0 = "r0()"', 'time = "discrete"'))
    beta, b = grid(result, "beta", "b")
    force = b * (beta - 0.1 - b) / (0.1 + b)
    half_trace, determinant = 1 - (force + b) / 2, 1 - force - b + force * (0.1 + b)
    modulus = np.max([abs(half_trace + sign * np.sqrt(half_trace ** 2 - determinant + 0j))
                      for sign in (1, -1)], 0)
    assert_allclose(result["R0"], beta / (0.1 + b), 1e-13)
    assert_allclose(result["lead"], np.where(force > 0, modulus, np.nan), 1e-9)
    assert_array_equal(result["state"], labels(force > 0, modulus - 1))


def test_a_fixed_delay_against_lambert_w(episweep):
    """Hutchinson's equation, with the delay as a stay: its roots are W(-r) exactly."""
    result = episweep.run(study("""-> I : r * I
I -> : r * I * flow(A -> )
-> A : I
A -> after fixed(1)""", ["I"], """[parameters]\nr = 1\n[initial]\nI = 1
[sweep]\nr = { from = 0.05, to = 6, count = 120 }\n""" + ENDEMIC))
    root = lambertw(-result["r"])
    assert_allclose(result["cases"], 1)
    assert_allclose(result["lead"], root.real, 1e-7)
    assert_allclose(np.nan_to_num(2 * np.pi / result["cycle"]), root.imag, 1e-7)


def test_waning_map_against_the_characteristic_equation(episweep):
    result = builtin(episweep, "waning-stability", "sweep.beta.count=8", "sweep.sdlog.count=4",
                     "sweep.beta.to=550", "sweep.beta.from=49")
    assert set(result["state"].ravel()) == {"stable", "unstable"}
    nodes, widths = np.polynomial.legendre.leggauss(8)
    ages = (np.arange(1, 140, 2)[:, None] + nodes).ravel()
    starts = 0.01 + 1j * np.arange(0.05, 4, 0.04)
    for (i, j), growth in np.ndenumerate(result["growth"]):
        immune = ndtr((np.log(1914 / 150) - 0.069 * ages) / result["sdlog"][j])
        weights = np.tile(widths, 70) * immune * np.exp(-0.01 * ages)
        stay = weights.sum()
        force = (result["beta"][i] * (1 - 0.008 * stay) - 36.51) / (1 + 36.5 * stay)
        # The reported root must be one, and no start may lead to one further right.
        roots = np.append(starts, growth + 2j * np.pi / result["interval"][i, j])
        with np.errstate(all="ignore"):
            for _ in range(8):
                terms = 36.5 * force * np.exp(-np.outer(roots, ages)) * weights
                step = (roots + force + terms.sum(1)) / (1 - terms @ ages)
                roots = roots - step
        best = max(roots[abs(step) < 1e-6], key=np.real)
        assert growth == pytest.approx(best.real, abs=1e-6)
        assert result["interval"][i, j] == pytest.approx(2 * np.pi / abs(best.imag), 2e-3)


def test_a_boosted_gamma_law_matches_its_chain_of_stages(episweep):
    common = "S -> I : beta * S * I\nI -> R : 10 * I\n"
    rest = """[parameters]\nbeta = 1\nboost = 1\n[initial]\nS = 1
[sweep]\nbeta = [11, 30, 200]\nboost = [0, 20, 400]\n""" + ENDEMIC
    stay = "R -> R : boost * I * R\nR -> S after gamma(3, 3)"
    law = episweep.run(study(common + stay, ["I"], rest))
    chain = episweep.run(study(common + """R -> R2 : R\nR2 -> R3 : R2\nR3 -> S : R3
R2 -> R : boost * I * R2\nR3 -> R : boost * I * R3""", ["I"], rest))
    for key in ("cases", "lead", "cycle"):
        assert_allclose(law[key], chain[key], 1e-7)


def test_results_do_not_depend_on_tiles(episweep):
    settings = ("sweep.sigma.count=40", "sweep.alpha.count=41")
    whole = builtin(episweep, "pest-two-outcome-close", *settings)
    ends = builtin(episweep, "pest-two-outcome-close", settings[1], "sweep.sigma.count=2")
    assert_array_equal(whole["settled"][[0, -1]], ends["settled"])


def test_the_phase_plane_keeps_the_total(episweep):
    result = builtin(episweep, "sirs-phase")
    s, i = grid(result, "phase/x", "phase/y")
    expected = np.where(s + i <= 1000, 0.1 * (1000 - s - i) - 0.0025 * s * i, np.nan)
    assert_allclose(result["phase/dx"], expected, atol=1e-9)


@pytest.mark.parametrize("rate, extra, reason", [
    ("(2 + sin(t))", "", "depends on `t`"), ("2", "[[events]]\nat = 1\nset = { S = 1 }", "events")])
def test_changing_rules_are_refused(episweep, rate, extra, reason):
    text = study(f"S -> I : {rate} * S * I\nI -> S : I", ["I"],
                 "[initial]\nS = 1\n" + ENDEMIC + extra)
    assert reason in episweep.refusal(text)
