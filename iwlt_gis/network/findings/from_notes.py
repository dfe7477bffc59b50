"""What was noted when the study was built, and when its layers were read just now."""

from collections.abc import Iterator

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.network.findings.finding import Finding, Severity
from iwlt_gis.sources.values.cells import as_text
from iwlt_gis.study.study import Study

_SEVERITY_OF_KINDS: dict[str, Severity] = {"invalid": "error", "filtered": "note", "assumed": "note"}
_ONLY_WORTH_KNOWING = ("unread-rules", "empty-row", "total-row")
_HARMLESS = ("renamed", "join-row-unused")
_ONLY_ON_THE_MAP = ("buildings", "parks")


def note_findings(study: Study) -> Iterator[Finding]:
    for note in [] if study.notes is None else study.notes.to_dict("records"):
        layer, kind, code = note["layer"], note["kind"], as_text(note["code"]) or ""
        # These are found afresh, as the planner may have moved or drawn things since.
        if kind == "far" or code == "empty-layer":
            continue
        identifier = as_text(note["feature"]) or as_text(note["id"])
        message = tr('"{id}": {text}', id=identifier, text=note["message"]) if identifier else note["message"]
        is_at_the_edge = (code, layer) == ("missing-nodes", "streets")  # every extract cuts dozens
        severity = "note" if code in _ONLY_WORTH_KNOWING or is_at_the_edge else _SEVERITY_OF_KINDS.get(kind, "warning")
        is_harmless = kind in _HARMLESS or code in _HARMLESS or layer in _ONLY_ON_THE_MAP
        yield Finding(severity, kind, layer, identifier, message, note["geometry"], code, is_harmless)
