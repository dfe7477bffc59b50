"""Make many plans of one city: on a Dask cluster, or in this process if there is one core to use."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from types import TracebackType
from typing import Self

from iwlt_gis.core import events
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.sweeps.cluster import Cluster, connected
from iwlt_gis.policy.sweeps.tasks import Failure, Made, Task, run_task


class Runner:
    """The cluster starts with the first task and serves every round, so a run with nothing to plan starts none."""

    def __init__(self, networks: Networks, scheduler: str | None, workers: int) -> None:
        self.networks = networks
        self._scheduler = scheduler
        self._workers = workers
        self._cluster: Cluster | None = None
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._exits.__exit__(kind, error, trace)

    def finished(self, tasks: Sequence[Task[Made]]) -> Iterator[tuple[int, Made | Failure]]:
        """The position and outcome of each task as it ends, until all have or the planner asks to stop."""
        if not tasks:
            return
        if self._scheduler is None and self._workers == 1:
            yield from self._finished_here(tasks)
            return
        if self._cluster is None:
            client = self._exits.enter_context(connected(self._scheduler, self._workers))
            self._cluster = Cluster(client, self.networks.study)
        yield from self._cluster.finished(tasks)

    def _finished_here(self, tasks: Sequence[Task[Made]]) -> Iterator[tuple[int, Made | Failure]]:
        for position, task in enumerate(tasks):
            outcome = run_task(self.networks, task)
            if events.stop_requested():  # the plan was cut short, and must not pass for a finished one
                return
            yield position, outcome
