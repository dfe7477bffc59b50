"""``iwlt plan``"""

from functools import partial

from iwlt_gis.commands.result import Result
from iwlt_gis.core.events import progress, stage
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_loading import Overrides, scenario_settings
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.results.plans.headline import fleet_line, headline
from iwlt_gis.results.plans.plan_file import write_plan
from iwlt_gis.results.plans.plan_layers import plan_layers
from iwlt_gis.results.unserved.reasons import unserved_reasons
from iwlt_gis.solvers.limits import make_limits
from iwlt_gis.solvers.methods import require_method, solve_problem
from iwlt_gis.solvers.sizes import refuse_at_once
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.reading import read_places
from iwlt_gis.study.study import read_study


def plan(
    study: PathLike,
    output: PathLike,
    *,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
    satellites: PathLike | None = None,
    method: str = "search",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Result:
    """Plan a day: which satellites open, and every trip and transfer.

    Parameters
    ----------
    study
        The study, as its layers stand now.
    output
        The GeoPackage to write.
    preset, scenario
        The name of a preset, or a TOML or JSON file. With neither: the rules of
        ``horeca-crews`` and the study's fleet.
    overrides
        Scenario keys to change, as a mapping or as ``KEY=VALUE`` texts.
    satellites
        A layer to use in place of the study's satellites.
    method
        ``search``, ``greedy``, ``staged``, ``milp``, ``benders`` or ``alns-bp``.
    seconds, iterations
        When the method stops; by default after at most 60 seconds.
    seed, workers
        With ``iterations``, the same seed and workers give the same plan. By default all cores work.

    Returns
    -------
    Result
        Its figures are ``kpis``, ``bounds``, ``fleet`` and the ``unserved`` orders with their reasons.
    """
    target = checked_output(output, inputs=[study, scenario, satellites], suffixes=[".gpkg"])
    require_method(method)
    limits = make_limits(seconds, iterations, seed, workers)
    progress("Reading the study", 0)
    stored = used = read_study(study)
    if satellites is not None:
        used = stored.with_layer("satellites", read_places(satellites, "satellites", stored.crs))
    rules = study_scenario(used, preset=preset, file=scenario, overrides=overrides)
    with stage(0.02, 0.1):
        day = make_day(Networks(used), rules, partial(refuse_at_once, method) if rules.uses_water else None)
    types = [vehicle.name for vehicle in day.problem.vehicle_types]
    fleet = fleet_line(
        rules, scenario_settings(preset, scenario), types, f"preset {preset}" if preset else "the scenario"
    )
    progress(fleet, 0.1)
    with stage(0.1, 0.92):
        found = solve_problem(day.problem, method, limits)

    progress("Drawing the routes", 0.92)
    reasons = unserved_reasons(day.problem, found, rules.unit, day)
    layers = plan_layers(day, found, reasons)
    progress("Writing the plan", 0.97)
    write_plan(target, day, layers, method, limits, {"study_fingerprint": stored.fingerprint(), "fleet": fleet})
    kpis = dict(zip(layers["kpis"]["name"], layers["kpis"]["value"].tolist(), strict=True))
    figures = {
        "kpis": kpis,
        "bounds": {name: kpis[f"bound_{name}"] for name in ("vessels", "staff", "street_km")},
        "unserved": [{"id": key, "kind": reason.kind, "reason": str(reason)} for key, reason in reasons.items()],
        "fleet": fleet,
    }
    return Result(target, f"{fleet}\n{headline(kpis, reasons, rules)}", figures)
