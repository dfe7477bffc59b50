"""The best plan and the best bound of a run, and the reports on them."""

from math import inf

from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.incumbent import Incumbent
from iwlt_gis.solvers.limits import Budget
from iwlt_gis.solvers.lp import Outcome
from iwlt_gis.solvers.two_index.collection import Collection
from iwlt_gis.solvers.two_index.solution import Solution, schedule_of

PROOF_TOLERANCE = 1e-4


class OutOfTimeError(Exception):
    """The run must end before its model is built."""


class Record:
    """``cost`` and ``bound`` are the model's: they lack the objective's constants, and hold the penalties."""

    def __init__(self, problem: Problem, city: Collection, budget: Budget) -> None:
        self.problem = problem
        self.city = city
        self.budget = budget
        self.solution = Solution()
        self.incumbent = Incumbent(problem, budget)
        self.iterations = 0
        self.cost = self.solution.cost(city)
        self.bound = -inf if city.orders else 0.0

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cost - PROOF_TOLERANCE

    @property
    def serves_all(self) -> bool:
        return not self.solution.unserved(self.city)

    def offer(self, solution: Solution | None) -> None:
        if solution is None or len(solution.routes) > self.city.street.count:
            return
        if (cost := solution.cost(self.city)) > self.cost - 1e-7:
            return
        if schedule := schedule_of(self.problem, self.city, solution):
            self.solution = solution
            self.cost = cost
            self.incumbent.offer(schedule)
            self.report()

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def report_bound(self, bound: float) -> None:
        self.raise_bound(bound)
        self.report()

    def take_bound(self, outcome: Outcome) -> None:
        # The best plan is a solution, so a model that has none has lost it to the solver's tolerances.
        if outcome.bound < inf:
            self.raise_bound(outcome.bound)

    def report(self) -> None:
        self.incumbent.report(self.iterations)

    def heed_limits(self) -> None:
        if self.budget.is_spent():
            raise OutOfTimeError

    def result(self) -> Plan:
        """Its ``bound`` holds for the objective's one tier, in any plan that serves as much."""
        objective = self.incumbent.score[1]
        unproven = 0.0 if self.is_proven else min(self.cost - self.bound, objective)
        return self.incumbent.plan(bound=objective - unproven, gap=unproven / objective if objective else 0.0)
