"""When a plan's vessels pass each bridge, lock and timed stretch, and all that is needed to verify it."""

from dataclasses import dataclass

from pydantic import ConfigDict, with_config

from iwlt_gis.model.problem import Openings


@dataclass(frozen=True, slots=True)
class Passing:
    """A row of the plan's table ``passages``. Sizes are NaN where they are unknown or unlimited."""

    vessel: str
    trip: int
    leg: int  # of the trip, from 1
    id: str
    start_min: float
    end_min: float
    opened: bool  # a movable bridge is opened for it
    headroom_m: float
    under_keel_m: float


@dataclass(frozen=True, slots=True)
class Obstacle:
    """A structure, or a stretch that is not always open. Sizes hold at the reference level; None sets no limit."""

    id: str
    is_movable: bool
    clearance_m: float | None  # None at a movable bridge: it must be opened, unless it ``is_high_enough``
    open_clearance_m: float | None
    depth_m: float | None
    delay_min: float
    hours: Openings | None
    is_high_enough: bool = False  # for any vessel


@dataclass(frozen=True, slots=True)
class Course:
    """The obstacles on one leg, in order."""

    vessel: str
    trip: int
    leg: int
    # For each: its number, the sailing since the last one, and the sailing along it.
    steps: tuple[tuple[int, float, float], ...]
    rest_min: float


@with_config(ConfigDict(allow_inf_nan=False))
@dataclass(frozen=True, slots=True)
class SailedWaters:
    """What a plan stores of the water that it uses, as it stores its Problem."""

    reference_level_m: float
    minutes: tuple[float, ...]
    levels_m: tuple[float | None, ...]  # at those minutes, and straight between; None is a gap
    extremes_m: tuple[float, float]  # in a gap the level may be anything between these
    obstacles: tuple[Obstacle, ...]
    courses: tuple[Course, ...]

    def __post_init__(self) -> None:
        numbers = {number for course in self.courses for number, _, _ in course.steps}
        if not numbers <= set(range(len(self.obstacles))) or not 0 < len(self.minutes) == len(self.levels_m):
            raise ValueError("the parts do not fit")
