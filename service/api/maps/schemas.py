"""A grid by column. The lists of one table are equally long, and in order of id."""

from typing import Any

from service.api.common.shapes import flag, many, money, number, one, optional, shape, text, whole


def _some(item: Any, about: str = "") -> Any:
    return optional(many(item, about))


_ROW = "Each is a position in the lists of `buses`."

_Buses = shape(
    "MapBuses",
    id=many(text()),
    x=many(number(), "East, in km on an azimuthal equidistant projection about the grid's centre."),
    y=many(number(), "North. Buses that share their coordinates are set slightly apart."),
    has_coordinates=many(flag(), "Where false, the place is computed, and is no real position."),
    name=_some(text(null=True)),
    zone=_some(text(null=True)),
    area=_some(text(null=True)),
    base_kv=_some(number(null=True)),
    loss_factor=_some(number(null=True), "MW per MW injected, to the slack. It needs a load flow."),
    charge_per_mwh=_some(
        number(null=True), "What its units pay in all, over the energy that they give and take."
    ),
)
_Branches = shape(
    "MapBranches",
    id=many(text()),
    from_bus=many(whole(), _ROW),
    to_bus=many(whole(), _ROW),
    in_service=many(flag()),
    name=_some(text(null=True)),
    rating_mw=_some(number(null=True)),
    flow_mw=_some(
        number(),
        "At the sending end; negative where that is `to_bus`. A period that was settled on its "
        "readings alone has neither this nor `loss_mw`.",
    ),
    loss_mw=_some(number()),
)
_Units = shape(
    "MapUnits",
    id=many(text()),
    name=many(text(null=True)),
    bus=many(whole(), _ROW),
    participant=_some(text()),
    injection_mw=_some(number(), "Negative where it draws."),
    total=_some(money(), "Of its four charges."),
)
GridMap = shape(
    "GridMap",
    layout=text("Maps with the same `layout` have their buses in the same places."),
    buses=one(_Buses),
    branches=one(_Branches),
    units=one(_Units),
)
