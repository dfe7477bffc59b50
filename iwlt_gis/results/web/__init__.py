"""A plan or an appraisal as one HTML file that needs no network, no server and no QGIS."""

import json
from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from iwlt_gis.catalogue import colours
from iwlt_gis.catalogue.messages import language
from iwlt_gis.results.pictures.phrases import caption
from iwlt_gis.results.web import still_parts
from iwlt_gis.results.web.page_data import Frame, page_data
from iwlt_gis.results.web.passages import canal_stretches, street_stretches
from iwlt_gis.results.web.situations import Situations
from iwlt_gis.results.web.wording import page_words

_SCRIPTS = ("view.js", "layers.js", "day.js", "legend.js", "answers.js", "page.js")


def write_web_map(situations: Situations, path: Path, *, title: str | None = None, public: bool = False) -> None:
    """A ``public`` map holds no business, and no order."""
    frame = Frame(situations)
    traffic = [{"streets": street_stretches(one), "canals": canal_stretches(one)} for one in situations.all]
    data = page_data(situations, frame, traffic, public=public)
    style = Template(_part("page.css")).substitute(vars(colours))
    script = "\n".join(map(_part, _SCRIPTS))
    texts = page_words() | {"title": title or situations.title, "caption": caption(situations.main_plan)}
    page = Template(_part("page.html")).substitute(
        {name: escape(text) for name, text in texts.items()},
        language=language(),
        choices=still_parts.choices(situations),
        summaries=still_parts.summaries(situations, texts["title"]),
        way_list=still_parts.way_list(situations, traffic),
        still_map=still_parts.still_map(situations, frame, traffic),
        # The browser itself then refuses any request, and any script but this one.
        policy=f"default-src 'none'; img-src data:; style-src '{_digest(style)}'; script-src '{_digest(script)}'",
        style=style,
        script=script,
        data=json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"),
    )
    path.write_text(page, encoding="utf-8", newline="\n")


def _part(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()
