"""What a web map sets side by side: today and each option, or else the plans that it is given."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from iwlt_gis.catalogue.messages import restored, tr
from iwlt_gis.catalogue.quantities import figure, percent
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged, read_layer, read_meta
from iwlt_gis.results.pictures.phrases import finding
from iwlt_gis.results.pictures.plan_map import PlanMap
from iwlt_gis.results.plans.plan_schema import read_fields

_TODAY = "today"
_MOVER_FIELDS = ("vessel", "vehicle")


@dataclass(frozen=True)
class Situation:
    """One day. It takes two plans where only some businesses take part, and the others stay as today."""

    name: str
    description: str
    plans: Sequence[PlanMap]
    figures: Sequence[tuple[str, str]]  # each with its caption

    def __getitem__(self, layer: str) -> gpd.GeoDataFrame:
        """The rows of all its plans. Each plan counts its movers from 1, so here they are told apart by ``mover``."""
        parts = []
        for number, plan in enumerate(self.plans):
            part = plan[layer]
            for name in set(_MOVER_FIELDS) & set(part.columns):
                part = part.assign(mover=f"{number} " + part[name].astype(str))
            parts.append(part)
        return gpd.GeoDataFrame(pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True))


@dataclass(frozen=True)
class Situations:
    title: str
    all: Sequence[Situation]
    opening: int = 0  # the one that is shown first
    area: Sequence[shapely.Geometry] = field(default_factory=tuple)

    @property
    def main_plan(self) -> PlanMap:
        return self.all[self.opening].plans[0]


def read_situations(path: PathLike, others: Sequence[PathLike] = ()) -> Situations:
    meta = read_meta(path)
    shown = _of_appraisal(Path(path), meta) if meta["kind"] == "appraisal" else _of_plan(PlanMap(path))
    more = [_alone(PlanMap(other)) for other in others]
    for situation in more:
        if situation["streets"].crs != shown.main_plan["streets"].crs:
            cause = tr("This plan has another CRS than {file}.", file=Path(path).name)
            raise InputError(cause, tr("Give plans of one study."), situation.plans[0].path, code="plans-of-other-crs")
    return Situations(shown.title, [*shown.all, *more], shown.opening, shown.area)


def _alone(plan: PlanMap) -> Situation:
    figures = [
        (tr("Goods delivered"), percent(plan.kpis["served_share"])),
        (tr("Quays"), figure(plan.kpis["satellites"])),
        (tr("Vessels"), figure(plan.kpis["vessels"])),
        (tr("Street staff"), figure(plan.kpis["staff"])),
        (tr("Street km"), figure(plan.kpis["street_km"], 0)),
        (tr("Water km"), figure(plan.kpis["water_km"], 0)),
    ]
    return Situation(plan.name, finding(plan), [plan], figures)


def _of_plan(plan: PlanMap) -> Situations:
    return Situations(finding(plan), [_alone(plan)])


def _of_appraisal(path: Path, meta: dict[str, object]) -> Situations:
    fields = ["option", "role", "label_message", "description_message", "plan", "others_plan"]
    figures = read_fields(path, "figures", ["option", "scope", "name", "rounded"])
    situations = {}
    for option in read_fields(path, "options", fields).fillna("").astype(str).to_dict("records"):
        plans = [PlanMap(_beside(path, name)) for name in (option["plan"], option["others_plan"]) if name]
        if plans and option["role"] != "reference":
            name = restored(option["label_message"])
            description = restored(option["description_message"])
            situations[option["option"]] = Situation(name, description, plans, _in_the_area(figures, option["option"]))
    if not situations:
        cause = tr("The appraisal has no plan to show.")
        raise InputError(cause, tr("Mend what failed, and appraise again."), path, code="appraisal-without-plans")
    keys = list(situations)
    favourite = meta.get("recommended") or meta.get("best_option")
    opening = keys.index(favourite) if favourite in keys else len(keys) - 1
    area = list(read_layer(path, "area")["geometry"].dropna()) if meta.get("area_names") else []
    return Situations(str(meta.get("title") or tr("City freight over water")), [*situations.values()], opening, area)


def _in_the_area(figures: pd.DataFrame, option: str) -> list[tuple[str, str]]:
    """As the report gives them. What is saved on the trucks' way there is nothing to a resident."""
    values = figures[figures["scope"] == "area"].set_index(["option", "name"])["rounded"].to_dict()
    traffic = {
        "heavy_km": tr("km a day by heavy vehicles in the area"),
        "street_km": tr("km a day by all vehicles in the area"),
        "night_movements": tr("trips at night in the area"),
    }
    if option != _TODAY:
        traffic = {
            name: tr("{caption} (today {figure})", caption=caption, figure=figure(values.get((_TODAY, name))))
            for name, caption in traffic.items()
        }
    captions = traffic | {"vessels": tr("vessels"), "satellites": tr("quays")}
    shown: list[tuple[str, str]] = [(caption, figure(values.get((option, name)))) for name, caption in captions.items()]
    return [*shown, (tr("of the goods delivered"), percent(values.get((option, "served_share"))))]


def _beside(appraisal: Path, name: str) -> Path:
    """The file may be someone else's, so it must not draw a plan from elsewhere into a public page."""
    if Path(name).anchor or ".." in Path(name).parts:
        raise damaged(appraisal, tr('It names a plan outside its own folder: "{name}".', name=name))
    return appraisal.parent / name
