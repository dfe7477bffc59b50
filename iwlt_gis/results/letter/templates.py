"""The empty document that a letter is set in: ours, or the city's own."""

import io
import zipfile
import zlib
from pathlib import Path

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.exceptions import PythonDocxError
from docx.opc.constants import CONTENT_TYPE
from docx.oxml import OxmlElement
from docx.oxml.exceptions import XmlchemyError
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike, existing_file

MAX_UNPACKED_BYTES = 200_000_000
_USUAL_WIDTH = Mm(160)
_LEAST_WIDTH = Mm(80)
# Neither zipfile nor python-docx has one error for a file that it cannot read.
_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, PythonDocxError, XmlchemyError),
    *(SyntaxError, LookupError, ValueError, TypeError, AttributeError),
)
_TEMPLATE_TYPE = CONTENT_TYPE.WML_DOCUMENT_MAIN.replace("document.main", "template.main")
# The styles that a letter uses: size in points, bold, and the points of space before it.
_STYLES = {
    "Title": (18, True, 0),
    "Heading 1": (13, True, 14),
    "Heading 2": (10.5, True, 8),
    "Caption": (9, False, 4),
    "List Bullet": (10, False, 0),
}


def our_document(colour: str) -> Document:
    document = docx.Document()
    document.core_properties.comments = ""
    page = document.sections[0]
    page.page_width = Mm(210)
    page.page_height = Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    body = document.styles["Normal"]
    body.font.name = "Calibri"
    body.font.size = Pt(10)
    body.paragraph_format.space_after = Pt(6)
    body.paragraph_format.line_spacing = 1.05
    for name in _STYLES:
        _set_look(document, name)
    for name in ("Title", "Heading 1", "Heading 2", "Caption"):
        document.styles[name].font.color.rgb = RGBColor.from_string(colour[1:])
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    add_field(footer, "PAGE", "1")
    return document


def own_document(path: PathLike) -> Document:
    """With its letterhead, text and styles."""
    file = existing_file(path)
    try:
        document = docx.Document(_as_document(file))
        _add_missing_styles(document)
        document.core_properties.comments = ""  # they are about the template
        width = text_width(document)
    except InputError:
        raise
    except _UNREADABLE as error:
        cause = tr("This is not a Word document or template, or it is damaged or locked.")
        remedy = tr("Save it from Word as .docx or .dotx, with no password and no macros.")
        raise InputError(cause, remedy, file, code="bad-word-template") from error
    if width < _LEAST_WIDTH:
        cause = tr("Its margins leave less than {least:.0f} mm for the text.", least=_LEAST_WIDTH.mm)
        raise InputError(cause, tr("Choose a wider page or narrower margins."), file, code="narrow-word-template")
    return document


def text_width(document: Document) -> Emu:
    page = document.sections[-1]
    if page.page_width is None:
        return Emu(_USUAL_WIDTH)
    return Emu(page.page_width - (page.left_margin or 0) - (page.right_margin or 0))


def _add_missing_styles(document: Document) -> None:
    """Word leaves out the styles that were never used."""
    present = {style.name for style in document.styles if style.type == WD_STYLE_TYPE.PARAGRAPH}
    for name in [name for name in _STYLES if name not in present]:
        style = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=True)
        style.base_style = document.styles.default(WD_STYLE_TYPE.PARAGRAPH)
        _set_look(document, name)
        if name.startswith("Heading"):
            level = OxmlElement("w:outlineLvl", {qn("w:val"): str(int(name[-1]) - 1)})
            style.element.get_or_add_pPr().append(level)
        elif name == "List Bullet":
            style.paragraph_format.left_indent = Mm(6)


def _set_look(document: Document, name: str) -> None:
    size, bold, space_before = _STYLES[name]
    style = document.styles[name]
    style.font.size = Pt(size)
    style.font.bold = bold
    style.paragraph_format.space_before = Pt(space_before)
    style.paragraph_format.space_after = Pt(4)
    style.paragraph_format.keep_with_next = bold


def _as_document(file: Path) -> io.BytesIO:
    """A .dotx differs from a .docx only in the type that it declares, and python-docx opens only the latter."""
    copy = io.BytesIO()
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(part.file_size for part in source.infolist()) > MAX_UNPACKED_BYTES:
            cause = tr("Unpacked, the template is over the limit of {limit} MB.", limit=MAX_UNPACKED_BYTES // 10**6)
            raise InputError(cause, tr("Make its pictures smaller."), file, code="too-large")
        for name in source.namelist():
            content = source.read(name)
            if name == "[Content_Types].xml":
                content = content.replace(_TEMPLATE_TYPE.encode(), CONTENT_TYPE.WML_DOCUMENT_MAIN.encode())
            target.writestr(name, content)
    return copy


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    """A number that Word keeps up to date. The instruction is always ours, never a planner's text."""
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    run = paragraph.add_run(shown).element
    run.addprevious(field)
    field.append(run)
