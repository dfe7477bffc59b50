"""Read a two-echelon benchmark instance as a Problem. docs/instances.md describes the file.

One unit of distance is a metre and takes a minute, so a Problem's cost is the instance's own.
"""

from collections import Counter
from math import inf
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.files import PathLike, read_settings
from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Depot, Order, Problem, Rules, Sailing, Satellite, VehicleType, VesselClass
from iwlt_gis.model.scenario_loading import wanted_value

INSTANCE_FORMAT = 1
MAX_PLACES = 5_000  # the distances between all of them are held
METRE_A_MINUTE_KMH = 0.06

Number = Annotated[float, Field(ge=-1e12, le=1e12)]
Amount = Annotated[float, Field(ge=0, le=1e12)]
Positive = Annotated[float, Field(gt=0, le=1e12)]
Count = Annotated[int, Field(ge=0)]


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False, coerce_numbers_to_str=True)


class _Fleet(_Record):
    capacity: Positive
    count: Count | None
    fixed_cost: Amount
    distance_cost: Amount
    multi_trip: bool


class _StreetFleet(_Fleet):
    base: Literal["satellite", "depot"]


class _Place(_Record):
    id: Annotated[str, Field(min_length=1)]
    x: Number
    y: Number
    earliest: Amount = 0
    latest: Amount | None = None


class _Depot(_Place):
    kind: Literal["water", "street"]


class _Satellite(_Place):
    storage: Amount | None
    parallel_transfers: Annotated[int, Field(ge=1)] | None
    max_staff: Count | None
    transfer_min: Amount = 0


class _Customer(_Place):
    demand: Positive
    service_min: Amount = 0


class Instance(_Record):
    """The file as it stands."""

    format: int
    name: str
    family: str = ""
    flow: Literal["delivery", "collection"]
    timed: bool
    split_at_satellites: bool
    vessels: _Fleet
    street_vehicles: _StreetFleet
    depots: list[_Depot]
    satellites: list[_Satellite]
    customers: list[_Customer]

    @property
    def places(self) -> list[_Place]:
        return [*self.depots, *self.satellites, *self.customers]


def load_instance(path: PathLike) -> Instance:
    content = read_settings(path)
    version = content.get("format")
    if version is None:
        cause = tr('This is not a benchmark instance: it has no "format".')
        raise InputError(cause, tr("Name an instance file."), path, code="not-an-instance")
    if version != INSTANCE_FORMAT:
        cause = tr(
            "The instance has format {found}, and this version reads format {due}.",
            found=repr(version),
            due=INSTANCE_FORMAT,
        )
        raise InputError(cause, tr("Update IWLT Planner, or mend the number."), path, code="newer-format")
    _refuse_if_large(content, path)
    try:
        instance = Instance.model_validate(content)
    except ValidationError as error:
        raise _explained(error, content, path) from None
    _require_sense(instance, path)
    _warn_of_unread_keys(instance)
    return instance


def problem_of(instance: Instance) -> Problem:
    points = np.array([(place.x, place.y) for place in instance.places])
    lengths = np.hypot(*(axis[:, None] - axis for axis in points.T))
    hubs = len(instance.depots) + len(instance.satellites)
    water = lengths[:hubs, :hubs].copy()
    ashore = [at for at, depot in enumerate(instance.depots) if depot.kind == "street"]
    water[ashore, :] = water[:, ashore] = inf
    np.fill_diagonal(water, 0.0)
    # A solution gives each street trip one transfer, which only unlimited storage can make of several.
    pooled = all(_storage(instance, satellite) == inf for satellite in instance.satellites)
    street = instance.street_vehicles
    return Problem(
        depots=tuple(Depot(depot.id, depot.kind, *_window(instance, depot)) for depot in instance.depots),
        satellites=tuple(_satellite(instance, satellite, pooled) for satellite in instance.satellites),
        orders=tuple(
            Order(row.id, row.demand, 0.0, *_window(instance, row), row.service_min if instance.timed else 0.0)
            for row in instance.customers
        ),
        vessel_classes=(VesselClass(name="vessel", **_fleet(instance.vessels)),),
        vehicle_types=(VehicleType(name="vehicle", speed_kmh=METRE_A_MINUTE_KMH, base=street.base, **_fleet(street)),),
        sailing={"vessel": Sailing(water, water)},
        streets={"vehicle": Distances.from_dense(lengths)},
        rules=Rules(flow=instance.flow, pooled=pooled, one_vessel_per_satellite=not instance.split_at_satellites),
    )


def _limit(value: float | None) -> float:
    return inf if value is None else value


