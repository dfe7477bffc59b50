"""A plan as one HTML file that needs no network, no server and no QGIS."""

import json
from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template

from iwlt_gis.core.files import PathLike
from iwlt_gis.results.pictures.plan_map import PlanMap
from iwlt_gis.results.web.page_data import page_data


def write_web_map(plan_path: PathLike, path: Path, *, title: str | None = None, language: str = "en") -> None:
    data = page_data(PlanMap(plan_path), title, language)
    style = _part("page.css")
    script = "\n".join(map(_part, ("view.js", "layers.js", "day.js", "page.js")))
    page = Template(_part("page.html")).substitute(
        language=language,
        title=escape(data["title"]),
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
