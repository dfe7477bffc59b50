"""From which satellites each job could be done in time, if nothing else were."""

from math import inf

import numpy as np

from iwlt_gis.model.distances import Flags, Floats
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.eligibility import Eligibility
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.encoding.geography import is_mirrored
from iwlt_gis.solvers.search.kernels.records.problem import (
    EPSILON,
    FacilityRow,
    JobRow,
    SailingRow,
    VehicleTypeRow,
    VesselClassRow,
)


def allowed_satellites(
    problem: Problem,
    eligible: Eligibility,
    jobs: Table[JobRow],
    facilities: Table[FacilityRow],
    types: Table[VehicleTypeRow],
    classes: Table[VesselClassRow],
    sailing: Table[SailingRow],
) -> Flags:
    """By job and facility."""
    satellites = facilities[problem.first_satellite :]
    # As columns, against the satellites in a row.
    job = np.asarray(jobs)[:, None]
    kind = np.asarray(types)[jobs["kind"], None]
    where = jobs["kind"], slice(None), jobs["order"]
    out_m = eligible.out_m[where]
    back_m = eligible.back_m[where]
    if is_mirrored(problem):
        out_m, back_m = back_m, out_m
    calls = _earliest_calls(problem, jobs, facilities, classes, sailing)
    handed = calls + satellites["transfer_min"] + kind["transfer_min"] + kind["transfer_min_per_unit"] * job["quantity"]
    visit = np.maximum(handed + out_m * kind["min_per_m"], job["earliest"])
    fits = eligible.allowed[where] & (handed <= satellites["closes"] + EPSILON) & (visit <= job["latest"] + EPSILON)
    fits &= job["quantity"] <= satellites["max_load"] + EPSILON
    is_back = visit + job["service_min"] + back_m * kind["min_per_m"] <= satellites["closes"] + EPSILON
    has_crew = is_back & (satellites["max_staff"] > 0) & (out_m + back_m <= kind["range_m"] + EPSILON)
    fits &= np.where(kind["is_crew"], has_crew, bool(problem.depots_of("street")))
    return np.hstack([np.zeros((len(jobs), problem.first_satellite), bool), fits])


def _earliest_calls(
    problem: Problem,
    jobs: Table[JobRow],
    facilities: Table[FacilityRow],
    classes: Table[VesselClassRow],
    sailing: Table[SailingRow],
) -> Floats:
    """When each job's goods could first be at each satellite. Infinite where no vessel can bring them."""
    satellites = slice(problem.first_satellite, None)
    quantity = jobs["quantity"][:, None]
    opens = facilities["opens"][satellites]
    closes = facilities["closes"][satellites]
    earliest = np.full((len(jobs), len(opens)), inf)
    for kind, legs in zip(classes, np.asarray(sailing), strict=True):
        for at in problem.depots_of("water") if kind.count > 0 else ():
            out = legs[at, satellites]
            back = legs[satellites, at]
            depot = facilities[at]
            loaded = depot.opens + kind.loading_min + kind.loading_min_per_unit * quantity
            start = np.maximum(loaded + out["minutes"], opens)
            end = closes if problem.rules.moored else start
            fits = (quantity <= kind.capacity + EPSILON) & (end + back["minutes"] <= depot.closes + EPSILON)
            fits &= out["length_m"] + back["length_m"] <= kind.range_m + EPSILON
            if problem.rules.moored:
                fits &= (start <= opens + EPSILON) & (closes - opens <= facilities["stay"][satellites])
            earliest = np.where(fits, np.minimum(earliest, start), earliest)
    return earliest
