"""The vessel classes and vehicle types as tables."""

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.records import Table, new_table
from iwlt_gis.solvers.search.encoding.geography import is_mirrored, networks_of
from iwlt_gis.solvers.search.encoding.weights import Weights
from iwlt_gis.solvers.search.kernels.records.problem import SailingRow, VehicleTypeRow, VesselClassRow

_UNREACHABLE = 1e12


def sailing_table(problem: Problem) -> Table[SailingRow]:
    legs = [problem.sailing[kind.name] for kind in problem.vessel_classes]
    axes = (0, 2, 1) if is_mirrored(problem) else (0, 1, 2)
    sailing = new_table(SailingRow, len(legs), problem.first_order, problem.first_order)
    sailing["length_m"] = np.minimum([leg.length_m for leg in legs], _UNREACHABLE).transpose(axes)
    sailing["minutes"] = np.minimum([leg.duration_min for leg in legs], _UNREACHABLE).transpose(axes)
    return sailing


def type_table(problem: Problem, weights: Weights) -> Table[VehicleTypeRow]:
    networks = networks_of(problem)
    prices = weights.prices
    types = new_table(VehicleTypeRow, len(problem.vehicle_types))
    for row, kind, price in zip(types, problem.vehicle_types, prices.vehicles, strict=True):
        row.capacity = kind.capacity
        row.count = kind.count
        row.range_m = kind.range_m
        row.max_stops = kind.max_stops
        row.min_per_m = kind.min_per_m
        row.transfer_min_per_unit = kind.transfer_min_per_unit
        row.price = price.fixed + (prices.depot_worker if kind.base == "depot" else 0.0)
        row.per_m = price.per_driven_m(kind)
        row.wage = price.per_handling_min
        row.network = networks.index(problem.streets[kind.name])
        row.is_crew = kind.base == "satellite"
        row.multi_trip = kind.multi_trip
    return types


def class_table(problem: Problem, weights: Weights) -> Table[VesselClassRow]:
    classes = new_table(VesselClassRow, len(problem.vessel_classes))
    for row, kind, price in zip(classes, problem.vessel_classes, weights.prices.vessels, strict=True):
        row.capacity = kind.capacity
        row.count = kind.count
        row.range_m = min(kind.range_m, _UNREACHABLE / 10)  # so that a leg that cannot be sailed is out of range
        row.loading_min = kind.loading_min
        row.loading_min_per_unit = kind.loading_min_per_unit
        row.storage_min_per_unit = kind.storage_min_per_unit
        row.price = price.fixed
        row.per_m = price.per_m
        row.per_travel_min = price.per_travel_min
        row.wage = price.per_handling_min
        row.multi_trip = kind.multi_trip and not problem.rules.moored
    return classes


def fixed_handover_minutes(problem: Problem) -> Floats:
    """By facility and vehicle type."""
    minutes = np.zeros((problem.first_order, len(problem.vehicle_types)))
    for at, satellite in enumerate(problem.satellites, problem.first_satellite):
        minutes[at] = [kind.transfer_min + kind.last_metres_min(satellite) for kind in problem.vehicle_types]
    return minutes
