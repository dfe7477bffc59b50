"""What the layer tree calls each layer of each kind of file, from top to bottom."""

from __future__ import annotations

from typing import NamedTuple

from ..catalogue.messages import tr


class Entry(NamedTuple):
    table: str
    title: str
    visible: bool = True
    folder: str = ""


def contents(kind: str) -> list[Entry]:
    own = {"study": _study, "plan": _plan}.get(kind, lambda: _analyses().get(kind, []))()
    tables = {entry.table for entry in own}
    return own + [entry for entry in _base_map() if entry.table not in tables]


def _base_map() -> list[Entry]:
    folder = tr("Base map")
    return [
        Entry("depots", tr("Depots"), folder=folder),
        Entry("structures", tr("Bridges and locks"), False, folder),
        Entry("districts", tr("Districts"), False, folder),
        Entry("zones", tr("Zones"), False, folder),
        Entry("streets", tr("Streets"), folder=folder),
        Entry("waterways", tr("Waterways"), folder=folder),
        Entry("water_areas", tr("Water"), folder=folder),
        Entry("buildings", tr("Buildings"), folder=folder),
        Entry("parks", tr("Parks"), folder=folder),
    ]


def _study() -> list[Entry]:
    return [
        Entry("satellites", tr("Quays")),
        Entry("depots", tr("Depots")),
        Entry("structures", tr("Bridges and locks")),
        Entry("customers", tr("Businesses")),
        Entry("districts", tr("Districts"), False),
        Entry("landings", tr("Landings"), False),
        Entry("assets", tr("Weak quay walls, bridges and cellars")),
        Entry("zones", tr("Zones")),
        Entry("waterways", tr("Waterways")),
        Entry("streets", tr("Streets")),
        Entry("water_areas", tr("Water")),
        Entry("buildings", tr("Buildings")),
        Entry("parks", tr("Parks")),
        Entry("water_levels", tr("Water levels"), folder=tr("Tables")),
        Entry("vessel_classes", tr("Vessel classes"), folder=tr("Tables")),
        Entry("profiles", tr("Passage profiles"), folder=tr("Tables")),
        Entry("street_vehicles", tr("Street vehicles"), folder=tr("Tables")),
        Entry("build_notes", tr("Notes from building the study"), False, tr("Tables")),
    ]


def _plan() -> list[Entry]:
    in_time = tr("While the day plays")
    return [
        Entry("transfers", tr("Transfers"), folder=in_time),
        Entry("calls", tr("Vessels at a quay"), folder=in_time),
        Entry("loadings", tr("Vessels at a depot"), folder=in_time),
        Entry("visits", tr("Stops at businesses"), folder=in_time),
        Entry("stock", tr("Goods ashore"), folder=in_time),
        Entry("satellites", tr("Quays")),
        Entry("depots", tr("Depots")),
        Entry("customers", tr("Businesses")),
        Entry("vessel_routes", tr("Vessel routes")),
        Entry("canal_load", tr("Passages on canals")),
        Entry("street_routes", tr("Street routes")),
        Entry("haul_routes", tr("Drives from the origin to other depots")),
        Entry("assignments", tr("Assignments"), False),
        Entry("street_load", tr("Passages on streets"), False),
        Entry("bridge_load", tr("Passages over bridges"), False),
        Entry("passages", tr("Vessels at bridges, locks and shallows"), False),
        Entry("meetings", tr("Vessels that meet without room to pass"), False),
        Entry("kpis", tr("Key figures"), folder=tr("Tables")),
    ]


def _analyses() -> dict[str, list[Entry]]:
    return {
        "reach": [
            Entry("bottlenecks", tr("Bottlenecks")),
            Entry("satellites", tr("Quays")),
            Entry("depots", tr("Depots")),
            Entry("largest_vessel", tr("Largest class that fits"), False),
            Entry("survey", tr("Routes over unverified water"), False),
            Entry("turning_places", tr("Places to turn"), False),
            Entry("bottleneck_lines", tr("Canals that a bottleneck covers")),
            Entry("waterways", tr("Water within reach")),
            Entry("turning_water", tr("Water to turn in"), False),
        ],
        "matrix": [
            Entry("places", tr("Places")),
            Entry("blockers", tr("Blockers")),
            Entry("routes", tr("Routes")),
        ],
        "candidates": [Entry("satellites", tr("Suggested quays")), Entry("depots", tr("Depots"))],
        "demand": [Entry("demand", tr("Estimated demand"))],
        "design": [
            Entry("depots", tr("Depots")),
            Entry("satellites", tr("Quays")),
            Entry("by_road", tr("Businesses left on the road")),
        ],
        "sites": [
            Entry("satellites", tr("Chosen quays")),
            Entry("rejected", tr("Quays not chosen")),
            Entry("customers", tr("Businesses")),
            Entry("assignments", tr("Assignments")),
            Entry("catchments", tr("Catchments")),
        ],
        "comparison": [
            Entry("bridge_difference", tr("Change in passages over bridges"), False),
            Entry("street_difference", tr("Change in tonnes passing")),
            Entry("districts", tr("Change in street km"), False),
        ],
        "appraisal": [
            Entry("quays", tr("Quays")),
            Entry("depots", tr("Depots")),
            Entry("closures", tr("Closed in this option")),
            Entry("area", tr("The area")),
            Entry("customers", tr("Businesses"), False),
            Entry("assets", tr("Change in tonnes on quay walls and bridges"), False),
            Entry("canal_traffic", tr("Vessels a day")),
            Entry("street_traffic", tr("Change in tonnes passing")),
        ],
        "stress": [
            Entry("satellites", tr("Delay on a bad day (min)")),
            Entry("calls", tr("Delay that each call adds (min)"), False),
            Entry("closed_satellites", tr("If this quay closes"), False),
            Entry("closed_canals", tr("If this canal closes")),
        ],
        "findings": [
            Entry("finding_points", tr("Findings at points")),
            Entry("finding_lines", tr("Findings along lines")),
            Entry("connectors", tr("Where places join"), False),
            Entry("unverified", tr("Unverified water"), False),
        ],
    }
