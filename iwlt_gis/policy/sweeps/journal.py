"""The finished plans of a sweep, kept beside its output so that it can resume."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.policy.sweeps.jobs import Outcome
from iwlt_gis.policy.sweeps.tasks import Failure


class Journal:
    """A line of JSON for each plan. Those of another study, and one cut off by a kill, are passed over."""

    def __init__(self, output: Path, study_fingerprint: str) -> None:
        self.path = output.with_name(f"{output.name}.partial")
        self.study = study_fingerprint

    def outcomes(self) -> dict[str, dict[str, float]]:
        found = {}
        for line in self._lines():
            with suppress(ValueError, KeyError, TypeError, RecursionError):
                entry = json.loads(line)
                if entry["study"] == self.study:
                    found[entry["job"]] = {name: float(value) for name, value in dict(entry["outcome"]).items()}
        return found

    def _lines(self) -> list[bytes]:
        with suppress(FileNotFoundError):  # another run may remove it at any moment
            return self.path.read_bytes().splitlines()
        return []

    def add(self, key: str, outcome: Outcome) -> None:
        """A failure is not kept, so that it is tried again."""
        if isinstance(outcome, Failure):
            return
        try:
            with self.path.open("a", encoding="utf-8") as file:
                # The line break goes first, to end whatever a killed run left half written.
                file.write("\n" + json.dumps({"study": self.study, "job": key, "outcome": outcome}))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            cause = tr("The sweep's progress cannot be saved: {error}.", error=error.strerror)
            remedy = tr("Free some space, and run it again to resume.")
            raise InputError(cause, remedy, self.path, code="cannot-write") from error

    def remove_if_only(self, keys: Iterable[str]) -> None:
        """The notes of another sweep with this output, interrupted or still running, must stay."""
        if self.outcomes().keys() <= set(keys):
            self.path.unlink(missing_ok=True)