def _window(instance: Instance, place: _Place) -> tuple[float, float]:
    return (place.earliest, _limit(place.latest)) if instance.timed else (0.0, inf)


def _storage(instance: Instance, satellite: _Satellite) -> float:
    # With no clock, goods never need to wait side by side.
    return _limit(satellite.storage) if instance.timed or satellite.storage == 0 else inf


def _satellite(instance: Instance, row: _Satellite, pooled: bool) -> Satellite:
    opens_min, closes_min = _window(instance, row)
    transfer_min = row.transfer_min if instance.timed else 0.0
    parallel = _limit(row.parallel_transfers) if instance.timed else inf
    if transfer_min and parallel > 1 and not pooled:
        # A benchmark's vessel makes one transfer after another, where a Problem's may make several at once.
        message = tr(
            'Quay "{name}" is planned with one transfer at a time, so the plan may not be the best.', name=row.id
        )
        events.warn(message, code="one-transfer-at-a-time")
        parallel = 1
    return Satellite(
        row.id,
        opens_min=opens_min,
        closes_min=closes_min,
        parallel_transfers=parallel,
        storage=_storage(instance, row),
        max_staff=_limit(row.max_staff),
        transfer_min=transfer_min,
    )


def _fleet(fleet: _Fleet) -> dict[str, Any]:
    return {
        "capacity": fleet.capacity,
        "count": _limit(fleet.count),
        "multi_trip": fleet.multi_trip,
        "fixed_cost": fleet.fixed_cost,
        "cost_per_km": 1000 * fleet.distance_cost,
    }


def _refuse_if_large(content: dict[str, Any], path: PathLike) -> None:
    lists = (content.get(key) for key in ("depots", "satellites", "customers"))
    if (places := sum(len(rows) for rows in lists if isinstance(rows, list))) > MAX_PLACES:
        cause = tr("The instance has {places:,} places; the limit is {most:,}.", places=places, most=MAX_PLACES)
        raise InputError(cause, tr("Build a study for a city of this size."), path, code="instance-too-large")


def _warn_of_unread_keys(instance: Instance) -> None:
    """A misspelt key that may be left out, such as ``latest``, would otherwise change the problem in silence."""
    if unread := sorted({key for place in instance.places for key in place.model_extra or ()}):
        events.warn(tr("The places have keys that are not read: {names}.", names=listed(unread)), code="unread-keys")


def _require_sense(instance: Instance, path: PathLike) -> None:
    places = instance.places
    kinds = {depot.kind for depot in instance.depots}
    if twice := [key for key, count in Counter(place.id for place in places).items() if count > 1]:
        cause = tr("Several places have the id {names}.", names=listed(twice))
        raise InputError(cause, tr("Give each its own."), path, twice, code="bad-instance")
    if backwards := [place.id for place in places if instance.timed and _limit(place.latest) < place.earliest]:
        cause = tr("latest lies before earliest at {names}.", names=listed(backwards))
        raise InputError(cause, tr("Swap the two."), path, backwards, code="bad-instance")
    for is_missing, cause in (
        (not instance.satellites, tr("The instance has no satellite.")),
        ("water" not in kinds, tr('The instance has no depot of kind "water".')),
        (
            instance.street_vehicles.base == "depot" and "street" not in kinds,
            tr('The instance has no depot of kind "street".'),
        ),
    ):
        if is_missing:
            raise InputError(cause, tr("Add one."), path, code="bad-instance")


def _explained(error: ValidationError, content: dict[str, Any], path: PathLike) -> InputError:
    causes = []
    features = []
    for fault in error.errors()[:5]:
        key, *inner = fault["loc"]
        where = ".".join(map(str, fault["loc"]))
        if inner and isinstance(inner[0], int):
            row = content[str(key)][inner[0]]
            features.append(row.get("id", inner[0] + 1) if isinstance(row, dict) else inner[0] + 1)
            where = tr('"{name}" in {table}', name=features[-1], table=key)
            if inner[1:]:
                where = tr("{key} of {place}", key=".".join(map(str, inner[1:])), place=where)
        if fault["type"] == "missing":
            causes.append(tr("{setting} is missing.", setting=where))
        else:
            values = {"setting": where, "value": f"{fault['input']!r:.40}", "wanted": wanted_value(fault)}
            causes.append(tr("{setting} is {value}, but should be {wanted}.", **values))
    if (more := error.error_count() - len(causes)) > 0:
        causes.append(tr_plural("There is {count} more fault.", "There are {count} more faults.", more))
    remedy = tr("The manual's page on instances lists every key.")
    return InputError(" ".join(causes), remedy, path, features, code="bad-instance")
