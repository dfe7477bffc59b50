"""The least price of the flows from depots, through satellites, to zones, once it is known which are open."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.prices import Prices
from iwlt_gis.solvers.flow.street import working_day_min, zones_of
from iwlt_gis.solvers.flow.water import shuttles_of

SATELLITES_PER_ZONE = 8  # the cheapest of those that are open
UNSERVED_FACTOR = 20  # a unit that is left costs this many times the dearest zone's best
IDLE_SHARE = 0.5  # of a worker at each satellite, and of a vessel at each depot: they come in whole numbers


class Network(NamedTuple):
    """Positions in the Problem's tuples."""

    satellites: frozenset[int]
    depots: frozenset[int]


class Calibration(NamedTuple):
    """What searches have shown: real prices over the model's, and the share of the limits that can be used."""

    street: float = 1.0
    water: float = 1.0
    room: float = 1.0


@dataclass(frozen=True, eq=False)
class Estimate:
    price: float
    street_price: float
    water_price: float
    left: float  # the volume that trucks take, or nobody
    shares: Floats  # by zone and satellite
    zone_prices: Floats  # what each zone costs at the margin
    supply_prices: Floats  # by satellite, open or not: what a unit would cost on the water

    @property
    def places_price(self) -> float:
        return self.price - self.street_price - self.water_price


class FlowModel:
    def __init__(
        self,
        days: Sequence[Problem],
        prices: Prices,
        calibration: Calibration | None = None,
        tolls: Floats | None = None,
    ) -> None:
        """The days differ only in their orders. ``tolls`` are further prices for each unit, by satellite."""
        self.problem = problem = next(day for day in days if day.orders)
        self.zones = zones = zones_of(days, prices)
        self.total_volume = float(zones.volume.sum())
        # A crew works the zones near it.
        nearest = np.where(zones.out_of_reach < zones.volume[:, None], zones.minutes, np.inf).min(
            axis=1, initial=np.inf
        )
        crew_min_per_unit = 1.3 * float(nearest.sum()) / max(self.total_volume, 1e-9)
        self.shuttles = shuttles_of(problem, prices, crew_min_per_unit)
        self.tolls = np.zeros(len(problem.satellites)) if tolls is None else tolls

        worker = min(one.fixed for one in prices.vehicles) + prices.crew_worker
        self.satellite_prices = np.array(prices.satellites) + IDLE_SHARE * worker
        vessel = min(one.fixed for one in prices.vessels)
        self.depot_prices = np.array([one.fixed for one in prices.depots]) + IDLE_SHARE * vessel
        self.crew_min = np.array([one.max_staff or np.inf for one in problem.satellites]) * working_day_min(problem)

        possible = self.shuttles.price[np.isfinite(self.shuttles.price)]
        dearest = (zones.price.max(axis=1, initial=0) / zones.volume).max(initial=0) + possible.max(initial=0)
        dearest += (self.satellite_prices.max() + self.depot_prices.max()) / zones.volume.min(initial=np.inf)
        self.left_price = np.minimum(zones.by_truck, UNSERVED_FACTOR * (dearest or 1.0) * zones.volume)
        self.calibrate(calibration or Calibration())

    def calibrate(self, calibration: Calibration) -> None:
        zones = self.zones
        self.calibration = calibration
        self.volume = zones.volume[:, None] - zones.out_of_reach  # by zone and satellite
        self.street_price = calibration.street * zones.price
        beyond = zones.out_of_reach * (self.left_price / zones.volume)[:, None]
        self.zone_price = self.street_price + self.tolls * self.volume + beyond
        self._estimates: dict[Network, Estimate] = {}

    def estimate(self, network: Network) -> Estimate:
        if network not in self._estimates:
            self._estimates[network] = self._solved(network)
        return self._estimates[network]

    def _solved(self, network: Network) -> Estimate:
        opened = np.array(sorted(network.satellites), dtype=np.int64)
        depots = np.array(sorted(network.depots), dtype=np.int64)
        water_price = self.calibration.water * self.shuttles.price[:, depots]
        zones = len(self.volume)

        # The columns: a zone's share from a satellite, then a shuttle's volume, then a zone's share that is left.
        supplied = water_price[:, :, opened].min(axis=(0, 1), initial=np.inf)
        ranks = self.zone_price[:, opened] + np.minimum(supplied, 1e12) * self.zones.volume[:, None]
        place = np.argsort(ranks, axis=1, kind="stable")[:, :SATELLITES_PER_ZONE]
        zone = np.repeat(np.arange(zones), place.shape[1])
        place = place.ravel()
        pair = zone, opened[place]
        vessel_class, depot, berth = np.nonzero(np.isfinite(water_price[:, :, opened]))
        shuttle = vessel_class, depots[depot], opened[berth]
        shuttle_price = water_price[vessel_class, depot, opened[berth]]
        by_street = np.arange(len(zone))
        by_water = len(zone) + np.arange(len(berth))
        left = len(zone) + len(berth) + np.arange(zones)
        prices = np.concatenate([self.zone_price[pair], shuttle_price, self.left_price])

        balances = _Rows(len(prices))
        balances.add(np.ones(zones), np.r_[zone, np.arange(zones)], np.r_[by_street, left], np.ones(len(zone) + zones))
        balances.add(
            np.zeros(len(opened)),
            np.r_[place, berth],
            np.r_[by_street, by_water],
            np.r_[self.volume[pair], -np.ones(len(berth))],
        )
        room = self.calibration.room
        satellites = [self.problem.satellites[at] for at in opened]
        counts = np.array([vessel.count for vessel in self.problem.vessel_classes], dtype=float)
        limits = _Rows(len(prices))
        limits.add(room * counts, vessel_class, by_water, self.shuttles.vessel_days[shuttle])
        limits.add(room * self.crew_min[opened], place, by_street, self.zones.minutes[pair])
        limits.add(
            room * np.array([one.berths for one in satellites]), berth, by_water, self.shuttles.berth_days[shuttle]
        )
        limits.add(np.array([one.max_throughput for one in satellites]), place, by_street, self.volume[pair])
        flows, limit_prices, balance_prices = _least(prices, limits, balances, left)

        shares = np.zeros(self.volume.shape)
        shares[pair] = flows[by_street]
        scarcity = -limit_prices[: len(counts), None, None] * self.shuttles.vessel_days[:, depots]
        return Estimate(
            price=float(prices @ flows + self.satellite_prices[opened].sum() + self.depot_prices[depots].sum()),
            street_price=float((shares * self.street_price).sum()),
            water_price=float(shuttle_price @ flows[by_water]),
            left=self.total_volume - float(flows[by_water].sum()),
            shares=shares,
            zone_prices=balance_prices[:zones],
            supply_prices=(water_price + scarcity).min(axis=(0, 1), initial=np.inf),
        )


