"""Groups and contact matrices, against the final size relation and ungrouped models."""
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

from study_text import model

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
