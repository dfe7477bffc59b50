"""The plans of an appraisal, in a folder beside it. They are also how it resumes, and what it prices again."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import ValidationError

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.geopackage import read_blob, read_meta
from iwlt_gis.core.outputs import staged
from iwlt_gis.core.user_edits import is_edited
from iwlt_gis.policy.appraisal.counters import COUNTED, Counters
from iwlt_gis.policy.appraisal.ground import Counted
from iwlt_gis.policy.appraisal.keys import prices_of
from iwlt_gis.policy.appraisal.measures import FLEETS, Measures
from iwlt_gis.policy.appraisal.plan_tasks import MEASURES_BLOB, PRICES_META, PlanRequest

_OUR_NAME = re.compile(r".+_day\d+_[0-9a-f]{12}\.gpkg")


@dataclass(frozen=True)
class MadePlan:
    file: Path
    measures: Measures
    is_repriced: bool  # it was made at other prices


class PlanFolder:
    def __init__(self, output: Path, counters: Mapping[Counted, Counters]) -> None:
        self.path = output.with_name(f"{output.stem}_plans")
        self._counters = counters
        if self.path.exists() and not self.path.is_dir():
            cause = tr("The appraisal's plans need a folder of this name, but it is a file.")
            raise InputError(cause, tr("Move it, or give the output another name."), self.path, code="not-a-folder")

    def file_of(self, case: str, request: PlanRequest) -> Path:
        plain = unicodedata.normalize("NFKD", case).encode("ascii", "ignore").decode()
        name = re.sub(r"[^a-z0-9]+", "_", plain.lower())[:30].strip("_") or "option"
        return self.path / f"{name}_day{request.scenario.demand.day}_{request.key}.gpkg"

    def read(self, file: Path, request: PlanRequest) -> MadePlan | None:
        """None if there is no such plan, or it is damaged: it is then made again."""
        with suppress(InputError, ValidationError, KeyError):
            measures = Measures.model_validate_json(read_blob(file, MEASURES_BLOB))
            if self._fits(measures, request):
                return MadePlan(file, measures, read_meta(file, "plan")[PRICES_META] != request.prices_key)
        return None

    def save(self, file: Path, content: bytes) -> None:
        with staged(file) as draft:
            draft.write_bytes(content)

    def remove_all_but(self, kept: Iterable[Path]) -> None:
        """Only plans that an earlier appraisal made go, and none that the planner has edited."""
        for file in set(self.path.glob("*.gpkg")) - set(kept):
            with suppress(InputError, OSError):  # it is not ours, or QGIS holds it
                if _OUR_NAME.fullmatch(file.name) and PRICES_META in read_meta(file, "plan") and not is_edited(file):
                    file.unlink()

    def _fits(self, measures: Measures, request: PlanRequest) -> bool:
        prices = prices_of(request.scenario)
        for layer, counters in self._counters.items():
            counts = measures.counts[layer]
            if max(counts.stations, default=-1) >= len(counters.owner):
                return False
            if any(len(counts.fields[field]) != len(counts.stations) for field in COUNTED):
                return False
        return set(FLEETS) <= measures.fleets.keys() and all(key in prices for t in measures.terms for key in t.keys)
