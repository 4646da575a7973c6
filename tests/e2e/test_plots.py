"""What the plots show, read back from matplotlib's own objects, on results with known values."""
import os
import subprocess
import sys
import xml.etree.ElementTree

import h5py
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import QuadMesh

from episweep import InputError, plot
from episweep.plot_command import main
from made_result import STABILITIES, STATUSES, write_result

X, Y = np.linspace(0, 1, 21), np.linspace(0, 4, 33)
PRODUCT = np.outer(X, Y)


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


def product_map(x=X, y=Y, **attributes):
    fields = {"z": ("x y", np.outer(x, y), {}), "R0": ("x y", np.add.outer(x, 0 * y) * 4, {})}
    return write_result("map.h5", {"x": x, "y": y}, fields, **attributes)


def mesh_of(ax):
    return next(item for item in ax.collections if isinstance(item, QuadMesh))


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def line_of(ax, label):
    return next(line for line in ax.lines if line.get_label() == label)


def test_a_heatmap_puts_the_first_axis_across_and_labels_its_contours():
    ax = plot.heatmap(product_map(), "z")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "y")
    assert np.array_equal(mesh_of(ax).get_array().reshape(len(Y), len(X)), PRODUCT.T)
    assert ax.texts
    for label in ax.texts:
        assert np.prod(label.get_position()) == pytest.approx(float(label.get_text()), rel=0.05)


def test_an_unsorted_log_axis_keeps_values_with_their_cells():
    path = product_map(x=np.array([100.0, 1, 10]))
    with h5py.File(path, "a") as file:
        file["x"].attrs["scale"] = "log"
    ax = plot.heatmap(path, "z")
    assert ax.get_xscale() == "log"
    assert np.allclose(mesh_of(ax).get_coordinates()[0, :, 0], 10 ** np.arange(-0.5, 3))
    assert list(mesh_of(ax).get_array().reshape(len(Y), 3)[-1]) == [4, 40, 400]


def test_another_outputs_contour_lies_where_it_takes_the_value():
    ax = plot.heatmap(product_map(plot_contour="R0 = 1"), "z")
    assert legend_of(ax) == ["R0 = 1"]
    assert np.allclose(ax.collections[-1].get_paths()[0].vertices[:, 0], 0.25)


def test_small_multiples_share_one_colour_scale_and_at_picks_the_nearest():
    path = write_result("cube.h5", {"k": [1, 2, 3], "x": X, "y": Y},
                        {"z": ("k x y", np.multiply.outer([1, 2, 3], PRODUCT), {})})
    *panels, colour_bar = plot.figure(path).axes
    assert [ax.get_title() for ax in panels] == ["k = 1", "k = 2", "k = 3"]
    assert {mesh_of(ax).get_clim() for ax in panels} == {(0, 12)}
    assert colour_bar.get_ylabel() == "z"
    assert mesh_of(plot.heatmap(path, "z", at={"k": 2.2})).get_array().max() == 8
    with pytest.raises(InputError, match="Choose one with `at`"):
        plot.heatmap(path, "z")


def test_a_label_map_names_the_labels_present_in_their_own_colours():
    codes = np.where(PRODUCT > 1, 2, 1)
    ax = plot.draw(write_result("labels.h5", {"x": X, "y": Y},
                                {"state": ("x y", codes, {"flag_meanings": STABILITIES})}))
    assert legend_of(ax) == ["stable", "unstable"]
    colours = [patch.get_facecolor() for patch in ax.patches]
    assert colours == [mesh_of(ax).to_rgba(code) for code in (1, 2)]


def test_a_result_larger_than_memory_is_thinned_but_shows_its_one_failure():
    side = np.arange(20_000.0)
    write_result("large.h5", {"x": side, "y": side}, {})
    with h5py.File("large.h5", "a") as file:  # 3.2 GB of values, of which none is stored
        file.create_dataset("z", (len(side),) * 2, float, fillvalue=1)
        file.create_dataset("status", (len(side),) * 2, np.int8, chunks=(200, 2000))
        file["status"].attrs["flag_meanings"] = STATUSES
        file["status"][12_345, 6_789] = 1
        for name in "z", "status":
            for dimension, axis in zip(file[name].dims, "xy"):
                dimension.attach_scale(file[axis])
    script = ("import resource; from episweep import plot; ax = plot.heatmap('large.h5', 'z');"
              "print(*ax.lines[0].get_xydata()[0], resource.getrusage(0).ru_maxrss)")
    printed = subprocess.check_output([sys.executable, "-c", script],
                                      env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)})
    x, y, kilobytes = map(float, printed.split())
    assert (x, y) == (12_345, 6_789)
    assert kilobytes < 800_000


