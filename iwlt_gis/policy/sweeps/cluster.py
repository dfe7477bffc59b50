"""Jobs on Dask. The study travels with the work, so workers need no shared disk."""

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
from typing import Any
from uuid import uuid4

from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.sweeps.jobs import Job, Outcome, run_job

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
def connected(scheduler: str | None, workers: int) -> Iterator[Any]:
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
            remedy = "Give the address that `dask scheduler` prints, or leave it out to work on this machine."
            raise InputError(f"No scheduler answers: {error}.", remedy, scheduler) from error
        with client:
            yield client


def finished_jobs(client: Any, networks: Networks, jobs: Sequence[Job]) -> Iterator[tuple[Job, Outcome]]:
    """Each job as it ends, until all have or the planner asks to stop."""
    from distributed import wait

    run = uuid4().hex
    # A task and not scattered data: the scheduler can then make it again when a worker is lost.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        city = client.submit(pickle.loads, pickle.dumps(networks), key=f"networks-{run}")
    waiting = iter(enumerate(jobs))
    has_warned = False
    running: dict[Any, Job] = {}
    while not events.stop_requested():
        for at, job in islice(waiting, MAX_SUBMITTED - len(running)):
            running[client.submit(run_job, city, job, key=("plan-" + run, at), priority=-at)] = job
        if not running:
            return
        with client.as_current(), suppress(TimeoutError):
            wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
        if client.status != "running":
            raise InputError("The scheduler went away.", "Start it again and repeat the command, which resumes.")
        if not (done := [future for future in running if future.done()]) and not (has_warned or client.nthreads()):
            events.warn("The scheduler has no workers. The sweep waits for some.")
            has_warned = True
        for future in done:
            yield running.pop(future), _outcome(future)


def _outcome(future: Any) -> Outcome:
    try:
        return dict(future.result())
    except Exception as error:  # such as a plan that ends every worker that tries it
        return {"error": f"No worker could make this plan: {error!r}. Each needs this version of IWLT Planner."}
