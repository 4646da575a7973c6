"""The result file, as other tools and the commands `show` and `export` read it."""
import csv
import io
import pathlib
import resource
import subprocess

import h5py
import numpy as np
import pytest

# X = size * exp(-rate * t), on a grid that is not square.
DECAY = """
title = "Decay"
[model]
equations = "dX/dt = -rate * X"
time_unit = "day"
[parameters]
rate = 1
size = 1
[initial]
X = "size"
[sweep]
rate = { from = 0.1, to = 10, count = 3, scale = "log" }
size = [1, 2, 3, 4, 5]
[solve]
until = 1
times = [0, 0.25, 0.5, 1]
[outputs]
left = { value = "final(X)", label = "What is left", units = "g" }
curve = "series(X)"
"""
RATE, SIZE, TIME = np.array([0.1, 1, 10]), np.arange(1.0, 6), np.array([0, 0.25, 0.5, 1])
CURVE = SIZE[:, None] * np.exp(-RATE[:, None, None] * TIME)
# The study above, as version 0.1.0 wrote it.
FORMAT_1 = pathlib.Path(__file__).with_name("format-1.h5")


@pytest.fixture
def result(episweep):
    episweep.run(DECAY)
    return episweep.folder / "result.h5"


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_h5py_finds_labelled_axes(result):
    with h5py.File(result) as file:
        assert file.attrs["episweep_format"] == 1
        assert [each[0].name for each in file["curve"].dims] == ["/rate", "/size", "/time"]
        assert file["status"].dtype == np.int8
        np.testing.assert_allclose(file["curve"], CURVE, rtol=1e-4)


def test_xarray_selects_by_value(result):
    import xarray

    with xarray.open_dataset(result, engine="netcdf4") as data:
        assert data.left.dims == ("rate", "size")
        assert data.left.units == "g"
        assert data.curve.sel(rate=10, size=4, time=0.25) == pytest.approx(4 / np.e**2.5, rel=1e-4)


def test_ncdump_names_the_dimensions(result):
    assert "double curve(rate, size, time)" in output_of("ncdump", "-h", result)


def test_r_reads_the_axes_reversed(result):
    script = ("f <- ncdf4::nc_open(commandArgs(TRUE)); x <- ncdf4::ncvar_get(f, 'left');"
              "cat(sapply(f$var$left$dim, function(d) d$name), dim(x), round(x[4, 2], 3))")
    assert output_of("Rscript", "-e", script, result) == "size rate 5 3 1.472"


def test_format_1_stays_readable_and_runnable(episweep):
    rows = rows_of(episweep("export", FORMAT_1, "curve").stdout)
    np.testing.assert_allclose([float(row["curve"]) for row in rows], CURVE.ravel(), rtol=1e-4)
    assert "What is left" in episweep("show", FORMAT_1).stdout
    episweep("run", FORMAT_1, "--set", "size=7", "-o", "again.h5")
    np.testing.assert_allclose(episweep.read("again.h5")["left"], 7 / np.exp(RATE), rtol=1e-4)


def test_export_is_tidy_and_exact(episweep, result):
    stored = episweep.read(result.name)
    rows = rows_of(episweep("export", result).stdout)
    assert list(rows[0]) == ["rate", "size", "time", "left", "curve", "status"]
    assert [float(row["curve"]) for row in rows] == list(stored["curve"].ravel())
    assert [float(row["left"]) for row in rows] == list(stored["left"].repeat(4))

    episweep("export", result, "left", "--at", "rate=4", "-o", "part.csv")
    rows = rows_of((episweep.folder / "part.csv").read_text())
    assert [float(row["left"]) for row in rows] == list(stored["left"][2])
    assert "--force" in episweep("export", result, "-o", "part.csv", status=2).stderr
    assert "input" in episweep("export", result, "-o", result, "--force", status=2).stderr
    assert "`left`" in episweep("export", result, "lfet", status=2).stderr
    assert "outside" in episweep("export", result, "--at", "size=9", status=2).stderr


def test_export_keeps_labels_as_text(episweep):
    episweep.run(DECAY + '[scenarios]\n"=1+1" = {}\n\'a, "b"\' = { size = "2 * size" }\n')
    rows = rows_of(episweep("export", "result.h5", "left").stdout)
    assert {row["scenario"] for row in rows} == {"'=1+1", 'a, "b"'}


def test_export_reports_a_failed_write(episweep, result):
    with open("/dev/full", "w") as full:
        done = subprocess.run([episweep.path, "export", result], stdout=full,
                              stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and "No space left" in done.stderr


def test_show_puts_the_highest_value_in_its_corner(episweep, result):
    shown = episweep("show", result).stdout
    assert "15 points" in shown and "to 4.524" in shown
    picture = [line.split("|")[1] for line in shown.splitlines() if "|" in line]
    assert (picture[0][0], picture[0][-1], picture[-1][-1]) == ("@", ".", ".")
    assert "at rate = 1, size = 2" in episweep("show", result, "curve", "--at", "rate=1",
                                               "--at", "size=2").stdout


@pytest.mark.parametrize("command", ["show", "export"])
def test_damaged_and_foreign_files_are_refused(episweep, result, command):
    whole = result.read_bytes()
    for size in (20, len(whole) // 2, len(whole) - 1):
        result.write_bytes(whole[:size])
        assert "truncated" in episweep(command, result, status=2).stderr
    h5py.File(episweep.folder / "foreign.h5", "w").close()
    for name in ("foreign.h5", "study.toml"):
        assert "not an episweep result" in episweep(command, name, status=2).stderr
    assert "No such file" in episweep(command, "absent.h5", status=2).stderr


def test_results_larger_than_memory(episweep):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (64 << 20, 64 << 20))

    episweep("run", episweep.write(DECAY), "--threads", 1, "--set", "sweep.rate.count=2000",
             "--set", "solve.times={from=0,to=1,count=1000}", preexec_fn=limit_memory)
    assert (episweep.folder / "study.h5").stat().st_size > 80e6
    assert "10,000 points" in episweep("show", "study.h5", preexec_fn=limit_memory).stdout
    text = episweep("export", "study.h5", "--at", "time=1", preexec_fn=limit_memory).stdout
    assert len(rows_of(text)) == 10_000
    (episweep.folder / "study.h5").unlink()
