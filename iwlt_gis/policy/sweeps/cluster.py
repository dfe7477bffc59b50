"""Tasks on Dask. The study travels with the work, so workers need no shared disk."""

import logging
import pickle  # only our own networks, on their way to the workers  # nosec B403
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from multiprocessing import resource_tracker
from types import ModuleType
from typing import TYPE_CHECKING
from uuid import uuid4

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.sweeps.tasks import Failure, Made, Task, run_task
from iwlt_gis.study.study import Study

if TYPE_CHECKING:
    from distributed import Client, Future

LOOPBACK = "127.0.0.1"
CONNECT_TIMEOUT_S = 10
MAX_SUBMITTED = 1_000

_SETTINGS = {
    # A solver may hold Python's lock for long; that is no reason to give up on its worker or to log it.
    "distributed.scheduler.worker-ttl": None,
    "distributed.admin.tick.limit": "1h",
    "distributed.worker.profile.enabled": False,
}


@contextmanager
def _without_main_module() -> Iterator[None]:
    """A spawned worker would run the user's script again, unless it hides behind ``if __name__ == ...``."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl+C reaches every process of the terminal. Workers started inside never hear it: we close them."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it later would let the signal through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def connected(scheduler: str | None, workers: int) -> Iterator["Client"]:
    """A client of that scheduler, or of a cluster on this machine that no other can reach."""
    import dask
    from distributed import Client, LocalCluster

    with ExitStack() as stack:
        if scheduler is None:
            stack.enter_context(dask.config.set(_SETTINGS))
            stack.enter_context(_without_main_module())
            with _interrupts_held():
                cluster = LocalCluster(
                    n_workers=workers,
                    threads_per_worker=1,
                    host=LOOPBACK,
                    dashboard_address=None,
                    scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
                    memory_limit=None,
                    silence_logs=logging.CRITICAL,
                )
                scheduler = stack.enter_context(cluster).scheduler_address
        try:
            client = Client(scheduler, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            cause = tr("No scheduler answers: {error}.", error=error)
            remedy = tr("Give the address that `dask scheduler` prints, or leave it out to work on this machine.")
            raise InputError(cause, remedy, scheduler, code="no-scheduler") from error
        with client:
            yield client


class Cluster:
    """Workers that hold one city. Each works out the matrices that it needs: they are too large to send."""

    def __init__(self, client: "Client", study: Study) -> None:
        self._client = client
        # A task and not scattered data: the scheduler can then make it again when a worker is lost.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._city = client.submit(pickle.loads, pickle.dumps(Networks(study)), key=f"networks-{uuid4().hex}")

    def finished(self, tasks: Sequence[Task[Made]]) -> Iterator[tuple[int, Made | Failure]]:
        from distributed import wait

        client = self._client
        name = f"plan-{uuid4().hex}"
        waiting = iter(enumerate(tasks))
        has_warned = False
        running: dict[Future[Made | Failure], int] = {}
        while not events.stop_requested():
            for position, task in islice(waiting, MAX_SUBMITTED - len(running)):
                future = client.submit(run_task, self._city, task, key=(name, position), priority=-position)
                running[future] = position
            if not running:
                return
            with client.as_current(), suppress(TimeoutError):
                wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
            if client.status != "running":
                remedy = tr("Start it again and repeat the command, which resumes.")
                raise InputError(tr("The scheduler went away."), remedy, code="scheduler-lost")
            done = [future for future in running if future.done()]
            if not (done or has_warned or client.nthreads()):
                events.warn(tr("The scheduler has no workers. The run waits for some."), code="no-workers")
                has_warned = True
            for future in done:
                yield running.pop(future), _outcome(future)


def _outcome(future: "Future[Made | Failure]") -> Made | Failure:
    try:
        return future.result()
    except Exception as error:  # such as a plan that ends every worker that tries it
        return Failure(
            tr("No worker could make this plan: {error}. Each needs this version of IWLT Planner.", error=repr(error))
        )
