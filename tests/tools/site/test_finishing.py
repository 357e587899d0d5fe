import matplotlib.pyplot as plt
import numpy as np

from tools.site.finishing import reduce_colours


def saved_plot(path, **options):
    t = np.linspace(0, 60, 2000)
    plt.plot(t, np.sin(t), t, np.cos(1.3 * t), t, t / 60)
    plt.savefig(path, dpi=200, **options)
    return plt.imread(path), path.stat().st_size


def test_a_plot_shrinks_and_looks_the_same(tmp_path):
    before, size = saved_plot(path := tmp_path / "plot.png")
    reduce_colours(path)
    after = plt.imread(path)
    assert path.stat().st_size < 0.7 * size
    assert np.abs(after - before).mean() < 1 / 255
    assert (after[0, 0] == 1).all()


def test_a_transparent_picture_is_left_alone(tmp_path):
    before, _ = saved_plot(path := tmp_path / "plot.png", transparent=True)
    reduce_colours(path)
    assert (plt.imread(path) == before).all()
