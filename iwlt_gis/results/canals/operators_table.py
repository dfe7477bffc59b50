"""A workbook that an operator can print: the quays by name, and for each class the metres and minutes between them."""

from collections.abc import Sequence
from io import BytesIO
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import shapely
from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.worksheet import Worksheet

from iwlt_gis.catalogue.colours import GREY, LOSS, PAPER, TINT, VESSEL
from iwlt_gis.catalogue.fleet_names import capitalised, fleet_name
from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.outputs import staged
from iwlt_gis.core.text import without_controls
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.canals.blockers import NO_ROOM_TO_TURN, Blocker
from iwlt_gis.network.graphs.lines import nearest_of
from iwlt_gis.network.graphs.snapping import points_of
from iwlt_gis.network.matrix import ClassMatrix
from iwlt_gis.results.canals.key_map import SIZE_IN, draw_key_map
from iwlt_gis.results.tables.workbook import sheet_names
from iwlt_gis.study.schema import PLACE_WITHIN_M
from iwlt_gis.study.study import Study

_COLUMNS_A_PAGE = 14
_PIXELS_AN_INCH = 96
_LINE_PT = 15
_HEADER_ROW = 4
_THIN = Side("thin", color=GREY[1:])

_IN_SHORT = {
    **dict.fromkeys(("clearance_m", "open_clearance_m", "max_air_draught_m"), mark("Too low")),
    **dict.fromkeys(("width_m", "max_beam_m"), mark("Too narrow")),
    **dict.fromkeys(("depth_m", "max_draught_m"), mark("Too shallow")),
    **dict.fromkeys(("closed", "closed_to", "barrier"), mark("Closed")),
    **dict.fromkeys(("not_connected", "not_joined"), mark("No link")),
    "max_length_m": mark("Vessel too long"),
    "hours": mark("Opening hours"),
    "tide": mark("Tide"),
    "oneway": mark("One-way"),
    "unknown": mark("Limits unknown"),
    NO_ROOM_TO_TURN: mark("No room to turn"),
}


def write_operators_table(
    path: Path, study: Study, scenario: Scenario, parts: Sequence[ClassMatrix], conditions: Sequence[str]
) -> None:
    """All the ``parts`` are of vessels, and so have the same places."""
    places = parts[0].pairs.places
    streets = _nearest_names(study["streets"], places)
    waterways = _nearest_names(study["waterways"], places)
    own_names = places["name"].fillna("")
    names = [name or street or key for name, street, key in zip(own_names, streets, places["id"], strict=True)]
    book = Workbook()
    book.properties.creator = "IWLT Planner"
    book.remove(book.worksheets[0])
    wishes = [tr("Quays"), tr("Key map"), *(capitalised(fleet_name(part.name)) for part in parts), tr("Conditions")]
    quays, key_map, *tables, terms = (_printable(book.create_sheet(name)) for name in sheet_names(wishes))
    _list_places(quays, places, [names, streets, waterways])
    _add_map(key_map, study, places)
    for sheet, part in zip(tables, parts, strict=True):
        _add_distances(sheet, part, scenario, names)
    _title(terms, tr("The conditions for which these tables hold"))
    terms.column_dimensions["A"].width = 125
    for row, sentence in enumerate(conditions, start=3):
        _put(terms, row, 1, sentence, wrap=True)
        terms.row_dimensions[row].height = _LINE_PT * ceil(len(sentence) / 125) + 4
    with staged(path) as draft:
        book.save(draft)


def _nearest_names(lines: gpd.GeoDataFrame, places: gpd.GeoDataFrame) -> list[str]:
    named = lines.dropna(subset="name")
    line, away_m = nearest_of(shapely.STRtree(named.geometry.to_numpy()), points_of(places))
    names = np.r_[named["name"].to_numpy(), [""]]
    return [str(name) for name in names[np.where(away_m <= PLACE_WITHIN_M, line, -1)]]


def _printable(sheet: Worksheet) -> Worksheet:
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
    sheet.page_margins.bottom = 0.7
    sheet.page_margins.footer = 0.35
    sheet.sheet_view.showGridLines = False
    footer = HeaderFooterItem()
    footer.center.text = "&A · &P/&N"
    sheet.oddFooter = footer
    return sheet


