"""What the web map draws, as its script reads it."""

from collections.abc import Iterable, Mapping, Sequence

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.catalogue import colours
from iwlt_gis.catalogue.fleet_names import capitalised, fleet_name
from iwlt_gis.catalogue.messages import language
from iwlt_gis.catalogue.place_names import distinct_names, map_labels
from iwlt_gis.results.pictures.line_names import line_names
from iwlt_gis.results.pictures.plan_map import Bounds
from iwlt_gis.results.styles.plan import satellite_colours
from iwlt_gis.results.web import wording
from iwlt_gis.results.web.passages import Stretch
from iwlt_gis.results.web.situations import Situation, Situations

Json = dict[str, object]
Flat = list[int]  # x, y, x, y…

_COLOURS = (
    *("INK", "MUTED", "PAPER", "LAND", "STREET", "WATER", "WATER_TEXT", "BUILDING", "PARK"),
    *("VESSEL", "VEHICLE", "QUAY", "LOSS", "LOSSES", "HIGHLIGHT"),
)
_TOLERANCE_M = 0.7
_SCENERY_BEYOND_M = 400


class Frame:
    """The page's coordinates: whole metres from the middle of the opening view, with y downwards."""

    def __init__(self, situations: Situations) -> None:
        boxes = [shapely.box(*plan.bounds()) for situation in situations.all for plan in situation.plans]
        west, south, east, north = map(float, shapely.total_bounds([*boxes, *situations.area]))
        self.bounds: Bounds = (west, south, east, north)
        self.size = (east - west, north - south)
        self._middle = np.array([(west + east) / 2, (south + north) / 2])

    def flat(self, shape: shapely.Geometry) -> Flat:
        xy = (shapely.get_coordinates(shapely.simplify(shape, _TOLERANCE_M)) - self._middle) * (1, -1)
        return [int(value) for value in xy.round().ravel()]

    def lines(self, shapes: Iterable[shapely.Geometry]) -> list[Flat]:
        return [self.flat(part) for part in shapely.get_parts(list(shapes))]

    def rings(self, areas: Iterable[shapely.Geometry]) -> list[Flat]:
        return self.lines(shapely.get_rings(shapely.get_parts(list(areas))))


def page_data(
    situations: Situations, frame: Frame, traffic: Sequence[Mapping[str, list[Stretch]]], *, public: bool
) -> Json:
    """``traffic`` has each situation's ``streets`` and ``canals``."""
    page = _Page(situations, frame, public)
    return {
        "language": language(),
        "words": wording.script_words(),
        "unit": situations.main_plan.unit,
        "colours": {name.lower(): getattr(colours, name) for name in _COLOURS},
        "size": frame.size,
        "opening": situations.opening,
        **page.base_map(),
        "situations": [page.situation(one, own) for one, own in zip(situations.all, traffic, strict=True)],
    }


