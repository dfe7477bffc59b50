"""Each way of saving one table of bridges gives the same study."""

import csv
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pyogrio
import pytest

from iwlt_gis.sources.formats.layers import read_source
from tests.sources.city import X, Y, lon_lat, noted, values

HEADER = ["id", "name", "kind", "clearance_m", "lon", "lat"]
# Rounded, since the last digits vary with the version of PROJ, and would sway the guess at so short a file's encoding.
SPOTS = [[round(degrees, 8) for degrees in lon_lat(X + east_m, Y)] for east_m in (100, 200)]
ROWS = [
    ["007", "Pont de l'Écluse, nord", "fixed_bridge", 2.5, *SPOTS[0]],
    ["008", "Brücke", "movable_bridge", 1.25, *SPOTS[1]],
]
TITLE = [["Bridge survey, 2024"], ["Made by", "the city"], []]


def table(rows, separator=",", decimal=".", ending="\n"):
    out = io.StringIO()
    cells = [[str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(out, delimiter=separator, lineterminator=ending).writerows(cells)
    return out.getvalue()


def assert_the_two_bridges(study):
    bridges = study["structures"]
    assert bridges[HEADER[:4]].to_numpy().tolist() == [row[:4] for row in ROWS]
    assert bridges.geometry.x.tolist() == pytest.approx([X + 100, X + 200], abs=0.05)


CLEAN = [HEADER, *ROWS]
VARIANTS = {
    "clean": (table(CLEAN), "utf-8"),
    "byte order mark": (table(CLEAN, ending="\r\n"), "utf-8-sig"),
    "old Mac lines": (table(CLEAN, ending="\r"), "utf-8"),
    "European Excel": (table(CLEAN, ";", ","), "cp1252"),
    "quoted decimal commas": (table(CLEAN, ",", ","), "utf-8"),
    "Unicode text": (table(CLEAN, "\t"), "utf-16"),
    "UTF-16 without a mark": (table(CLEAN, "\t"), "utf-16-le"),
    "pipes": (table(CLEAN, "|"), "latin-1"),
    "declared separator": ("sep=;\n" + table(CLEAN, ";"), "utf-8"),
    "titles": (table(TITLE + CLEAN), "utf-8"),
    "padded titles": (table([(row + [""] * 6)[:6] for row in TITLE] + CLEAN, ";", ","), "utf-8"),
    "empty rows and columns": (table([["", *row, ""] for row in (HEADER, ROWS[0], [""] * 6, ROWS[1])]), "utf-8"),
    "an index column": (table([["", *HEADER], [0, *ROWS[0]], [1, *ROWS[1]]]), "utf-8"),
    "case and padding": (table([[" ID", "Name ", "KIND", "Clearance (m)", "Longitude", "LAT"], *ROWS]), "utf-8"),
    "latitude first": (table([row[::-1] for row in CLEAN]), "utf-8"),
    "units in cells": (table(CLEAN).replace(",2.5,", ",2.5 m,").replace(",1.25,", ",125cm,"), "utf-8"),
    "unit in the header": (
        table(CLEAN).replace("_m,", " (cm),").replace(",2.5,", ",250,").replace(",1.25,", ",125,"),
        "utf-8",
    ),
    "kinds in words": (
        table(CLEAN).replace("fixed_bridge", "Fixed Bridge").replace("movable_bridge", "MOVABLE"),
        "utf-8",
    ),
    "EWKT": (
        table([[*HEADER[:4], "geom"], *([*r[:4], f"SRID=4326;POINT Z ({r[4]} {r[5]} 3)"] for r in ROWS)]),
        "utf-8",
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_text_table_gives_the_same_study_however_it_is_saved(city, variant):
    assert_the_two_bridges(city.read(structures=city.text("bridges.csv", *VARIANTS[variant])))


def workbook(file, change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(file)
    return file


def test_a_workbook_with_titles_and_a_total_gives_the_same_study(city):
    study = city.read(structures=workbook(city.folder / "b.xlsx", survey=[*TITLE, *CLEAN, [None, "Total", None, 3.75]]))
    assert_the_two_bridges(study)
    assert list(noted(study, "structures", "skipped")) == ["row 7"]


def test_of_several_sheets_one_must_be_named(city):
    file = workbook(city.folder / "b.xlsx", north=CLEAN, south=CLEAN[:2])
    assert '"north", "south"' in city.refusal(structures=file)
    assert_the_two_bridges(city.read(structures=f"{file}|layername=North"))


def test_a_sheet_of_remarks_and_a_hidden_one_are_passed_over(city):
    def hide(book):
        book["codes"].sheet_state = "hidden"

    file = workbook(city.folder / "B.XLSX", hide, about=[["Read me"], ["2024"]], codes=CLEAN[:2], survey=CLEAN)
    assert_the_two_bridges(city.read(structures=file))
    assert len(read_source(f"{file}|layername=codes")) == 1


def test_a_sheet_is_read_as_it_is_shown(city):
    def dress(book):
        for cells in ("A1:F2", "A3:A4", "B3:B4", "C3:C4", "D3:D4", "E3:F3", "D5:D6"):
            book["survey"].merge_cells(cells)
        book["survey"]["A5"].number_format = "000"

    rows = [["Bridges"], [], [*HEADER[:4], "Place"], [None] * 4 + HEADER[4:], [7, *ROWS[0][1:]], ROWS[1]]
    study = city.read(structures=workbook(city.folder / "b.xlsx", dress, survey=rows))
    assert study["structures"][["id", "clearance_m"]].to_numpy().tolist() == [["007", 2.5], ["008", 2.5]]
    assert "D5:D6" in noted(study, "structures", "assumed")


def test_a_formula_gives_its_saved_result_and_is_refused_without_one(city):
    file = workbook(city.folder / "b.xlsx", survey=[HEADER, [*ROWS[0][:3], "=5/2", *ROWS[0][4:]], ROWS[1]])
    assert 'formulas in "D2" were saved without their results' in city.refusal(structures=file)
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(city.folder / "calculated.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>2.5</v>", old.read(name)))
    assert_the_two_bridges(city.read(structures=new.filename))


def test_a_total_is_no_vessel_class_but_a_shop_may_be_called_so(city):
    study = city.read(
        vessel_classes=city.text("v.csv", "name,beam_m\na,2\nb,3\nTotaal:,5\n"),
        customers=city.text("c.csv", "name,kind,lon,lat\nBell,bar,4.89,52.37\nTotal,shop,4.89,52.37"),
    )
    assert (values(study["vessel_classes"], "name"), len(study["customers"])) == (["a", "b"], 2)
    assert list(noted(study, "vessel_classes", "skipped")) == ["row 4"]


@pytest.mark.parametrize(
    ("header", "cells", "field", "expected", "meaning"),
    [
        ("capacity;beam_m", "1.200;2,5", "capacity", 1200, "thousands"),
        ("capacity;beam_m", "1,200;2.5", "capacity", 1200, "thousands"),
        ("fixed_cost;beam_m", "€ 1.200;2,5", "fixed_cost", 1200, "thousands"),
        ("capacity;beam_m", "1,200;2", "capacity", 1.2, "decimal"),
        ("capacity;beam_m", "1.200;2", "capacity", 1.2, "decimal"),
        ("capacity;beam_m", "1,200;2,5", "capacity", 1.2, "decimal"),
        ("capacity;beam_m", "1.5;2,450", "beam_m", 2.45, "decimal"),
        ("capacity;beam_m", "1.5;2,450 mm", "beam_m", 0.00245, "decimal"),
        ("capacity;Beam (mm)", "1,5;2.450", "beam_m", 0.00245, "decimal"),
        ("capacity;beam_m", "1.200;2.5", "capacity", 1.2, None),
        ("capacity;beam_m", "1,200;2.5\nb;0,75;2", "capacity", 1.2, None),
    ],
)
def test_a_mark_that_may_group_thousands_is_settled_by_the_table_and_noted(
    city, header, cells, field, expected, meaning
):
    study = city.read(vessel_classes=city.text("v.csv", f"name;{header}\na;{cells}"))
    assert study["vessel_classes"][field][0] == pytest.approx(expected)
    assert re.findall(r"read as a (\w+) mark", " ".join(city.warnings)) == [meaning] * bool(meaning)


@pytest.mark.parametrize(
    ("text", "encoding", "words"),
    [
        ("name,beam_m,beam_m\na,2,3", "utf-8", 'several columns called "beam_m"'),
        ("name,beam_m\nBrücke,2", "cp850", "give its encoding"),
    ],
)
def test_what_may_have_been_misread_is_noted(city, text, encoding, words):
    assert values(city.read(vessel_classes=city.text("v.csv", text, encoding))["vessel_classes"], "beam_m") == [2]
    assert any(words in warning for warning in city.warnings)


def test_an_accent_far_down_a_file_decides_its_encoding(city):
    file = city.text("t.csv", "\n".join(["name", *["x" * 999] * 1100, "Café"]), "cp1252")
    assert values(read_source(file), "name")[-1] == "Café"


@pytest.mark.parametrize("columns", ["X,Y\n121100,487000", "wkt\nPOINT (121100 487000)"])
def test_grid_coordinates_need_a_crs(city, columns):
    file = city.text("shops.csv", columns)
    assert "no CRS" in city.refusal(customers=file)
    assert city.read(customers=file, crs=["customers=EPSG:28992"])["customers"].geometry.x[0] == X + 100


def test_degrees_minutes_and_seconds_are_read(city):
    found = read_source(city.text("t.csv", "lat;lon\n52°22'12\"S;4°54'E".replace('"', "″"))).geometry.iloc[0]
    assert (found.x, found.y) == pytest.approx((4.9, -52.37))


def test_another_script_s_encoding_is_detected(city):
    names = ["Мост через реку Фонтанку", "Большой Конюшенный мост", "Поцелуев мост на Мойке", "Дворцовый мост"]
    assert values(read_source(city.text("t.csv", "\n".join(["name", *names]), "cp1251")), "name") == names


def test_each_row_without_usable_coordinates_is_listed(city):
    rows = [
        *CLEAN,
        ["a", "", "", "", "", ""],
        ["b", "", "", "", "?", 52.0],
        ["c", "", "", "", 0, 0],
        ["d", "", "", "", 4, 523],
    ]
    study = city.read(structures=city.text("b.csv", table([*rows, [""] * 6])))
    assert_the_two_bridges(study)
    assert set(noted(study, "structures", "skipped")) == {"a", "b", "c", "d", "row 8"}
    assert any('"a", "b" (?; 52.0), "c" (0; 0), "d"' in warning for warning in city.warnings)


def test_unreadable_heights_are_unknown_and_listed(city):
    rows = [
        [name, "", "fixed_bridge", height, *ROWS[0][4:]]
        for name, height in zip("abc", ["default", "2,5", "8'2\""], strict=True)
    ]
    study = city.read(structures=city.text("b.csv", table([HEADER, *rows])))
    assert values(study["structures"], "clearance_m") == [None, 2.5, pytest.approx(2.49, abs=0.001)]
    assert "default" in noted(study, "structures", "unreadable")["a"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("id,lon,lat\n", "empty"),
        ("id,address\n1,Dam 1", "no coordinates"),
        ("id,lon,lat\n1,4.89,52.37\n2,4.89,52.37\n3,4,89,52,37", "more cells than the header"),
        ('id,lon,lat\n"1,4.89,52.37\n2,4.89,52.37', "quotation mark"),
        ("id,lon,lat\n1,52.37,4.89", "swapped"),
        ("id,lon,lat\n1,121000,487000", "in degrees, but its coordinates are not"),
        ("id,lon,lat\n1,,", "no row has usable coordinates"),
        ("from_lon,from_lat,to_lon,to_lat\n4,52,4,52", "Several columns"),
        ("id,g\n1,SRID=4326;POINT(4 52)\n2,SRID=28992;POINT(1 2)", "mixes the SRIDs"),
    ],
)
def test_an_ambiguous_table_is_refused_with_its_cause(city, text, words):
    message = city.refusal(customers=city.text("shops.csv", text))
    assert words in message
    assert "shops.csv" in message


@pytest.mark.parametrize("name", ["x.xlsx", "x.zip", "x.gpkg", "x.geojson", "x.shp", "x.osm.pbf", "x.osm", "x.pdf"])
def test_a_damaged_file_is_refused_by_name(city, name):
    assert name in city.refusal(customers=city.text(name, "PK\x03 not what it says"))


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Gdańska", "Łódzka", "Wybrzeże Kościuszkowskie"], "cp1250"),
        (["Kadıköy", "Beşiktaş", "Eminönü İskelesi"], "cp1254"),
    ],
)
def test_a_guessed_encoding_is_shown_by_a_word_and_a_recipe_can_name_another(city, names, encoding):
    city.text("q.csv", "name,lon,lat\n" + "".join(f"{name},4.89{n},52.37\n" for n, name in enumerate(names)), encoding)
    assert values(city.cook(satellites="q.csv")["satellites"], "name") == names
    assert any(f'which gives "{names[0]}"' in warning for warning in city.warnings)
    named = city.cook(satellites={"file": "q.csv", "encoding": "latin-1"})
    assert values(named["satellites"], "name")[0] == names[0].encode(encoding).decode("latin-1")
    assert not any("guessed" in warning for warning in city.warnings)


def test_a_row_of_units_converts_the_numbers_below_it(city):
    text = "id,clearance_m,delay_min,lon,lat\n-,[cm],min,°,°\nB1,245,5,4.89,52.37\nB2,1.8 m,,4.891,52.37"
    bridges = city.read(structures=city.text("b.csv", text))["structures"]
    assert (values(bridges, "clearance_m"), values(bridges, "delay_min")) == ([2.45, 1.8], [5, None])


@pytest.mark.parametrize("rows", ["121,100.5;487,000\n121,500;487,000", "121.100,5;487.000\n121.500;487.000"])
def test_a_thousands_mark_in_a_grid_s_coordinates_is_no_decimal_mark(city, rows):
    quays = city.read(satellites=city.text("q.csv", f"x;y\n{rows}"), crs=["satellites=EPSG:28992"])["satellites"]
    assert quays.get_coordinates().to_numpy().tolist() == [[121_100.5, 487_000], [121_500, 487_000]]


def test_an_open_document_sheet_goes_through_the_same_reader(city):
    cells = [["id", "Clearance (cm)", "lon", "lat"], ["007", "250", "4.89", "52.37"]]
    table = pd.DataFrame(cells, columns=["Bridges", " ", "  ", "   "])
    pyogrio.write_dataframe(table, city.folder / "b.ods")
    bridges = city.read(structures=city.folder / "b.ods")["structures"]
    assert (values(bridges, "id"), values(bridges, "clearance_m")) == (["007"], [2.5])