class _Rows:
    """Constraints, added a block at a time."""

    def __init__(self, columns: int) -> None:
        self.columns = columns
        self.bounds: list[float] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def add(self, bounds: Floats, rows: Ints, columns: Ints, values: Floats) -> None:
        """A row without a limit stays empty, since the solver takes no infinite one."""
        binds = np.isfinite(bounds)
        self._entries.append((len(self.bounds) + rows[binds[rows]], columns[binds[rows]], values[binds[rows]]))
        self.bounds += np.where(binds, bounds, 1.0).tolist()

    def matrix(self) -> coo_array:
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        return coo_array((values, (rows, columns)), shape=(len(self.bounds), self.columns))


def _least(prices: Floats, limits: _Rows, balances: _Rows, left: Ints) -> tuple[Floats, Floats, Floats]:
    """The cheapest flows, and the marginal prices of the limits and of the balances."""
    scale = float(np.median(prices)) or 1.0  # folded tiers give prices of 1e12, on which HiGHS gives up
    found = linprog(
        prices / scale, limits.matrix(), limits.bounds, balances.matrix(), balances.bounds, method="highs-ds"
    )
    if found.success:
        return found.x, scale * found.ineqlin.marginals, scale * found.eqlin.marginals
    # The model only advises. A network that it cannot price serves nobody, and so is never advised.
    flows = np.zeros(len(prices))
    flows[left] = 1.0
    return flows, np.zeros(len(limits.bounds)), np.resize(prices[left], len(balances.bounds))
