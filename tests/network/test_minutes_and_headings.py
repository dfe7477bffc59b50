"""Routes on random grids, against a search that tries every move at every minute with every heading.

Canals are 200 m long and the boat sails 100 m a minute. Half way along each lies a quay, a bridge or nothing. The water
rises or falls 1 cm a minute, so everything happens on a whole minute.
"""

import itertools
from collections import defaultdict
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.network.analysis.changes import lifted_limits, new_turning_places
from iwlt_gis.network.analysis.hours_won import hours_won
from iwlt_gis.network.analysis.year import Year
from iwlt_gis.network.canals.departures import Departures
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.routes import ROUTE_END, Routes
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.places import water_places
from tests.network.maps import BOAT, NO_MARGINS, bridge, levels, line, reach, routes, spot, town

SEEDS = range(12)
LAST_MINUTE = 1200


class Grid:
    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.reverse_m = int(random.choice([0, 100]))
        self.level_m = 0.6 * random.integers(0, 2, 49)
        self.canals = {}  # by the point half way
        self.bridges = {}
        self.quays = []
        for a, b in nx.grid_2d_graph(4, 3).edges:
            middle = (a[0] + b[0], a[1] + b[1])
            if random.random() < 0.2 and a != (0, 0):
                continue
            ends = [(2 * a[0], 2 * a[1]), (2 * b[0], 2 * b[1])]
            width_m = random.choice([6, 6, 6, 12, 12, 12, 12, 30])
            self.canals[middle] = {"ends": ends, "width_m": width_m, "oneway": random.choice([0] * 7 + [1])}
            if (draw := random.random()) < 0.35:
                opens = random.integers(420, 600)
                self.bridges[middle] = {
                    "kind": str(random.choice(["fixed_bridge", "movable_bridge"])),
                    "clearance_m": 1.9 + random.integers(5, 55) / 100,
                    "delay_min": random.integers(1, 9),
                    "open": (opens, opens + random.integers(10, 200)) if random.random() < 0.6 else (0, 1440),
                }
            elif draw < 0.75:
                self.quays.append(middle)

    def study(self, *, bridges=True, level_m=None):
        def hours(span):
            return "-".join(f"{minute // 60:02d}:{minute % 60:02d}" for minute in span)

        return town(
            waterways=[
                line(f"W{at}", *np.multiply(one["ends"], 100), width_m=one["width_m"], oneway=one["oneway"])
                for at, one in self.canals.items()
            ],
            structures=[
                bridge(f"B{at}", *np.multiply(at, 100), hours=hours(one["open"]), **{k: one[k] for k in list(one)[:3]})
                for at, one in self.bridges.items()
                if bridges
            ],
            satellites=[spot(f"Q{at}", *np.multiply(at, 100)) for at in self.quays],
            water_levels=levels(*(self.level_m if level_m is None else level_m)),
        )

    @property
    def turning(self):
        return {"rule": "where-it-fits", "reverse_m": self.reverse_m}

    def steps(self, point):
        for middle, canal in self.canals.items():
            first, last = canal["ends"]
            ways = [(first, middle), (middle, last)] + ([] if canal["oneway"] else [(last, middle), (middle, first)])
            yield from (after for before, after in ways if before == point)

    def has_room(self, point):
        widths_m = [one["width_m"] for middle, one in self.canals.items() if point in (middle, *one["ends"])]
        # The boat gets round a corner between two canals of 12 m, or between one of 6 m and one of 30 m.
        return point == (0, 0) or max(widths_m) >= 20 or sum(width_m >= 12 for width_m in widths_m) >= 3

    def past_bridge(self, point, minute):
        """Each minute at which a vessel that starts through now can be past."""
        one = self.bridges[point]
        fits = one["clearance_m"] - np.interp(minute, 60 * np.arange(49), self.level_m) >= 1.9 - 1e-9
        delay_min = one["delay_min"]
        in_hours = one["open"][0] <= minute and minute + delay_min <= one["open"][1]
        if one["kind"] == "movable_bridge":
            return [minute] * bool(fits) + [minute + delay_min] * bool(in_hours)
        ends = [
            minute,
            minute + delay_min,
            *(hour for hour in range(0, 2880, 60) if minute < hour < minute + delay_min),
        ]
        stays = one["clearance_m"] - np.interp(ends, 60 * np.arange(49), self.level_m).max() >= 1.9 - 1e-9
        return [minute + delay_min] * bool(in_hours and stays)

    def earliest(self, start, came_from, depart, *, bridges=True):
        """By point and the point that the vessel came from. A state also says if it is past that point's bridge."""
        steps = {point: list(self.steps(point)) for point in itertools.product(range(7), range(5))}
        arrivals = {}
        due = defaultdict(set, {depart: {(start, came_from, True)}})
        there = set()
        for minute in range(depart, LAST_MINUTE if bridges else depart + 99):
            there |= due.pop(minute, set())
            for point, behind, is_past in list(there):
                if not is_past:
                    for end in self.past_bridge(point, minute):
                        (there if end == minute else due[end]).add((point, behind, True))
            for point, behind, is_past in there:
                arrivals.setdefault((point, behind), minute)
                for after in steps[point]:
                    if after == behind:
                        may = self.has_room(point) or (self.reverse_m >= 100 and self.has_room(behind))
                    else:
                        may = is_past
                    if may and (after, point) not in arrivals:
                        due[minute + 1].add((after, point, not (bridges and after in self.bridges)))
            there = {state for state in there if not state[2]}  # only at a bridge does waiting gain anything
        return arrivals


