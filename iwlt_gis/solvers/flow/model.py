"""The least price of the flows from depots, through satellites, to zones, once it is known which are open."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from iwlt_gis.core import highs
from iwlt_gis.model.distances import Flags, Floats, Ints
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.prices import Prices
from iwlt_gis.solvers.flow.street import working_day_min, zones_of
from iwlt_gis.solvers.flow.water import shuttles_of

SATELLITES_PER_ZONE = 6  # the cheapest of those that are open
ZONES_PER_SATELLITE = 15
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
    shipped: Floats  # the volume by class and satellite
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
        crew_min_per_unit = float(nearest.sum()) / max(self.total_volume, 1e-9)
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
        per_unit = self.zone_price[:, opened] / self.zones.volume[:, None] + np.minimum(supplied, 1e12)
        zone, place = np.nonzero(_is_likely(per_unit))
        pair = zone, opened[place]
        vessel_class, depot, berth = np.nonzero(np.isfinite(water_price[:, :, opened]))
        shuttle = vessel_class, depots[depot], opened[berth]
        shuttle_price = water_price[vessel_class, depot, opened[berth]]
        by_street = np.arange(len(zone))
        by_water = len(zone) + np.arange(len(berth))
        left = len(zone) + len(berth) + np.arange(zones)
        prices = np.concatenate([self.zone_price[pair], shuttle_price, self.left_price])

        rows = _Rows()
        zone_rows = rows.add(
            np.ones(zones),
            np.r_[zone, np.arange(zones)],
            np.r_[by_street, left],
            np.ones(len(zone) + zones),
            is_exact=True,
        )
        rows.add(
            np.zeros(len(opened)),
            np.r_[place, berth],
            np.r_[by_street, by_water],
            np.r_[self.volume[pair], -np.ones(len(berth))],
            is_exact=True,
        )
        room = self.calibration.room
        satellites = [self.problem.satellites[at] for at in opened]
        counts = np.array([vessel.count for vessel in self.problem.vessel_classes], dtype=float)
        berths = np.array([one.berths for one in satellites])
        class_rows = rows.add(room * counts, vessel_class, by_water, self.shuttles.vessel_days[shuttle])
        rows.add(
            room * self.crew_min[opened],
            np.r_[place, berth],
            np.r_[by_street, by_water],
            np.r_[self.zones.minutes[pair], self.shuttles.lost_crew_min[shuttle]],
        )
        rows.add(room * berths, berth, by_water, self.shuttles.berth_days[shuttle])
        rows.add(np.array([one.max_throughput for one in satellites]), place, by_street, self.volume[pair])
        flows, row_prices = _least(prices, rows, left)

        shares = np.zeros(self.volume.shape)
        shares[pair] = flows[by_street]
        shipped = np.zeros((len(counts), len(self.problem.satellites)))
        np.add.at(shipped, (vessel_class, opened[berth]), flows[by_water])
        scarcity = -row_prices[class_rows, None, None] * self.shuttles.vessel_days[:, depots]
        return Estimate(
            price=float(prices @ flows + self.satellite_prices[opened].sum() + self.depot_prices[depots].sum()),
            street_price=float((shares * self.street_price).sum()),
            water_price=float(shuttle_price @ flows[by_water]),
            left=self.total_volume - float(flows[by_water].sum()),
            shares=shares,
            shipped=shipped,
            zone_prices=row_prices[zone_rows],
            supply_prices=(water_price + scarcity).min(axis=(0, 1), initial=np.inf),
        )


def _is_likely(per_unit: Floats) -> Flags:
    """The pairs of a zone and a satellite that are worth a column. A dear satellite keeps some, for a full city."""
    extra = per_unit - per_unit.min(axis=1, keepdims=True)
    by_zone = extra.argsort(axis=1, kind="stable").argsort(axis=1)
    by_satellite = extra.argsort(axis=0, kind="stable").argsort(axis=0)
    return np.asarray((by_zone < SATELLITES_PER_ZONE) | (by_satellite < ZONES_PER_SATELLITE))


class _Rows:
    """Constraints, added a block at a time."""

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def add(self, bounds: Floats, rows: Ints, columns: Ints, values: Floats, *, is_exact: bool = False) -> slice:
        """Gives the block's rows."""
        first = len(self.upper)
        self._entries.append((first + rows, columns, values))
        self.lower += np.where(is_exact, bounds, -np.inf).tolist()
        self.upper += bounds.tolist()
        return slice(first, len(self.upper))

    def add_to(self, model: highspy.Highs) -> None:
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = csr_array((values, (rows, columns)), shape=(len(self.upper), model.getNumCol()))
        bounds = np.array(self.lower), np.array(self.upper)
        model.addRows(len(self.upper), *bounds, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)


def _least(prices: Floats, rows: _Rows, left: Ints) -> tuple[Floats, Floats]:
    """The cheapest flows, and the marginal price of each row. The zones' rows come first."""
    scale = float(np.median(prices)) or 1.0  # folded tiers give prices of 1e12, on which HiGHS gives up
    count = len(prices)
    model = highs.new_model()
    highs.set_options(model, presolve="off")  # it takes longer than solving so small a model
    model.addVars(count, np.zeros(count), np.full(count, np.inf))
    model.changeColsCost(count, np.arange(count), prices / scale)
    rows.add_to(model)
    highs.run(model)
    if highs.is_optimal(model):
        solution = model.getSolution()
        return np.array(solution.col_value), scale * np.array(solution.row_dual)
    # The model only advises. A network that it cannot price serves nobody, and so is never advised.
    flows = np.zeros(count)
    flows[left] = 1.0
    return flows, np.pad(prices[left], (0, len(rows.upper) - len(left)))
