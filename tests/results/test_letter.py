import json
import zipfile

import docx
import pytest
from docx.shared import Mm
from matplotlib.image import imsave

import iwlt_gis

NAME = "<w:b/>&amp; { DDEAUTO x } =SUM(1) [% 1+1 %]"


def letter_draft(folder, text=NAME):
    imsave(folder / "map.png", [[0, 1]])
    parts = [
        *({"kind": kind, "text": text} for kind in ("heading", "paragraph", "bullet")),
        {"kind": "table", "caption": text, "header": [text, "km"], "rows": [[text, "1"]]},
        {"kind": "picture", "caption": text, "file": "map.png"},
    ]
    draft = {"format": 1, "language": "en", "title": text, "author": text, "colour": "#004488", "parts": parts}
    (folder / "letter.json").write_text(json.dumps(draft))
    return folder / "letter.json"


def test_a_name_stays_that_very_text_in_real_headings_tables_and_captions(tmp_path):
    letter = docx.Document(iwlt_gis.export(letter_draft(tmp_path, f"{NAME}\x07"), tmp_path / "x.docx").output)
    styles = [one.style.name for one in letter.paragraphs if NAME in one.text]
    assert styles == ["Title", "Normal", "Heading 1", "Normal", "List Bullet", "Caption", "Caption"]
    assert letter.tables[0].cell(1, 0).text == f"{NAME} " and len(letter.inline_shapes) == 1
    assert letter.element.xpath("//w:fldSimple/@w:instr") == [r"SEQ Table \* ARABIC", r"SEQ Figure \* ARABIC"]


def test_a_citys_template_keeps_its_letterhead_and_margins_though_it_lacks_our_styles(tmp_path):
    own = docx.Document()
    own.sections[0].header.paragraphs[0].text = "Harbour desk"
    own.sections[0].left_margin = own.sections[0].right_margin = Mm(50)
    for name in ("Heading 1", "Caption", "Title", "List Bullet"):
        own.styles[name].delete()
    own.save(tmp_path / "own.docx")
    with zipfile.ZipFile(tmp_path / "own.docx") as source, zipfile.ZipFile(tmp_path / "own.dotx", "w") as template:
        for name in source.namelist():
            template.writestr(name, source.read(name).replace(b"document.main+xml", b"template.main+xml"))
    iwlt_gis.export(letter_draft(tmp_path), tmp_path / "x.docx", template=tmp_path / "own.dotx")
    letter = docx.Document(tmp_path / "x.docx")
    assert letter.sections[0].header.paragraphs[0].text == "Harbour desk"
    assert letter.inline_shapes[0].width.mm == pytest.approx(letter.sections[0].page_width.mm - 100, abs=0.1)
    assert letter.styles["Heading 1"].element.xpath(".//w:outlineLvl/@w:val") == ["0"]


def test_a_template_that_is_not_word_and_a_picture_from_elsewhere_are_refused(tmp_path):
    draft = letter_draft(tmp_path)
    with pytest.raises(iwlt_gis.InputError, match=r"map\.png: This is not a Word document"):
        iwlt_gis.export(draft, tmp_path / "x.docx", template=tmp_path / "map.png")
    draft.write_text(draft.read_text().replace("map.png", "../map.png"))
    with pytest.raises(iwlt_gis.InputError, match=r"letter\.json.*parts\.4\.picture\.file"):
        iwlt_gis.export(draft, tmp_path / "x.docx")
    assert not (tmp_path / "x.docx").exists()