def test_a_sampled_series_is_a_median_within_bands_for_each_scenario():
    draws = np.multiply.outer(np.outer([1, 2], np.arange(101)), X)
    ax = plot.lines(write_result(
        "bands.h5", {"scenario": ["none", "drugs"], "sample": np.arange(101), "time": X},
        {"I": ("scenario sample time", draws, {})}))
    assert np.allclose(line_of(ax, "drugs").get_ydata(), 100 * X)
    tops = [band.get_paths()[0].vertices[:, 1].max() for band in ax.collections]
    assert tops == [95, 75, 190, 150]


def test_a_branch_is_solid_only_where_it_is_stable():
    ax = plot.bifurcation(write_result("branch.h5", {"x": X}, {
        "I": ("x", 2 * X, {"formula": "equilibrium(max(I, 0), endemic)"}),
        "state": ("x", np.where(X < 0.5, 1, 2),
                  {"formula": "stability(endemic)", "flag_meanings": STABILITIES})}))
    spans = {line.get_linestyle(): X[np.isfinite(line.get_ydata())][[0, -1]].tolist()
             for line in ax.lines if len(line.get_xdata())}
    assert spans == {"-": [0, 0.5], "--": [0.5, 1]}


def test_nullclines_are_where_a_rate_is_zero():
    s, i = np.meshgrid(X, Y, indexing="ij")
    ax = plot.phase(write_result(
        "phase.h5", {"phase/x": X, "phase/y": Y},
        {"phase/dx": ("phase/x phase/y", 1 - s - i, {}),
         "phase/dy": ("phase/x phase/y", i * (s - 0.25), {})}, plot_phase="S\nI"))
    of_s, of_i = (np.concatenate([path.vertices for path in curves.get_paths()])
                  for curves in ax.collections[1:])
    assert np.allclose(of_s.sum(axis=1), 1)
    assert np.allclose(of_i[:, 0], 0.25)


def test_an_orbit_diagram_drops_the_transient_and_keeps_both_halves_of_a_cycle():
    steps = np.arange(4000)
    series = np.where(steps < 100, 9, steps % 2) + 0 * X[:, None]
    ax = plot.orbit(write_result("orbit.h5", {"x": X, "time": steps},
                                 {"I": ("x time", series, {})}), "I")
    assert set(ax.lines[0].get_ydata()) == {0, 1}


def test_equal_survival_curves_are_drawn_once_under_both_names():
    curves = {"E": 1 - X**2, "R": 1 - X, "V": 1 - X}
    ax = plot.survival(write_result("survival.h5", {"survival/since": X}, {
        f"survival/{name}": ("survival/since", values, {}) for name, values in curves.items()}))
    assert legend_of(ax) == ["E", "R or V"]
    assert np.array_equal(line_of(ax, "E").get_ydata(), curves["E"])


def test_sobol_indices_are_bars_with_their_intervals():
    indices = {f"y_{order}_order{end}": ("parameter", np.add(values, shift), {})
               for order, values in {"first": [0.5, 0.25], "total": [0.75, 0.5]}.items()
               for end, shift in {"": 0, "_low": -0.125, "_high": 0.25}.items()}
    ax = plot.draw(write_result("sobol.h5", {"sample": X, "parameter": ["a", "b"]}, {
        "y": ("sample", X, {}), "y_undefined": ("parameter", [3, 3], {}), **indices}), "y")
    assert [bar.get_width() for bar in ax.patches] == [0.5, 0.25, 0.75, 0.5]
    assert list(ax.collections[1].get_segments()[0][:, 0]) == [0.625, 1]
    assert "3 runs had no value" in ax.get_xlabel().replace("\n", " ")


