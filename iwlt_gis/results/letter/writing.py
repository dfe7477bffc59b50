"""Set a letter's draft as a Word document. Every text goes in as a run, so none is ever a field or markup."""

from collections import Counter
from datetime import UTC, datetime
from pathlib import Path

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.image.exceptions import InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Pt
from docx.table import _Cell as Cell
from docx.text.paragraph import Paragraph

from iwlt_gis.catalogue.colours import GRID, TINT
from iwlt_gis.catalogue.messages import speaking, tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike, existing_file
from iwlt_gis.core.geopackage import damaged
from iwlt_gis.core.outputs import staged
from iwlt_gis.results.letter.draft import LetterDraft, LetterPicture, LetterTable, LetterText, read_draft
from iwlt_gis.results.letter.templates import add_field, our_document, own_document, text_width

_TEXT_STYLES = {"heading": "Heading 1", "subheading": "Heading 2", "bullet": "List Bullet"}
_TABLE_SIZE = Pt(8)
_LETTER_WIDTH = Pt(5.3)  # of a digit in the widest font that Word or LibreOffice falls back on
_CELL_MARGINS = Pt(11)
_ROWS_KEPT_TOGETHER = 8  # a longer table may run over a page, under its header again
MAX_PICTURE_BYTES = 50_000_000


def write_letter(draft_path: PathLike, target: Path, template: PathLike | None = None) -> None:
    draft = read_draft(draft_path)
    document = our_document(draft.colour) if template is None else own_document(template)
    with speaking(draft.language):
        _Typist(document, Path(draft_path).parent).write(draft)
    with staged(target) as file:
        document.save(str(file))


class _Typist:
    def __init__(self, document: Document, folder: Path) -> None:
        self.document = document
        self.folder = folder
        self.numbers = Counter[str]()
        self.width = text_width(document)

    def write(self, draft: LetterDraft) -> None:
        about = self.document.core_properties
        about.title = draft.title[:255]
        about.author = about.last_modified_by = draft.author[:255]
        about.language = draft.language
        about.created = about.modified = datetime.now(UTC)
        for spelling in self.document.styles.element.xpath("w:docDefaults//w:lang"):
            spelling.set(qn("w:val"), draft.language)
        self.document.add_paragraph(draft.title, "Title")
        self.document.add_paragraph("  ·  ".join(filter(None, (draft.author, draft.date))))
        for part in draft.parts:
            if isinstance(part, LetterText):
                self._text(part)
            elif isinstance(part, LetterTable):
                self._table(part)
            else:
                self._picture(part)

    def _text(self, part: LetterText) -> None:
        paragraph = self.document.add_paragraph(style=_TEXT_STYLES.get(part.kind))
        run = paragraph.add_run(part.text)
        if part.kind == "lead":
            run.bold = True
            paragraph.paragraph_format.keep_with_next = True
        elif part.kind == "closing":
            paragraph.paragraph_format.space_before = Pt(10)
            paragraph.paragraph_format.keep_with_next = True

    def _caption(self, word: str, text: str) -> Paragraph:
        """Numbered as Word numbers its own, so that a planner can add to them and refer to them."""
        self.numbers[word] += 1
        caption = self.document.add_paragraph(f"{word} ", "Caption")
        add_field(caption, f"SEQ {word} \\* ARABIC", str(self.numbers[word]))
        caption.add_run(f". {text}")
        return caption

    def _picture(self, part: LetterPicture) -> None:
        file = existing_file(self.folder / part.file)
        if file.stat().st_size > MAX_PICTURE_BYTES:
            cause = tr("The file is larger than the limit of {limit} MB.", limit=MAX_PICTURE_BYTES // 10**6)
            raise InputError(cause, tr("Check that it is the right file."), file, code="too-large")
        paragraph = self.document.add_paragraph()
        paragraph.paragraph_format.keep_with_next = True
        try:
            paragraph.add_run().add_picture(str(file), width=self.width)
        except (InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError) as error:
            raise damaged(file, tr("It is not a picture.")) from error
        for inline in paragraph.runs[0].element.xpath(".//wp:inline"):
            inline.attrib.update({"distL": "0", "distR": "0"})  # or LibreOffice shifts it into the margin
        for properties in paragraph.runs[0].element.xpath(".//wp:docPr"):
            properties.set("descr", part.caption)  # for a screen reader
        self._caption(tr("Figure"), part.caption)

    def _table(self, part: LetterTable) -> None:
        self._caption(tr("Table"), part.caption).paragraph_format.keep_with_next = True
        rows = [part.header, *part.rows]
        table = self.document.add_table(len(rows), len(part.header))
        table.autofit = False
        widths = _column_widths(part, self.width)
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        for number, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
            for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.width = widths[at]
                paragraph = _fill(cell, text, is_header=number == 0, is_bold=number - 1 in part.bold_rows)
                paragraph.paragraph_format.keep_with_next = number < min(len(part.rows), _ROWS_KEPT_TOGETHER)
                if at >= part.text_columns:
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))  # python-docx has no name for these
        table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        gap = self.document.add_paragraph().paragraph_format
        gap.space_after = Pt(0)
        gap.line_spacing = Pt(7)


def _column_widths(table: LetterTable, width: Emu) -> list[Emu]:
    """Each column holds its longest word. The rest goes to those with longer lines."""
    least = []
    lacks = []
    for head, *cells in zip(table.header, *table.rows, strict=True):
        word = max(map(len, " ".join([head, *cells]).split(" ")))
        line = max(map(len, "\n".join(cells).splitlines()), default=0)
        least.append(word * _LETTER_WIDTH + _CELL_MARGINS)
        lacks.append(max(line - word, 0) + len(head) / 10 + 0.5)
    spare = max(width - sum(least), 0)
    wanted = [own + spare * lack / sum(lacks) for own, lack in zip(least, lacks, strict=True)]
    return [Emu(int(width * own / sum(wanted))) for own in wanted]


def _fill(cell: Cell, text: str, *, is_header: bool, is_bold: bool) -> Paragraph:
    """Ruled and shaded cell by cell, since a city's template may have no table style."""
    paragraph: Paragraph = cell.paragraphs[0]
    paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(1.5)
    run = paragraph.add_run(text)
    run.font.size = _TABLE_SIZE
    run.bold = is_header or is_bold
    borders = OxmlElement("w:tcBorders")
    borders.append(OxmlElement("w:bottom", {qn("w:val"): "single", qn("w:sz"): "4", qn("w:color"): GRID[1:]}))
    look = cell._tc.get_or_add_tcPr()
    look.append(borders)
    if is_header:
        look.append(OxmlElement("w:shd", {qn("w:val"): "clear", qn("w:fill"): TINT[1:]}))
    return paragraph
