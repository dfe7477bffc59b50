"""The report's pieces of layout, each without a report around it."""

from itertools import combinations

from iwlt_planner.report.content import Table
from iwlt_planner.report.layout.discs import apart
from iwlt_planner.report.layout.tables import fitted
from iwlt_planner.report.layout.typesetting import text_width


def test_discs_that_overlap_move_apart_and_the_others_stay():
    spots = {"a": 0j, "b": 0j, "c": 1 + 1j, "d": 3j, "far": 50 + 0j}
    moved = apart(spots, 4)
    assert min(abs(one - other) for one, other in combinations(moved.values(), 2)) > 3.98
    assert moved["far"] == spots["far"] and max(abs(moved[key] - spots[key]) for key in spots) < 4


def test_a_table_that_is_too_wide_gets_smaller_type_and_keeps_its_words_and_numbers():
    table = Table(["Kade", *["Aanlopen"] * 8], [["Zwanenburgwal", *["1.234.567"] * 8]], size=9)
    fit = fitted(table, sum(text_width(cell, table.size) for cell in table.rows[0]))
    assert fit.cells == [table.header, *table.rows] and fit.table.size < table.size
