"""Priced options for a scheme, and the plans made of them."""

from typing import NamedTuple


class Plan(NamedTuple):
    cost: float
    options: tuple[str, ...]  # those bought, by name
    indices: dict[str, float | None]  # as Analysis.indices, for single outages
    proven: bool  # that no plan within this cost is better; otherwise it was found by search
