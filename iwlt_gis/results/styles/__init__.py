"""Styles that travel inside a GeoPackage, so that QGIS draws the same map with or without the plugin."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from iwlt_gis.core.geopackage import Layers
from iwlt_gis.results.styles.appraisal import appraisal_styles
from iwlt_gis.results.styles.base_map import base_map_styles
from iwlt_gis.results.styles.forms import edit_form, result_form
from iwlt_gis.results.styles.network import finding_styles, matrix_styles, reach_styles
from iwlt_gis.results.styles.plan import plan_styles
from iwlt_gis.results.styles.policy import (
    candidate_styles,
    comparison_styles,
    demand_styles,
    design_styles,
    site_styles,
    stress_styles,
)
from iwlt_gis.results.styles.qml import Style, Styles, document
from iwlt_gis.results.styles.study import study_styles
from iwlt_gis.study.schema import LAYERS

STYLE_TABLE = "layer_styles"

_BY_KIND: Mapping[str, Callable[[], Styles]] = {
    "study": study_styles,
    "plan": plan_styles,
    "reach": reach_styles,
    "matrix": matrix_styles,
    "findings": finding_styles,
    "candidates": candidate_styles,
    "sites": site_styles,
    "demand": demand_styles,
    "comparison": comparison_styles,
    "appraisal": appraisal_styles,
    "design": design_styles,
    "stress": stress_styles,
}


def style_table(kind: str, layers: Layers, meta: Mapping[str, Any]) -> pd.DataFrame:
    """The table in which QGIS looks for each layer's default style."""
    known = base_map_styles() | _BY_KIND.get(kind, dict)()
    meta = {**meta, "satellite_names": _satellite_names(layers)}
    documents = []
    for name, frame in layers.items():
        style = known.get(name, Style()) if "geometry" in frame else Style()
        form = edit_form(LAYERS[name], layers) if kind == "study" and name in LAYERS else result_form(frame)
        documents.append(document(style if isinstance(style, Style) else style(frame, meta), form))
    return pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": list(layers),
            "f_geometry_column": ["geom" if "geometry" in frame else "" for frame in layers.values()],
            "styleName": "IWLT Planner",
            "styleQML": documents,
            "styleSLD": "",
            "useAsDefault": True,
            "description": "",
            "owner": "",
            "ui": "",
            "update_time": pd.Timestamp.now("UTC").floor("ms"),
        }
    )


def _satellite_names(layers: Layers) -> dict[str, str]:
    named = layers.get("satellites", pd.DataFrame()).reindex(columns=["id", "name"]).dropna()
    return dict(zip(named["id"], named["name"], strict=True))
