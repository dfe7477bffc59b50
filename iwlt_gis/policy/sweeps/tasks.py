"""What the runner runs: any piece of work on a city's networks."""

from dataclasses import dataclass
from typing import Protocol, TypeVar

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
        # The study goes without saying, and its path may be that of a passing copy with unsaved edits.
        return Failure(str(error).removeprefix(f"{networks.study.source}: "), is_refusal=True)
    except MemoryError:
        return Failure(str(out_of_memory()))
    except Exception as error:
        return Failure(report_bug(error))
