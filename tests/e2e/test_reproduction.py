"""R0, its shares, reff and the growth rate, against closed forms and NumPy."""
import numpy as np
import pytest
from numpy.testing import assert_allclose


def study(equations, infected, rest, model=""):
    return f'[model]\ninfected = {infected}\n{model}\nequations = """\n{equations}\n"""\n{rest}'


def builtin(episweep, name, *settings):
    episweep("run", name, "-o", "result.h5", "--force", *(f"--set={s}" for s in settings))
    return episweep.read("result.h5")


def grid(result, *axes):
    return np.meshgrid(*(result[axis] for axis in axes), indexing="ij")


SIR = "N = S + I + R\nS -> I : beta * S * I / N\nI -> R : gamma * I"
START = "[parameters]\nbeta = 0.6\ngamma = 0.2\n[initial]\nS = 990\nI = 10\n"
R0 = '[outputs]\nR0 = "r0()"\n'


def test_latent_models_match_their_closed_forms(episweep):
    result = builtin(episweep, "r0-slir")
    beta, v = grid(result, "beta", "v")
    r0 = beta * 1000 * v / (0.27 * (0.02 + v))
    assert_allclose(result["R0"], r0, rtol=1e-13)
    with np.errstate(divide="ignore", invalid="ignore"):
        assert_allclose(result["cases"], np.where(r0 > 1, 0.02 * (r0 - 1) / beta, np.nan), 1e-9)

    result = builtin(episweep, "r0-two-latent")
    p, v2 = grid(result, "p", "v2")
    assert_allclose(result["R0"], 0.6 / 0.27 * (p * 0.5 / 0.52 + (1 - p) * v2 / (v2 + 0.02)), 1e-13)

    result = builtin(episweep, "r0-sexual")
    beta1, beta2 = grid(result, "beta1", "beta2")
    assert_allclose(result["R0"] ** 2, beta1 * beta2 * 0.1 / (0.52 * 0.22 * 0.12 * 0.27), 1e-13)


@pytest.mark.parametrize("name, survives", [("r0-two-immunity", (0.5 / 0.52, 0.2 / 0.22)),
                                            ("r0-two-group", (1, 1))])
def test_two_groups_share_their_radius(episweep, name, survives):
    result = builtin(episweep, name)
    p, beta22 = grid(result, "p", "beta22")
    weak, strong = survives[0] / 0.12, survives[1] / 0.27
    a, b, c, d = p * 0.8 * weak, p * 0.4 * strong, (1 - p) * 0.3 * weak, (1 - p) * beta22 * strong
    assert_allclose(result["R0"], (a + d) / 2 + np.sqrt((a - d) ** 2 / 4 + b * c), 1e-13)
    assert_allclose(result["weak"] + result["strong"], result["R0"], 1e-12)
    assert_allclose(result["weak"][:, 30], a[:, 30], 1e-12, 1e-14)  # rank 1: the trace's terms


@pytest.mark.parametrize("name, shares", [
    ("flu-asymptomatic", {"ill": [1.8, 1.8], "silent": [1.35, 0.45]}),
    ("flu-vaccine", {"unvaccinated": [0.945, 0.63, 1.575], "vaccinated": [0.304, 0.348, 1.208]}),
    ("flu-treatment", {"ill": [1.8, 0.941], "silent": [1.35, 0.968]})])
def test_influenza_shares(episweep, name, shares):
    result = builtin(episweep, name)
    for key, values in shares.items():
        assert_allclose(result[key], values, atol=6e-4)
    assert_allclose(sum(result[key] for key in shares), result["R0"], 1e-13)


def grouped(contacts, sizes, outputs):
    labels = [f"g{k}" for k in range(len(sizes))]
    return study("""for a in age: N[a] = S[a] + E[a] + I[a] + R[a]
for a in age: S[a] -> E[a] : S[a] * sum(C[a, b] * I[b] / N[b] for b in age)
for a in age: E[a] -> I[a] : E[a]
for a in age: I[a] -> R[a] : 0.5 * I[a]""", ["E", "I"], f"""
[groups]
age = {labels}
[parameters]
size = {{ over = ["age"], values = {sizes.tolist()} }}
C = {{ over = ["age", "age"], values = {contacts.tolist()} }}
[initial]
S = "size - I"
I = "size / 1000"
[solve]
until = 60
times = {{ from = 0, to = 60, count = 13 }}
[outputs]
{outputs}""")


@pytest.mark.parametrize("count, mixing", [(3, 1), (16, 1), (16, 1e-4), (8, 0), (30, 0.1)])
def test_groups_match_numpy_with_one_empty(episweep, count, mixing):
    random = np.random.default_rng(count)
    contacts = np.diag(random.uniform(0.6, 1, count)) + mixing * random.random((count,) * 2) / count
    sizes = 10 ** random.uniform(3, 7, count)
    sizes[1] = 0
    result = episweep.run(grouped(contacts, sizes, 'R0 = "r0()"\ngrowth = "growth_rate()"\n'
                                  'effective = "series(reff)"\nleft = "series(S)"'))

    def radius(susceptible):
        matrix = (susceptible[:, None] * contacts / 0.5)[sizes > 0][:, sizes > 0] / sizes[sizes > 0]
        return abs(np.linalg.eigvals(matrix)).max()

    assert_allclose(result["R0"], radius(sizes), 1e-12)
    assert_allclose((1 + result["growth"]) * (1 + 2 * result["growth"]), radius(sizes), 1e-12)
    assert_allclose(result["effective"], [radius(left) for left in result["left"].T], 1e-7)


@pytest.mark.parametrize("infections", ["beta * S * I / N", "S * (1 - exp(-beta * I / N))",
                                        "beta * S * I / (N + 5 * I)"])
