"""From a Problem to the arrays of the street search."""

from math import inf
from typing import NamedTuple

import numpy as np

from iwlt_gis.model.distances import Flags, Floats, Ints
from iwlt_gis.model.problem import Problem, VehicleType, transfer_min
from iwlt_gis.solvers.alns_bp.state import BARRED_M, SLACK, OrderRow, RulesRow, SatelliteRow, Streets
from iwlt_gis.solvers.common.eligibility import eligibility
from iwlt_gis.solvers.common.prices import blended_prices
from iwlt_gis.solvers.common.records import Table, new_table, table_of
from iwlt_gis.solvers.common.water_access import sailing_out_min

NEIGHBOURS = 30


def is_jack(kind: VehicleType) -> bool:
    return kind.base == "satellite" and kind.max_stops == 1


class _Call(NamedTuple):
    """The most that a vessel of a class from a depot can leave at a satellite in one call, and when that is ashore."""

    load: float
    ashore_min: float
    vessel_class: int
    depot: int


class Setting:
    """The search routes one vehicle type. Orders are renumbered, to leave out those that nothing can serve."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.prices = blended_prices(problem)
        self.eligible = eligibility(problem)
        self.routed = next(at for at, kind in enumerate(problem.vehicle_types) if not is_jack(kind))
        self.vehicle = problem.vehicle_types[self.routed]
        price = self.prices.vehicles[self.routed]
        self.demand = problem.demands
        self.per_m = price.per_driven_m(self.vehicle)
        self.range_m = min(self.vehicle.range_m, BARRED_M / 2)
        self.satellites = new_table(SatelliteRow, len(problem.satellites))
        self.prompt_load = np.zeros(len(self.satellites))  # of the vessel that is first at each satellite
        self.water_cost = self._supply_satellites()
        self.unloaded_min = self.satellites["ready_min"].copy()
        self.street_depots, home_m = self._base_routes()
        by_route = self.eligible.allowed[self.routed] & self._is_feasible_alone(home_m)
        self.jack_type, jack_cost = self._jacks()
        self.orders = np.flatnonzero((by_route | np.isfinite(jack_cost)).any(axis=0))
        self.streets = self._streets(by_route, home_m, jack_cost)

    def _supply_satellites(self) -> Floats:
        """Settle when goods can be ashore, and how much at once. Returns the legs' costs, for the water estimate."""
        problem = self.problem
        satellites = self.satellites
        count = len(self.satellites)
        legs = np.zeros((count + 1, count + 1))
        sailing_min = sailing_out_min(problem)
        for at, satellite in enumerate(problem.satellites):
            bases = np.argwhere(np.isfinite(sailing_min[:, :, at]))
            calls = [call for base in bases if (call := self._largest_call(at, *base))]
            row = satellites[at]
            row.vessel_load = 1
            row.must_open = satellite.is_open
            row.fixed_cost = 0.0 if satellite.is_open else self.prices.satellites[at]
            row.closes_min = satellite.closes_min
            row.throughput = satellite.max_throughput
            if not calls:
                continue
            largest = min(max(call.load for call in calls), self.vehicle.capacity)
            row.is_usable = True
            row.capacity = largest
            row.ready_min, self.prompt_load[at] = min((c.ashore_min, c.load) for c in calls if c.load >= largest)
            cheapest = min(calls, key=lambda call: self._round_trip_cost(at, call.vessel_class, call.depot) / call.load)
            load, _, vessel_class, depot = cheapest
            loading_places = [*range(problem.first_satellite, problem.first_order), depot]
            row.vessel_load = load
            legs[at] = self._leg_costs(vessel_class, problem.first_satellite + at, loading_places)
            legs[count, at] = self._round_trip_cost(at, vessel_class, depot) - legs[at, count]
        return np.asarray(np.minimum(legs, 10 * legs[np.isfinite(legs)].max()))

    def _largest_call(self, at: int, vessel_class: int, depot: int) -> _Call | None:
        problem = self.problem
        vessel = problem.vessel_classes[vessel_class]
        satellite = problem.satellites[at]
        home = problem.depots[depot]
        minutes = problem.sailing[vessel.name].duration_min
        node = problem.first_satellite + at
        start_min = max(home.opens_min + vessel.depot_min(vessel.capacity) + minutes[depot, node], satellite.opens_min)
        end_min = min(satellite.closes_min, home.closes_min - minutes[node, depot])
        spare_min = min(end_min - start_min, satellite.max_laying_min) - satellite.transfer_min
        rate = vessel.storage_min_per_unit
        load = min(vessel.capacity, (spare_min - SLACK) / rate if rate else inf)
        if spare_min < 0 or load <= 0:
            return None
        return _Call(load, float(start_min + transfer_min(satellite, vessel, None, load)), vessel_class, depot)

    def _leg_costs(self, vessel_class: int, origin: int, destinations: list[int]) -> Floats:
        sailing = self.problem.sailing[self.problem.vessel_classes[vessel_class].name]
        legs = (origin, destinations)
        return self.prices.vessels[vessel_class].of_legs(sailing.length_m[legs], sailing.duration_min[legs])

    def _round_trip_cost(self, at: int, vessel_class: int, depot: int) -> float:
        node = self.problem.first_satellite + at
        legs = self._leg_costs(vessel_class, depot, [node]) + self._leg_costs(vessel_class, node, [depot])
        return float(legs[0] + self.prices.vessels[vessel_class].fixed)

    def _base_routes(self) -> tuple[list[int | None], Floats]:
        """A satellite's routes start and end at the satellite itself, or at the street depot nearest to it."""
        problem = self.problem
        satellites = self.satellites
        vehicle = self.vehicle
        price = self.prices.vehicles[self.routed]
        wage = self.prices.crew_worker if vehicle.base == "satellite" else self.prices.depot_worker
        satellites["trip_cost"] = price.fixed + wage + price.per_handling_min * vehicle.transfer_min
        if vehicle.base == "satellite":
            satellites["home_by_min"] = satellites["closes_min"]
            satellites["most_routes"] = [s.max_staff for s in problem.satellites]
            return [None] * len(satellites), self.eligible.back_m[self.routed]
        depots = problem.depots_of("street")
        if not depots:
            return [None] * len(satellites), np.full((len(satellites), len(self.demand)), inf)
        streets = problem.streets[vehicle.name]
        nodes = problem.satellite_nodes
        approach_m = np.minimum(streets.block(depots, nodes), BARRED_M)
        nearest = (approach_m + np.minimum(streets.block(nodes, depots).T, BARRED_M)).argmin(axis=0)
        homes = [problem.depots[depots[at]] for at in nearest]
        satellites["approach_m"] = approach_m[nearest, np.arange(len(nodes))]
        satellites["most_routes"] = inf
        arrival_min = [home.opens_min for home in homes] + vehicle.min_per_m * satellites["approach_m"]
        satellites["ready_min"] = np.maximum(satellites["ready_min"], arrival_min)
        satellites["home_by_min"] = [home.closes_min for home in homes]
        home_m = streets.block(problem.order_nodes, depots).T[nearest]
        return [depots[at] for at in nearest], home_m

    def _in_time(self, at: int, ready_min: Floats, home_m: Floats, home_by_min: Floats) -> Flags:
        """By satellite and order: whether a trip of this type for the one order keeps every window."""
        kind = self.problem.vehicle_types[at]
        orders = self.problem.orders
        loaded_min = ready_min[:, None] + kind.transfer_min + kind.transfer_min_per_unit * self.demand
        start_min = np.maximum(loaded_min + kind.min_per_m * self.eligible.out_m[at], [o.earliest_min for o in orders])
        back_min = start_min + [kind.visit_min(order, order.demand) for order in orders] + kind.min_per_m * home_m
        in_hours = (loaded_min <= self.satellites["closes_min"][:, None]) & (back_min <= home_by_min[:, None])
        return np.asarray(in_hours & (start_min <= [order.latest_min for order in orders]) & (kind.count >= 1))

    def _is_feasible_alone(self, home_m: Floats) -> Flags:
        satellites = self.satellites
        length_m = satellites["approach_m"][:, None] + self.eligible.out_m[self.routed] + home_m
        fits = (length_m <= self.range_m) & (self.demand <= satellites["capacity"][:, None] + SLACK)
        fits &= (satellites["most_routes"] >= 1)[:, None]
        return np.asarray(fits & self._in_time(self.routed, satellites["ready_min"], home_m, satellites["home_by_min"]))

    def _jacks(self) -> tuple[Ints, Floats]:
        """By satellite and order: the cheapest jack, and what it costs beyond the routed type's time at the door."""
        problem = self.problem
        eligible = self.eligible
        costs = np.full(eligible.allowed.shape, inf)
        for at, kind in enumerate(problem.vehicle_types):
            if at == self.routed:
                continue
            price = self.prices.vehicles[at]
            length_m = np.minimum(eligible.out_m[at] + eligible.back_m[at], BARRED_M)
            fits = eligible.allowed[at] & (length_m <= kind.range_m)
            fits &= self.demand <= self.satellites["capacity"][:, None] + SLACK
            fits &= self._in_time(at, self.unloaded_min, eligible.back_m[at], self.satellites["closes_min"])
            cost = price.per_driven_m(kind) * length_m + self._handling_cost(at)
            cost += price.per_handling_min * kind.transfer_min - self._handling_cost(self.routed)
            costs[at][fits] = cost[fits] + (0.0 if kind.multi_trip else price.fixed + self.prices.crew_worker)
        return costs.argmin(axis=0), costs.min(axis=0)

    def _handling_cost(self, at: int) -> Floats:
        kind = self.problem.vehicle_types[at]
        minutes = kind.transfer_min_per_unit * self.demand + [kind.visit_min(o, o.demand) for o in self.problem.orders]
        return self.prices.vehicles[at].per_handling_min * minutes

    def _streets(self, by_route: Flags, home_m: Floats, jack_cost: Floats) -> Streets:
        problem = self.problem
        kept = self.orders
        home_m = np.minimum(home_m, BARRED_M)
        nodes = problem.first_order + kept
        between_m = np.minimum(problem.streets[self.vehicle.name].block(nodes, nodes), BARRED_M)
        out_m = np.where(by_route, self.eligible.out_m[self.routed], BARRED_M)
        jack_m = np.take_along_axis(self.eligible.out_m, self.jack_type[None], axis=0)[0]
        nearness_m = np.minimum(out_m, np.where(np.isfinite(jack_cost), jack_m, BARRED_M))
        alone = self.satellites["trip_cost"][:, None] + self.per_m * (
            self.satellites["approach_m"][:, None] + out_m + home_m
        )
        dearest = max(alone[by_route].max(initial=0), jack_cost[np.isfinite(jack_cost)].max(initial=0))
        self.dearest_order = float(dearest + self.satellites["fixed_cost"].max() + 2 * self.water_cost.max()) or 1.0
        # Each order sorts first among its own neighbours, and is left out unless it is the only one.
        neighbours = np.argsort(np.minimum(between_m, between_m.T) - np.eye(len(kept)), axis=1, kind="stable")
        return Streets(
            orders=self._orders(),
            satellites=self.satellites,
            rules=self._rules(),
            between_m=between_m,
            out_m=out_m.take(kept, axis=1),
            home_m=home_m.take(kept, axis=1),
            jack_cost=jack_cost.take(kept, axis=1),
            nearness_m=nearness_m.take(kept, axis=1),
            neighbours=neighbours[:, (1 if len(kept) > 1 else 0) : NEIGHBOURS + 1].copy(),
            water_cost=self.water_cost,
        )

    def _rules(self) -> Table[RulesRow]:
        table = new_table(RulesRow, 1)
        rules = table[0]
        vehicle = self.vehicle
        rules.per_m = self.per_m
        rules.min_per_m = vehicle.min_per_m
        rules.range_m = self.range_m
        rules.load_unit = self.demand.mean()
        rules.handling_min = vehicle.transfer_min
        rules.handling_min_per_unit = vehicle.transfer_min_per_unit
        rules.most_open = self.problem.rules.max_satellites
        rules.most_vessels = sum(vessel.count for vessel in self.problem.vessel_classes)
        return table

    def _orders(self) -> Table[OrderRow]:
        """Leaving an order out costs more than any way to serve it, and the more the larger it is."""
        orders = [self.problem.orders[at] for at in self.orders]
        worth = 3 * self.dearest_order * (1 + 3 * self.demand[self.orders] / self.demand.mean())
        return table_of(
            OrderRow,
            len(orders),
            demand=self.demand[self.orders],
            earliest_min=[order.earliest_min for order in orders],
            latest_min=[order.latest_min for order in orders],
            service_min=[self.vehicle.visit_min(order, order.demand) for order in orders],
            unserved_cost=worth,
        )
