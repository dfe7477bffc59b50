"""Run by the engine's Python: prints the style of every layer of every kind of result, drawn from stand-in rows."""

import json

import geopandas as gpd
from shapely import Point

from iwlt_gis.results.styles import _BY_KIND, base_map_styles, style_table

NUMBERS = (
    *("throughput", "passages", "stock", "routes", "customers_near", "p95_delay_min", "added_delay_min"),
    *("weight_t_change", "passages_change", "street_km_change", "length_m", "per_day", "tonnes_change"),
)
NAMES = ("id", "name", "satellite", "vessel_class", "vehicle_type")
META = {"vessel_classes": {"a": {"beam_m": 2, "length_m": 9}, "b": {"beam_m": 4, "length_m": 20}}}

rows = gpd.GeoDataFrame(
    {**dict.fromkeys(NUMBERS, (1, 20, 300)), **dict.fromkeys(NAMES, ("a", "b", "c"))}, geometry=[Point(0, 0)] * 3
)
styles = {}
for kind, own in _BY_KIND.items():
    table = style_table(kind, dict.fromkeys(base_map_styles() | own(), rows), META)
    styles[kind] = dict(zip(table["f_table_name"], table["styleQML"], strict=True))
print(json.dumps(styles))
