"""A workbook that an operator can print: the quays by name, and for each class the metres and minutes between them."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import wrap as wrapped

import geopandas as gpd
import numpy as np
import shapely
from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import DEFAULT_FONT, Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.worksheet import Worksheet

from iwlt_gis.catalogue.colours import GREY, INK, LOSS, PAPER, TINT, VESSEL
from iwlt_gis.catalogue.fleet_names import capitalised, fleet_name
from iwlt_gis.catalogue.messages import mark, paragraph, tr
from iwlt_gis.catalogue.place_names import short_name
from iwlt_gis.catalogue.quantities import percent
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
_TEXT_WIDTH = 150
_NAME_WIDTH = 36
_LONGEST_TITLE = 50  # Excel allows 255 signs in the header of a page
_WORTH_MARKING_MIN = 0.5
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
    classes = [capitalised(fleet_name(part.name)) for part in parts]
    wishes = [tr("Quays"), tr("Key map"), *classes, tr("Conditions")]
    quays, key_map, *tables, terms = (_printable(book.create_sheet(name)) for name in sheet_names(wishes))
    _list_places(quays, places, [names, streets, waterways])
    _add_map(key_map, study, places)
    notes: dict[str, int] = {}
    for sheet, part in zip(tables, parts, strict=True):
        _add_distances(sheet, part, names, notes)
    paragraphs: dict[str, Sequence[str]] = {
        tr("The conditions for which these tables hold"): conditions,
        tr("Vessel classes"): [_class_sentence(part, scenario) for part in parts],
        tr("Why there is no route"): [f"[{number}] {text}" for text, number in notes.items()],
    }
    _add_paragraphs(terms, paragraphs)
    with staged(path) as draft:
        book.save(draft)


def _class_sentence(part: ClassMatrix, scenario: Scenario) -> str:
    sizes = {"length_m", "beam_m", "draught_m", "air_draught_m", "speed_kmh"}
    hull = tr(
        "{name}: length {length_m:g} m, beam {beam_m:g} m, draught {draught_m:g} m, air draught {air_draught_m:g} m, "
        "{speed_kmh:g} km/h.",
        name=capitalised(fleet_name(part.name)),
        **scenario.vessel_classes[part.name].model_dump(include=sizes),
    )
    if not (share := part.unverified_share):
        return hull
    return paragraph(
        [hull, tr("{share} of its routes, by length, is on water with unknown limits.", share=percent(share))]
    )


def _add_paragraphs(sheet: Worksheet, paragraphs: Mapping[str, Sequence[str]]) -> None:
    sheet.column_dimensions["A"].width = _TEXT_WIDTH
    row = 1
    for title, sentences in paragraphs.items():
        if not sentences:
            continue
        _title(sheet, title, row)
        for at, sentence in enumerate(sentences, start=row + 1):
            _put(sheet, at, 1, sentence, wrap=True)
            sheet.row_dimensions[at].height = _height_pt(sentence, _TEXT_WIDTH)
        row += len(sentences) + 2
    sheet.print_area = f"A1:B{row}"  # LibreOffice fits no page to a single column
    sheet.column_dimensions["B"].width = 1


def _height_pt(text: str, width: int) -> float:
    """Not every program fits a row to its wrapped text."""
    return _LINE_PT * max(len(wrapped(text, width)), 1) + 3


def _font(size: int = 11, *, colour: str = INK, bold: bool = False, italic: bool = False) -> Font:
    return Font(name=DEFAULT_FONT.name, family=DEFAULT_FONT.family, size=size, color=colour[1:], b=bold, i=italic)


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


def _title(sheet: Worksheet, text: str, row: int = 1) -> None:
    _put(sheet, row, 1, text)
    sheet.cell(row, 1).font = _font(14, colour=VESSEL, bold=True)


def _header(sheet: Worksheet, row: int, texts: Sequence[str], horizontal: str = "left") -> None:
    for column, text in enumerate(texts, start=1):
        _put(sheet, row, column, text)
        cell = sheet.cell(row, column)
        cell.font = _font(9, colour=PAPER, bold=True)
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
    for letter, width in zip("ABCDEFGH", (6, *[_NAME_WIDTH] * 3, 9, 12, 12, 12), strict=True):
        sheet.column_dimensions[letter].width = width
    spots = gpd.GeoSeries(points_of(places), crs=places.crs).to_crs(4326).bounds[["miny", "minx"]].round(6).to_numpy()
    for index, (kind, key, spot) in enumerate(zip(places["kind"], places["id"], spots, strict=True)):
        position = spot[~np.isnan(spot)].tolist()
        kind_name = tr("Depot") if kind == "depot" else tr("Quay")
        values: list[str | float] = [index + 1, *(own[index] for own in texts), kind_name, key, *position]
        sheet.row_dimensions[4 + index].height = max(_height_pt(own[index], _NAME_WIDTH - 6) for own in texts)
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


def _add_distances(sheet: Worksheet, part: ClassMatrix, names: list[str], notes: dict[str, int]) -> None:
    """Two rows for each origin, so that metres and minutes stay numbers."""
    pairs = part.pairs
    waits = part.table.reindex(columns=["wait_min"])["wait_min"] >= _WORTH_MARKING_MIN
    title = tr("Metres and minutes for class {name}", name=fleet_name(part.name))
    legend: str = tr("Read from the place on the left to the place above.")
    if waits.any():
        legend = paragraph([legend, tr("A star marks minutes that include a wait.")])
    _title(sheet, title)
    _put(sheet, 2, 1, legend)
    _repeat_on_each_page(sheet, title, legend)
    labels = [f"{number}  {short_name(name)}" for number, name in enumerate(names, start=1)]
    _header(sheet, _HEADER_ROW, [tr("From / to"), *(labels[place] for place in pairs.destinations)], "center")
    sheet.row_dimensions[_HEADER_ROW].height = 52
    sheet.column_dimensions["A"].width = 28
    row_of = {place: _HEADER_ROW + 1 + 2 * index for index, place in enumerate(pairs.origins.tolist())}
    column_of = {place: 2 + index for index, place in enumerate(pairs.destinations.tolist())}
    for column in column_of.values():
        sheet.column_dimensions[get_column_letter(column)].width = 12
    for index, (place, row) in enumerate(row_of.items()):
        _put(sheet, row, 1, labels[place], wrap=True)
        sheet.cell(row, 1).font = _font(10, bold=True)
        for column in (1, *column_of.values()):
            sheet.cell(row, column).border = Border(top=_THIN, left=_THIN, right=_THIN)
            sheet.cell(row + 1, column).border = Border(bottom=_THIN, left=_THIN, right=_THIN)
            if index % 2:
                sheet.cell(row, column).fill = sheet.cell(row + 1, column).fill = PatternFill("solid", fgColor=TINT[1:])
        sheet.merge_cells(start_row=row, end_row=row + 1, start_column=1, end_column=1)

    blockers = iter(part.blockers)
    cells = zip(*pairs.rows(), part.table["distance_m"], part.table["duration_min"], waits, strict=True)
    for origin, destination, distance_m, duration_min, has_wait in cells:
        if np.isnan(distance_m):
            _put_blocker(sheet, row_of[origin], column_of[destination], next(blockers), notes)
            continue
        sheet.cell(row_of[origin], column_of[destination], round(distance_m)).number_format = '#,##0 "m"'
        minutes = sheet.cell(row_of[origin] + 1, column_of[destination], round(duration_min, 1))
        minutes.number_format = '"*" 0 "min"' if has_wait else '0 "min"'
    sheet.print_area = f"A{_HEADER_ROW}:{get_column_letter(1 + len(column_of))}{_HEADER_ROW + 2 * len(row_of)}"
    sheet.freeze_panes = f"B{_HEADER_ROW + 1}"
    sheet.print_title_cols = "A:A"
    sheet.page_setup.fitToWidth = ceil(len(column_of) / _COLUMNS_A_PAGE)


def _repeat_on_each_page(sheet: Worksheet, title: str, legend: str) -> None:
    """A title in a cell would be cut off on the pages to the right."""
    header = HeaderFooterItem()
    header.left.text = "&B" + without_controls(title)[:_LONGEST_TITLE].replace("&", "&&")
    header.right.text = legend
    sheet.oddHeader = header
    sheet.page_margins.header = 0.35
    sheet.page_margins.top = 0.8


def _put_blocker(sheet: Worksheet, row: int, column: int, blocker: Blocker, notes: dict[str, int]) -> None:
    """The reason in a word, and the number of the note among the conditions that tells it in full."""
    number = notes.setdefault(blocker.text, len(notes) + 1)
    for line, text in enumerate([tr(_IN_SHORT[blocker.limit]), f"[{number}] {blocker.id}"]):
        _put(sheet, row + line, column, text)
        sheet.cell(row + line, column).font = _font(9, colour=LOSS, italic=True)
        sheet.cell(row + line, column).alignment = Alignment(horizontal="right", shrink_to_fit=True)