def _put(sheet: Worksheet, row: int, column: int, value: str | float, *, wrap: bool = False) -> None:
    cell = sheet.cell(row, column, without_controls(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"  # never a formula
    cell.alignment = Alignment(vertical="center", wrap_text=wrap)


def _title(sheet: Worksheet, text: str) -> None:
    _put(sheet, 1, 1, text)
    sheet.cell(1, 1).font = Font(size=14, bold=True, color=VESSEL[1:])


def _header(sheet: Worksheet, row: int, texts: Sequence[str], horizontal: str = "left") -> None:
    for column, text in enumerate(texts, start=1):
        _put(sheet, row, column, text)
        cell = sheet.cell(row, column)
        cell.font = Font(size=9, bold=True, color=PAPER[1:])
        cell.fill = PatternFill("solid", fgColor=VESSEL[1:])
        cell.alignment = Alignment(horizontal=horizontal, vertical="top", wrap_text=True)
    sheet.print_title_rows = f"{row}:{row}"


def _list_places(sheet: Worksheet, places: gpd.GeoDataFrame, texts: list[list[str]]) -> None:
    _title(sheet, tr("Depots and quays"))
    headings = [
        tr("No."),
        tr("Name"),
        tr("Street"),
        tr("Waterway"),
        tr("Kind"),
        tr("Id"),
        tr("Latitude"),
        tr("Longitude"),
    ]
    _header(sheet, 3, headings)
    for letter, width in zip("ABCDEFGH", (6, 36, 30, 30, 9, 12, 12, 12), strict=True):
        sheet.column_dimensions[letter].width = width
    spots = gpd.GeoSeries(points_of(places), crs=places.crs).to_crs(4326).bounds[["miny", "minx"]].round(6).to_numpy()
    for index, (kind, key, spot) in enumerate(zip(places["kind"], places["id"], spots, strict=True)):
        position = spot[~np.isnan(spot)].tolist()
        kind_name = tr("Depot") if kind == "depot" else tr("Quay")
        values: list[str | float] = [index + 1, *(own[index] for own in texts), kind_name, key, *position]
        for column, value in enumerate(values, start=1):
            _put(sheet, 4 + index, column, value)
            sheet.cell(4 + index, column).alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
            sheet.cell(4 + index, column).border = Border(bottom=_THIN)


def _add_map(sheet: Worksheet, study: Study, places: gpd.GeoDataFrame) -> None:
    with TemporaryDirectory() as folder:
        draw_key_map(study, places, Path(folder, "map.png"))
        picture = Image(BytesIO(Path(folder, "map.png").read_bytes()))
    picture.width, picture.height = (round(inches * _PIXELS_AN_INCH) for inches in SIZE_IN)
    sheet.add_image(picture, "A1")
    sheet.page_setup.fitToHeight = 1


def _add_distances(sheet: Worksheet, part: ClassMatrix, scenario: Scenario, names: list[str]) -> None:
    """Two rows for each origin, so that metres and minutes stay numbers."""
    pairs = part.pairs
    vessel = scenario.vessel_classes[part.name]
    _title(sheet, tr("Metres and minutes for class {name}", name=fleet_name(part.name)))
    hull = tr(
        "Length {length_m:g} m, beam {beam_m:g} m, draught {draught_m:g} m, air draught {air_draught_m:g} m, "
        "{speed_kmh:g} km/h. Read from the place on the left to the place above.",
        **vessel.model_dump(include={"length_m", "beam_m", "draught_m", "air_draught_m", "speed_kmh"}),
    )
    _put(sheet, 2, 1, hull)
    labels = [f"{number}  {name}" for number, name in enumerate(names, start=1)]
    _header(sheet, _HEADER_ROW, [tr("From / to"), *(labels[place] for place in pairs.destinations)], "center")
    sheet.row_dimensions[_HEADER_ROW].height = 52
    sheet.column_dimensions["A"].width = 28
    row_of = {place: _HEADER_ROW + 1 + 2 * index for index, place in enumerate(pairs.origins.tolist())}
    column_of = {place: 2 + index for index, place in enumerate(pairs.destinations.tolist())}
    for column in column_of.values():
        sheet.column_dimensions[get_column_letter(column)].width = 12
    for index, (place, row) in enumerate(row_of.items()):
        _put(sheet, row, 1, labels[place], wrap=True)
        sheet.cell(row, 1).font = Font(size=10, bold=True)
        for column in (1, *column_of.values()):
            sheet.cell(row, column).border = Border(top=_THIN, left=_THIN, right=_THIN)
            sheet.cell(row + 1, column).border = Border(bottom=_THIN, left=_THIN, right=_THIN)
            if index % 2:
                sheet.cell(row, column).fill = sheet.cell(row + 1, column).fill = PatternFill("solid", fgColor=TINT[1:])
        sheet.merge_cells(start_row=row, end_row=row + 1, start_column=1, end_column=1)

    notes: dict[str, int] = {}
    blockers = iter(part.blockers)
    cells = zip(*pairs.rows(), part.table["distance_m"], part.table["duration_min"], strict=True)
    for origin, destination, distance_m, duration_min in cells:
        if np.isnan(distance_m):
            _put_blocker(sheet, row_of[origin], column_of[destination], next(blockers), notes)
            continue
        sheet.cell(row_of[origin], column_of[destination], round(distance_m)).number_format = '#,##0 "m"'
        sheet.cell(row_of[origin] + 1, column_of[destination], round(duration_min, 1)).number_format = '0 "min"'
    for row, (text, number) in enumerate(notes.items(), start=_HEADER_ROW + 2 * len(row_of) + 2):
        _put(sheet, row, 1, f"[{number}] {text}")
        sheet.cell(row, 1).font = Font(size=9)
    sheet.freeze_panes = f"B{_HEADER_ROW + 1}"
    sheet.print_title_cols = "A:A"
    sheet.page_setup.fitToWidth = ceil(len(column_of) / _COLUMNS_A_PAGE)


def _put_blocker(sheet: Worksheet, row: int, column: int, blocker: Blocker, notes: dict[str, int]) -> None:
    """The reason in a word, and the number of the note under the table that tells it in full."""
    number = notes.setdefault(blocker.text, len(notes) + 1)
    for line, text in enumerate([tr(_IN_SHORT[blocker.limit]), f"[{number}] {blocker.id}"]):
        _put(sheet, row + line, column, text)
        sheet.cell(row + line, column).font = Font(size=8, italic=True, color=LOSS[1:])
        sheet.cell(row + line, column).alignment = Alignment(horizontal="right", shrink_to_fit=True)
