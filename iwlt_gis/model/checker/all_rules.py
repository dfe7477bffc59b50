"""The checks, in the order in which they can run."""

from iwlt_gis.model.checker.ledger import Ledger, Violation
from iwlt_gis.model.checker.orders import check_orders
from iwlt_gis.model.checker.references import check_references, check_values
from iwlt_gis.model.checker.satellites import check_satellites
from iwlt_gis.model.checker.vessels import check_vessels
from iwlt_gis.model.checker.workers import check_workers
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem


def violations(problem: Problem, plan: Plan) -> list[Violation]:
    """The rules that the plan breaks; none if it is valid."""
    # The later checks follow the values and references, so they cannot run on broken ones.
    if broken := list(check_values(plan)):
        return broken
    ledger = Ledger(problem, plan)
    if broken := list(check_references(ledger)):
        return broken
    return [*check_vessels(ledger), *check_satellites(ledger), *check_workers(ledger), *check_orders(ledger)]
