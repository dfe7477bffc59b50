"""``iwlt solve``: plan a benchmark instance, which has no map."""

import json

from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output, staged
from iwlt_gis.model.benchmark import load_instance, problem_of
from iwlt_gis.model.benchmark_solution import solution_of
from iwlt_gis.solvers.limits import make_limits
from iwlt_gis.solvers.methods import require_method, solve_problem
from iwlt_gis.solvers.sizes import refuse_at_once


def solve(
    instance: PathLike,
    output: PathLike,
    *,
    method: str = "search",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Result:
    """Solve a two-echelon benchmark instance at the least cost.

    Parameters
    ----------
    instance
        The instance, a JSON file.
    output
        The JSON file to write the solution to.
    method
        ``search``, or a published method that covers the instance's rules.
    seconds
        How long the method may run. Default: 60.
    iterations
        A limit on its work instead of its time, which makes the run repeatable.
    seed
        Seeds the method's random choices.
    workers
        How many cores to use. Default: all.

    Returns
    -------
    Result
        Its figures are ``cost``, ``vessels``, ``staff``, ``unserved`` (customer ids), and what the method knows
        about its run, such as ``bound``, ``gap`` and ``seconds_to_best``.
    """
    target = checked_output(output, inputs=[instance], suffixes=[".json"])
    require_method(method)
    limits = make_limits(seconds, iterations, seed, workers)
    source = load_instance(instance)
    refuse_at_once(method, len(source.customers))
    problem = problem_of(source)
    plan = solve_problem(problem, method, limits)
    solution = solution_of(source, problem, plan)
    with staged(target) as draft:
        draft.write_text(json.dumps(solution, indent=1) + "\n", encoding="utf-8")

    cost = solution["cost"]
    unserved = solution["unserved"]
    vessels = len(solution["vessel_routes"])
    staff = len(solution["street_routes"])
    summary = f"{source.name}: cost {cost:,.2f}; vessels: {vessels}; street vehicles: {staff}."
    if unserved:
        events.warn(f"The solution is not complete: it leaves out {listed(unserved)}.", features=unserved)
        summary += f" Customers left out: {len(unserved)} of {len(problem.orders)}."
    elif "bound" in plan.method_figures:
        is_proven = plan.method_figures.get("gap") == 0
        summary += " This is optimal." if is_proven else f" None costs less than {plan.method_figures['bound']:,.2f}."
    figures = {**plan.method_figures, "cost": cost, "vessels": vessels, "staff": staff, "unserved": unserved}
    return Result(target, summary, figures)
