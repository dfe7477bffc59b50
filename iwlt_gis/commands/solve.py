"""``iwlt solve``: plan a benchmark instance, which has no map."""

import json
from typing import NotRequired, TypedDict, cast

from iwlt_gis.catalogue.messages import tr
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


class SolveFigures(TypedDict):
    cost: float
    vessels: int
    staff: int
    unserved: list[str]
    bound: NotRequired[float]
    gap: NotRequired[float]
    iterations: NotRequired[float]
    seconds_to_best: NotRequired[float]


def solve(
    instance: PathLike,
    output: PathLike,
    *,
    method: str = "search",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Result[SolveFigures]:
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
    sentences = [
        tr(
            "{name}: cost {cost:,.2f}; vessels: {vessels}; street vehicles: {staff}.",
            name=source.name,
            cost=cost,
            vessels=vessels,
            staff=staff,
        )
    ]
    own = plan.method_figures
    if unserved:
        message = tr("The solution is not complete: it leaves out {names}.", names=listed(unserved))
        events.warn(message, code="incomplete-solution", features=unserved)
        sentences.append(tr("Customers left out: {count} of {total}.", count=len(unserved), total=len(problem.orders)))
    elif own.get("gap") == 0:
        sentences.append(tr("This is optimal."))
    elif "bound" in own:
        sentences.append(tr("None costs less than {bound:,.2f}.", bound=own["bound"]))
    figures: SolveFigures = {"cost": cost, "vessels": vessels, "staff": staff, "unserved": unserved}
    return Result(target, " ".join(sentences), cast("SolveFigures", {**own, **figures}))
