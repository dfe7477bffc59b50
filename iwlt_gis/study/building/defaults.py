"""What an empty cell means where "unknown" is not an answer."""

import pandas as pd

from iwlt_gis.sources.osm.streets import DEFAULT_MODES, MODES
from iwlt_gis.study.building.values import Report

_PLAIN: dict[str, dict[str, object]] = {
    "waterways": {"oneway": 0, "closed": 0},
    "structures": {"closed": 0},
    "streets": {"oneway_cycle": 0, "oneway_drive": 0, "closed": 0},
    "satellites": {"status": "candidate"},
}
_KINDS = {"structures": "fixed_bridge", "depots": "water", "assets": "quay_wall"}
_VESSEL_SPEED_KMH = 5.76  # Bijvoet et al. (2026), as in the default classes


def with_defaults(frame: pd.DataFrame, report: Report) -> pd.DataFrame:
    """``frame`` has every field of its layer."""
    name = report.layer.name
    frame = frame.fillna(_PLAIN.get(name, {}))
    if name in _KINDS:
        text = f"kind is empty, and is read as {_KINDS[name]}"
        empty = frame["kind"].isna()
        if len(frame) > 1 and empty.all():
            report.notes.remark(name, "assumed", f"every {text}")
        else:
            report.note("assumed", text, frame[empty])
        frame = frame.fillna({"kind": _KINDS[name]})
    if name == "vessel_classes":
        text = f"speed_kmh is empty, and is read as {_VESSEL_SPEED_KMH}"
        report.note("assumed", text, frame[frame["speed_kmh"].isna()])
        frame = frame.fillna({"speed_kmh": _VESSEL_SPEED_KMH})
    if name == "streets" and frame[list(MODES)].isna().any(axis=None):
        usual = [DEFAULT_MODES.get(str(highway).removesuffix("_link"), MODES) for highway in frame["highway"]]
        for mode in MODES:
            frame[mode] = frame[mode].fillna(pd.Series([float(mode in modes) for modes in usual], index=frame.index))
    return frame
