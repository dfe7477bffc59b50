"""A PuLP model on HiGHS.

PuLP's own link to HiGHS cannot be interrupted, and before PuLP 4 takes no start and gives no bound. So the model's
rows are handed to highspy here.
"""

import queue
import threading
import time
from collections.abc import Callable
from math import inf
from typing import Any

import highspy
import numpy as np
import pulp

from iwlt_gis.core import events, highs
from iwlt_gis.solvers.lp.outcome import Outcome, Start

POLL_S = 0.1
GRACE_S = 1.5  # HiGHS is deaf in presolve and in long linear programs; after this it is left to end by itself


class HighsRun:
    """HiGHS works in a thread of its own, so that the caller can report, and heed Ctrl+C."""

    def __init__(self, model: pulp.LpProblem, relaxed: bool, until: Callable[[], bool] | None) -> None:
        self.until = until
        self.variables = model.variables()
        self.rows = model.constraints()
        self.columns = {variable.name: at for at, variable in enumerate(self.variables)}
        self.integers = [] if relaxed else [at for at, v in enumerate(self.variables) if v.cat == pulp.LpInteger]
        self.constant = 0.0 if model.objective is None else model.objective.constant
        self.highs = highs.new_model()
        self._load(model)
        self.found: queue.SimpleQueue[tuple[float, Any] | None] = queue.SimpleQueue()  # None: HiGHS has ended
        self.must_stop = False
        self.has_true_bounds = True
        self.objective = inf
        self.bound = -inf

    def _load(self, model: pulp.LpProblem) -> None:
        def limits(values: list[float | None], unlimited: float) -> Any:
            return np.array([unlimited if value is None else value for value in values], dtype=float)

        costs = np.zeros(len(self.variables))
        for variable, cost in () if model.objective is None else model.objective.items():
            costs[self.columns[variable.name]] = cost
        lower = [v.lowBound for v in self.variables]
        upper = [v.upBound for v in self.variables]
        self.highs.addCols(len(costs), costs, limits(lower, -inf), limits(upper, inf), 0, [], [], [])
        self.highs.changeObjectiveOffset(self.constant)
        highs.make_integer(self.highs, self.integers)
        starts = list[int]()
        columns = list[int]()
        factors = list[float]()
        for row in self.rows:
            starts.append(len(columns))
            for variable, factor in row.items():
                columns.append(self.columns[variable.name])
                factors.append(factor)
        lower = [row.getLb() for row in self.rows]
        upper = [row.getUb() for row in self.rows]
        entries = np.array(starts, dtype=np.int32), np.array(columns, dtype=np.int32), np.array(factors, dtype=float)
        status = self.highs.addRows(len(starts), limits(lower, -inf), limits(upper, inf), len(columns), *entries)
        if status == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS refuses model {model.name}: a factor is infinite or too large.")

    def solve(
        self,
        start: Start,
        deadline: float,
        on_solution: Callable[[float], None] | None,
        on_bound: Callable[[float], None] | None,
    ) -> Outcome:
        if known := {self.columns[v.name]: value for v, value in start.items() if v.name in self.columns}:
            self.highs.setSolution(len(known), np.array(list(known), np.int32), np.array(list(known.values()), float))
            # HiGHS completes a partial start in a search of its own, whose bounds hold only for that start.
            self.has_true_bounds = all(column in known for column in self.integers)
        self.highs.cbMipInterrupt.subscribe(self._heed)
        self.highs.cbMipImprovingSolution.subscribe(self._keep)
        threading.Thread(target=self._work, daemon=True).start()
        try:
            has_ended = self._watch(deadline, on_solution, on_bound)
        finally:
            self.must_stop = True
        return self._outcome(on_solution) if has_ended else Outcome(self.objective, min(self.bound, self.objective))

    def _work(self) -> None:
        try:
            highs.run(self.highs)
        finally:
            self.found.put(None)

    def _heed(self, event: Any) -> None:
        if self.has_true_bounds:
            self.bound = max(self.bound, event.data_out.mip_dual_bound)
        if self.must_stop:
            event.interrupt()

    def _keep(self, event: Any) -> None:
        self.found.put((event.data_out.objective_function_value, np.array(event.data_out.mip_solution)))

    def _watch(
        self, deadline: float, on_solution: Callable[[float], None] | None, on_bound: Callable[[float], None] | None
    ) -> bool:
        reported = time.monotonic()
        while (now := time.monotonic()) < deadline + GRACE_S:
            if not self.must_stop and (events.stop_requested() or (self.until and self.until())):
                self.must_stop = True
                deadline = now
            if on_bound and now > reported + 1:
                on_bound(self.bound)
                reported = now
            try:
                found = self.found.get(timeout=POLL_S)
            except queue.Empty:
                continue
            if found is None:
                return True
            self._take(*found, on_solution)
        return False

    def _take(self, objective: float, values: Any, on_solution: Callable[[float], None] | None) -> None:
        for variable, value in zip(self.variables, values, strict=True):
            variable.varValue = float(value)
        is_better = objective < self.objective - 1e-9
        self.objective = objective
        if on_solution and is_better:
            on_solution(objective)

    def _outcome(self, on_solution: Callable[[float], None] | None) -> Outcome:
        status = self.highs.getModelStatus()
        statuses = highspy.HighsModelStatus
        info = self.highs.getInfo()
        if status == statuses.kModelEmpty and all(row.valid() for row in self.rows):
            return Outcome(self.constant, self.constant, is_proven=True)
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible, statuses.kModelEmpty):
            return Outcome(bound=inf, is_proven=True)
        solution = self.highs.getSolution()
        is_proven = status == statuses.kOptimal
        if highs.has_solution(self.highs):
            self._take(info.objective_function_value, solution.col_value, on_solution)
        if self.integers:
            return Outcome(self.objective, min(info.mip_dual_bound, self.objective), is_proven)
        return Outcome(self.objective, self.objective if is_proven else -inf, is_proven)
