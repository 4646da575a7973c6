"""Every built-in study checks clean, runs at a reduced size with no failed point, and draws."""
import pathlib
import tomllib

import pytest
from matplotlib import pyplot

from episweep import plot

SWEEPS = pathlib.Path(__file__).resolve().parents[2] / "sweeps"
STUDIES = {path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
           for path in sorted(SWEEPS.glob("*/*.toml"))}


def table(name, key):
    """A table of a study, over the one it inherits."""
    study = STUDIES[name]
    if study.get(key) is False:
        return {}
    inherited = table(pathlib.Path(study["extends"]).stem, key) if "extends" in study else {}
    return {**inherited, **study.get(key, {})}


def reductions(name):
    for parameter, values in table(name, "sweep").items():
        if isinstance(values, dict) and "count" in values:
            yield f"--set=sweep.{parameter}.count=5"
    if "count" in table(name, "sample"):
        yield "--set=sample.count=32"


def test_the_program_lists_them_all(episweep):
    listed = [line.split()[0] for line in episweep("examples").stdout.splitlines()]
    assert sorted(listed) == sorted(STUDIES)


@pytest.mark.parametrize("name", STUDIES)
def test_study(name, episweep):
    assert "warning" not in episweep("check", name, *reductions(name)).stderr
    episweep("run", name, "-o", "result.h5", *reductions(name))
    figure = plot.figure(episweep.folder / "result.h5")
    pyplot.close(figure)
    assert all(ax.has_data() or ax.texts for ax in figure.axes)