class _Page:
    def __init__(self, situations: Situations, frame: Frame, public: bool) -> None:
        self.situations = situations
        self.frame = frame
        self.public = public
        # Across all situations, so that a quay keeps its name and a vehicle its colour.
        plans = [plan for situation in situations.all for plan in situation.plans]
        names = {key: name for plan in plans for key, name in plan.open_satellites[["id", "name"]].to_numpy()}
        self.quay_names = distinct_names(names)
        self.quay_labels = map_labels(names)
        classes = sorted({name for plan in plans for name in plan["vessel_routes"]["vessel_class"]})
        types = sorted({name for plan in plans for name in plan["street_routes"]["vehicle_type"]})
        self.vessel_colours = colours.colours_for(classes, colours.VESSEL_CLASSES)
        self.vehicle_colours = colours.colours_for(types, colours.VEHICLE_TYPES)

    def base_map(self) -> Json:
        plan = self.situations.main_plan
        around = shapely.box(*self.frame.bounds).buffer(_SCENERY_BEYOND_M)
        streets = plan["streets"].reindex(columns=["name", "geometry"])
        canals = plan["waterways"].assign(drawn_width_m=plan.canal_widths_m().round())
        return {
            **{
                name: self.frame.rings(filter(around.intersects, plan.scenery(name))) for name in ("parks", "buildings")
            },
            "water": [self.frame.rings([area]) for area in plan["water_areas"].geometry],
            "area": self.frame.rings([shapely.union_all(shapely.make_valid(list(self.situations.area)))]),
            "canals": [
                {"name": name, "width": width, "lines": self.frame.lines(own)}
                for (name, width), own in canals.fillna({"name": ""}).groupby(["name", "drawn_width_m"])["geometry"]
            ],
            "streets": [
                {"name": name, "lines": self.frame.lines(own)}
                for name, own in streets.groupby(streets["name"].astype(object).fillna(""))["geometry"]
            ],
            "canalNames": self._names(canals),
            "streetNames": self._names(streets),
        }

    def _names(self, lines: gpd.GeoDataFrame) -> list[Json]:
        """Also beyond the opening view, since people live along the way from the depot too."""
        names = line_names(lines, self.frame.bounds)
        others = lines[~lines["name"].isin([one.text for one in names])]
        if len(others):
            names += line_names(others, shapely.box(*others.total_bounds).buffer(1).bounds)
        return [
            {
                "name": one.text,
                "at": self.frame.flat(shapely.Point(one.x, one.y)),
                "angle": round(one.angle),
                "length": round(one.length_m),
            }
            for one in names
        ]

    def situation(self, situation: Situation, traffic: Mapping[str, list[Stretch]]) -> Json:
        calls = situation["calls"]
        times = [situation[name][["start_min", "end_min"]] for name in ("vessel_routes", "street_routes", "calls")]
        minutes = np.concatenate([table.to_numpy(float).ravel() for table in times])
        return {
            "name": situation.name,
            **{name: list(map(self._stretch, stretches)) for name, stretches in traffic.items()},
            **self._places(situation),
            **self._businesses(situation),
            "vessels": self._days(situation["vessel_routes"], "vessel_class", self.vessel_colours, with_loads=True),
            "vehicles": self._days(situation["street_routes"], "vehicle_type", self.vehicle_colours, not self.public),
            "calls": [
                [start, end, *self.frame.flat(place)]
                for start, end, place in calls[["start_min", "end_min", "geometry"]].to_numpy()
            ],
            "day": [minutes.min(), minutes.max()] if len(minutes) else None,
        }

    def _stretch(self, one: Stretch) -> Json:
        line = self.frame.flat(one.line)
        return {"name": one.name, "line": line, "passages": one.passages, "marked": one.is_marked, "told": one.told}

    def _place(self, place: shapely.Geometry, name: str, told: str, **more: object) -> Json:
        return {"at": self.frame.flat(place), "name": name, "told": told, **more}

    def _places(self, situation: Situation) -> Json:
        plan = situation.plans[0]
        quays = []
        for quay in plan.open_satellites.sort_values("throughput", ascending=False).to_dict("records"):
            stock = plan["stock"][plan["stock"]["satellite"] == quay["id"]]
            place = self._place(quay["geometry"], self.quay_names[quay["id"]], wording.of_quay(plan, quay))
            levels = stock[["start_min", "end_min", "stock"]].to_numpy(float).round(2).tolist()
            quays.append(place | {"label": self.quay_labels[quay["id"]], "goods": quay["throughput"], "stock": levels})
        depots = {one["id"]: one for part in situation.plans for one in part.used_depots().to_dict("records")}
        labels = map_labels({key: depot["name"] for key, depot in depots.items()})
        return {
            "quays": quays,
            "candidates": [
                self._place(quay["geometry"], quay["name"], wording.of_unused_quay(quay))
                for quay in plan.unused_candidates.to_dict("records")
            ],
            "depots": [
                self._place(depot["geometry"], depot["name"], wording.of_depot(situation, key), label=labels[key])
                for key, depot in depots.items()
            ],
        }

    def _businesses(self, situation: Situation) -> Json:
        if self.public:
            return {"customers": [], "unserved": [], "assignments": []}
        unit = situation.plans[0].unit
        served: list[Json] = []
        unserved: list[Json] = []
        for business in situation["customers"].to_dict("records"):
            told = wording.of_business(business, unit, self.quay_names)
            group = unserved if isinstance(business["reason"], str) else served
            group.append(self._place(business["geometry"], business["name"], told))
        links = situation["assignments"]
        catchments = [
            {"colour": colour, "lines": self.frame.lines(links.geometry[links["satellite"] == key])}
            for key, colour in satellite_colours(links).items()
        ]
        return {"customers": served, "unserved": unserved, "assignments": catchments}

    def _days(self, legs: gpd.GeoDataFrame, kind: str, by_kind: Mapping[str, str], with_loads: bool) -> list[Json]:
        """Each mover's legs in order. Between two it stands where the first ended.

        What a street vehicle carries before and after a stop would give away that business's order.
        """
        fields = ["start_min", "end_min", "load", kind, "geometry"]
        return [
            {
                "legs": [
                    {
                        "start": round(start, 2),
                        "end": round(end, 2),
                        "load": round(load, 2) if with_loads else None,
                        "kind": capitalised(fleet_name(name)),
                        "colour": by_kind[name],
                        "line": self.frame.flat(line),
                    }
                    for start, end, load, name, line in own.sort_values("start_min", kind="stable")[fields].to_numpy()
                ]
            }
            for _, own in legs.groupby("mover")
        ]
