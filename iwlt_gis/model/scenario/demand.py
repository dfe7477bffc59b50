"""The keys that draw the day's orders."""

from math import isclose
from typing import Annotated, Literal, Self

from pydantic import Field, WithJsonSchema, model_validator

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.scenario.settings import Amount, Positive, Settings, Share, key

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Season = Literal["winter", "spring", "summer", "autumn"]


class Demand(Settings):
    day: Annotated[int, Field(ge=0)] = key(
        1, "Demand day", "Each number draws another day's orders. The same number gives the same orders.", "", "main"
    )
    file: Annotated[str, WithJsonSchema({"type": "string", "format": "file"})] | None = key(
        None,
        "Demand file",
        "A result of estimating demand from a survey. Businesses with no demand of their own order what it says.",
    )
    chance: Share = key(0.45, "Chance of an order", "The chance that a business orders on a day.", "share", "main")
    sizes: Annotated[list[Positive], Field(min_length=1)] = key(
        [1, 2, 3], "Order sizes", "A drawn order has one of these sizes.", "{unit}", "main"
    )
    size_shares: list[Share] | None = key(
        None, "Shares of the order sizes", "How often each size occurs. If left empty, all occur equally often."
    )
    scale: Positive = key(1, "Demand factor", "Every order, given, estimated or drawn, is multiplied by this.")
    by_kind: dict[str, Amount] = key(
        {}, "Factor by kind of business", "The chance of an order is multiplied by the factor of the business's kind."
    )
    by_weekday: dict[Weekday, Amount] = key(
        {}, "Factor by weekday", "The chance of an order is multiplied by the factor of the date's weekday."
    )
    by_season: dict[Season, Amount] = key(
        {},
        "Factor by season",
        "The chance of an order is multiplied by the factor of the date's season. Winter is December to February.",
    )
    pickup_share: Share = key(
        1,
        "Share that comes back",
        "A business with no pickup of its own hands back this share of its order, as empties or waste.",
        "share",
    )
    window_hours: Positive | None = key(
        None,
        "Length of a drawn time window",
        "Each business that has no hours gets a time window of this length. If left empty, it is open all day.",
        "h",
    )

    @model_validator(mode="after")
    def _a_share_for_each_size(self) -> Self:
        shares = self.size_shares
        if shares is not None and (len(shares) != len(self.sizes) or not isclose(sum(shares), 1, abs_tol=1e-6)):
            raise ValueError(tr("size_shares needs one share for each size, adding up to 1."))
        return self
