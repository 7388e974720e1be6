"""The settings of a plan over weather years."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ies_sim.errors import InputError
from ies_sim.system.spec import Count, Efficiency, NonNegative, Positive, Share, Spec
from ies_sim.uncertainty.weather import Table

SEASONS = ("winter", "spring", "summer", "autumn")


class SeasonalError(Spec):
    """The share by which a series may be off, either way. Winter is December to February."""

    winter: Share
    spring: Share
    summer: Share
    autumn: Share

    @model_validator(mode="before")
    @classmethod
    def _one_for_all(cls, data: Any) -> Any:
        return dict.fromkeys(SEASONS, data) if isinstance(data, int | float) else data


class Sites(Spec):
    """Where hydrogen storage may be built. A site of S MW has an electrolyser that takes S, a fuel cell that gives S,
    and a tank for `duration_h` × S MWh. `cost_per_mw` covers both machines. Both costs are paid as annuities.
    """

    nodes: tuple[str, ...] = Field(min_length=1)
    at_most: Count | None = None
    min_mw: NonNegative = 0.0
    max_mw: Positive
    duration_h: Positive = 720.0
    cost_per_mw: NonNegative
    cost_per_kg: NonNegative
    lifetime_years: Positive = 10.0
    tank_lifetime_years: Positive = 25.0
    kwh_per_kg: Positive = 33.3
    electrolyser_efficiency: Efficiency = 0.7
    fuel_cell_efficiency: Efficiency = 0.6
    min_soc: Share = 0.05
    max_soc: Share = 0.95

    @model_validator(mode="after")
    def _ranges(self) -> Self:
        for low, high in (("min_mw", "max_mw"), ("min_soc", "max_soc")):
            if getattr(self, low) > getattr(self, high):
                raise InputError(f"is above {high}; lower it", (low,))
        return self

    def annuity_per_mw(self, rate: float) -> float:
        def recovery(years: float) -> float:
            return float(rate / (1 - (1 + rate) ** -years)) if rate else 1 / years

        tank = self.cost_per_kg * self.duration_h * 1000 / self.kwh_per_kg
        return self.cost_per_mw * recovery(self.lifetime_years) + tank * recovery(self.tank_lifetime_years)


class Seasons(Spec):
    """Reduces the years in `history` to a few, and each of those to typical days.

    The years' weights may move within the radii `l1` and `linf`, or within those that `confidence` gives.
    Spinning reserve covers the sum of `errors`, and `called_share` of it is taken to burn fuel.
    """

    history: tuple[Table, ...] = ()
    representative_years: Count | None = None
    reduction: Literal["kmeans", "backward"] = "backward"
    stl: bool = True
    days_per_season: Count = 4
    confidence: Annotated[float, Field(gt=0, lt=1)] | None = None
    l1: NonNegative | None = None
    linf: NonNegative | None = None
    errors: dict[str, SeasonalError] = Field(default_factory=dict)
    called_share: Share = 1.0
    sites: Sites | None = None
    relaxed_gap: Annotated[float, Field(ge=0, lt=1)] = 5e-4

    @field_validator("history", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return value if isinstance(value, list | tuple) else [value]

    @model_validator(mode="after")
    def _one_way_to_the_radii(self) -> Self:
        if self.confidence is not None and (self.l1 is not None or self.linf is not None):
            raise InputError("give a confidence or the radii, not both", ("confidence",))
        return self
