"""The Python package driving the program, and the readers for R and Octave."""
import os
import pathlib
import shutil
import subprocess
import sys

import numpy as np
import pytest
import xarray

import episweep as package

SCRIPTS = pathlib.Path(__file__).resolve().parents[2] / "scripts"
DECAY = """
[model]
equations = "A -> : k * A"
[parameters]
k = 1
size = 1
[initial]
A = "size"
[scenarios]
plain = {}
"it's dvakrát" = { size = "2 * size" }
[sweep]
k = [1, 2, 3]
[solve]
until = 1
[outputs]
left = "final(A)"
"""
LEFT = np.outer([1, 2], np.exp([-1, -2, -3]))


@pytest.fixture
def study(episweep, monkeypatch):
    monkeypatch.setenv("EPISWEEP", str(episweep.path))
    return episweep.folder / episweep.write(DECAY)


def test_run_sets_and_sweeps_parameters(study):
    result = package.run(study, {"solve.until": 2}, size=np.float64(5), k=np.array([0.5, 1]))
    assert result.left.dims == ("scenario", "k")
    assert result.left.sel(scenario="plain").values == pytest.approx(5 * np.exp([-1, -2]), rel=1e-5)
    result = package.run(study, k="1 / 2")
    assert result.left.values == pytest.approx([1, 2] / np.exp(0.5), rel=1e-5)


def test_errors_carry_the_programs_message_and_a_result_is_kept(study):
    with pytest.raises(package.InputError, match="size"):
        package.run(study, sise=2)
    package.run(study, output=study.with_suffix(".h5")).close()
    with pytest.raises(package.InputError, match="--force"):
        package.run(study, output=study.with_suffix(".h5"), size=2)
    with package.open(study.with_suffix(".h5")) as kept:
        assert kept.left.values == pytest.approx(LEFT, rel=1e-5)


def test_failed_points_warn_and_their_status_is_text(study):
    with pytest.warns(package.EpisweepWarning):
        result = package.run(study, {"initial.A": "sqrt(2.5 - k)"})
    assert (result.status == "ok").values.tolist() == [[True, True, False]] * 2
    crosses = package.plot.lines(result, "left").lines[-1]
    assert (crosses.get_label(), list(crosses.get_xdata())) == ("failed", [3])


def test_a_dataset_can_be_changed_drawn_and_saved(study):
    from matplotlib.figure import Figure
    result = package.run(study).sel(scenario="plain")
    result["gone"] = 1 - result.left
    ax = Figure().add_subplot()
    assert package.plot.lines(result, "gone", ax=ax) is ax
    assert ax.lines[0].get_ydata() == pytest.approx(1 - LEFT[0], rel=1e-5)
    result.to_netcdf(study.with_suffix(".nc"))
    assert xarray.load_dataset(study.with_suffix(".nc")).gone.equals(result.gone)


def test_the_program_plots_past_a_python_that_cannot_and_a_users_modules(episweep, study):
    (episweep.folder / "python3").symlink_to(shutil.which("false"))
    episweep.write("raise SystemExit(9)", "argparse.py")
    environment = {"PATH": f"{episweep.folder}:{os.path.dirname(sys.executable)}"}
    episweep("run", study, "--plot", env=environment)
    assert (episweep.folder / "study.png").read_bytes().startswith(b"\x89PNG")
    refusal = episweep("plot", "study.h5", status=1, env={"EPISWEEP_PYTHON": shutil.which("false")})
    assert "matplotlib" in refusal.stderr


def test_the_package_installs_whole_with_pip(tmp_path):
    source = shutil.copytree(SCRIPTS, tmp_path / "source")
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
                    "--no-build-isolation", "--no-compile", "--target", tmp_path / "site", source],
                   check=True)

    def files(root):
        return {path.relative_to(root) for path in (root / "episweep").rglob("*.py*")
                if path.suffix != ".pyc"}

    assert files(tmp_path / "site") == files(SCRIPTS)


@pytest.mark.parametrize("command", [
    ["Rscript", "-e", f"""source("{SCRIPTS}/readers/read_episweep.R")
        left <- read_episweep("result.h5", "left"); status <- read_episweep("result.h5", "status")
        writeLines(sprintf("%s|%g|%.9g|%s", left$scenario, left$k, left$left, status$status))"""],
    ["octave", "--quiet", "--path", SCRIPTS / "readers", "--eval", """
        [left, axes] = read_episweep("result.h5", "left");
        status = read_episweep("result.h5", "status");
        for i = 1:2, for j = 1:3
          printf("%s|%g|%.9g|%s\\n", axes.scenario{i}, axes.k(j), left(i, j), status{i, j});
        end, end"""],
], ids=["R", "Octave"])
def test_readers_keep_values_with_their_axes(command, episweep):
    episweep.run(DECAY)
    printed = subprocess.check_output(command, cwd=episweep.folder, text=True,
                                      env={**os.environ, "LC_ALL": "C.UTF-8"})
    scenarios, ks, values, statuses = zip(*(line.split("|") for line in printed.splitlines()))
    assert scenarios == ("plain",) * 3 + ("it's dvakrát",) * 3
    assert ks == ("1", "2", "3") * 2
    assert list(map(float, values)) == pytest.approx(LEFT.ravel(), rel=1e-5)
    assert set(statuses) == {"ok"}
