"""A proposal file: today, the options, and what is uncertain."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, ValidationError

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.terms import DAYS, DISCOUNT_RATE, MAX_DAYS, MAX_YEARS, YEARS
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.version import FORMAT_VERSION
from iwlt_gis.model.haul import TRUCK_DAY_HOURS
from iwlt_gis.model.scenario import Settings
from iwlt_gis.model.scenario.settings import Amount
from iwlt_gis.model.scenario_loading import FLEET_KEYS, Tree, read_versioned, wanted_value

TODAY = "today"
REFERENCES = ("reference diesel", "reference electric", "reference light")
MAX_OPTIONS = 50

Section = dict[str, Any]  # scenario keys, which the scenario's own schema checks


class ProposalFile(Settings):
    format_version: int = FORMAT_VERSION
    title: str = ""
    days: Annotated[int, Field(ge=1, le=MAX_DAYS)] = DAYS
    years: Annotated[int, Field(ge=1, le=MAX_YEARS)] = YEARS
    discount_rate: Annotated[float, Field(ge=0, lt=1)] = DISCOUNT_RATE
    carbon_price: Amount | None = None
    heavy_passage_price: Amount | None = None
    night_movement_price: Amount | None = None
    truck_day_hours: Annotated[float, Field(ge=0, le=24)] = TRUCK_DAY_HOURS
    common: Section = Field(default={})
    today: Section = Field(default={})
    options: dict[str, Section] = Field(default={}, max_length=MAX_OPTIONS)
    ranges: Section = Field(default={})

    @property
    def years_of_value(self) -> float:
        """What one unit of money, paid at the end of every year of the period, is worth now."""
        return sum((1 + self.discount_rate) ** -year for year in range(1, self.years + 1))


@dataclass(frozen=True)
class Proposal:
    """Its scenario keys are dotted, however the file wrote them."""

    path: Path
    settings: ProposalFile
    common: Tree
    today: Tree
    options: dict[str, Tree]
    descriptions: dict[str, str]
    trucks_per_day: float | None
    ranges: dict[str, tuple[float, float]]


def read_proposal(file: PathLike) -> Proposal:
    path = Path(file)
    settings = _checked(read_versioned(path, "proposal"), path)
    _require_fit_names(list(settings.options), path)
    today = dotted(settings.today)
    count = today.pop("trucks_per_day", None)
    if count is not None and not (_is_number(count) and count >= 1):
        cause = tr("Today has {value} trucks a day.", value=repr(count))
        raise InputError(cause, tr("Give a number of 1 or more."), path, ["trucks_per_day"], code="bad-value")
    if count is not None and "carriers" in today | dotted(settings.common):
        cause = tr("Today has both a number of carriers and a count of trucks.")
        remedy = tr("Give one: the carriers are fitted to the count.")
        raise InputError(cause, remedy, path, ["carriers", "trucks_per_day"], code="carriers-and-count")
    options = {name: dotted(keys) for name, keys in settings.options.items()}
    descriptions = {name: str(keys.pop("description")) for name, keys in options.items() if "description" in keys}
    ranges = {key: _range(key, ends, path) for key, ends in dotted(settings.ranges).items()}
    return Proposal(path, settings, dotted(settings.common), today, options, descriptions, count, ranges)


def dotted(tree: Mapping[str, object]) -> Tree:
    return dict(_leaves(tree, ""))


def _leaves(tree: Mapping[str, object], prefix: str) -> Iterator[tuple[str, object]]:
    for key, value in tree.items():
        if isinstance(value, Mapping) and not (prefix + key in FLEET_KEYS and _is_whole_fleet(value)):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _is_whole_fleet(members: Mapping[str, object]) -> bool:
    """It then replaces the study's, as in a scenario file. A value or two only change a member."""
    whole = [isinstance(one, Mapping) and {"capacity", "speed_kmh"} <= one.keys() for one in members.values()]
    return bool(whole) and all(whole) and "*" not in members


def _checked(tree: Tree, path: Path) -> ProposalFile:
    try:
        return ProposalFile.model_validate(tree)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        if first["type"] == "extra_forbidden":
            cause = tr('"{key}" is not a key of a proposal.', key=key)
            remedy = tr(
                "{hint} Scenario keys go under [common], [today] or an option.",
                hint=choose_from(key, ProposalFile.model_fields),
            )
            raise InputError(cause, remedy, path, [key], code="unknown-key") from error
        cause = tr(
            "{setting} is {value}, but should be {wanted}.",
            setting=key,
            value=repr(first["input"])[:80],
            wanted=wanted_value(first),
        )
        raise InputError(cause, tr("Mend it."), path, [key], code="bad-value") from error


def _require_fit_names(names: list[str], path: Path) -> None:
    if not names:
        remedy = tr("Add one, such as {example}.", example='[options."Day boats"]')
        raise InputError(tr("The proposal has no option."), remedy, path, code="no-option")
    taken = {"", TODAY, *REFERENCES}
    for name in names:
        if name.strip().casefold() in taken or not name.isprintable():
            cause = tr(
                'An option cannot be called "{name}".', name=ascii(name)[1:-1] if not name.isprintable() else name
            )
            remedy = tr("Give each option a name of its own, on one line.")
            raise InputError(cause, remedy, path, code="reserved-name")
        taken.add(name.strip().casefold())


def _range(key: str, ends: object, path: Path) -> tuple[float, float]:
    if not (isinstance(ends, list) and len(ends) == 2 and all(map(_is_number, ends)) and ends[0] <= ends[1]):
        cause = tr('The range of "{key}" cannot be read.', key=key)
        remedy = tr("Give a low and a high number, such as [1.0, 3.0].")
        raise InputError(cause, remedy, path, [key], code="bad-range")
    return ends[0], ends[1]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15
