import re

import ipywidgets
import pandas as pd
import pytest

from popdyn_lib import datasets, explore, models
from popdyn_lib.live import bundle


def test_python_reads_the_sliders_without_float_noise():
    figure = explore(models.logistic, 10, sliders={"r": (0, 1), "N": (0, 20)})
    assert isinstance(figure.sliders["r"], ipywidgets.FloatSlider)
    assert figure.sliders["r"] in figure.widget.children[1].children
    figure.sliders["r"].value = 0.1 + 0.2
    figure.sliders["N"].value = 7
    assert figure.model == models.logistic.replace(r=0.3, N=7)


def test_one_object_has_both_faces():
    faces = explore(models.logistic, 10)._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in faces
    assert faces["text/html"].count('class="popdyn-live"') == 1


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"sliders": {"k": (1, 30)}}, "Did you mean 'K'?"),
        ({"sliders": {"K": (30, 1)}}, "lower end first"),
        ({"sliders": {"K": 30}}, "Give (low, high)"),
        ({"sliders": {"K": (20, 30)}}, "K = 10, outside"),
        ({"sliders": {"K": (0, 30, "log")}}, "above zero"),
        ({"sliders": {"K": (0, 30, -1)}}, "step above 0"),
        ({"sliders": {"N": (-1, 30)}}, "cannot be negative"),
        ({"views": ["phase"]}, "needs two variables"),
        ({"views": ["tme"]}, "Did you mean 'time'?"),
        ({"starts": [2, 5]}, "must be a dictionary"),
        ({"starts": [{"K": 5}]}, "not a variable"),
        ({"overlays": {"half": "k/2"}}, "the overlay 'half' uses it"),
        ({"overlays": {"line": "r*N"}, "views": ["time"]}, "Add 'growth' to views"),
        ({"presets": {"Fig. 2": {"K": 1e6}}}, "The preset 'Fig. 2' has K = 1e+06"),
        ({"limits": {"K": (0, 1)}}, "not an axis"),
        ({"data": datasets.lynx_hare()}, "observed="),
        ({"data": [1, 2]}, "pandas DataFrame"),
        ({"data": pd.DataFrame({"t": [0], "N": ["few"]})}, "'n' was left out"),
    ],
)
def test_bad_input_is_named(options, advice):
    with pytest.raises(ValueError, match=re.escape(advice)):
        explore(models.logistic, 10, **options)


@pytest.mark.parametrize("entry", ["page", "notebook", "playground"])
def test_the_joined_modules_share_no_top_level_name(entry):
    script = bundle.script(entry)
    names = re.findall(r"^(?:const|let|class|function) (\w+)", script, flags=re.MULTILINE)
    assert "addHtml" in names
    assert len(names) == len(set(names))
    assert not re.search(r"^(import|export) ", script, flags=re.MULTILINE)
