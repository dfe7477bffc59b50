"""``iwlt matrix``: distances and times between places, for each class."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NotRequired, TypedDict

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.quantities import percent
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.hours import parse_clock
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_loading import Overrides
from iwlt_gis.network.classes import chosen_classes
from iwlt_gis.network.matrix import ClassMatrix, Request, matrices
from iwlt_gis.results.canals.chosen_quays import as_in_plan, without_idle_quays
from iwlt_gis.results.canals.conditions import assumptions, for_operators, turning_sentence, water_meta
from iwlt_gis.results.canals.matrix_files import MAX_CELLS_BY_SUFFIX, MAX_PRINTED_CELLS, whole_table, write_matrix
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.reading import read_route_ends
from iwlt_gis.study.schema import LAYERS
from iwlt_gis.study.study import read_study

_MOST_ROUTES_IN_FIGURES = 100
_NOT_NEEDED = {"customers", "districts", "landings", "parks"}


class PairCounts(TypedDict):
    pairs: int
    unreachable: int


class MatrixFigures(TypedDict):
    rows: int
    classes: dict[str, PairCounts]
    routes: NotRequired[list[Mapping[str, object]]]


def matrix(
    study: PathLike,
    output: PathLike,
    *,
    classes: Iterable[str] | None = None,
    origins: PathLike | None = None,
    destinations: PathLike | None = None,
    by: str = "distance",
    depart: str | None = None,
    plan: PathLike | None = None,
    operators: bool = False,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result[MatrixFigures]:
    """Write the distance and time for each class and ordered pair of places, or what blocks the pair.

    Parameters
    ----------
    study
        The study, a GeoPackage made by ``build``.
    output
        A ``.csv``; an ``.xlsx``, which adds a square sheet per class; or a ``.gpkg``, with each route as a line.
    classes
        Vessel classes, street vehicles, or ``walk``, ``cycle`` and ``drive``. Default: every vessel class.
    origins, destinations
        Any vector file or table of places. Default: the study's depots and satellites.
    by
        ``distance`` for the shortest routes, ``time`` for the fastest. A scenario whose ``vessels.route_by`` is
        ``time`` also gives the fastest.
    depart
        A time such as ``08:30`` on the scenario's date. Each route is then the one that arrives first, with any wait
        for the tide, a bridge or a lock.
    plan
        A plan: only its open satellites are taken. Unless a preset or scenario is given, so are its fleet and rules.
    operators
        Write the ``.xlsx`` as tables to print, with names, reasons, conditions and a key map.
    preset, scenario
        A preset's name or a scenario file, for its classes, margins and water level. Default: the study's fleet.
    overrides
        Scenario keys to change, as ``KEY=VALUE`` texts or a dictionary.

    Returns
    -------
    Result
        Its figures are ``rows``, ``classes`` (each with ``pairs`` and ``unreachable``) and, for a matrix of up to
        100 rows, ``routes``.
    """
    suffixes = [".xlsx"] if operators else list(MAX_CELLS_BY_SUFFIX)
    target = checked_output(output, inputs=[study, origins, destinations, scenario, plan], suffixes=suffixes)
    if by not in ("distance", "time"):
        cause = tr('Routes cannot be chosen by "{by}".', by=by)
        raise InputError(cause, choose_from(by, ["distance", "time"]), option_name("matrix", "by"), code="unknown-by")
    depart_min = None if depart is None else parse_clock(depart)
    city = read_study(study, only=LAYERS.keys() - _NOT_NEEDED)
    rules = None
    if plan is not None:
        city, rules = as_in_plan(city, plan, overrides)
    elif operators:
        city = without_idle_quays(city)
    has_own_rules = rules is None or preset is not None or scenario is not None
    if rules is None or has_own_rules:
        rules = study_scenario(city, preset=preset, file=scenario, overrides=overrides, loads=False)
    chosen = chosen_classes(city, rules, classes, streets=not operators)
    suffix = target.suffix.lower()
    request = Request(
        origins=None if origins is None else read_route_ends(origins, city.crs),
        destinations=None if destinations is None else read_route_ends(destinations, city.crs),
        by="time" if depart is not None or rules.vessels.route_by == "time" else by,
        depart_min=depart_min,
        with_lines=suffix == ".gpkg",
        max_cells=MAX_PRINTED_CELLS if operators else MAX_CELLS_BY_SUFFIX[suffix],
    )
    with events.stage(0.1, 0.8):
        parts = list(matrices(city, rules, chosen, request))
    events.progress(tr("Writing the table"), 0.8)
    if operators:
        from iwlt_gis.results.canals.operators_table import write_operators_table  # openpyxl is slow to import

        write_operators_table(target, city, rules, parts, for_operators(city, rules, request.by, depart_min))
    else:
        write_matrix(target, parts, {**water_meta(city, rules, list(chosen)), "by": request.by, "depart": depart})

    lines = [f"{fleet_name(part.name)}: {' '.join(_sentences(part))}" for part in parts]
    if any(name in rules.vessel_classes for name in chosen):
        lines.append(assumptions(rules, preset, scenario) if has_own_rules else turning_sentence(rules))
    return Result(target, "\n".join(lines), _figures(parts))


def _figures(parts: list[ClassMatrix]) -> MatrixFigures:
    counts = {part.name: PairCounts(pairs=len(part.table), unreachable=len(part.blockers)) for part in parts}
    figures = MatrixFigures(rows=sum(len(part.table) for part in parts), classes=counts)
    if figures["rows"] <= _MOST_ROUTES_IN_FIGURES:
        table = whole_table(parts).astype(object)
        rows = table.where(table.notna(), None).itertuples(index=False)
        figures["routes"] = [dict(zip(table.columns, row, strict=True)) for row in rows]
    return figures


def _sentences(part: ClassMatrix) -> list[str]:
    table = part.table
    if len(table) == 1:
        return _one_route(part)
    found = len(table) - len(part.blockers)
    sentences: list[str] = [tr("{found:,d} of {pairs:,d} pairs have a route.", found=found, pairs=len(table))]
    if share := part.unverified_share:
        sentences.append(tr("{share} of their length is unverified.", share=percent(share)))
    if "wait_min" in table and (waits := int((table["wait_min"] > 0).sum())):
        longest = table.iloc[int(table["wait_min"].argmax())]
        sentences.append(
            tr_plural(
                "On {count:,d} the vessel waits, for {wait_min:,.0f} min at {place}.",
                "On {count:,d} the vessel waits, for up to {wait_min:,.0f} min at {place}.",
                waits,
                wait_min=longest["wait_min"],
                place=longest[["wait_name", "wait_at"]].dropna().iloc[0],
            )
        )
    if part.blockers:
        ((commonest, _),) = Counter(part.blockers).most_common(1)
        sentences.append(tr("Commonest blocker: {reason}", reason=commonest.text))
    return sentences


def _one_route(part: ClassMatrix) -> list[str]:
    if part.blockers:
        return [tr("There is no route."), part.blockers[0].text]
    row = part.table.iloc[0]
    sentences: list[str] = [
        tr(
            "{distance_m:,.0f} m in {duration_min:.1f} min, of which {unverified_m:,.0f} m unverified.",
            distance_m=row["distance_m"],
            duration_min=row["duration_min"],
            unverified_m=row["unverified_m"],
        )
    ]
    if "arrival" in row:
        sentences.append(tr("It arrives at {time}.", time=row["arrival"]))
    if row.get("wait_min", 0) > 0:
        place = row[["wait_name", "wait_at"]].dropna().iloc[0]
        sentences.append(tr("It waits {wait_min:,.0f} min, longest at {place}.", wait_min=row["wait_min"], place=place))
    return sentences