def test_a_work_precision_diagram_has_a_curve_for_each_solver():
    (ax,) = plot.figure(write_result("solvers.h5", {"solver": ["a", "b"], "setting": [0, 1]}, {
        "error": ("solver setting", [[1e-3, 1e-6], [1e-2, np.nan]], {}),
        "seconds_per_point": ("solver setting", [[1, 2], [3, np.nan]], {})}, kind="compare")).axes
    curves = [line.get_xydata().tolist() for line in ax.lines]
    assert curves == [[[1e-3, 1], [1e-6, 2]], [[1e-2, 3]]]


def test_residuals_are_data_less_fit():
    path = write_result("fit.h5", {"fit/time": [0, 1, 2]}, {
        "fit/observed_in bed": ("fit/time", [3, np.nan, 7], {}),
        "fit/fitted_in bed": ("fit/time", [4, 5, 5], {})})
    assert list(line_of(plot.fit(path), "fit").get_ydata()) == [4, 5, 5]
    residuals = plot.residuals(path).lines[-1].get_ydata()
    assert np.array_equal(residuals, [-1, np.nan, 2], equal_nan=True)


def test_a_flow_diagram_runs_left_to_right_and_its_arrows_miss_other_boxes():
    flows = ["S\tL\tb", "L\tI\tp", "L\tA\tq", "I\tR\tg", "A\tR\th", "R\tS\tw", "\tS\tm", "I\t\td"]
    ax = plot.flows(write_result("flows.h5", {}, {}, flows="\n".join(flows)))
    ax.figure.canvas.draw()
    across = {text.get_text(): text.get_position()[0] for text in ax.texts[:5]}
    assert across["S"] < across["L"] < min(across["I"], across["A"]) < across["R"]
    boxes, arrows = ax.patches[:5], ax.patches[5:]
    assert len(arrows) == len(flows)
    assert not any(arrow.get_path().intersects_bbox(box.get_bbox(), filled=False)
                   for arrow in arrows for box in boxes)


def test_users_text_stays_text():
    title, label = r"From $5 to $\bad{ <b>&", "_first $x^2$"
    write_result("text.h5", {"scenario": [label, "b"], "time": X},
                 {"I": ("scenario time", [X, X], {})}, title=title)
    assert main(["text.h5", "-o", "text.svg"]) == 0
    texts = {text.strip("\N{ZERO WIDTH SPACE}")
             for text in xml.etree.ElementTree.parse("text.svg").getroot().itertext()}
    assert {title, label} <= texts


@pytest.mark.parametrize("words, message", [
    ("missing.h5", "cannot read missing.h5"),
    ("cut.h5", "cut short or damaged"),
    ("foreign.h5", "not an episweep result"),
    ("notes.png -o out.png", "not an episweep result"),
    ("map.h5 R00", "Did you mean `R0`?"),
    ("map.h5 --at x=7", "`x` runs from 0 to 1"),
    ("map.h5 --at xx=1", "Did you mean `x`?"),
    ("map.h5 --contour R0", "expected NAME=VALUE"),
    ("map.h5 --kind fit", "holds no fit"),
    ("map.h5 -o map.h5", "end it in .png, .pdf or .svg"),
    ("map.h5 -o notes.png", "episweep did not draw it"),
])
def test_bad_input_is_refused_and_nothing_is_written(words, message, tmp_path, capsys):
    (tmp_path / "cut.h5").write_bytes((tmp_path / product_map()).read_bytes()[:3000])
    (tmp_path / "notes.png").write_text("a user's own")
    h5py.File("foreign.h5", "w").close()
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("suffix, start",
                         [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_drawing_again_replaces_a_picture_with_the_same_bytes(suffix, start, tmp_path):
    words = [product_map(), "z", "--at", "x=1", "--dpi=50", "-o", f"z.{suffix}"]
    assert main(words) == 0
    first = (tmp_path / f"z.{suffix}").read_bytes()
    assert first.startswith(start)
    assert main(words) == 0
    assert (tmp_path / f"z.{suffix}").read_bytes() == first
