"""Findings in the layers' own cells: values that can be read, but can hardly be right."""

from collections.abc import Iterator

import numpy as np

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.network.canals.edge_limits import class_names_in
from iwlt_gis.network.findings.finding import Finding
from iwlt_gis.study.building.report import field_title
from iwlt_gis.study.schema import LAYERS, NO_LIMIT, input_fields
from iwlt_gis.study.study import Study

# The least and most that a city's canals and streets can have.
_PLAUSIBLE: dict[str, dict[str, tuple[float, float]]] = {
    "waterways": {
        "max_length_m": (2, 500),
        "max_beam_m": (0.5, 80),
        "max_draught_m": (0.1, 25),
        "max_air_draught_m": (0.2, 70),
        "width_m": (0.5, 5000),
        "depth_m": (0.05, 60),
        "speed_limit_kmh": (1, 80),
    },
    "structures": {
        "clearance_m": (0.2, 70),
        "open_clearance_m": (0.2, 90),
        "width_m": (0.5, 500),
        "depth_m": (0.05, 60),
        "delay_min": (0, 720),
    },
    "streets": {"max_weight_t": (0.1, 200), "max_width_m": (0.3, 50), "max_height_m": (1, 50)},
    "customers": {"service_min": (0, 720)},
}
_PLACEHOLDERS = (99, 999, 9999, 99999)

_IS_PLACEHOLDER = mark(
    "{feature} has {field} {value:g}, which looks like a placeholder for unknown. Empty it, or list it under missing "
    "in the recipe."
)
_IS_LARGE = mark("{feature} has {field} {value:g}, which is implausibly large. Check its decimal point and its unit.")
_IS_ZERO = mark("{feature} has {field} {value:g}, which lets nothing pass. If it means unknown, empty it.")
_IS_SMALL = mark("{feature} has {field} {value:g}, which is implausibly small. Check its unit.")


def value_findings(study: Study) -> Iterator[Finding]:
    for layer, fields in _PLAUSIBLE.items():
        for field, (least, most) in fields.items():
            values = study[layer][field].to_numpy()
            odd = ((values < least) & (values != NO_LIMIT)) | (values > most) | np.isin(values, _PLACEHOLDERS)
            for row in np.flatnonzero(odd).tolist():
                kind, cause = _likely_cause(values[row], most)
                title = field_title(input_fields(LAYERS[layer])[field])
                message = tr(cause, feature=_named(study, layer, row), field=title, value=values[row])
                yield _finding(study, layer, row, kind, message)
    classes = {name.strip().casefold() for name in study["vessel_classes"]["name"].dropna()}
    for row, names in enumerate(study["waterways"]["closed_to"]):
        for name in sorted(class_names_in(names or "", classes) - classes):
            feature = _named(study, "waterways", row)
            message = tr('{feature} is closed to "{name}", which is no class here.', feature=feature, name=name)
            yield _finding(study, "waterways", row, "unknown_class", message)


def _named(study: Study, layer: str, row: int) -> str:
    identifier = study[layer]["id"].iat[row]
    name = study[layer]["name"].iat[row]
    return f'"{identifier}" ({name})' if name else f'"{identifier}"'


def _finding(study: Study, layer: str, row: int, kind: str, message: str) -> Finding:
    return Finding("warning", kind, layer, str(study[layer]["id"].iat[row]), message, study[layer].geometry.array[row])


def _likely_cause(value: float, most: float) -> tuple[str, str]:
    if any(abs(value - code) < 1 for code in _PLACEHOLDERS):  # a recipe's offset may have moved it a little
        return "placeholder", _IS_PLACEHOLDER
    if value > most:
        return "implausible_value", _IS_LARGE
    return "implausible_value", _IS_ZERO if value == 0 else _IS_SMALL
