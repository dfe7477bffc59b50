"""What the runner runs: any piece of work on a city's networks."""

from dataclasses import dataclass
from typing import Protocol, TypeVar

from iwlt_gis.catalogue.messages import paragraph
from iwlt_gis.core import events
from iwlt_gis.core.errors import IwltError, out_of_memory
from iwlt_gis.core.log import report_bug
from iwlt_gis.planning.networks import Networks

Made_co = TypeVar("Made_co", covariant=True)
Made = TypeVar("Made")


class Task(Protocol[Made_co]):
    """It travels to a Dask worker, and what it makes travels back, so both must be picklable."""

    def run(self, networks: Networks) -> Made_co: ...


@dataclass(frozen=True, slots=True)
class Failure:
    error: str
    is_refusal: bool = False  # the same request would fail again


def run_task(networks: Networks, task: Task[Made]) -> Made | Failure:
    """Never raises: one failed plan must not stop the rest."""
    networks.forget_old_streets()
    try:
        with events.muted():
            return task.run(networks)
    except IwltError as error:
        return Failure(_said(error, networks), is_refusal=True)
    except MemoryError:
        return Failure(_said(out_of_memory(), networks))
    except Exception as error:
        return Failure(report_bug(error))


def _said(error: IwltError, networks: Networks) -> str:
    """As a message, which a report can give in another language."""
    # The study goes without saying, and its path may be that of a passing copy with unsaved edits.
    where = "" if error.source in ("", networks.study.source) else f"{error.source}:"
    return paragraph([where, error.cause, error.remedy])
