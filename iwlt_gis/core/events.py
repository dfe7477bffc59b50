"""Progress and warnings on their way out of a run, and the request to stop on its way in."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Literal, Required, TypedDict, TypeVar, Unpack, cast

from iwlt_gis.core.errors import IwltWarning

Value = TypeVar("Value")


class ProgressDetails(TypedDict, total=False):
    best: dict[str, float]  # KPIs of the best plan so far; once there is one, a stop keeps it
    done: int
    total: int


class WarningDetails(TypedDict, total=False):
    code: str  # the same in every language
    kind: str
    layer: str
    features: Iterable[object]


class Event(ProgressDetails, WarningDetails, total=False):
    """One line of ``--json``. A result also holds its command's figures."""

    event: Required[Literal["progress", "warning", "error", "result"]]
    message: str
    percent: float
    cause: str
    remedy: str
    source: str
    cancelled: bool
    output: str | None
    summary: str


Listener = Callable[[Event], None]

# New threads do not inherit these: report from the thread that called the command.
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_stop: ContextVar[Callable[[], bool] | None] = ContextVar("stop", default=None)
_span: ContextVar[tuple[float, float]] = ContextVar("span", default=(0.0, 1.0))


@contextmanager
def _holding(variable: ContextVar[Value], value: Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def listening(listener: Listener, *, stop: Callable[[], bool] | None = None) -> Iterator[None]:
    """Send the events of the commands run inside to ``listener``.

    Parameters
    ----------
    listener
        Takes each event, a dictionary whose ``event`` is ``progress`` or ``warning``.
    stop
        Asked now and then. Once it answers True, a solver returns the best plan it has.
    """
    with _holding(_listener, listener), _holding(_stop, stop or _stop.get()):
        yield


def muted() -> AbstractContextManager[None]:
    """Drop the events of the work inside."""
    return listening(lambda _: None)


def unstoppable() -> AbstractContextManager[None]:
    """Let the work inside end, though the planner has asked to stop and keep the best. Cancelling still works."""
    return _holding(_stop, None)


@contextmanager
def stage(first: float, last: float) -> Iterator[None]:
    """Let the work inside count from 0 to 1 while it fills only this part of the caller's bar."""
    with _holding(_span, (_overall(first), _overall(last))):
        yield


def _overall(share: float) -> float:
    first, last = _span.get()
    return first + (last - first) * min(max(share, 0.0), 1.0)


def progress(message: str, share: float, **details: Unpack[ProgressDetails]) -> None:
    """Say what is being done, and which share of the work lies behind."""
    if listener := _listener.get():
        event: Event = {"event": "progress", "message": message, "percent": round(100 * _overall(share), 1)}
        listener(cast(Event, {**event, **details}))


def warn(message: str, **details: Unpack[WarningDetails]) -> None:
    """Tell the planner something that does not stop the run. With no listener it is a Python warning."""
    if listener := _listener.get():
        listener(cast(Event, {"event": "warning", "message": message, **details}))
    else:
        warnings.warn(message, IwltWarning, stacklevel=2)


def stop_requested() -> bool:
    """Whether the planner asked to stop and keep the best so far."""
    stop = _stop.get()
    return stop is not None and stop()
