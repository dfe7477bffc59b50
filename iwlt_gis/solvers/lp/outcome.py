"""What goes into a run beside the model, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, isfinite

import pulp

Start = Mapping[pulp.LpVariable, float]


@dataclass(frozen=True, slots=True)
class Outcome:
    """A model with no solution is proven to have none when its bound is infinite."""

    objective: float = inf
    bound: float = -inf
    is_proven: bool = False

    @property
    def has_solution(self) -> bool:
        return isfinite(self.objective)
