"""What an empty cell means where "unknown" is not an answer."""

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.osm.tags.street_access import MODES
from iwlt_gis.sources.osm.tags.street_rules import DEFAULT_MODES
from iwlt_gis.study.building.report import LayerReport

PLAIN_DEFAULTS: dict[str, dict[str, str | int]] = {
    "waterways": {"oneway": 0, "closed": 0},
    "structures": {"closed": 0},
    "streets": {"oneway_cycle": 0, "oneway_drive": 0, "closed": 0},
    "satellites": {"status": "candidate"},
}
DEFAULT_KINDS = {"structures": "fixed_bridge", "depots": "water", "assets": "quay_wall"}
_VESSEL_SPEED_KMH = 5.76  # Bijvoet et al. (2026), as in the default classes


def with_defaults(frame: pd.DataFrame, report: LayerReport) -> pd.DataFrame:
    """``frame`` has every field of its layer."""
    name = report.layer.name
    frame = frame.fillna(PLAIN_DEFAULTS.get(name, {}))
    if kind := DEFAULT_KINDS.get(name):
        empty = frame["kind"].isna()
        if len(frame) > 1 and empty.all():
            text = tr("Every kind is empty, and is read as {kind}.", kind=kind)
            report.remark("assumed", "empty-kind", text, field="kind")
        else:
            text = tr("The kind is empty, and is read as {kind}.", kind=kind)
            report.note("assumed", "empty-kind", text, frame[empty], field="kind")
        frame = frame.fillna({"kind": kind})
    if name == "vessel_classes":
        text = tr("The speed is empty, and is read as {speed_kmh} km/h.", speed_kmh=_VESSEL_SPEED_KMH)
        report.note("assumed", "empty-speed", text, frame[frame["speed_kmh"].isna()], field="speed_kmh")
        frame = frame.fillna({"speed_kmh": _VESSEL_SPEED_KMH})
    if name == "streets" and frame[list(MODES)].isna().any(axis=None):
        usual = [DEFAULT_MODES.get(str(highway).removesuffix("_link"), MODES) for highway in frame["highway"]]
        for mode in MODES:
            frame[mode] = frame[mode].fillna(pd.Series([float(mode in modes) for modes in usual], index=frame.index))
    return frame
