"""The model of the last three stages: chain the trips into the days of vehicles, of vessels, or of both."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import ceil, floor, inf, isfinite

import numpy as np
from ortools.sat.python import cp_model

from iwlt_gis.solvers.common.cp_sat import run_model
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.dispatch import BARRED_M, NONE, DispatchTables
from iwlt_gis.solvers.staged.stage import Stage
from iwlt_gis.solvers.staged.timetable import Duty, Timetable

TICKS_PER_MIN = 10_000  # durations are rounded up, so the times hold exactly too
PRICE_STEPS = 10**6
SUCCESSORS = 12  # offered to each street trip: those that suit its present time and place best
DRIVING_MISFIT = 5  # a minute of empty driving suits as badly as so many of waiting
SECONDS_PER_DETERMINISTIC_S = 10
CLOSING_UP_S = 2.0
SPARE_MIN = 1_440  # beyond the start's last transfer, where nothing closes


def _up(minutes: float) -> int:
    return ceil(minutes * TICKS_PER_MIN - 1e-4)


def _down(minutes: float) -> int:
    return floor(minutes * TICKS_PER_MIN + 1e-4)


class Chains:
    """Trips that follow each other in duties. Each duty starts and ends at one depot."""

    def __init__(self, model: cp_model.CpModel, trips: int, depots: int) -> None:
        self.model = model
        self.homes = [model.new_int_var(0, depots, "") for _ in range(trips)]
        self.links: dict[tuple[int, int, int], cp_model.IntVar] = {}  # by trip, next trip and depot; NONE for no such
        self.prices: list[tuple[float, cp_model.IntVar]] = []

    def link(
        self, before: int, after: int, depot: int, in_time: cp_model.BoundedLinearExpression | bool, price: float
    ) -> None:
        used = self.links[before, after, depot] = self.model.new_bool_var("")
        self.model.add(in_time).only_enforce_if(used)
        home = self.homes[before] if depot == NONE else depot
        self.model.add(self.homes[before if after == NONE else after] == home).only_enforce_if(used)
        self.prices.append((price, used))

    def close(self) -> None:
        self.model.add_multiple_circuit([(a + 1, b + 1, used) for (a, b, _), used in self.links.items()])

    def fix(self, model: cp_model.CpModel, duties: Sequence[Duty]) -> None:
        model.add_bool_and(model.get_bool_var_from_proto_index(self.links[link].index) for link in _links_of(duties))

    def duties(self, solver: cp_model.CpSolver) -> list[Duty]:
        used = [link for link, variable in self.links.items() if solver.value(variable)]
        following = {before: after for before, after, _ in used}
        duties = []
        for _, first, depot in (link for link in used if link[0] == NONE):
            trips = [first]
            while following[trips[-1]] != NONE:
                trips.append(following[trips[-1]])
            duties.append((depot, trips))
        return duties


def _links_of(duties: Sequence[Duty]) -> list[tuple[int, int, int]]:
    return [
        (a, b, depot if NONE in (a, b) else NONE) for depot, trips in duties for a, b in pairwise([NONE, *trips, NONE])
    ]


class Schedules:
    """Trips, and what each transfer moves, are given. So is the order of the transfers where there is stock."""

    def __init__(self, city: City, day: DispatchTables, start: Timetable) -> None:
        self.city = city
        self.day = day
        self.timetable = start
        self.model = cp_model.CpModel()
        events = start.events
        self.values = list[int]()
        self.ticks = [_up(minutes) for minutes in (events["end_min"] - events["start_min"]).tolist()]
        closes_min = np.minimum(day.satellites["closes_min"], events["end_min"].max() + SPARE_MIN)
        self.starts = list[cp_model.IntVar]()
        self.of_call = defaultdict[int, list[int]](list)
        for at, (satellite, call) in enumerate(zip(events["satellite"].tolist(), events["call"].tolist(), strict=True)):
            first = _up(day.satellites["opens_min"][satellite])
            self.starts.append(
                self.model.new_int_var(first, max(_down(closes_min[satellite]) - self.ticks[at], first), "")
            )
            self.of_call[call].append(at)
        self._add_satellites()
        self.vessels, self.workers = self._add_vessels(), self._add_workers()
        prices = self.vessels.prices + self.workers.prices
        scale = PRICE_STEPS / (max(price for price, _ in prices) or 1)
        self.model.minimize(sum(round(scale * price) * used for price, used in prices))

    def improve(self, stage: Stage, *, workers: bool, vessels: bool) -> Timetable:
        """Chain the trips of these fleets anew. The times of all may change."""
        if not self.values and not stage.is_over():
            self._close_up(stage)  # gives every variable a value, to start from
        if self.values and not stage.is_over():
            model = self._fixing(workers=not workers, vessels=not vessels)
            for index, value in enumerate(self.values):
                model.add_hint(model.get_int_var_from_proto_index(index), value)
            effort_s = stage.effort_s if stage.budget.has_clock else stage.effort_s / SECONDS_PER_DETERMINISTIC_S
            self._take(*run_model(model, stage.budget, effort_s, interleave_search=True, use_lns_only=True))
            self._close_up(stage)
        return self.timetable

    def _close_up(self, stage: Stage) -> None:
        """Keep every order of things, and start each transfer as soon as can be. The model lets them idle."""
        model = self._fixing(workers=True, vessels=True)
        events = self.timetable.events
        in_turn = np.lexsort((events["end_min"], events["start_min"], events["satellite"])).tolist()
        for before, after in pairwise(in_turn):
            if events["satellite"][before] == events["satellite"][after]:
                model.add(self.starts[after] >= self._end(before))
        model.minimize(sum(self.starts))
        self._take(*run_model(model, stage.budget, CLOSING_UP_S))

    def _fixing(self, *, workers: bool, vessels: bool) -> cp_model.CpModel:
        model = self.model.clone()
        if workers:
            self.workers.fix(model, self.timetable.workers)
        if vessels:
            self.vessels.fix(model, self.timetable.vessels)
        return model

    def _take(self, solver: cp_model.CpSolver, status: cp_model.CpSolverStatus) -> None:
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            events = self.timetable.events.copy()
            self.values = list(solver.response_proto.solution)
            starts_min = np.array([solver.value(start) for start in self.starts]) / TICKS_PER_MIN
            events["end_min"] = starts_min + events["end_min"] - events["start_min"]
            events["start_min"] = starts_min
            self.timetable = Timetable(events, self.vessels.duties(solver), self.workers.duties(solver))

    def _end(self, event: int) -> cp_model.LinearExpr:
        return self.starts[event] + self.ticks[event]

    def _add_satellites(self) -> None:
        """One berth and one transfer at a time."""
        for at, has_stock in enumerate(self.city.has_stock):
            here = np.flatnonzero(self.timetable.events["satellite"] == at).tolist()
            calls = [self.of_call[call] for call in np.flatnonzero(self.day.calls["satellite"] == at).tolist()]
            for before, after in (pair for run in ([here] if has_stock else calls) for pair in pairwise(run)):
                self.model.add(self.starts[after] >= self._end(before))
            stays = [
                self.model.new_interval_var(
                    self.starts[run[0]], self.model.new_int_var(0, 2**40, ""), self._end(run[-1]), ""
                )
                for run in ([] if has_stock else calls)
            ]
            self.model.add_no_overlap(stays)

    def _add_vessels(self) -> Chains:
        day = self.day
        chains = Chains(self.model, len(self.day.vessel_trips), len(self.day.depots))
        begins = []
        ends = []
        for at, vessel_trip in enumerate(day.vessel_trips):
            calls = np.flatnonzero(day.calls["vessel_trip"] == at).tolist()
            depot = int(vessel_trip.depot)
            for before, after in pairwise(calls):
                sailed = self._end(self.of_call[before][-1]) + _up(day.calls["sail_min"][after])
                self.model.add(self.starts[self.of_call[after][0]] >= sailed)
            begins.append(
                self.starts[self.of_call[calls[0]][0]] - _up(vessel_trip.loading_min + day.calls["sail_min"][calls[0]])
            )
            ends.append(self._end(self.of_call[calls[-1]][-1]) + _up(vessel_trip.home_min))
            self._add_ends(chains, at, depot, (begins[at], ends[at]), (self.city.prices.vessels[0].fixed, 0.0))
        depots = day.vessel_trips["depot"]
        for before, after in np.argwhere((depots[:, None] == depots) & ~np.eye(len(depots), dtype=bool)).tolist():
            chains.link(before, after, NONE, begins[after] >= ends[before], 0.0)
        return self._closed(chains, self.city.vessel.count)

    def _add_workers(self) -> Chains:
        day = self.day
        city = self.city
        events = self.timetable.events
        chains = Chains(self.model, len(day.trips), len(day.depots))
        price = city.prices.vehicles[0]
        min_per_m = city.vehicle.min_per_m
        made = np.flatnonzero(events["trip"] != NONE)
        per_m = price.per_m + price.per_travel_min * min_per_m
        made = made[np.argsort(events["trip"][made])]
        onward_m = day.onward_m[:, events["satellite"][made]]
        present = defaultdict[int, list[int]](list)
        for before, after, _ in _links_of(self.timetable.workers):
            if after != NONE:
                present[before].append(after)
        for at, event in enumerate(made.tolist()):
            tour_min = float(day.trips["tour_min"][at])
            for street_depot in city.street_depots:
                out_m = onward_m[len(made) + street_depot, at]
                home_m = day.home_m[at, street_depot]
                span = (
                    self.starts[event] - _up(min_per_m * min(out_m, BARRED_M)),
                    self._end(event) + _up(tour_min + min_per_m * min(home_m, BARRED_M)),
                )
                prices = price.fixed + city.prices.depot_worker + per_m * out_m, per_m * home_m
                self._add_ends(chains, at, street_depot, span, prices)
            free_min = events["end_min"][event] + tour_min + min_per_m * onward_m[at]
            misfit_min = np.abs(events["start_min"][made] - free_min) + DRIVING_MISFIT * min_per_m * onward_m[at]
            for after in sorted({*np.argsort(misfit_min, kind="stable")[:SUCCESSORS].tolist(), *present[at]} - {at}):
                if isfinite(length_m := onward_m[at, after]):
                    in_time = self.starts[made[after]] >= self._end(event) + _up(tour_min + min_per_m * length_m)
                    chains.link(at, after, NONE, in_time, per_m * length_m)
        return self._closed(chains, city.vehicle.count)

    def _add_ends(
        self, chains: Chains, trip: int, depot: int, span: tuple[cp_model.LinearExpr, ...], prices: tuple[float, float]
    ) -> None:
        """Let a duty from this depot start with the trip, or end with it, where the price is finite."""
        home = self.city.problem.depots[depot]
        if isfinite(prices[0]):
            chains.link(NONE, trip, depot, span[0] >= _up(home.opens_min), prices[0])
        if isfinite(prices[1]):
            chains.link(trip, NONE, depot, home.closes_min == inf or span[1] <= _down(home.closes_min), prices[1])

    def _closed(self, chains: Chains, count: float) -> Chains:
        chains.close()
        if isfinite(count):
            self.model.add(sum(used for link, used in chains.links.items() if link[0] == NONE) <= int(count))
        return chains
