import openpyxl
import pytest

import iwlt_gis
from iwlt_gis.catalogue.messages import speaking
from tests.network.maps import bridge, line, saved, spot, town


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    quays = [spot("A", 400, 9, name="=Fish Market", status="open"), spot("B", 900, 9, status="open"), spot("idle", 99)]
    layers = town(
        waterways=[line("W", (0, 0), (1000, 0), name="Long Canal")],
        structures=[bridge("B7", 600, clearance_m=1.5)],
        streets=[line("S", (300, 15), (1000, 15), name="Quay Street")],
        satellites=quays,
    )
    return saved(layers, tmp_path_factory.mktemp("operators"))


def rows(sheet):
    return [[cell.value for cell in row if cell.value is not None] for row in sheet]


def test_the_workbook_names_the_chosen_quays_and_gives_a_reason_for_each_missing_route(study, tmp_path):
    book = openpyxl.load_workbook(iwlt_gis.matrix(study, tmp_path / "table.xlsx", operators=True).output)
    assert book.sheetnames == ["Quays", "Key map", "Boat", "Conditions"]
    assert [row[:4] for row in rows(book["Quays"])[4:]] == [
        [2, "=Fish Market", "Quay Street", "Long Canal"],
        [3, "Quay Street", "Quay Street", "Long Canal"],
    ]
    assert book["Quays"]["B5"].data_type == "s"
    table = rows(book["Boat"])
    assert table[4:6] == [["1  D", 400, "Too low"], [4, "[1] B7"]]
    assert rows(book["Conditions"])[-1] == ['[1] Fixed bridge "B7" has a clearance of 1.5 m (needed: 2 m).']
    assert ["The water stands at 0 m on the study's datum."] in rows(book["Conditions"])
    assert len(book["Key map"]._images) == 1
    assert all(
        sheet.page_setup.orientation == "landscape" and sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book
    )


def test_it_is_in_the_planners_language(study, tmp_path):
    with speaking("pseudo"):
        book = openpyxl.load_workbook(iwlt_gis.matrix(study, tmp_path / "table.xlsx", operators=True).output)
    assert all("⟦" in text for row in rows(book.worksheets[-1]) for text in row)


def test_minutes_with_a_wait_have_a_star(tmp_path):
    layers = town(
        waterways=[line("W", (0, 0), (1000, 0))],
        structures=[bridge("L", 600, kind="lock", delay_min=0, hours="09:00-15:00")],
        satellites=[spot("A", 400), spot("B", 900)],
    )
    made = iwlt_gis.matrix(saved(layers, tmp_path), tmp_path / "table.xlsx", operators=True, depart="08:00")
    minutes = openpyxl.load_workbook(made.output)["Boat"][6][2:]
    assert [(cell.value, "*" in cell.number_format) for cell in minutes] == [(4, False), (63, True)]


def test_it_must_be_a_workbook(study, tmp_path):
    with pytest.raises(iwlt_gis.InputError, match="xlsx"):
        iwlt_gis.matrix(study, tmp_path / "table.csv", operators=True)
