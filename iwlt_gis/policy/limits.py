"""What a command may ask of a method. A slip in an option must end in a message, and not fill the memory."""

from math import isfinite

from iwlt_gis.core.errors import InputError
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.limits import Limits, available_cores, make_limits
from iwlt_gis.solvers.methods import solve_problem

SECONDS_EACH = 5.0
MAX_WORKERS = 256
MAX_LOADS = 100_000


def checked_limits(seconds: float | None, iterations: int | None, seed: int, workers: int | None) -> Limits:
    """More workers than cores are allowed, to repeat the plan of a larger machine."""
    if workers is not None and workers > (most := max(MAX_WORKERS, available_cores())):
        raise InputError(f"workers is {workers:,}; the limit is {most}.", "Leave it out, to use every core.")
    return make_limits(seconds, iterations, seed, workers)


def limits_for_each(seconds: float | None, iterations: int | None, seed: int, workers: int | None) -> Limits:
    """For a command that makes many plans."""
    seconds = SECONDS_EACH if seconds is None and iterations is None else seconds
    return checked_limits(seconds, iterations, seed, workers)


def plan_day(problem: Problem, method: str, limits: Limits) -> Plan:
    """Solve it, unless its orders would split into more visits than a method can hold."""
    remedy = "Check demand.scale, and that orders and capacities are in the same unit."
    if not isfinite(problem.total_demand):
        raise InputError("The orders are too large to add up.", remedy)
    for vehicle in problem.vehicle_types if problem.rules.split_orders else ():
        loads = sum(order.demand // vehicle.capacity for order in problem.orders)
        if loads > MAX_LOADS:
            cause = f'The orders are {loads:.3g} full loads of vehicle "{vehicle.name}"; the limit is {MAX_LOADS:,}.'
            raise InputError(cause, remedy)
    return solve_problem(problem, method, limits)
