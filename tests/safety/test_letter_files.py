"""The letter: its limits, templates that are damaged or of another kind, and an output that cannot be had."""

import json
import sys
import zipfile
from pathlib import Path

import docx
import pytest

import iwlt_gis
from iwlt_gis import InputError
from tests.safety.every_command import contents
from tests.systems import disk_full_at


@pytest.fixture(autouse=True)
def earlier_letter(desk):
    docx.Document().save("own.docx")
    iwlt_gis.export("letter.json", "x.docx")


def is_refused(words, **options):
    """With a message, and leaving every file as it was."""
    before = contents()
    with pytest.raises(InputError, match=words):
        iwlt_gis.export("letter.json", "x.docx", **options)
    return contents() == before and not list(Path().glob(".iwlt-*"))


def template_with(part, change):
    with zipfile.ZipFile("own.docx") as source, zipfile.ZipFile("changed.docx", "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return "changed.docx"


def change_draft(**entries):
    Path("letter.json").write_text(json.dumps(json.loads(Path("letter.json").read_text()) | entries))


def table(rows):
    return {"kind": "table", "caption": "", "header": ["a", "b"], "rows": rows}


@pytest.mark.parametrize("parts", [[{"kind": "paragraph", "text": "a"}] * 201, [table([["1", "2"]] * 5000)]])
def test_a_draft_past_the_limits_is_refused(parts):
    change_draft(parts=parts)
    assert is_refused(r"letter\.json: .*up to 200 .* 10,000 cells")


def test_a_picture_or_a_template_past_its_limit_is_refused_unread():
    with zipfile.ZipFile("own.docx", "a") as template:
        template.writestr("word/media/logo.png", b"")
        template.getinfo("word/media/logo.png").file_size = 200_000_001
    assert is_refused(r"own\.docx: .*limit of 200 MB", template="own.docx")
    with Path("map.png").open("ab") as picture:
        picture.truncate(50_000_001)
    assert is_refused(r"map\.png: .*limit of 50 MB")


def test_a_row_that_is_longer_than_its_header_is_refused_and_not_cut():
    change_draft(parts=[table([["1", "2", "3"]])])
    assert is_refused(r"letter\.json.*parts\.0")


def test_a_picture_that_is_cut_off_or_gone_is_named():
    Path("map.png").write_bytes(Path("map.png").read_bytes()[:40])
    assert is_refused(r"map\.png.*not a picture")
    Path("map.png").unlink()
    assert is_refused(r"map\.png: The file does not exist")


@pytest.mark.parametrize(
    "damage",
    [
        lambda held: b"",
        lambda held: held[: len(held) // 2],
        lambda held: held[:100] + bytes(200) + held[300:],
        lambda held: bytes.fromhex("d0cf11e0a1b11ae1") + bytes(500),
    ],
    ids=["empty", "cut off", "zeroed", "Word 97, or with a password"],
)
def test_a_template_that_cannot_be_unpacked_is_refused(damage):
    Path("own.docx").write_bytes(damage(Path("own.docx").read_bytes()))
    assert is_refused(r"own\.docx: This is not a Word document.*Save it from Word", template="own.docx")


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("word/document.xml", b"</w:body>", b""),
        ("word/document.xml", b"w:body", b"w:other"),
        ("word/document.xml", b"w:sectPr", b"w:other"),
        ("word/document.xml", b'w:left="1800"', b'w:left="wide"'),
        ("word/styles.xml", b"w:styles", b"w:other"),
        ("docProps/core.xml", b"cp:coreProperties", b"cp:other"),
        ("[Content_Types].xml", b"wordprocessingml.document.main", b"spreadsheetml.sheet.main"),
        ("[Content_Types].xml", b"openxmlformats-officedocument.wordprocessingml.document", b"ms-word.macroEnabled"),
    ],
)
def test_a_template_with_a_damaged_part_or_of_another_kind_is_refused(part, old, new):
    template = template_with(part, lambda held: held.replace(old, new))
    assert is_refused(r"changed\.docx: This is not a Word document", template=template)


def test_a_template_for_labels_is_too_narrow():
    template = template_with("word/document.xml", lambda held: held.replace(b'w:w="12240"', b'w:w="4000"'))
    assert is_refused(r"changed\.docx: Its margins leave less than 80 mm", template=template)


def test_a_template_draws_no_other_file_into_the_letter():
    Path("notes.txt").write_text("not for the council")
    entity = f'<!DOCTYPE d [<!ENTITY notes SYSTEM "{Path("notes.txt").absolute().as_uri()}">]><w:document'.encode()
    uses_it = b"<w:body><w:p><w:r><w:t>&notes;</w:t></w:r></w:p>"
    template = template_with(
        "word/document.xml", lambda held: held.replace(b"<w:document", entity).replace(b"<w:body>", uses_it)
    )
    iwlt_gis.export("letter.json", "x.docx", template=template)
    with zipfile.ZipFile("x.docx") as letter:
        assert b"not for the council" not in letter.read("word/document.xml")


def test_the_template_is_not_overwritten_by_its_letter():
    assert is_refused("overwrite an input", template="x.docx")


def test_a_letter_that_word_holds_open_is_refused(monkeypatch):
    def refuse(*_):  # as Windows does
        raise PermissionError(13, "The file is being used by another process")

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(Path, "rename", refuse)
    assert is_refused(r"x\.docx: The output is open in another program")


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_full_disk_leaves_the_earlier_letter_also_on_a_template():
    with disk_full_at(5000):
        assert is_refused(r"x\.docx.*cannot be written.*Free some space", template="own.docx")
