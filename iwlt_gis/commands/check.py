"""``iwlt check``"""

from typing import TypedDict

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import CheckError
from iwlt_gis.core.files import PathLike
from iwlt_gis.results.plans.audit import audit

MOST_SHOWN = 25


class CheckFigures(TypedDict):
    valid: bool


def check(plan: PathLike) -> Result[CheckFigures]:
    """Recompute every rule from the plan's own tables.

    Parameters
    ----------
    plan
        A GeoPackage made by ``plan``. The study is not needed.

    Raises
    ------
    CheckError
        If a rule is broken. Its ``features`` are the names of the broken rules.
    """
    broken = audit(plan)
    if not broken:
        return Result(None, tr("The plan keeps every rule."), {"valid": True})
    rules = list(dict.fromkeys(violation.rule for violation in broken))
    lines = [tr("The plan fails the check ({rules}):", rules=", ".join(rules)), *broken[:MOST_SHOWN]]
    if len(broken) > MOST_SHOWN:
        lines.append(tr("and {count} more.", count=len(broken) - MOST_SHOWN))
    cause = "\n  ".join(map(str, lines))
    raise CheckError(cause, tr("Undo the edits, or plan again."), plan, rules, code="broken-rules")