def test_reff_is_one_at_the_peak(episweep, infections):
    result = episweep.run(study(SIR.replace("beta * S * I / N", infections), ["I"], START + """
[solve]
until = 300
[outputs]
top = "peak_time(I)"
turn = "first_time(reff < 1)"
"""))
    assert_allclose(result["turn"], result["top"], 1e-4)


@pytest.mark.parametrize("infections, recoveries", [
    ("0.6 * S * I", "0.1 * I + 0.2 * min(I, cap)"),
    ("0.6 * S * I", "0.1 * I + 0.2 * if(I > cap, cap, I)"),
    ("0.6 * S * I", "0.3 * I - 0.2 * max(0, I - cap)"),
    ("0.6 * S * I", "0.1 * I + 0.2 * min(I, cap * (S + I + R))"),
    ("0.6 * S * min(I, cap)", "0.3 * I"),
    ("min(0.6 * S * I, cap)", "0.3 * I")])
def test_reff_counts_a_flow_at_its_capacity(episweep, infections, recoveries):
    result = episweep.run(study(f"S -> I : {infections}\nI -> R : {recoveries}", ["I"], """
[parameters]
cap = 0.01
[sweep]
cap = [0.005, 0.02]
[initial]
S = 0.999
I = 0.001
[solve]
until = 100
[outputs]
R0 = "r0()"
effective = "series(reff)"
balance = "series(flow(S -> I) / flow(I -> R))"
"""))
    assert_allclose(result["R0"], 2, 1e-13)
    assert_allclose(result["effective"], result["balance"], 1e-8)


def test_relapse_counts_once_it_is_declared(episweep):
    equations = SIR + "\nR -> I : 0.05 * R\n-> S : 10"
    equations += "".join(f"\n{name} -> : {name} / 100" for name in "SIR")
    result = episweep.run(study(equations, ["I"], START + R0, 'not_new = ["R -> I"]'))
    assert_allclose(result["R0"], 0.6 * 0.06 / (0.21 * 0.06 - 0.2 * 0.05), 1e-13)
    undeclared = episweep.write(study(equations, ["I"], START + R0))
    assert "not_new" in episweep("check", undeclared).stderr


@pytest.mark.parametrize("law, leaves", [("fixed(5)", lambda z: np.exp(-5 * z)),
                                         ("gamma(5, 3)", lambda z: (1 + 5 * z / 3) ** -3),
                                         ("gamma(5, 2.5)", lambda z: (1 + 2 * z) ** -2.5)])
def test_an_infectious_period_that_is_not_exponential(episweep, law, leaves):
    result = episweep.run(study(f"""S -> I : beta * S * I / 1000
I -> R after {law}
I -> : 0.03 * I""", ["I"], START + R0 + """growth = "growth_rate()"
first = "initial(reff)"
[sweep]
beta = [0.1, 0.6, 3]"""))

    def offspring(rate):
        return result["beta"] * (1 - leaves(rate + 0.03)) / (rate + 0.03)

    assert_allclose(result["R0"], offspring(0), 1e-10)
    assert_allclose(result["first"], 0.99 * offspring(0), 1e-10)
    assert_allclose(offspring(result["growth"]), 1, 1e-9)  # the Euler-Lotka equation


def test_the_start_decides_where_an_allee_population_rests(episweep):
    result = episweep.run(study("""-> S : 1.2 * S^2
S -> : 0.2 * S + S^3
S -> I : 2 * S * I
I -> : I""", ["I"], '[parameters]\nfirst = 1\n[initial]\nS = "first"\n'
        "[sweep]\nfirst = [0.1, 0.199, 0.201, 0.5, 40]\n" + R0), status=3)
    assert list(result["status"]) == ["no_rest_state"] * 2 + ["ok"] * 3
    assert_allclose(result["R0"][2:], 2, 1e-12)


def test_a_growing_population_has_no_r0_unless_given_a_state(episweep):
    text = study(SIR + "\n-> S : b * N\nS -> : S / 100", ["I"], START.replace("beta", "b = 0\nbeta")
                 + R0 + "[sweep]\nb = [0.005, 0.01, 0.02]\n")
    assert list(episweep.run(text, status=3)["status"]) == ["no_rest_state", "ok", "no_rest_state"]
    assert_allclose(episweep.run(text + "[disease_free]\nS = 1")["R0"], 3)


def test_a_point_where_nobody_recovers_is_flagged(episweep):
    result = episweep.run(study(SIR, ["I"], START + R0 + "[sweep]\ngamma = [0, 0.3]"), status=3)
    assert list(result["status"]) == ["singular", "ok"]


@pytest.mark.parametrize("equations, infected, extra, reason", [
    (SIR, [], "", "which compartments carry infection"),
    ("dS/dt = -beta * S * I\ndI/dt = beta * S * I - gamma * I", ["I"], "", "plain equation"),
    ("S -> I : beta * gamma * S * I", ["I"], "", "nobody ever leaves `I`"),
    (SIR.replace("beta", "beta * (1 + sin(t))"), ["I"], "", "depends on `t`"),
    (SIR, ["I"], '[[events]]\nat = 1\nevery = 9\nset = { S = "S / 2" }', "repeats for ever")])
def test_r0_without_meaning_is_refused(episweep, equations, infected, extra, reason):
    assert reason in episweep.refusal(study(equations, infected, START + R0 + extra))


def test_check_shows_both_reductions(episweep):
    report = episweep("check", "r0-two-latent", "--set=p=0.3", "--set=v2=0.1").stdout
    assert "Disease-free state: S = 1000" in report
    assert "states that new infections enter" in report
    assert report.split("which is 1")[1].split("R0 = ")[0].split()[-1] == "1.937"
    assert "R0 = 1.93732" in report
