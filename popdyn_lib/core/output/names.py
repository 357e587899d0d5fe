"""How a name is shown to a reader."""

import re
import unicodedata
from contextlib import suppress

from popdyn_lib.core.model import Model


def name_parts(name: str) -> tuple[str, str]:
    """The letter and the subscript of a name: alpha12 gives α and 12, and K_a gives K and a."""
    match = re.fullmatch(r"([^_]+?)(?:_(.*)|(\d+))", name)
    stem, subscript = (match[1], match[2] or match[3] or "") if match else (name, "")
    case = "CAPITAL" if stem[0].isupper() else "SMALL"
    if stem == "phi":
        return "ϕ", subscript  # the form that LaTeX prints
    with suppress(KeyError):
        stem = unicodedata.lookup(f"GREEK {case} LETTER {stem.upper().replace('LAMBDA', 'LAMDA')}")
    return stem, subscript


def label_parts(model: Model, name: str) -> tuple[str, str]:
    """The words and the unit in a name's label: "time (years)" gives time and years."""
    label = model.labels.get(name, "time" if name == "t" else "")
    match = re.fullmatch(r"(.*?)\s*\((.*)\)", label)
    return (match[1], match[2]) if match else (label, "")
