"""``iwlt plan``"""

from functools import partial
from typing import TypedDict

from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core.events import progress, stage
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_loading import Overrides, scenario_settings
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.order_sources import OrderSource, sources_sentence
from iwlt_gis.policy.robustness.on_time import with_on_time_share
from iwlt_gis.results.plans.headline import fleet_line, headline
from iwlt_gis.results.plans.plan_file import GIVEN_SATELLITES, write_plan
from iwlt_gis.results.plans.plan_layers import plan_layers
from iwlt_gis.results.plans.water.traffic import traffic_lines
from iwlt_gis.results.unserved.reasons import unserved_reasons
from iwlt_gis.solvers.limits import make_limits
from iwlt_gis.solvers.methods import require_method, solve_problem
from iwlt_gis.solvers.sizes import refuse_at_once
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.reading import read_places
from iwlt_gis.study.schema import LAYERS
from iwlt_gis.study.study import read_study
from iwlt_gis.study.writing import stored


class Bounds(TypedDict):
    vessels: float
    staff: float
    street_km: float


class UnservedOrder(TypedDict):
    id: str
    kind: str
    code: str
    reason: str


class PlanFigures(TypedDict):
    kpis: dict[KpiName, float]
    bounds: Bounds
    unserved: list[UnservedOrder]
    fleet: str
    order_sources: dict[OrderSource, int]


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
) -> Result[PlanFigures]:
    """Plan a day: which quays open, and every trip and transfer.

    Parameters
    ----------
    study
        The study, as its layers stand now.
    output
        The GeoPackage to write.
    preset, scenario
        The name of a preset, or a TOML or JSON file. With neither: the rules of
        ``horeca-crews`` and the study's fleet. The preset ``city`` plans a day that can be worked.
    overrides
        Scenario keys to change, as a mapping or as ``KEY=VALUE`` texts.
    satellites
        A layer to use in place of the study's satellites. The plan keeps a copy, as ``given_satellites``.
    method
        ``search``, ``greedy``, ``staged``, ``milp``, ``benders`` or ``alns-bp``.
    seconds, iterations
        When the method stops; by default after at most 60 seconds.
    seed, workers
        With ``iterations``, the same seed and workers give the same plan. By default all cores work.

    Returns
    -------
    Result
        Its figures are ``kpis``, ``bounds``, ``fleet``, the ``unserved`` orders with their reasons, and
        ``order_sources``: for how many businesses the demand was ``given``, ``estimated`` or ``drawn``.
    """
    target = checked_output(output, inputs=[study, scenario, satellites], suffixes=[".gpkg"])
    require_method(method)
    limits = make_limits(seconds, iterations, seed, workers)
    progress(tr("Reading the study"), 0)
    saved = read_study(study)
    used = saved
    if satellites is not None:
        used = saved.with_layer("satellites", read_places(satellites, "satellites", saved.crs))
    rules = study_scenario(used, preset=preset, file=scenario, overrides=overrides)
    checked_output(output, inputs=[study, scenario, satellites, rules.demand.file])
    with stage(0.02, 0.1):
        day = make_day(Networks(used), rules, partial(refuse_at_once, method) if rules.uses_water else None)
    types = [vehicle.name for vehicle in day.problem.vehicle_types]
    origin = tr("preset {name}", name=preset) if preset else tr("the scenario")
    fleet = fleet_line(rules, scenario_settings(preset, scenario), types, origin)
    progress(fleet, 0.1)
    with stage(0.1, 0.92):
        found = with_on_time_share(day, solve_problem(day.problem, method, limits))

    progress(tr("Drawing the routes"), 0.92)
    reasons = unserved_reasons(day.problem, found, rules.unit, day)
    layers = plan_layers(day, found, reasons)
    meta = {"study_fingerprint": saved.fingerprint(), "fleet": fleet}
    if satellites is not None:
        layers[GIVEN_SATELLITES] = stored(used["satellites"], LAYERS["satellites"])
        meta["satellites_layer"] = GIVEN_SATELLITES
    progress(tr("Writing the plan"), 0.97)
    write_plan(target, day, layers, method, limits, meta)
    kpis: dict[KpiName, float] = dict(zip(layers["kpis"]["name"], layers["kpis"]["value"].tolist(), strict=True))
    figures: PlanFigures = {
        "kpis": kpis,
        "bounds": {
            "vessels": kpis["bound_vessels"],
            "staff": kpis["bound_staff"],
            "street_km": kpis["bound_street_km"],
        },
        "unserved": [
            {"id": key, "kind": why.kind, "code": why.code, "reason": str(why)} for key, why in reasons.items()
        ],
        "fleet": fleet,
        "order_sources": day.order_sources,
    }
    lines = [fleet, sources_sentence(day.order_sources), *headline(kpis, reasons, rules, traffic_lines(layers))]
    return Result(target, "\n".join(lines), figures)
