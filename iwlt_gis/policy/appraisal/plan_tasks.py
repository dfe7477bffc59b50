"""One plan of an appraisal: what it is, and how a worker makes it."""

import json
import sqlite3
import tempfile
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from pathlib import Path

import shapely

from iwlt_gis.catalogue.messages import stored
from iwlt_gis.core import events
from iwlt_gis.core.version import __version__
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.estimates import estimates_fingerprint
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.appraisal.counters import Counters
from iwlt_gis.policy.appraisal.ground import Counted
from iwlt_gis.policy.appraisal.hubs import with_its_hubs
from iwlt_gis.policy.appraisal.keys import WORDING_FIELDS, is_price, last_word, values_in_use
from iwlt_gis.policy.appraisal.measures import measure
from iwlt_gis.policy.robustness.on_time import with_on_time_share
from iwlt_gis.results.plans.plan_file import GIVEN_SATELLITES, write_plan
from iwlt_gis.results.plans.plan_layers import plan_layers
from iwlt_gis.results.unserved.reasons import unserved_reasons
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.study.study import Study
from iwlt_gis.study.writing import stored_layers

MEASURES_BLOB = "measures"
PRICES_META = "appraisal_prices"  # marks a plan as an appraisal's, and says at which prices it was made


@dataclass(frozen=True)
class PlanRequest:
    scenario: Scenario
    method: str
    limits: Limits
    study_fingerprint: str
    own_study: Study | None = None  # with an option's own quays

    @cached_property
    def key(self) -> str:
        """The same for requests that one plan can answer: they differ in their prices at most."""
        fingerprint = self.own_study.fingerprint() if self.own_study else self.study_fingerprint
        inputs = __version__, fingerprint, estimates_fingerprint(self.scenario)
        return _digest(*inputs, self.method, repr(self.limits), self._values(prices=False))

    @cached_property
    def prices_key(self) -> str:
        return _digest(self._values(prices=True))

    def _values(self, *, prices: bool) -> dict[str, object]:
        values = values_in_use(self.scenario).items()
        return {key: value for key, value in values if is_price(key) == prices and last_word(key) not in WORDING_FIELDS}


@dataclass(frozen=True)
class PlanTask:
    """The plan travels back as a file's bytes, so workers need no shared disk."""

    request: PlanRequest
    area: shapely.Geometry
    counters: dict[Counted, Counters]

    def run(self, networks: Networks) -> bytes:
        request = self.request
        warnings: list[str] = []

        def note(event: events.Event) -> None:
            if event["event"] == "warning":
                warnings.append(stored(event["message"]))

        city = Networks(request.own_study) if request.own_study else networks
        scenario = with_its_hubs(city, request.scenario)
        with events.listening(note):
            day = make_day(city, scenario)
            plan = with_on_time_share(day, solve_problem(day.problem, request.method, request.limits))
        layers = plan_layers(day, plan, unserved_reasons(day.problem, plan, request.scenario.unit, day))
        measures = measure(day, plan, layers, self.area, self.counters).model_copy(update={"warnings": warnings})
        meta = {"study_fingerprint": request.study_fingerprint, PRICES_META: request.prices_key}
        if request.own_study:
            layers[GIVEN_SATELLITES] = stored_layers(request.own_study)["satellites"]
            meta["satellites_layer"] = GIVEN_SATELLITES
        with tempfile.TemporaryDirectory(prefix="iwlt-") as folder:
            file = Path(folder) / "plan.gpkg"
            write_plan(file, day, layers, request.method, request.limits, meta)
            with closing(sqlite3.connect(file)) as database, database:
                blob = measures.model_dump_json(exclude_defaults=True).encode()
                database.execute("INSERT INTO iwlt_blobs VALUES (?, ?)", (MEASURES_BLOB, blob))
            return file.read_bytes()


def _digest(*parts: object) -> str:
    return sha256(json.dumps(parts).encode()).hexdigest()[:12]
