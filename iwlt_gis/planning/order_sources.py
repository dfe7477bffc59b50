"""Where a day's orders come from. A plan always says so, since drawn orders look just like real ones."""

from collections.abc import Mapping
from typing import Literal

from iwlt_gis.catalogue.messages import tr

OrderSource = Literal["given", "estimated", "drawn"]


def sources_sentence(counts: Mapping[OrderSource, int]) -> str:
    """``counts`` are of businesses, whether or not they order on this day."""
    in_use = {source for source, count in counts.items() if count}
    if in_use == {"given"}:
        return tr("The orders were given: each business has its own demand in the study.")
    if in_use == {"estimated"}:
        return tr("The orders were estimated from a survey.")
    if in_use == {"drawn"}:
        return tr("The orders were drawn at random: no business has a demand of its own or an estimate.")
    return tr(
        "The orders were given for {given:,} of the businesses, estimated from a survey for {estimated:,}, and drawn "
        "at random for {drawn:,}.",
        given=counts["given"],
        estimated=counts["estimated"],
        drawn=counts["drawn"],
    )
