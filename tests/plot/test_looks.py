"""Many variables in one figure."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

from popdyn_lib import fit, plot, simulate
from tests.support import decays


def look_of(line):
    return line.get_color(), str(line._unscaled_dash_pattern), line.get_marker()


def test_twenty_lines_differ_even_without_colour_and_the_first_four_are_plain():
    looks = [look_of(line) for line in plot.time_series(simulate(decays(20), 1)).lines]
    assert len({(dashes, marker) for _, dashes, marker in looks}) == 20
    assert len({(colour, dashes) for colour, dashes, _ in looks}) == 20
    colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"]
    assert [(colour, marker) for colour, _, marker in looks[:4]] == [(c, "None") for c in colours]


def test_a_variable_keeps_its_look_from_one_plot_to_another():
    run = simulate(decays(20), np.linspace(0, 1, 5))
    lines, points = plot.time_series(run).lines, plot.points(run).lines
    assert len({look_of(each) for each in points}) == 20
    assert [look_of(each)[::2] for each in points[4:]] == [look_of(each)[::2] for each in lines[4:]]
    (alone,) = plot.time_series(run, names="N13").lines
    assert look_of(alone) == look_of(lines[12])
    fitted = plot.fit(fit(decays(20).replace(r=0.9), run.to_frame())).lines
    assert list(map(look_of, fitted[::2])) == list(map(look_of, lines))
    assert list(map(look_of, fitted[1::2])) == list(map(look_of, points))


def test_past_twenty_the_rest_are_grey_unless_chosen():
    run = simulate(decays(23), 1)
    ax = plot.time_series(run)
    assert [line.get_color() for line in ax.lines[20:]] == [plot.COLOURS["guide"]] * 3
    assert [text.get_text() for text in ax.get_legend().get_texts()][19:] == ["$N_{20}$", "others"]
    chosen = plot.time_series(run, names=["N22", "N23"]).lines
    assert list(map(look_of, chosen)) == list(map(look_of, ax.lines[:2]))


@pytest.mark.parametrize("words", ["", "warblers of the forest edge"])
def test_a_long_legend_stays_on_the_page_and_leaves_room_to_draw(words):
    ax = plot.time_series(simulate(decays(20, words), 1))
    ax.figure.canvas.draw()
    assert ax.figure.bbox.count_contains(ax.get_legend().get_window_extent().corners()) == 4
    assert ax.bbox.height / ax.figure.dpi > 2.5


def test_a_figure_of_the_users_own_keeps_its_size():
    figure, ax = plt.subplots(figsize=(8, 6))
    plot.time_series(simulate(decays(20), 1), ax=ax)
    assert figure.get_size_inches().tolist() == [8, 6]


def test_a_dozen_outcomes_have_a_dozen_looks():
    labels = np.arange(12).reshape(3, 4)
    ax = plot.parameter_map(decays(1), {"r": [1, 2, 3], "N1": [1, 2, 3, 4]}, labels=labels)
    assert len({(patch.get_facecolor(), patch.get_hatch()) for patch in ax.patches}) == 12
