"""``iwlt matrix``: distances and times between places, for each class."""

from collections.abc import Iterable
from typing import Any

from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_loading import Overrides
from iwlt_gis.network.classes import chosen_classes
from iwlt_gis.network.matrix import ClassMatrix, matrices
from iwlt_gis.results.canals.matrix_files import MAX_CELLS_BY_SUFFIX, whole_table, write_matrix
from iwlt_gis.results.canals.reach_files import assumptions, water_meta
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.reading import read_route_ends
from iwlt_gis.study.study import read_study

_MOST_ROUTES_IN_FIGURES = 100


def matrix(
    study: PathLike,
    output: PathLike,
    *,
    classes: Iterable[str] | None = None,
    origins: PathLike | None = None,
    destinations: PathLike | None = None,
    by: str = "distance",
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result:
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
        ``distance`` for the shortest routes, ``time`` for the fastest.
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
    target = checked_output(output, inputs=[study, origins, destinations, scenario], suffixes=MAX_CELLS_BY_SUFFIX)
    if by not in ("distance", "time"):
        raise InputError(f'Routes cannot be chosen by "{by}".', choose_from(by, ["distance", "time"]), "--by")
    city = read_study(study)
    rules = study_scenario(city, preset=preset, file=scenario, overrides=overrides, loads=False)
    chosen = chosen_classes(city, rules, classes)
    start, end = (None if file is None else read_route_ends(file, city.crs) for file in (origins, destinations))
    suffix = target.suffix.lower()
    with events.stage(0.1, 0.8):
        options: dict[str, Any] = {"with_lines": suffix == ".gpkg", "max_cells": MAX_CELLS_BY_SUFFIX[suffix]}
        parts = list(matrices(city, rules, chosen, (start, end), by=by, **options))
    events.progress("Writing the matrix", 0.8)
    write_matrix(target, parts, {**water_meta(city, rules, list(chosen)), "by": by})

    counts = {part.name: {"pairs": len(part.table), "unreachable": part.blockers.total()} for part in parts}
    figures: dict[str, Any] = {"rows": sum(len(part.table) for part in parts), "classes": counts}
    if figures["rows"] <= _MOST_ROUTES_IN_FIGURES:
        table = whole_table(parts).astype(object)
        figures["routes"] = table.where(table.notna(), None).to_dict("records")
    lines = [_summary(part) for part in parts]
    if any(name in rules.vessel_classes for name in chosen):
        lines.append(assumptions(preset, scenario))
    return Result(target, "\n".join(lines), figures)


def _summary(part: ClassMatrix) -> str:
    table = part.table
    if len(table) == 1:
        row = table.iloc[0]
        route = f"{row.distance_m:,.0f} m in {row.duration_min:.1f} min, of which {row.unverified_m:,.0f} m unverified."
        return f"{part.name}: {f'no route. {row.reason}' if part.blockers else route}"
    text = f"{part.name}: {len(table) - part.blockers.total():,} of {len(table):,} pairs have a route"
    if (unverified_m := table["unverified_m"].sum()) > 0:
        text += f"; {unverified_m / table['distance_m'].sum():.0%} of their length is unverified"
    return f"{text}. Commonest blocker: {part.blockers.most_common(1)[0][0].text}" if part.blockers else f"{text}."
