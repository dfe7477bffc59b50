import math

import openpyxl
import pandas as pd
import pytest

from iwlt_gis import InputError
from iwlt_gis.results.tables import workbook
from iwlt_gis.results.tables.workbook import sheet_names, write_csv, write_workbook

NAME = "=SUM(1)<b>[% 1+1 %]'\""


def test_text_is_stored_as_text_in_cells_and_headers(tmp_path):
    write_workbook(tmp_path / "t.xlsx", {"t": pd.DataFrame({NAME: [NAME, "#N/A", "007"]})})
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "t.xlsx")["t"]]
    assert [(cell.value, cell.data_type) for cell in cells] == [(text, "s") for text in (NAME, NAME, "#N/A", "007")]


def test_unknown_and_infinite_numbers_are_empty_cells(tmp_path):
    square = pd.DataFrame({"a": [1.5, math.inf], "b": [math.nan, 2]}, index=pd.Index(["a", "b"], name="from_id"))
    write_workbook(tmp_path / "t.xlsx", {"t": square})
    rows = list(openpyxl.load_workbook(tmp_path / "t.xlsx")["t"].values)
    assert rows == [("from_id", "a", "b"), ("a", 1.5, None), ("b", None, 2)]


def test_sheet_names_are_valid_and_distinct():
    names = sheet_names(["a/b", "A:B", "x" * 40, "x" * 41, "'", "History"])
    assert names == ["a_b", "A_B 2", "x" * 31, "x" * 29 + " 2", "Sheet", "History 2"]


def test_a_table_too_long_for_a_sheet_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="too many for a sheet"):
        write_workbook(tmp_path / "t.xlsx", {"t": pd.DataFrame({"a": [1, 2, 3]})})
    assert not list(tmp_path.iterdir())


def test_csv_defuses_formulas_but_keeps_negative_ids(tmp_path):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"id": ["=1+1", "-12", "-1+A1", "Q1", None], "m": [-1.5] * 5}))
    assert (tmp_path / "t.csv").read_text().split() == [
        "id,m",
        "'=1+1,-1.5",
        "-12,-1.5",
        "'-1+A1,-1.5",
        "Q1,-1.5",
        ",-1.5",
    ]


def test_csv_defuses_formulas_that_a_spreadsheet_with_semicolons_would_find(tmp_path):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"name": ["a;=1+1", "a; b", " @x"]}))
    assert (tmp_path / "t.csv").read_text().splitlines() == ["name", "a;'=1+1", "a; b", "' @x"]


def test_bytes_and_lists_are_stored_as_text(tmp_path):
    write_workbook(tmp_path / "t.xlsx", {"t": pd.DataFrame({"a": [b"=1+1", [1, 2]]})})
    assert [row[0].data_type for row in openpyxl.load_workbook(tmp_path / "t.xlsx")["t"]] == ["s"] * 3
