"""``iwlt check``"""

from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import CheckError
from iwlt_gis.core.files import PathLike
from iwlt_gis.results.plans.audit import audit

MOST_SHOWN = 25


def check(plan: PathLike) -> Result:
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
        return Result(None, "The plan keeps every rule.", {"valid": True})
    rules = list(dict.fromkeys(violation.rule for violation in broken))
    lines = [
        f"The plan fails the check ({', '.join(rules)}):",
        *(f"  {violation}" for violation in broken[:MOST_SHOWN]),
    ]
    if len(broken) > MOST_SHOWN:
        lines.append(f"  and {len(broken) - MOST_SHOWN} more.")
    raise CheckError("\n".join(lines), "Undo the edits, or plan again.", plan, rules)
