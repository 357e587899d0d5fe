"""Slider ranges, checked and completed."""

import math
from collections.abc import Mapping
from typing import Any

from popdyn_lib.core import checks
from popdyn_lib.core.errors import InputError
from popdyn_lib.core.model import Model
from popdyn_lib.core.output.names import label_parts, name_parts
from popdyn_lib.live.types import Slider, Travel


def describe_sliders(model: Model, ranges: Mapping[Any, Any] | None, whole: bool) -> list[Slider]:
    """With `whole`, the starts are counts of individuals."""
    values = {**model.initial, **model.parameters}
    if ranges is None:
        ranges = {name: _around(values[name]) for name in (*model.parameters, *model.initial)}
    sliders: list[Slider] = []
    for name, given in checks.by_name(ranges, "sliders").items():
        checks.require_known(name, values, "a parameter or variable, so it cannot have a slider")
        slider = _scale(name, given)
        if name in model.initial:
            model.replace(**{name: slider["low"]})  # refuses a negative population
            if whole and (slider["log"] or slider["low"] % 1):
                raise InputError(f"{name} is a count, so its slider needs whole steps, as (1, 50).")
            slider["step"] = math.ceil(slider["step"]) if whole else slider["step"]
        (letter, subscript), (words, _) = name_parts(name), label_parts(model, name)
        if name in model.initial:
            subscript, words = (
                f"{subscript},0".lstrip(","),
                f"{words} at the start" if words else "start",
            )
        index = list(values).index(name)
        sliders.append({**slider, "index": index, "symbol": [letter, subscript], "words": words})
    require_in_range(model, sliders, "The model")
    return sliders


def require_in_range(model: Model, sliders: list[Slider], who: str) -> None:
    values = list({**model.initial, **model.parameters}.items())
    for slider in sliders:
        name, value = values[slider["index"]]
        if not slider["low"] <= value <= slider["high"]:
            raise InputError(
                f"{who} has {name} = {value:g}, outside its slider's range of {slider['low']:g} "
                f"to {slider['high']:g}. Widen the range, or change the value."
            )


def _around(value: float) -> tuple[float, float]:
    reach = float(f"{2.5 * abs(value):.1g}") or 1.0
    return (-reach if value < 0 else 0.0), reach


def _scale(name: str, given: Any) -> Travel:
    has_third = isinstance(given, tuple | list) and len(given) == 3
    low, high = checks.interval(given[:2] if has_third else given, f"The slider for {name}")
    log = has_third and given[2] == "log"
    if log and low <= 0:
        raise InputError(f"The slider for {name} is logarithmic, so it must start above zero.")
    if log:
        step = math.log10(high / low) / 200
    elif has_third:
        step = checks.finite_number(given[2], f"The step of the slider for {name}")
        if not 0 < step <= high - low:
            raise InputError(f"The slider for {name} needs a step above 0 and within its range.")
    else:
        step = 10.0 ** math.floor(math.log10((high - low) / 100))
    return {"low": low, "high": high, "step": step, "log": log}
