"""The errors that a planner can meet, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches


class IwltError(Exception):
    """Something the user can mend: what is wrong, where, and what to do about it."""

    exit_status = 2

    def __init__(self, cause: str, remedy: str = "", source: object = "", features: Iterable[object] = ()) -> None:
        self.cause = cause
        self.remedy = remedy
        self.source = str(source)
        self.features = tuple(str(feature) for feature in features)
        super().__init__(cause, remedy, self.source, self.features)

    def __str__(self) -> str:
        where = f"{self.source}: " if self.source else ""
        return f"{where}{self.cause} {self.remedy}".strip()


class InputError(IwltError, ValueError):
    """A file, layer, option or setting cannot be used as it is."""


class CheckError(IwltError):
    """A plan breaks a rule."""

    exit_status = 3


class IwltWarning(UserWarning):
    """Something the planner should know, which did not stop the run."""


def out_of_memory() -> InputError:
    return InputError("There is not enough memory.", "Close other programs, or take a smaller area or fewer workers.")


def bug_message(error: Exception) -> str:
    return f"This is a bug in IWLT Planner; please report it: {error!r}"


def listed(names: Iterable[object], most: int = 10) -> str:
    """Quote names for a message: ``"a", "b" and 3 more``."""
    quoted = [f'"{name}"' for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def choose_from(wrong: str, known: Iterable[str]) -> str:
    """The remedy for a name that does not exist."""
    names = list(known)
    near = get_close_matches(wrong, names, n=1)
    return f'Did you mean "{near[0]}"?' if near else f"Choose from {listed(names, most=30)}."
