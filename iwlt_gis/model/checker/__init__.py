"""Every rule of docs/model.md, recomputed from a plan's tables. It reads only the Problem's raw values."""

from iwlt_gis.model.checker.all_rules import violations
from iwlt_gis.model.checker.ledger import Violation

__all__ = ["Violation", "violations"]
