"""The limit on the size of a result, which is checked before any memory is taken."""

from math import prod

from popdyn_lib.core.errors import InputError

# Each number takes eight bytes, and is copied once or twice on its way into a result.
MOST_VALUES = 100_000_000


def require_at_most(count: int, limit: int, things: str, advice: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {things} are too many: the limit is {limit:,}. {advice}")


def require_room(**counts: int) -> None:
    """Refuse a result that has a number for every combination of the things counted."""
    if (total := prod(counts.values())) > MOST_VALUES:
        factors = " × ".join(f"{n:,} {things}" for things, n in counts.items() if n > 1)
        raise InputError(
            f"The result would fill the memory: {factors} make {total:.3g} numbers, and the limit "
            f"is {MOST_VALUES:.0e}. Ask for fewer. An end time stands for 1,001 output times, so "
            "a short list of times, such as [0, 50], may be enough."
        )
