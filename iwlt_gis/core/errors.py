"""The errors that a planner can meet, and the wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches

from iwlt_gis.catalogue.messages import tr


class IwltError(Exception):
    """Something the user can mend: what is wrong, where, and what to do about it.

    The text follows the planner's language. ``code``, such as ``unknown-method``, is the same in every language and
    release.
    """

    exit_status = 2

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        source: object = "",
        features: Iterable[object] = (),
        *,
        code: str = "",
    ) -> None:
        self.code = code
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
    return InputError(
        tr("There is not enough memory."),
        tr("Close other programs, or take a smaller area or fewer workers."),
        code="out-of-memory",
    )


def listed(names: Iterable[object], most: int = 10) -> str:
    """Quote names for a message: ``"a", "b" and 3 more``."""
    quoted = [f'"{name}"' for name in names]
    shown = ", ".join(quoted[:most])
    return tr("{names} and {count} more", names=shown, count=len(quoted) - most) if len(quoted) > most else shown


def choose_from(wrong: str, known: Iterable[str]) -> str:
    """The remedy for a name that does not exist."""
    names = list(known)
    near = get_close_matches(wrong, names, n=1)
    return (
        tr('Did you mean "{name}"?', name=near[0]) if near else tr("Choose from {names}.", names=listed(names, most=30))
    )
