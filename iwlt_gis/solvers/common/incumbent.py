"""The best plan that a method has met so far."""

from iwlt_gis.model.kpis import kpis, score
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.schedule import Schedule
from iwlt_gis.solvers.common.write_out import write_out
from iwlt_gis.solvers.limits import Budget

REPORT_EVERY_S = 1.0


class Incumbent:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem = problem
        self.budget = budget
        self.schedule = Schedule()
        self.seconds_to_best = 0.0
        self._reported_s = -REPORT_EVERY_S
        empty = write_out(problem, self.schedule)
        self.score = score(problem, empty)
        self.kpis = kpis(problem, empty)

    def offer(self, schedule: Schedule) -> bool:
        plan = write_out(self.problem, schedule)
        if (offered := score(self.problem, plan)) >= self.score:
            return False
        self.schedule = schedule
        self.score = offered
        self.kpis = kpis(self.problem, plan)
        self.seconds_to_best = self.budget.elapsed_s
        return True

    def report(self, iterations: int = 0) -> None:
        self.budget.report(self.kpis, iterations)
        self._reported_s = self.budget.elapsed_s

    def report_if_due(self, iterations: int) -> None:
        if self.budget.elapsed_s > self._reported_s + REPORT_EVERY_S:
            self.report(iterations)

    def plan(self, **method_figures: float) -> Plan:
        return write_out(self.problem, self.schedule, {"seconds_to_best": self.seconds_to_best, **method_figures})
