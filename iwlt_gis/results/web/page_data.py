"""What the web map draws. Coordinates are whole metres from the middle of the map, with y downwards."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely

from iwlt_gis.results.pictures import palette
from iwlt_gis.results.pictures.phrases import amount, caption, finding, number, percent, phrases
from iwlt_gis.results.pictures.plan_map import PlanMap, map_label
from iwlt_gis.results.styles.plan import satellite_colours, vehicle_colours, vessel_colours

Data = dict[str, Any]

_COLOURS = ("INK", "MUTED", "PAPER", "LAND", "STREET", "WATER", "WATER_TEXT", "VESSEL", "LOSS", "HIGHLIGHT", "WARMS")


def page_data(plan: PlanMap, title: str | None, language: str) -> Data:
    page = _Page(plan, language)
    words = phrases(language)
    west, south, east, north = plan.bounds()
    counts = ("satellites", "vessels", "staff", "street_km", "water_km")
    figures = [(words["served_share"], percent(plan.kpis["served_share"], language))]
    return {
        "title": title or finding(plan, language),
        "finding": finding(plan, language) if title else "",
        "caption": caption(plan, language),
        "words": words,
        "language": language,
        "unit": plan.unit,
        "figures": figures + [(words[name], number(plan.kpis[name], language)) for name in counts],
        "colours": {name.lower(): getattr(palette, name) for name in _COLOURS},
        "size": [east - west, north - south],
        **page.base_map(),
        **page.places(),
        **page.movements(),
    }


class _Page:
    def __init__(self, plan: PlanMap, language: str) -> None:
        self.plan = plan
        self.language = language
        self.words = phrases(language)
        west, south, east, north = plan.bounds()
        self.middle = np.array([(west + east) / 2, (south + north) / 2])

    def flat(self, shape: shapely.Geometry) -> list[int]:
        xy = (shapely.get_coordinates(shape.simplify(0.7)) - self.middle) * (1, -1)
        return xy.round().astype(int).ravel().tolist()

    def lines(self, shapes: Iterable[shapely.Geometry]) -> list[list[int]]:
        return [self.flat(part) for part in shapely.get_parts(list(shapes))]

    def spot(self, place: Any, facts: Iterable[tuple[str, object]] = (), **more: Any) -> Data:
        told = [(self.words[key], str(value)) for key, value in facts if pd.notna(value)]
        return {"at": self.flat(place.geometry), "name": place.name, "facts": told, **more}

    def load(self, quantity: float) -> str:
        return amount(quantity, self.plan.unit, self.language)

    def base_map(self) -> Data:
        plan = self.plan
        canals = plan["waterways"].groupby(plan.canal_widths_m().round())["geometry"]
        areas = shapely.get_parts(plan["water_areas"].geometry.values)
        return {
            "water": [self.lines(shapely.get_rings(area)) for area in areas],
            "canals": [{"width": width, "lines": self.lines(lines)} for width, lines in canals],
            "streets": self.lines(plan["streets"].geometry),
            "canalNames": [
                {
                    "name": one.text,
                    "at": self.flat(shapely.Point(one.x, one.y)),
                    "angle": one.angle,
                    "length": one.length_m,
                }
                for one in plan.canal_names()
            ],
        }

    def places(self) -> Data:
        plan = self.plan
        names = dict(zip(plan["satellites"]["id"], plan["satellites"]["name"], strict=True))

        def customer(row: Any) -> Data:
            return self.spot(
                row, [("demand", self.load(row.demand)), ("quay", names.get(row.satellite)), ("reason", row.reason)]
            )

        return {
            "satellites": [self._satellite(row) for row in plan.open_satellites.itertuples()],
            "candidates": [self.spot(row, [("reason", row.reason)]) for row in plan.unused_candidates.itertuples()],
            "depots": [self.spot(row, label=map_label(row.name)) for row in plan.used_depots().itertuples()],
            "customers": [customer(row) for row in plan.served.itertuples()],
            "unserved": [customer(row) for row in plan.unserved.itertuples()],
            "assignments": self._coloured("assignments", "satellite", satellite_colours(plan["assignments"])),
        }

    def _satellite(self, row: Any) -> Data:
        facts = [
            ("throughput", self.load(row.throughput)),
            ("calls", row.calls),
            ("occupancy", percent(row.occupancy_share, self.language)),
            ("staff", row.staff),
            ("vessel_class", row.vessel_classes),
        ]
        stock = self.plan["stock"][self.plan["stock"]["satellite"] == row.id]
        levels = stock[["start_min", "end_min", "stock"]].to_numpy(float).round(2).tolist()
        look = {"label": map_label(row.name), "throughput": row.throughput, "occupancy": row.occupancy_share}
        return self.spot(row, facts, stock=levels, **look)

    def _coloured(self, layer: str, field: str, colours: dict[str, str]) -> list[Data]:
        groups = self.plan[layer].groupby(field)["geometry"]
        return [
            {"name": key, "colour": colour, "lines": self.lines(groups.get_group(key))}
            for key, colour in colours.items()
        ]

    def movements(self) -> Data:
        plan = self.plan
        sailed = plan["vessel_routes"]
        driven = plan["street_routes"]
        canals = [
            {
                "name": row.name if pd.notna(row.name) else row.id,
                "line": self.flat(row.geometry),
                "passages": row.passages,
                "unverified": bool(row.unverified),
                "facts": [(self.words["passages"], number(row.passages, self.language))],
            }
            for row in plan["canal_load"].itertuples()
        ]
        times = pd.concat(
            [plan[name][["start_min", "end_min"]] for name in ("vessel_routes", "street_routes", "calls")]
        )
        return {
            "canal_load": canals,
            "street_routes": self._coloured("street_routes", "vehicle_type", vehicle_colours(driven)),
            "vessels": self._days(sailed, "vessel", "vessel_class", vessel_colours(sailed)),
            "vehicles": self._days(driven, "vehicle", "vehicle_type", vehicle_colours(driven)),
            "calls": [[r.start_min, r.end_min, *self.flat(r.geometry)] for r in plan["calls"].itertuples()],
            "day": [float(times["start_min"].min()), float(times["end_min"].max())] if len(times) else None,
        }

    def _days(self, legs: pd.DataFrame, mover: str, kind: str, colours: dict[str, str]) -> list[Data]:
        """Each mover's legs in order. Between two it stands where the first ended."""
        return [
            {
                "name": name,
                "legs": [
                    [
                        round(leg.start_min, 2),
                        round(leg.end_min, 2),
                        round(leg.load, 2),
                        colours[getattr(leg, kind)],
                        self.flat(leg.geometry),
                    ]
                    for leg in own.sort_values("start_min", kind="stable").itertuples()
                ],
            }
            for name, own in legs.groupby(mover)
        ]
