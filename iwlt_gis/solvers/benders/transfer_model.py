"""The subproblem as a CP-SAT model: the satellites, vessel trips and times of the transfers on fixed street routes.

Times and costs are rounded in the solution's favour, so that a bound or an impossibility holds for the real values.
"""

from collections.abc import Iterable, Mapping
from itertools import pairwise, permutations
from math import ceil, floor, inf

from ortools.sat.python import cp_model

from iwlt_gis.solvers.two_index.collection import DIRECT, Collection
from iwlt_gis.solvers.two_index.solution import Route, Solution, VesselRoute
from iwlt_gis.solvers.two_index.water_floor import water_floors

TICKS_PER_MIN = 100_000
STEPS_PER_COST = 1_000_000
STEPS_PER_VESSEL_LOAD = 10**9


def _down(minutes: float) -> int:
    return floor(minutes * TICKS_PER_MIN)


def _up(minutes: float) -> int:
    return ceil(minutes * TICKS_PER_MIN)


class TransferModel:
    def __init__(self, city: Collection, routes: list[Route], below: float) -> None:
        self.city = city
        self.routes = routes
        self.model = cp_model.CpModel()
        self.loads = {trip[-1]: sum(city.demand[at] for at in trip) for route in routes for trip in route.trips}
        self.fixed_cost = sum(city.penalty_per_unit * city.demand[at] for at in Solution(routes).unserved(city))
        self.costs: list[cp_model.LinearExprT] = []
        self.at_satellite: dict[int, dict[int, cp_model.IntVar]] = {}
        self.starts = {at: self.model.new_int_var(0, _up(city.horizon_min), "") for at in self.loads}
        for route in routes:
            self._add_route(route)
        self._add_vessel_trips()
        self._add_satellites()
        cost = sum(self.costs)
        if below < inf:
            self.model.add(cost <= ceil((below - self.fixed_cost) * STEPS_PER_COST))
        self.model.minimize(cost)

    def _priced(self, cost: float, chosen: cp_model.LinearExprT) -> cp_model.LinearExprT:
        return floor(cost * STEPS_PER_COST) * chosen

    def _add_route(self, route: Route) -> None:
        city = self.city
        street = self.city.street
        model = self.model
        stops = [route.street_depot, *(at for trip in route.trips for at in trip)]
        times = [model.new_int_var(_down(street.earliest[at]), _up(street.latest[at]), "") for at in (*stops, stops[0])]
        for (origin, destination), (left, reached) in zip(pairwise([*stops, stops[0]]), pairwise(times), strict=True):
            if origin not in self.loads:
                move = city.move(origin, destination, DIRECT)
                model.add(reached >= left + _down(move.minutes) if move else False)
                self.fixed_cost += move.cost if move else 0.0
                continue
            moves = [move for satellite in city.satellites if (move := city.move(origin, destination, satellite))]
            chosen = self.at_satellite[origin] = {move.satellite: model.new_bool_var("") for move in moves}
            model.add_exactly_one(chosen.values())
            self.costs += [self._priced(move.cost, chosen[move.satellite]) for move in moves]
            there = {q: city.service_min[origin] + street.minutes[origin][city.node(q)] for q in chosen}
            onward = {q: city.transfer_min[q] + street.minutes[city.node(q)][destination] for q in chosen}
            start = self.starts[origin]
            model.add(start >= left + sum(_down(there[q]) * made for q, made in chosen.items()))
            model.add(reached >= start + sum(_down(onward[q]) * made for q, made in chosen.items()))
            model.add(start >= sum(_down(city.water.earliest[q]) * made for q, made in chosen.items()))
            model.add(start <= sum(_up(city.water.latest[q]) * made for q, made in chosen.items()))

    def _add_vessel_trips(self) -> None:
        city = self.city
        water = self.city.water
        model = self.model
        nodes = {at: number for number, at in enumerate(self.loads, start=1)}
        self.dock = {at: model.new_int_var(city.docks.start, city.docks.stop - 1, "") for at in nodes}
        self.is_first, is_last = ({at: model.new_bool_var("") for at in nodes} for _ in range(2))
        scale = STEPS_PER_VESSEL_LOAD / water.capacity
        loads = {at: min(floor(load * scale), STEPS_PER_VESSEL_LOAD) for at, load in self.loads.items()}
        aboard = {at: model.new_int_var(loads[at], STEPS_PER_VESSEL_LOAD, "") for at in nodes}
        satellite = {at: self._position(self.at_satellite[at]) for at in nodes}
        self.water_costs = [self._priced(water.fixed_cost, sum(self.is_first.values()))]
        sailed = {at: self._add_legs(at, is_last[at]) for at in nodes}
        self.follows = {(a, b): model.new_bool_var("") for a, b in permutations(nodes, 2)}
        for (a, b), made in self.follows.items():
            origin, lag = sailed[b]
            model.add(origin == satellite[a]).only_enforce_if(made)
            model.add(self.starts[b] >= self.starts[a] + lag).only_enforce_if(made)
            if sum(loads.values()) > STEPS_PER_VESSEL_LOAD:
                model.add(aboard[b] >= aboard[a] + loads[b]).only_enforce_if(made)
            if len(city.docks) > 1:
                model.add(self.dock[a] == self.dock[b]).only_enforce_if(made)
        arcs = [(nodes[a], nodes[b], made) for (a, b), made in self.follows.items()]
        arcs += [arc for at in nodes for arc in ((0, nodes[at], self.is_first[at]), (nodes[at], 0, is_last[at]))]
        model.add_multiple_circuit(arcs)
        self.fewest_vessels = city.fewest_vessels(sum(self.loads.values()))
        model.add_linear_constraint(sum(self.is_first.values()), self.fewest_vessels, int(min(water.count, len(nodes))))

    def _position(self, choices: Mapping[int, cp_model.LinearExprT]) -> cp_model.IntVar:
        position = self.model.new_int_var(0, self.city.docks.stop, "")
        self.model.add(position == sum(node * chosen for node, chosen in choices.items()))
        return position

    def _add_legs(self, at: int, is_last: cp_model.IntVar) -> tuple[cp_model.IntVar, cp_model.IntVar]:
        """The leg to a transfer and that home from it. Returns where the first starts, and its lag in ticks."""
        city = self.city
        water = self.city.water
        model = self.model
        satellites = self.at_satellite[at]

        def legs(pairs: Iterable[tuple[int, int]]) -> dict[tuple[int, int], cp_model.IntVar]:
            return {(a, b): model.new_bool_var("") for a, b in pairs if water.minutes[a][b] < inf}

        arriving = legs((a, b) for a in (*city.usable_satellites, *city.docks) for b in satellites)
        home = legs((a, b) for a in satellites for b in city.docks)
        self.water_costs += [self._priced(water.costs[a][b], made) for (a, b), made in (arriving | home).items()]
        for satellite, chosen in satellites.items():
            model.add(sum(made for (_, b), made in arriving.items() if b == satellite) == chosen)
        model.add(sum(made for (a, _), made in arriving.items() if a in city.docks) == self.is_first[at])
        model.add(sum(home.values()) == is_last)
        lags = {(a, b): _down(city.transfer_min[a] + water.minutes[a][b]) for a, b in arriving if a in city.satellites}
        for (a, b), made in arriving.items():
            if a in city.docks:
                model.add(self.starts[at] >= _down(water.earliest[a] + water.minutes[a][b])).only_enforce_if(made)
                model.add(self.dock[at] == a).only_enforce_if(made)
        for (a, b), made in home.items():
            due = _up(water.latest[b] - water.minutes[a][b] - city.transfer_min[a])
            model.add(self.starts[at] <= due).only_enforce_if(made)
            model.add(self.dock[at] == b).only_enforce_if(made)
            model.add_implication(made, satellites[a])
        lag = model.new_int_var(0, max(lags.values(), default=0), "")
        model.add(lag == sum(ticks * arriving[leg] for leg, ticks in lags.items()))
        origins = {node: sum(made for (a, _), made in arriving.items() if a == node) for node, _ in arriving}
        return self._position(origins), lag

    def _add_satellites(self) -> None:
        city = self.city
        model = self.model
        used = {satellite: model.new_bool_var("") for satellite in city.satellites}
        for satellite in city.satellites:
            here = {
                at: satellites[satellite] for at, satellites in self.at_satellite.items() if satellite in satellites
            }
            model.add_max_equality(used[satellite], [0, *here.values()])
            if ticks := _down(city.transfer_min[satellite]):
                model.add_no_overlap(
                    [model.new_optional_fixed_size_interval_var(self.starts[at], ticks, here[at], "") for at in here]
                )
        self.costs += [
            self._priced(city.satellite_cost[satellite], used[satellite]) for satellite in city.satellites
        ] + self.water_costs
        if city.most_satellites < len(used):
            model.add(
                sum(used[satellite] for satellite in used if not city.is_open[satellite]) <= int(city.most_satellites)
            )
        floors = water_floors(city, self.fewest_vessels)
        picks = {satellites: model.new_bool_var("") for satellites in floors}
        model.add_exactly_one(picks.values())
        for satellite in frozenset().union(*floors):
            model.add(sum(pick for satellites, pick in picks.items() if satellite in satellites) == used[satellite])
        rounding = 3 * len(self.loads)
        model.add(sum(self.water_costs) + rounding >= sum(self._priced(floors[key], picks[key]) for key in floors))

    def hint(self, solution: Solution) -> None:
        sailed = {pair for vessel_trip in solution.vessel_trips for pair in pairwise(vessel_trip.transfers)}
        for pair, made in self.follows.items():
            self.model.add_hint(made, pair in sailed)
        for at, satellites in self.at_satellite.items():
            for satellite, chosen in satellites.items():
                self.model.add_hint(chosen, solution.satellites[at] == satellite)

    def solution(self, solver: cp_model.CpSolver) -> Solution:
        satellites = {
            at: satellite
            for at, own in self.at_satellite.items()
            for satellite, chosen in own.items()
            if solver.value(chosen)
        }
        onward = {a: b for (a, b), made in self.follows.items() if solver.value(made)}
        vessel_trips = [
            VesselRoute(solver.value(self.dock[at]), [at]) for at in satellites if solver.value(self.is_first[at])
        ]
        for vessel_trip in vessel_trips:
            while vessel_trip.transfers[-1] in onward:
                vessel_trip.transfers.append(onward[vessel_trip.transfers[-1]])
        starts_min = {at: solver.value(start) / TICKS_PER_MIN for at, start in self.starts.items()}
        return Solution(list(self.routes), vessel_trips, satellites, starts_min)
