import numpy as np
import pytest
from matplotlib.colors import to_hex
from numpy.testing import assert_allclose

from popdyn_lib import Model, bifurcations, models, plot, simulate

# Mirror-image rivals: the diagonal is the separatrix.
RIVALS = Model({"u": "u*(1 - u - 2*v)", "v": "v*(1 - v - 2*u)"}, initial={"u": 1, "v": 1})


def marked(ax):
    """Each equilibrium's position, and whether it is filled."""
    dots = [line for line in ax.lines if line.get_marker() == "o" and len(line.get_xdata()) == 1]
    return {tuple(d.get_xydata()[0].round(3)): to_hex(d.get_mfc()) != "#ffffff" for d in dots}


def paths(ax, gid):
    return [each.get_paths()[0] for each in ax.collections if each.get_gid() == gid]


def test_the_phase_line():
    ax = plot.growth_rate(models.allee, (0, 25))
    assert marked(ax) == {(0, 0): True, (11, 0): False, (20, 0): True}
    assert [line.get_marker() for line in ax.lines if line.get_marker() in "<>"] == ["<", ">", "<"]


def test_a_portrait_in_one_call():
    ax = plot.phase_portrait(RIVALS)
    assert marked(ax) == {(0, 0): False, (1, 0): True, (0, 1): True, (0.333, 0.333): False}
    first, second = (path.vertices for path in paths(ax, "nullcline"))
    assert_allclose(first @ [1, 2], 1)
    assert_allclose(second @ [2, 1], 1)
    u, v = np.vstack([line.get_xydata() for line in ax.lines if line.get_gid() == "separatrix"]).T
    assert_allclose(u, v, atol=1e-6)
    assert u.min() < 0.01 and u.max() > 1.2
    starts = [(0.62, 0.6), (0.6, 0.62)]
    assert [path.contains_points(starts).tolist() for path in paths(ax, "basin")] == [
        [True, False],
        [False, True],
    ]


def test_a_squared_factor_is_a_branch_and_a_pole_is_not():
    model = Model({"x": "(x - 1)^2*(y - 2)/(x - 3)", "y": "x - y"}, initial={"x": 1, "y": 1})
    ax = plot.phase_portrait(model, limits={"x": (0, 4), "y": (0, 4)}, basins=False)
    centres = sorted(tuple(path.vertices.mean(axis=0).round(1)) for path in paths(ax, "nullcline"))
    assert centres == [(1, 2), (2, 2), (2, 2)]


def test_a_pair_out_of_three_variables():
    run = simulate(models.memory, 10)
    ax = plot.phase_plane(models.memory, run, names=["M", "P"])
    assert_allclose(ax.lines[0].get_xydata(), np.c_[run["M"], run["P"]])
    with pytest.raises(ValueError, match="two variables"):
        plot.phase_portrait(models.memory)


HOPF = Model(
    {"x": "p*x - q*y - x*(x^2 + y^2)", "y": "q*x + p*y - y*(x^2 + y^2)"},
    {"p": 1, "q": 1},
    {"x": 0.5, "y": 0},
    signed=True,
)


def test_a_bifurcation_diagram_with_its_envelope():
    ax = plot.bifurcation_diagram(bifurcations(HOPF, "p", (-1, 2)))
    lines = {line.get_label(): line for line in ax.lines}
    for label, dashed, ends in [("stable", False, [-1, 0]), ("unstable", True, [0, 2])]:
        assert lines[label].is_dashed() == dashed
        assert_allclose(np.sort(lines[label].get_xdata())[[0, -1]], ends, atol=1e-8)
    p, radius = lines["cycle"].get_xydata().T
    assert len(p) > 20
    assert_allclose(radius, np.sqrt(np.abs(p)), atol=1e-4)
    assert [text.get_text() for text in ax.texts] == ["Hopf"]


def test_a_map_of_outcomes():
    grid = {"alpha12": np.linspace(0.2, 3, 9), "alpha21": np.linspace(0.1, 1.2, 8)}
    ax = plot.parameter_map(models.competition, grid, 400)
    probes = [(0.5, 0.2), (2.8, 0.2), (0.5, 1.1)]
    regions = {
        patch.get_label(): patch.get_path().contains_points(probes).tolist() for patch in ax.patches
    }
    assert regions == {
        "steady": [True, False, False],
        "N1 lost": [False, True, False],
        "N2 lost": [False, False, True],
    }
    ax = plot.parameter_map(HOPF, {"p": [-0.5, -0.1, 0.1, 0.5], "q": [1, 2]}, 100)
    cycles = next(patch for patch in ax.patches if patch.get_label() == "cycle")
    assert cycles.get_path().contains_points([(-0.1, 1.5), (0.1, 1.5)]).tolist() == [False, True]


@pytest.mark.parametrize(("kind", "marker"), [("pitchfork", "v"), ("a kind yet to come", "o")])
def test_every_kind_of_bifurcation_is_marked_and_named(kind, marker):
    diagram = bifurcations(HOPF, "p", (-1, 2))
    diagram.points[0].kind = kind
    ax = plot.bifurcation_diagram(diagram, cycles=False)
    assert (ax.lines[-1].get_marker(), ax.texts[0].get_text()) == (marker, kind)
