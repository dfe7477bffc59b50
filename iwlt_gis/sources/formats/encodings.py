"""The encoding of a file that does not state its own."""

import codecs
import re
from itertools import islice
from pathlib import Path

from iwlt_gis.sources.formats.limits import chunks


def text_encoding(file: Path) -> str:
    head = next(chunks(file))[:200]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.count(0) > len(head) / 3:
        return "utf-16-le" if head[0] else "utf-16-be"
    return _by_its_accents(file)


def dbf_encoding(file: Path) -> str | None:
    """None if the header names a code page. Many programs write 0x57, "the system's own", whatever they mean."""
    header = next(chunks(file), b"")[:32]
    if header[29:30] not in (b"\x00", b"\x57"):
        return None
    return _by_its_accents(file, start=int.from_bytes(header[8:10], "little"))


def _by_its_accents(file: Path, start: int = 0) -> str:
    raw = b"".join(islice((chunk for chunk in chunks(file, start) if not chunk.isascii()), 4))
    sample = raw.decode("utf-8", "replace")
    broken = sample.count("\ufffd") - raw.count("\ufffd".encode())
    if 4 * broken <= len(sample) - len(sample.encode("ascii", "ignore")):
        return "utf-8"
    # Western accents stand alone, and detectors mistake them; whole words of high bytes are another script.
    if len(re.findall(rb"[\x80-\xff]{3}", raw[:200_000])) > 2:
        from charset_normalizer import from_bytes

        if best := from_bytes(raw[:200_000]).best():
            return best.encoding
    return "cp1252"
