"""A Problem as JSON and plain arrays. Reading one back runs no code."""

import io
import json
import zipfile
from dataclasses import asdict
from math import inf, isnan
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Depot, Order, Problem, Rules, Sailing, Satellite, VehicleType, VesselClass
from iwlt_gis.model.scenario import ObjectiveKpi
from iwlt_gis.model.scenario.settings import Share

MAX_UNPACKED_BYTES = 2_000_000_000

_RECORDS: dict[str, type] = {
    "depots": Depot,
    "satellites": Satellite,
    "orders": Order,
    "vessel_classes": VesselClass,
    "vehicle_types": VehicleType,
}
_STREET_ARRAYS = ("starts", "columns", "lengths_m")


def problem_to_bytes(problem: Problem) -> bytes:
    """A NumPy .npz archive, whose member ``records`` is the JSON."""
    matrices = list(dict.fromkeys(problem.streets.values()))
    records: dict[str, Any] = {key: [asdict(row) for row in getattr(problem, key)] for key in _RECORDS}
    records |= {
        "rules": asdict(problem.rules),
        "objective": [dict(tier) for tier in problem.objective],
        "tonnes_per_unit": problem.tonnes_per_unit,
        "heavy_t": problem.heavy_t,
        "haulier": problem.haulier and asdict(problem.haulier),
        "reserve_share": problem.reserve_share,
        "streets": {name: matrices.index(matrix) for name, matrix in problem.streets.items()},
    }
    arrays: dict[str, Any] = {"records": np.frombuffer(json.dumps(records).encode(), dtype=np.uint8)}
    for number, vessel in enumerate(problem.vessel_classes):
        sailing = problem.sailing[vessel.name]
        arrays[f"sailing_{number}"] = np.stack([sailing.length_m, sailing.duration_min])
    for number, matrix in enumerate(matrices):
        arrays |= {f"streets_{number}_{part}": getattr(matrix, part) for part in _STREET_ARRAYS}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


def problem_from_bytes(stored: bytes, source: object) -> Problem:
    try:
        with zipfile.ZipFile(io.BytesIO(stored)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                cause = tr(
                    "The problem stored in this plan is larger than the limit of {most} GB.",
                    most=MAX_UNPACKED_BYTES // 10**9,
                )
                raise InputError(cause, tr("Plan it again, for a smaller area."), source, code="problem-too-large")
            arrays = {name.removesuffix(".npy"): _array(archive.read(name)) for name in archive.namelist()}
        problem = _problem(json.loads(arrays["records"].tobytes()), arrays)
        _require_sound(problem)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zip, NumPy, JSON and pydantic each refuse in many ways
        detail = f"{error} ".splitlines()[0].rstrip(" .")
        cause = tr("The problem stored in this plan is damaged: {detail}.", detail=detail)
        raise InputError(cause, tr("Plan it again."), source, code="damaged-problem") from error
    return problem


def _array(member: bytes) -> NDArray[Any]:
    """Unlike ``np.load``, this never makes room for more than is there."""
    stream = io.BytesIO(member)
    np.lib.format.read_magic(stream)
    shape, by_columns, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype.kind not in "iuf":
        raise ValueError(tr("an array holds no numbers"))
    return np.frombuffer(member, dtype, offset=stream.tell()).reshape(shape, order="F" if by_columns else "C").copy()


def _require_sound(problem: Problem) -> None:
    """The compiled methods trust every index, so a wrong one would have them write where they must not."""
    places = len(problem.places)
    hubs = problem.first_order
    rows = (*problem.places, *problem.vessel_classes, *problem.vehicle_types, problem.rules)
    values = [*(value for row in rows for value in asdict(row).values()), problem.tonnes_per_unit]
    vehicles = (*problem.vehicle_types, *filter(None, [problem.haulier]))
    fleet = (*problem.vessel_classes, *vehicles)
    sailed = [table for sailing in problem.sailing.values() for table in (sailing.length_m, sailing.duration_min)]
    for is_sound, fault in (
        (not any(isinstance(value, float) and isnan(value) for value in values), tr("a value is not a number")),
        (len(problem.nodes) == places, tr("two places have one id")),
        (all(_has_size(problem, order) for order in problem.orders), tr("an order has no size")),
        (all(kind.capacity > 0 for kind in fleet), tr("a vessel or vehicle has no capacity")),
        (all(vehicle.speed_kmh > 0 for vehicle in vehicles), tr("a vehicle has no speed")),
        (all(vehicle.name in problem.streets for vehicle in problem.vehicle_types), tr("a vehicle has no streets")),
        (
            all(table.shape == (hubs, hubs) and (table >= 0).all() for table in sailed),
            tr("the sailing legs do not fit"),
        ),
        (all(_fits(matrix, places) for matrix in set(problem.streets.values())), tr("the street legs do not fit")),
    ):
        if not is_sound:
            raise ValueError(fault)


def _has_size(problem: Problem, order: Order) -> bool:
    return min(order.demand, order.pickup) >= 0 and 0 < problem.volume(order.demand, order.pickup) < inf


def _fits(matrix: Distances, places: int) -> bool:
    starts = matrix.starts
    columns = matrix.columns
    lengths_m = matrix.lengths_m
    return bool(
        (starts.dtype.name, columns.dtype.name, lengths_m.dtype.name) == ("int64", "int32", "float64")
        and all(array.dtype.isnative for array in (starts, columns, lengths_m))
        and starts.shape == (places + 1,)
        and columns.shape == lengths_m.shape == (starts[-1],)
        and starts[0] == 0
        and (starts[1:] >= starts[:-1]).all()
        and ((columns >= 0) & (columns < places) & (lengths_m >= 0)).all()
    )


def _problem(records: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> Problem:
    tiers: TypeAdapter[Any] = TypeAdapter(tuple[dict[ObjectiveKpi, float], ...])
    rows: dict[str, Any] = {
        key: tuple(map(TypeAdapter(kind).validate_python, records[key])) for key, kind in _RECORDS.items()
    }
    matrices = {
        number: Distances(*(arrays[f"streets_{number}_{part}"] for part in _STREET_ARRAYS))
        for number in set(records["streets"].values())
    }
    return Problem(
        **rows,
        sailing={vessel.name: Sailing(*arrays[f"sailing_{n}"]) for n, vessel in enumerate(rows["vessel_classes"])},
        streets={name: matrices[number] for name, number in records["streets"].items()},
        rules=TypeAdapter(Rules).validate_python(records["rules"]),
        objective=tiers.validate_python(records["objective"]),
        tonnes_per_unit=float(records["tonnes_per_unit"]),
        heavy_t=float(records.get("heavy_t", Problem.heavy_t)),
        reserve_share=TypeAdapter(Share).validate_python(records.get("reserve_share", 0.0)),
        haulier=TypeAdapter(VehicleType | None).validate_python(records.get("haulier")),
    )
