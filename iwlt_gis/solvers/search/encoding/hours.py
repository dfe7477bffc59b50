"""The openings of customers and satellites as one table, mirrored in time for a collection."""

from collections.abc import Sequence
from math import isfinite

from iwlt_gis.model.problem import Openings, Problem
from iwlt_gis.solvers.common.records import Table, new_table
from iwlt_gis.solvers.search.encoding.geography import is_mirrored
from iwlt_gis.solvers.search.kernels.records.problem import HoursRow, OpeningRow


class Hours:
    """Gives each list of openings a run of rows. Equal lists share one."""

    def __init__(self, problem: Problem, spare_min: float) -> None:
        self.is_mirrored = is_mirrored(problem)
        lists: list[Openings] = [((depot.opens_min, depot.closes_min),) for depot in problem.depots]
        lists += [order.openings for order in problem.orders] + [paid_nights(problem)]
        for satellite in problem.satellites:
            lists += [satellite.openings, *(satellite.call_openings(kind.name) for kind in problem.vessel_classes)]
        times = (time for openings in lists for opening in openings for time in opening)
        # A place that never closes does so here, so that each event has a latest time.
        self.horizon_min = max(filter(isfinite, times), default=0.0) + spare_min
        self._rows: list[tuple[float, float]] = []
        self._runs: dict[Openings, tuple[int, int]] = {}

    def span(self, opens_min: float, closes_min: float, visit_min: float = 0.0) -> tuple[float, float]:
        """A customer's opening bounds the start of the visit, which in the mirror is its end."""
        closes_min = min(closes_min, self.horizon_min)
        if self.is_mirrored:
            return -closes_min - visit_min, -opens_min - visit_min
        return opens_min, closes_min

    def add(self, openings: Openings, visit_min: float = 0.0) -> tuple[int, int]:
        """The first row, and one past the last."""
        spans = tuple(sorted(self.span(*opening, visit_min) for opening in openings))
        if spans not in self._runs:
            self._runs[spans] = len(self._rows), len(self._rows) + len(spans)
            self._rows += spans
        return self._runs[spans]

    def table(self) -> Table[OpeningRow]:
        return _table_of(self._rows)

    def nights(self, problem: Problem) -> Table[OpeningRow]:
        return _table_of([self.span(*night) for night in paid_nights(problem)])

    def of_calls(self, problem: Problem) -> Table[HoursRow]:
        """By class and facility."""
        table = new_table(HoursRow, len(problem.vessel_classes), problem.first_order)
        for number, kind in enumerate(problem.vessel_classes):
            for at, satellite in enumerate(problem.satellites, problem.first_satellite):
                openings = satellite.call_openings(kind.name)
                if problem.rules.moored and openings != ((satellite.opens_min, satellite.closes_min),):
                    openings = ()  # a barge lies there all day
                table[number, at].first_opening, table[number, at].end_opening = self.add(openings)
        return table


def paid_nights(problem: Problem) -> Openings:
    return problem.rules.nights if problem.rules.night_factor != 1 else ()


def _table_of(spans: Sequence[tuple[float, float]]) -> Table[OpeningRow]:
    table = new_table(OpeningRow, len(spans))
    table["opens"] = [opens for opens, _ in spans]
    table["closes"] = [closes for _, closes in spans]
    return table
