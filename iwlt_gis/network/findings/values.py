"""Findings in the layers' own cells: values that can be read, but can hardly be right."""

from collections.abc import Iterator

import numpy as np

from iwlt_gis.network.canals.passage import class_names_in
from iwlt_gis.network.findings.finding import Finding
from iwlt_gis.study.schema import NO_LIMIT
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
    "streets": {"max_weight_t": (0.1, 200), "max_width_m": (0.3, 50)},
    "customers": {"service_min": (0, 720)},
}
_PLACEHOLDERS = (99, 999, 9999, 99999)


def value_findings(study: Study) -> Iterator[Finding]:
    for layer, fields in _PLAUSIBLE.items():
        for field, (least, most) in fields.items():
            values = study[layer][field].to_numpy()
            odd = ((values < least) & (values != NO_LIMIT)) | (values > most) | np.isin(values, _PLACEHOLDERS)
            for row in np.flatnonzero(odd).tolist():
                kind, cause = _likely_cause(values[row], most)
                yield _finding(study, layer, row, kind, f"has {field} {values[row]:g}, which {cause}")
    classes = {name.strip().casefold() for name in study["vessel_classes"]["name"].dropna()}
    for row, names in study["waterways"]["closed_to"].dropna().items():
        for name in sorted(class_names_in(names) - classes):
            yield _finding(study, "waterways", row, "unknown_class", f'is closed to "{name}", which is no class here.')


def _finding(study: Study, layer: str, row: int, kind: str, text: str) -> Finding:
    identifier, name, geometry = study[layer][["id", "name", "geometry"]].iloc[row]
    named = f" ({name})" if isinstance(name, str) else ""
    return Finding("warning", kind, layer, identifier, f'"{identifier}"{named} of {layer} {text}', geometry)


def _likely_cause(value: float, most: float) -> tuple[str, str]:
    if any(abs(value - code) < 1 for code in _PLACEHOLDERS):  # a recipe's offset may have moved it a little
        return "placeholder", "looks like a placeholder for unknown. Empty it, or list it under missing in the recipe."
    if value > most:
        return "implausible_value", "is implausibly large: a misplaced decimal point, or another unit? Correct it."
    if value == 0:
        return "implausible_value", "lets nothing pass. If it means unknown, empty it."
    return "implausible_value", "is implausibly small. Check its unit."
