"""Sampled designs and sensitivity indices, against known distributions and closed forms."""
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from study_text import model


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
