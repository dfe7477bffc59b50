"""The tables and layers of a design file."""

from collections.abc import Iterable, Mapping, Sequence
from math import isnan
from statistics import fmean

import geopandas as gpd
import pandas as pd
import tomli_w

from iwlt_gis.catalogue.messages import stored, tr
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.policy.design.aims import Aim
from iwlt_gis.policy.design.brief import Brief
from iwlt_gis.policy.design.evaluation import Evaluation, evaluated
from iwlt_gis.policy.design.front import FRONT_FIGURES, is_on_the_front
from iwlt_gis.policy.design.reasons import Explainer, PlaceReason
from iwlt_gis.policy.design.search import DesignSearch

SHOWN = (
    "cost",
    "investment",
    "whole_cost",
    "served_share",
    "served_by_road",
    "depots",
    "satellites",
    "vessels",
    "staff",
    "street_km",
    "water_km",
    "asset_tonnes",
    "co2_kg",
)

Chosen = Mapping[Aim, Evaluation]


def design_table(brief: Brief, chosen: Chosen, plans_folder: str) -> pd.DataFrame:
    rows = []
    for aim, one in chosen.items():
        scenario = brief.scenario_of(one.design).model_copy(update={"name": aim.name})
        rows.append(
            {
                "name": aim.name,
                "label": tr(aim.label),
                **{name: float(one.figures[name]) for name in SHOWN},
                "plan": f"{plans_folder}/{aim.name}.gpkg",
                "scenario": tomli_w.dumps(scenario.model_dump(mode="json", exclude_none=True)),
            }
        )
    return pd.DataFrame(rows)


def fleet_table(chosen: Chosen) -> pd.DataFrame:
    rows = [(aim.name, *member, count) for aim, one in chosen.items() for member, count in one.fleet.items()]
    return pd.DataFrame(rows, columns=["design", "kind", "name", "count"]).astype({"count": int})


def front_table(search: DesignSearch, chosen: Chosen) -> pd.DataFrame:
    """All on the days of the trials, so that they compare."""
    named = [
        (aim.name, evaluated(search.brief, one.design, {day: one.outcomes[day] for day in search.trial_days}))
        for aim, one in chosen.items()
    ]
    taken = {one.design for one in chosen.values()}
    named += [("", one) for design, one in search.tried.items() if design not in taken]
    everything = [one for _, one in named]
    figures = (*FRONT_FIGURES, "served_share", "depots", "satellites")
    return pd.DataFrame(
        {
            "design": name,
            **{figure: float(one.figures[figure]) for figure in figures},
            "on_front": is_on_the_front(one, everything),
        }
        for name, one in named
    )


def place_layers(search: DesignSearch, chosen: Chosen) -> dict[str, pd.DataFrame]:
    """A row for each design and each candidate."""
    study = search.brief.days[0].networks.study
    satellites = []
    depots = []
    by_road = []
    for aim, one in chosen.items():
        explainer = Explainer(search.brief, search.model, one.design.network)
        days = list(one.outcomes.values())
        for key, reason in _with_closed(explainer.satellites(), study["satellites"]["id"]).items():
            satellites.append(
                _row(aim, key, reason)
                | {
                    "throughput": fmean(day.throughput.get(key, 0.0) for day in days),
                    "staff": max(day.staff.get(key, 0) for day in days),
                    "storage": max(day.storage.get(key, 0.0) for day in days),
                }
            )
        water_depots = study["depots"]["id"][study["depots"]["kind"] != "street"]
        ranked = sorted(_with_closed(explainer.depots(), water_depots).items(), key=lambda pair: _standing(pair[1]))
        for rank, (key, reason) in enumerate(ranked, start=1):
            throughput = fmean(day.depot_volumes.get(key, 0.0) for day in days)
            depots.append(_row(aim, key, reason) | {"rank": rank, "throughput": throughput})
        for key in sorted(set().union(*(day.by_road for day in days))):
            by_road.append({"design": aim.name, "id": key, "days": sum(key in day.by_road for day in days)})
    layers = {
        "satellites": _on_the_map(satellites, study["satellites"]),
        "depots": _on_the_map(depots, study["depots"]),
    }
    return layers | ({"by_road": _on_the_map(by_road, study["customers"])} if by_road else {})


def _with_closed(reasons: Mapping[str, PlaceReason], keys: Iterable[str]) -> dict[str, PlaceReason]:
    closed = PlaceReason(False, "closed", tr("It is closed, or cannot be used in this scenario."))
    return {key: reasons.get(key, closed) for key in keys}


def _standing(reason: PlaceReason) -> tuple[bool, float]:
    """The chosen first, by how much they would be missed; then the others, by how little they would cost."""
    change = float("inf") if isnan(reason.cost_change) else reason.cost_change
    return not reason.is_chosen, -change if reason.is_chosen else change


def _row(aim: Aim, key: str, reason: PlaceReason) -> dict[str, object]:
    return {
        "design": aim.name,
        "id": key,
        "chosen": reason.is_chosen,
        "cost_change": reason.cost_change,
        "runner_up": reason.runner_up or "",
        "reason_code": reason.code,
        "reason": str(reason.text),
        "reason_message": stored(reason.text),
    }


def _on_the_map(rows: Sequence[Mapping[str, object]], places: gpd.GeoDataFrame) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    own = places.set_index("id").loc[table["id"]]
    table.insert(2, "name", own["name"].to_numpy())
    return map_layer(table, own.geometry.to_numpy(), places.crs, "Point")
