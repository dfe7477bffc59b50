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
    HoursRow,
    JobRow,
    OpeningRow,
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
    calls: Floats,
    fixed_handover_min: Floats,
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
    has_goods = job["quantity"] > 0
    work = (
        fixed_handover_min[problem.first_satellite :, jobs["kind"]].T + kind["transfer_min_per_unit"] * job["quantity"]
    )
    work = np.where(has_goods, work, 0.0)
    handed = np.where(has_goods, calls + satellites["transfer_min"] + work, satellites["opens"])
    arrival = np.where(has_goods | kind["is_crew"], handed + out_m * kind["min_per_m"], -inf)
    visit = np.maximum(arrival, job["earliest"])
    fits = eligible.allowed[where] & np.isfinite(calls) & (handed <= satellites["closes"] + EPSILON)
    fits &= (visit <= job["latest"] + EPSILON) & (job["quantity"] <= satellites["max_load"] + EPSILON)
    is_back = visit + job["service_min"] + back_m * kind["min_per_m"] <= satellites["closes"] + EPSILON
    shift_min = work + (out_m + back_m) * kind["min_per_m"] + job["service_min"]
    has_crew = is_back & (satellites["max_staff"] > 0) & (out_m + back_m <= kind["range_m"] + EPSILON)
    has_crew &= shift_min <= problem.rules.max_shift_min + EPSILON
    fits &= np.where(kind["is_crew"], has_crew, bool(problem.depots_of("street")))
    return np.hstack([np.zeros((len(jobs), problem.first_satellite), bool), fits])


def earliest_calls(
    problem: Problem,
    jobs: Table[JobRow],
    facilities: Table[FacilityRow],
    classes: Table[VesselClassRow],
    sailing: Table[SailingRow],
    call_hours: Table[HoursRow],
    openings: Table[OpeningRow],
) -> Floats:
    """By job and satellite: when a vessel with room for it could first be there. Infinite where none can."""
    satellites = slice(problem.first_satellite, None)
    quantity = jobs["quantity"][:, None]
    size = np.maximum(quantity, jobs["waste"][:, None])
    earliest = np.full((len(jobs), len(problem.satellites)), inf)
    for number, kind in enumerate(classes):
        first = call_hours["first_opening"][number, satellites]
        end = call_hours["end_opening"][number, satellites]
        opens = np.where(first < end, openings["opens"].take(first, mode="clip"), inf)
        closes = openings["closes"].take(end - 1, mode="clip")
        legs = np.asarray(sailing)[number]
        for at in usable_depots(problem) if kind.count > 0 else ():
            out = legs[at, satellites]
            back = legs[satellites, at]
            depot = facilities[at]
            loaded = depot.opens + np.where(quantity > 0, kind.loading_min + kind.loading_min_per_unit * quantity, 0.0)
            start = np.maximum(loaded + out["minutes"], opens)
            leaves = closes if problem.rules.moored else start
            fits = (size <= kind.capacity + EPSILON) & (start <= closes + EPSILON)
            fits &= leaves + back["minutes"] <= depot.closes + EPSILON
            fits &= out["length_m"] + back["length_m"] <= kind.range_m + EPSILON
            if problem.rules.moored:
                fits &= (start <= opens + EPSILON) & (closes - opens <= facilities["stay"][satellites])
            earliest = np.where(fits, np.minimum(earliest, start), earliest)
    return earliest


def usable_depots(problem: Problem) -> list[int]:
    """The water depots; only the open ones if no more may open."""
    depots = problem.depots_of("water")
    opened = [at for at in depots if problem.depots[at].is_open]
    return depots if len(opened) < problem.rules.max_depots else opened
