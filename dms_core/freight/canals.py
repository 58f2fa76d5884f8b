"""Canals as users name them."""

from collections.abc import Iterable

from dms_core.model import choice
from dms_core.model.supply import CANALS


def closed_canals(avoid: str | Iterable[str]) -> tuple[str, ...]:
    """Keys of `CANALS`, in its order, from names such as "Suez Canal" or "suez,panama"."""
    text = avoid if isinstance(avoid, str) else ",".join(avoid)
    words = text.casefold().replace(",", " ").split()
    names = {choice(word, CANALS, "canal") for word in words if word != "canal" or len(words) == 1}
    return tuple(name for name in CANALS if name in names)
