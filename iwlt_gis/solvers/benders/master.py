"""The master: the street model, solved again and again with what the subproblems have shown."""

from collections import Counter

from pulp import LpAffineExpression, LpConstraint

from iwlt_gis.solvers.benders.subproblem import is_impossible, solve_subproblem
from iwlt_gis.solvers.lp import solve_model
from iwlt_gis.solvers.two_index.collection import DIRECT
from iwlt_gis.solvers.two_index.cuts import tighten
from iwlt_gis.solvers.two_index.record import PROOF_TOLERANCE, Record
from iwlt_gis.solvers.two_index.solution import Route, Solution
from iwlt_gis.solvers.two_index.street_model import StreetModel

FIRST_EFFORT_S = 2.0  # on a subproblem; doubled each time that the master returns to it
FIRST_PATIENCE_S = 5.0  # with a master that rests on a solution already cut off; doubled each round
NODES_PER_ROUND = 5_000  # where there is no clock


class Master:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.street = StreetModel(record)
        tighten(self.street)
        # What the true cost exceeds the master's estimate by: only the optimality cuts lift it.
        self.surplus = self.street.real()
        self.street.lp.setObjective(self.street.cost + self.surplus)
        self.tries: Counter[frozenset[Route]] = Counter()
        self.settled: set[frozenset[Route]] = set()
        self.cuts: list[LpConstraint] = []
        self.is_misled = False  # its best solution costs more than it thinks

    def run(self) -> None:
        record = self.record
        patience_s = FIRST_PATIENCE_S
        self._check(record.solution.routes)
        while not (record.is_proven or record.budget.is_spent(record.iterations)):
            self.street.require(*self.cuts)
            self.cuts = []
            self.is_misled = False
            is_solved = self._round(patience_s)
            record.iterations += 1
            record.report()
            if is_solved and not self.cuts:
                return
            patience_s *= 1 if is_solved else 2

    def _round(self, patience_s: float) -> bool:
        record = self.record
        budget = self.record.budget
        gives_up_s = budget.elapsed_s + patience_s
        outcome = solve_model(
            self.street.lp,
            seconds=budget.seconds_left,
            nodes=None if budget.has_clock else NODES_PER_ROUND,
            start=self.street.start(record.solution),
            seed=budget.limits.seed + record.iterations,
            on_solution=self._meet,
            on_bound=record.report_bound,
            until=lambda: budget.has_clock and self.is_misled and budget.elapsed_s > gives_up_s,
        )
        record.take_bound(outcome)
        return outcome.is_proven

    def _meet(self, estimate: float) -> None:
        if estimate < self.record.cost - PROOF_TOLERANCE / 2:
            self._check(self.street.solution().routes)
        self.is_misled = estimate < self.record.cost - PROOF_TOLERANCE

    def _check(self, routes: list[Route]) -> None:
        """Solve the subproblem of these routes, and note the cut for the next round."""
        record = self.record
        key = frozenset(routes)
        if not routes or key in self.settled:
            return
        effort_s = FIRST_EFFORT_S * 2 ** self.tries[key]
        self.tries[key] += 1
        answer = solve_subproblem(record, routes, effort_s, below=record.cost + 1)
        if answer.is_final:
            self.settled.add(key)
        if answer.bound > record.cost and (culprits := self._impossible_part(routes)):
            self.cuts.append(self._changes(culprits) >= 1)
        else:
            self.cuts.append(self._optimality_cut(routes, max(answer.bound, self._floor)))

    @property
    def _floor(self) -> float:
        """No plan costs less."""
        return max(self.record.bound, sum(min(cost, 0.0) for cost in self.record.city.service_cost))

    def _optimality_cut(self, routes: list[Route], bound: float) -> LpConstraint:
        """With just these routes a plan costs at least ``bound``; with any change the cut says nothing new."""
        changes = self._changes(routes)
        for at in Solution(routes).unserved(self.record.city):
            changes += 1 - self.street.skips[at]
        return self.street.cost + self.surplus >= bound - (bound - self._floor) * changes

    def _impossible_part(self, routes: list[Route]) -> list[Route]:
        """As few of the routes as cannot be in one plan; none if they all can."""
        if not is_impossible(self.record, routes, FIRST_EFFORT_S):
            return []
        for route in list(routes):
            rest = [other for other in routes if other != route]
            if rest and is_impossible(self.record, rest, FIRST_EFFORT_S / len(routes)):
                routes = rest
        return routes

    def _changes(self, routes: list[Route]) -> LpAffineExpression:
        """How many of the routes' arcs a solution lacks, or has with a transfer added or dropped."""
        satellites = dict.fromkeys((trip[-1] for route in routes for trip in route.trips), 0)
        steps = list(Solution(routes, satellites=satellites).steps())
        same = (
            m
            for a, b, satellite in steps
            for m in self.street.between[a, b]
            if (m.satellite == DIRECT) == (satellite == DIRECT)
        )
        return len(steps) - self.street.total(same)
