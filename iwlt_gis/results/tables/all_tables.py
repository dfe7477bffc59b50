"""Every table of a plan and of the analyses that go with it, named as sheets."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from iwlt_gis.catalogue.messages import restored
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import META_TABLE, layer_names, read_layer, read_meta
from iwlt_gis.results.plans.plan_schema import read_plan_layer
from iwlt_gis.results.plans.stored_plan import read_plan_meta
from iwlt_gis.results.styles import STYLE_TABLE

_TWIN = "_message"
_FIRST = ("advice", "figures", "kpis", "satellites", "customers")
_BASE_MAP = ("waterways", "streets", "water_areas", "structures", "districts", "buildings", "parks")
_NOT_BASE_MAP = {("reach", "waterways"), ("comparison", "districts")}


def all_tables(plan: PathLike, others: Sequence[PathLike] = ()) -> dict[str, pd.DataFrame]:
    """``plan`` may also be an appraisal."""
    meta = read_meta(plan)
    if meta["kind"] == "appraisal":
        sheets = dict(_tables(plan, "appraisal"))
    else:
        meta = read_plan_meta(plan)
        sheets = dict(_tables(plan, "plan")) | _squares(read_plan_layer(plan, "matrix"))
    for path in others:
        kind = read_meta(path)["kind"]
        prefix = Path(path).stem if kind == "plan" else kind
        for name, table in _tables(path, kind):
            key = f"{prefix} {name}"
            while key in sheets:
                key += "+"
            sheets[key] = table
    return sheets | {"about": pd.DataFrame(_flattened(meta), columns=["key", "value"])}


def _tables(path: PathLike, kind: str) -> Iterator[tuple[str, pd.DataFrame]]:
    names = sorted(layer_names(path), key=lambda name: (*_FIRST, name).index(name))
    for name in names:
        is_backdrop = name in _BASE_MAP and kind != "study" and (kind, name) not in _NOT_BASE_MAP
        if name not in (META_TABLE, STYLE_TABLE) and not is_backdrop:
            yield name, _translated(read_layer(path, name, geometry=False))


def _translated(table: pd.DataFrame) -> pd.DataFrame:
    """A field ``X_message`` keeps the text of ``X`` for any language."""
    twins = [name for name in table if str(name).endswith(_TWIN) and str(name).removesuffix(_TWIN) in table]
    for twin in twins:
        field = str(twin).removesuffix(_TWIN)
        table[field] = table[twin].map(restored, na_action="ignore").fillna(table[field])
    return table.drop(columns=twins)


def _squares(matrix: pd.DataFrame) -> dict[str, pd.DataFrame]:
    squares = {}
    for name, pairs in matrix.drop_duplicates(["vessel_class", "from_id", "to_id"]).groupby("vessel_class", sort=False):
        places = list(dict.fromkeys(pairs["from_id"]))
        for field, unit in (("distance_m", "metres"), ("duration_min", "minutes")):
            square = pairs.pivot(index="from_id", columns="to_id", values=field).reindex(index=places, columns=places)
            for place in places:
                square.loc[place, place] = 0.0
            squares[f"{unit} {name}"] = square.round(1)
    return squares


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, "; ".join(map(str, value)) if isinstance(value, list) else value