def departures(grid, minute, **settings):
    """Between points at which the vessel may lie either way round."""
    study = grid.study()
    places = water_places(study).replace({"kind": {"satellite": ROUTE_END}})
    network = WaterNetwork(study, Scenario(margins=NO_MARGINS, tide=True, turning=grid.turning, **settings), places)
    rows = np.arange(len(places))
    return Departures(network, network.passage("boat", VesselSettings(**BOAT)), minute).between(rows, rows)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_earliest_arrival_is_that_of_trying_everything(seed):
    grid = Grid(seed)
    depart = 400 + 17 * seed
    points = [(0, 0), *grid.quays]
    found_min = depart + departures(grid, depart)[1]
    for origin, row in zip(points[:3], found_min, strict=False):
        arrivals = grid.earliest(origin, None, depart)
        due = [min((when for (at, _), when in arrivals.items() if at == point), default=np.inf) for point in points]
        np.testing.assert_allclose(np.where(row < LAST_MINUTE - 0.5, row, np.inf), due, atol=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_round_trip_is_the_best_over_both_headings(seed):
    grid = Grid(seed)
    out = grid.earliest((0, 0), None, 0, bridges=False)
    due_m = []
    for quay in grid.quays:
        back = [grid.earliest(quay, behind, when, bridges=False) for (at, behind), when in out.items() if at == quay]
        due_m.append(100 * min((when for one in back for (at, _), when in one.items() if at == (0, 0)), default=np.inf))
    found = routes(grid.study(bridges=False), turning=grid.turning)
    np.testing.assert_allclose(found.round_trips_m(found.network.satellites)[0], due_m)
    assert Reach(found.network, found.passage).satellites.tolist() == np.isfinite(due_m).tolist()
    assert all(blocker.text for blocker in found.blockers(*np.nonzero(np.isinf(found.length_m))))


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_leaving_later_never_arrives_sooner_or_as_soon_by_a_shorter_way(seed):
    voyages = []
    for minute in np.linspace(400, 700, 6):
        _, duration_min, _, wait_min, _ = departures(Grid(seed), minute)
        voyages.append((minute + duration_min, duration_min - np.nan_to_num(wait_min)))
    for (arrival_min, under_way_min), (later_min, later_under_way_min) in itertools.pairwise(voyages):
        assert (later_min >= arrival_min - 1e-6).all()
        assert (later_under_way_min >= under_way_min - 1e-6)[later_min <= arrival_min + 1e-8].all()


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_constant_series_gives_the_matrix_of_still_water(seed):
    grid = Grid(seed)
    for one in grid.bridges.values():
        one["open"] = (0, 1440)
    still = routes(grid.study(), by="time", water_level_m=0.3)
    tidal = routes(grid.study(level_m=[0.3] * 12), by="time", tide=True)
    rows = np.arange(len(tidal.network.places))
    np.testing.assert_array_equal(tidal.length_m, still.length_m)
    np.testing.assert_allclose(Departures(tidal.network, tidal.passage, 500).between(rows, rows)[1], still.duration_min)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_hours_won_are_those_of_making_each_change(seed):
    grid = Grid(seed)
    found = reach(grid.study(), turning=grid.turning if seed % 3 else {})
    year = Year(found, found.network.limits.levels)
    changes = [*lifted_limits(year.at_worst), *new_turning_places(found)]
    gained = [[(change.made_to(one).satellites & ~one.satellites).sum() for change in changes] for one in year.reaches]
    np.testing.assert_allclose(hours_won(year, changes)[1], 8760 * year.share @ np.array(gained))


def test_the_grids_put_the_rules_to_the_test():
    waits = detours = dead_ends = 0
    for seed in SEEDS[:6]:
        grid = Grid(seed)
        wait_min = departures(grid, 400 + 17 * seed)[3]
        waits += (wait_min[np.isfinite(wait_min)] > 0).sum()
        turning = routes(grid.study(bridges=False), turning=grid.turning)
        anywhere = replace(turning.passage, scenario=Scenario(margins=NO_MARGINS))
        spinning_m = Routes(turning.network, anywhere).length_m
        detours += (np.isfinite(turning.length_m) & (turning.length_m > spinning_m + 1)).sum()
        dead_ends += (np.isinf(turning.length_m) & np.isfinite(spinning_m)).sum()
    assert min(waits, detours, dead_ends) > 0
