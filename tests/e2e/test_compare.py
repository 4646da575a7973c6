import numpy as np

DECAY = '''
[model]
equations = "dx/dt = -rate * x * x"
[parameters]
rate = 1
[initial]
x = 1
[sweep]
rate = [0.5, 1, 2]
[solve]
until = 10
[outputs]
left = "final(x)"
'''


def test_the_errors_and_orders_are_the_true_ones(episweep):
    report = episweep("compare", episweep.write(DECAY), "--error", "1e-7").stdout
    table = episweep.read("study.compare.h5")
    row = {name: i for i, name in enumerate(table["solver"])}
    assert set(row) == {"auto", "tsit5", "vern7", "rosenbrock", "rk4", "abm", "euler"}
    for name, order in ("euler", 1), ("abm", 3):
        assert abs(table["order"][row[name]] - order) < 0.3

    exact = 1 / (1 + 10 * np.array([0.5, 1, 2]))
    step = table["step"][row["euler"], 2]
    left = episweep.run(DECAY, "--set", "solve.method=euler", "--set", f"solve.step={step}")["left"]
    assert np.isclose(table["error"][row["euler"], 2], abs(left - exact).max() / exact.max())

    advised = DECAY.replace("[solve]\n", report[report.index("[solve]"):])
    assert abs(episweep.run(advised)["left"] - exact).max() < 1e-7 * exact.max()


def test_it_refuses_what_has_no_solver_and_replaces_nothing(episweep):
    still = episweep.write(DECAY.replace("final(x)", "2 * rate"))
    assert "depends on the solver" in episweep("compare", still, status=2).stderr
    stepped = DECAY.replace('equations = "dx/dt =', 'time = "discrete"\nequations = "next(x) =')
    assert "discrete" in episweep("compare", episweep.write(stepped), status=2).stderr
    episweep.write("mine", "study.compare.h5")
    assert "--force" in episweep("compare", episweep.write(DECAY), status=2).stderr
    assert (episweep.folder / "study.compare.h5").read_text() == "mine"
