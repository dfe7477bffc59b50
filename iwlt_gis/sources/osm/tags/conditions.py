"""Rules that hold at some hours, above some weight or for some purpose: the tags that end in ``:conditional``."""

import math
import re
from dataclasses import dataclass, replace

from iwlt_gis.core.hours import all_but, is_hours
from iwlt_gis.sources.osm.tags.reader import FOR_SUPPLIERS, TagReader
from iwlt_gis.sources.values.units import parse_quantity

_WEIGHT = re.compile(r"(?:max)?weight(?:rating)?\s*([<>])=?\s*(.+)")
_OTHER_USERS = {
    *("agricultural", "forestry", "emergency", "disabled", "doctor", "psv", "bus", "taxi", "hazmat"),
    *("private", "residents", "permit_holder"),
}
# A semicolon ends a clause only if another "value @" follows: hours have semicolons of their own.
_NEXT_CLAUSE = re.compile(r";(?=[^;@()]*@)")


@dataclass(frozen=True, slots=True)
class Clause:
    """``no @ (weight>7.5 AND 22:00-06:00)``"""

    value: str
    hours: str | None = None
    above_t: float = 0.0
    below_t: float = math.inf
    is_for_suppliers: bool = False


@dataclass(frozen=True, slots=True)
class When:
    """The times at which something holds. Each change says that it does, or does not, at some hours; the last wins."""

    otherwise: bool
    changes: tuple[tuple[bool, str], ...] = ()

    @property
    def ever(self) -> bool:
        return self != NEVER

    def changed(self, holds: bool, hours: str | None) -> "When":
        """After a later rule says that it holds, or does not, at these hours or at all."""
        if hours is None or self == When(holds):
            return When(holds)
        return replace(self, changes=(*self.changes, (holds, hours)))

    def within(self, hours: str | None) -> "When":
        """Only while a gate is open or a ferry runs."""
        return self.and_also(NEVER.changed(True, hours))

    def and_also(self, other: "When") -> "When":
        """Where both name their open hours, one text cannot say when those overlap, and this one's are kept."""
        if not (self.ever and other.ever):
            return NEVER
        first, second = (other, self) if self.otherwise and other != ALWAYS else (self, other)
        return replace(first, changes=(*first.changes, *(change for change in second.changes if not change[0])))

    def opposite(self) -> "When":
        return When(not self.otherwise, tuple((not holds, hours) for holds, hours in self.changes))

    def text(self) -> str | None:
        """For a field of hours, which is empty if something holds always or never."""
        if not self.changes:
            return None
        text = "24/7" if self.otherwise else ""
        for holds, hours in self.changes:
            if not holds:
                text += all_but(hours).removeprefix("24/7")
            elif text:  # after a comma a rule adds hours, where after a semicolon it would replace the day's
                text += ", " + hours.replace(";", ",")
            else:
                text = hours
        return text


ALWAYS = When(True)
NEVER = When(False)


def clauses(reader: TagReader, key: str) -> list[Clause]:
    """Those of ``key:conditional`` that concern a supplier. The tag is understood only if every clause is."""
    conditional = f"{key}:conditional"
    if conditional not in reader.tags:
        return []
    found = []
    is_understood = True
    for text in _NEXT_CLAUSE.split(reader.tags[conditional]):
        value, _, condition = text.partition("@")
        terms = [term.strip(" ()") for term in re.split(r"(?i)\sand\s", condition)]
        if any(_words(term) <= _OTHER_USERS for term in terms):
            continue
        if clause := _clause(value.strip(), terms):
            found.append(clause)
        else:
            is_understood = False
    if is_understood:
        reader.understood.add(conditional)
    return found


def _words(term: str) -> set[str]:
    return {word.strip() for word in re.split("[;,]", term)}


def _clause(value: str, terms: list[str]) -> Clause | None:
    clause = Clause(value)
    for term in terms:
        weight = _WEIGHT.fullmatch(term)
        if weight and (weight_t := parse_quantity(weight[2], "t")) > 0:
            clause = replace(clause, above_t=weight_t) if weight[1] == ">" else replace(clause, below_t=weight_t)
        elif _words(term) & FOR_SUPPLIERS:
            clause = replace(clause, is_for_suppliers=True)
        elif is_hours(term) and clause.hours is None:
            clause = replace(clause, hours=term)
        else:
            return None
    return clause
