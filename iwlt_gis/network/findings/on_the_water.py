"""Findings on water that is drawn twice, and on berths under a roof or a street."""

from collections.abc import Iterator

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.network.canals.duplicates import doubles
from iwlt_gis.network.canals.roofs import covered_berths
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.findings.finding import Finding
from iwlt_gis.study.study import Study


def doubled_line_findings(study: Study) -> Iterator[Finding]:
    ids = study["waterways"]["id"].tolist()
    for double in doubles(study["waterways"]):
        if double.row < double.other_row:
            message = tr(
                'Waterways "{first}" and "{second}" lie on top of each other for {length_m:,.0f} m. The limits and '
                "structures of each are taken to hold for both. Delete one of them.",
                first=ids[double.row],
                second=ids[double.other_row],
                length_m=double.stretch.length,
            )
            yield Finding("warning", "duplicate", "waterways", ids[double.other_row], message, double.stretch)


def covered_berth_findings(study: Study, water: WaterNetwork) -> Iterator[Finding]:
    places = water.places
    sailed = study.with_layer("waterways", water.waterways)
    for row, message in covered_berths(sailed, water.graph.lines, places, water.joins).items():
        yield Finding(
            "warning", "covered_berth", "satellites", places["id"].iat[row], message, places.geometry.iat[row]
        )
