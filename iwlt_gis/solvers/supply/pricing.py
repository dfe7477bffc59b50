"""The pricing problem: shortest paths through the lots, with load, time and range as resources, by labelling."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.solvers.common.jit import entry, inlined, kernel
from iwlt_gis.solvers.common.records import Long, Record, Table, new_table

SLACK = 1e-7
LABELS_PER_SLOT = 30


class LotRow(Record):
    """Sorted by satellite. Satellites count among those that have lots, and the depot comes after them."""

    satellite: int
    copies: int  # of this lot, that are still to be carried
    size: float
    due_min: float
    cost: float


class BerthRow(Record):
    opens_min: float
    closes_min: float
    laying_min: float
    transfer_min: float


class Label(Record):
    """A path from the depot that ends with some copies of a lot."""

    lot: int
    copies: int
    parent: int
    visited: Long  # a bit for each satellite
    is_alive: int  # 0 once another label has taken its slot
    cost: float
    load: float
    length_m: float
    clock_min: float
    due_min: float  # when the present call must end
    rank: float  # its cost, and the worth of the room that it has used
    total: float  # its reduced cost on sailing home


class Graph(NamedTuple):
    """One class from one depot. Costs are reduced by the master's duals."""

    lots: Table[LotRow]
    satellites: Table[BerthRow]
    cost: Floats
    length_m: Floats
    minutes: Floats
    capacity: float
    range_m: float
    leaves_min: float
    home_by_min: float
    min_per_unit: float
    worth_per_unit: float  # what room aboard is likely to earn


def labelled(graph: Graph, width: int) -> Table[Label]:
    """All paths worth keeping, ``width`` at most for each lot. ``total`` is the reduced cost on sailing home."""
    count = len(graph.lots)
    labels = new_table(Label, LABELS_PER_SLOT * width * count + 2)
    labels["lot"][0] = -1
    labels["is_alive"][0] = 1
    labels["total"][0] = np.inf
    labels["clock_min"][0] = graph.leaves_min
    return labels[: _extend(graph, labels, np.zeros((count, width), dtype=np.int64), np.full(count, np.inf))]


def compile_pricing() -> None:
    matrix = np.zeros((1, 1))
    labelled(
        Graph(new_table(LotRow, 0), new_table(BerthRow, 0), matrix, matrix, matrix, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 1
    )


@entry
def _extend(graph: Graph, labels: Table[Label], slots: Ints, cutoff: Floats) -> int:
    """Extend each label in turn by each lot. ``cutoff`` is the rank that a label must beat to get a slot."""
    lots = graph.lots
    depot = len(graph.satellites)
    done = 0
    used = 1
    while done < used:
        old = labels[done]
        done += 1
        here = lots[old.lot].satellite if old.lot >= 0 else depot
        for at in range(len(lots) * old.is_alive):
            lot = lots[at]
            there = lot.satellite
            satellite = graph.satellites[lot.satellite]
            cost = old.cost
            length_m = old.length_m
            clock_min = old.clock_min
            due_min = old.due_min
            bit = 1 << there % 63  # satellites beyond so many share bits, which only rules out some paths
            is_passed = at <= old.lot if there == here else old.visited & bit != 0
            if is_passed or graph.minutes[here, there] == np.inf:
                continue
            if there != here:
                cost += graph.cost[here, there]
                length_m += graph.length_m[here, there]
                start_min = max(clock_min + graph.minutes[here, there], satellite.opens_min)
                clock_min = start_min + satellite.transfer_min
                due_min = min(satellite.closes_min, start_min + satellite.laying_min)
            due_min = min(due_min, lot.due_min)
            load = old.load
            for copies in range(1, 1 + (lot.copies if lot.cost < 0 else min(lot.copies, 1))):
                cost += lot.cost
                load += lot.size
                clock_min += graph.min_per_unit * lot.size
                if load > graph.capacity + SLACK or clock_min > due_min + SLACK / 2 or length_m > graph.range_m:
                    break
                rank = cost + graph.worth_per_unit * load
                if rank >= cutoff[at] or used == len(labels):
                    continue
                new = labels[used]
                new.lot = at
                new.copies = copies
                new.parent = done - 1
                new.visited = old.visited | bit
                new.cost = cost
                new.load = load
                new.length_m = length_m
                new.rank = rank
                new.clock_min = clock_min
                new.due_min = due_min
                in_range = length_m + graph.length_m[there, depot] <= graph.range_m
                in_time = clock_min + graph.minutes[there, depot] <= graph.home_by_min
                new.total = cost + graph.cost[there, depot] if in_range and in_time else np.inf
                used += _keep(labels, used, slots, cutoff)
    return used


@kernel
def _keep(labels: Table[Label], index: int, slots: Ints, cutoff: Floats) -> int:
    """Give the label a slot at its lot, unless another there dominates it."""
    new = labels[index]
    worst = 0
    worst_rank = -np.inf
    for slot in range(slots.shape[1]):
        held = slots[new.lot, slot]
        if held and _dominates(labels[held], new):
            return 0
        rank = labels[held].rank if held and not _dominates(new, labels[held]) else np.inf
        if rank > worst_rank:
            worst = slot
            worst_rank = rank
    labels[slots[new.lot, worst]].is_alive = slots[new.lot, worst] == 0
    slots[new.lot, worst] = index
    new.is_alive = 1
    cutoff[new.lot] = -np.inf
    for slot in range(slots.shape[1]):
        held = slots[new.lot, slot]
        cutoff[new.lot] = max(cutoff[new.lot], labels[held].rank if held else np.inf)
    return 1


@inlined
def _dominates(one: Label, other: Label) -> bool:
    return (
        one.cost <= other.cost + 1e-12
        and one.load <= other.load
        and one.length_m <= other.length_m
        and one.clock_min <= other.clock_min
        and one.due_min >= other.due_min
        and one.visited & ~other.visited == 0
    )
