"""The parts of the web map that need no script: they also serve a screen reader, and paper."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from iwlt_gis.catalogue.colours import INK, LAND, QUAY, STREET, VEHICLE, VESSEL, WATER
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.results.web import wording
from iwlt_gis.results.web.page_data import Flat, Frame
from iwlt_gis.results.web.passages import Stretch
from iwlt_gis.results.web.situations import Situations

Traffic = Sequence[Mapping[str, list[Stretch]]]


def choices(situations: Situations) -> str:
    return "".join(
        f"<option{' selected' if at == situations.opening else ''}>{escape(one.name)}</option>"
        for at, one in enumerate(situations.all)
    )


def summaries(situations: Situations, title: str) -> str:
    """A section for each situation. The script hides all but one."""
    sections = []
    for one in situations.all:
        figures = "".join(f"<div><dt>{escape(a)}</dt><dd>{escape(b)}</dd></div>" for a, b in one.figures)
        description = "" if one.description == title else one.description
        heading = f"<h2>{escape(one.name)}</h2><p>{escape(description)}</p>"
        sections.append(f'<section class="summary">{heading}<dl class="figures">{figures}</dl></section>')
    return "".join(sections)


def way_list(situations: Situations, traffic: Traffic) -> str:
    """Each named street and canal that is used, with what passes its busiest stretch in each situation."""
    entries = []
    for ways, kind in (("canals", tr("Canal")), ("streets", tr("Street"))):
        busiest = [
            {one.name: one.told for one in sorted(own[ways], key=lambda one: one.passages) if one.name}
            for own in traffic
        ]
        for name in sorted(set().union(*busiest), key=str.casefold):
            rows = "".join(
                f"<dt>{escape(one.name)}</dt><dd>{escape(told.get(name, wording.no_traffic(ways)))}</dd>"
                for one, told in zip(situations.all, busiest, strict=True)
            )
            entries.append(f"<h3>{escape(name)} <small>{escape(kind)}</small></h3><dl>{rows}</dl>")
    return "".join(entries)


def still_map(situations: Situations, frame: Frame, traffic: Traffic) -> str:
    """The opening view as SVG."""
    plan = situations.main_plan
    shown = traffic[situations.opening]
    width, height = frame.size
    pixel = width / 800

    def path(lines: Iterable[Flat], colour: str, pixels: float) -> str:
        steps = "".join("M" + " ".join(map(str, line)) for line in lines)
        return f'<path d="{steps}" fill="none" stroke="{colour}" stroke-width="{pixels * pixel:.1f}"/>'

    west, south, east, north = frame.bounds
    parts = [
        f'<rect x="{-width / 2}" y="{-height / 2}" width="{width}" height="{height}" fill="{LAND}"/>',
        path(frame.lines(plan["waterways"].geometry), WATER, 9),
        path(frame.lines(plan["streets"].cx[west:east, south:north].geometry), STREET, 1),
        path(frame.lines(one.line for one in shown["streets"]), VEHICLE, 1.5),
        path(frame.lines(one.line for one in shown["canals"]), VESSEL, 3),
    ]
    for x, y in frame.lines(plan.open_satellites.geometry):
        parts.append(f'<circle cx="{x}" cy="{y}" r="{7 * pixel:.1f}" fill="{QUAY}" stroke="{INK}"/>')
    key = tr("Blue lines are vessels, red lines are street vehicles, and yellow dots are quays.")
    view = f"{-width / 2} {-height / 2} {width} {height}"
    return f'<svg viewBox="{view}" role="img" aria-label="{escape(key)}">{"".join(parts)}</svg><p>{escape(key)}</p>'
