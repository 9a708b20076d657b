"""Deliveries of meter readings."""

from service.api.common.schemas import Notice
from service.api.common.shapes import flag, many, mapping, moment, number, one, shape, text, whole
from service.api.markets.schemas import Recorded

_Counted = shape(
    "MeterDeliveryCounts",
    files=many(text(), "Their names; none for JSON."),
    periods=whole("How many it covers."),
    new=whole("Of its values."),
    changed=whole(),
    unchanged=whole(),
)
MeterDelivery = shape(
    "MeterDelivery", _Counted, id=text(), delivered_at=moment(), delivered_by=text("A key's id.")
)
WarningGroup = shape(
    "WarningGroup",
    code=text(),
    detail=text("That of its first period."),
    elements=many(text(), "Up to 200 ids, from all its periods."),
    periods=whole(),
    first_start=moment(),
    last_start=moment(),
)
_Screened = shape(
    "MeterDeliveryScreened",
    warnings=many(
        shape("ScreeningWarning", Notice, period_start=moment()),
        "What looks wrong in the periods that it changed, up to 1,000.",
    ),
    warning_groups=many(WarningGroup, "All of those, with one item for each code."),
    periods_with_warnings=whole(),
    understood=many(
        mapping(
            text(),
            "How a file was read, in words: `file`, `layout`, `meters`, `unit`, `stamps`, "
            "`length`, `zone`, `first` and `last`; and where they apply `note`, `time_columns`, "
            "`label_columns`, `value_columns`, `unread_columns`, `unread_lines` and "
            "`unread_sheets`.",
        )
    ),
)
NewMeterDelivery = shape(
    "NewMeterDelivery", type("MeterDeliveryRecorded", (MeterDelivery, Recorded, _Screened), {})
)
_SentMeter = shape(
    "SentMeterName",
    meter=text("Its name as it was sent."),
    direction=text("`import` or `export`, where the two are netted.", null=True),
)
DeliveryContent = shape(
    "DeliveryContent",
    starts=many(moment(), "Of its periods, in order."),
    end=moment("Of the last."),
    meters=many(
        shape(
            "SentMeter",
            _SentMeter,
            periods=whole("Those that it has a value for."),
            mwh=number("Over all of them."),
            p_mw=many(
                number(null=True),
                "Its average power, by `starts`. Null once 200,000 values have been given, but "
                "for the `meter` of the query.",
                null=True,
            ),
        ),
        "Those with active power or energy.",
    ),
)
_Stretch = shape("PeriodStretch", start=moment(), end=moment(), periods=whole())
_MeterUnits = shape(
    "MeterUnits",
    count=whole("Of the units that it counts for."),
    items=many(
        shape("MeterShare", unit=text(), is_generator=flag(), factor=number()), "The first 8."
    ),
)
DeliveryOutlook = shape(
    "DeliveryOutlook",
    generation_mw=many(
        number(null=True),
        "By `starts`: the sum over the generators that would have a reading, from this delivery "
        "or an earlier one. Null if none would.",
    ),
    load_mw=many(number(null=True), "The same for the loads."),
    largest_changes=many(
        shape(
            "ChangedValue",
            _SentMeter,
            start=moment(),
            field=text("What the two are in.", enum=["mwh", "p_mw", "mvarh", "q_mvar", "v_pu"]),
            before=number(
                "Null where a direction replaces a net value, or the reverse.", null=True
            ),
            after=number(),
        ),
        "Up to 20, the largest first.",
    ),
    units=mapping(
        one(_MeterUnits), "By a meter's name as sent. One that counts for none is absent."
    ),
    stale=many(_Stretch, "The settled periods that it would make stale."),
    settled_at_once=many(_Stretch, "Those that `auto_settle` would bill."),
    states=mapping(many(_Stretch), "By state: those of its periods that would be in it."),
    waiting_for=many(WarningGroup, "What those that would be `waiting` lack."),
)
MeterDeliveryPreview = shape(
    "MeterDeliveryPreview",
    type("MeterDeliveryPreviewed", (_Counted, _Screened), {}),
    market=text(),
    made_stale=whole("How many settled periods it would make stale."),
    settles_at_once=flag("Whether `auto_settle` would bill some periods."),
    digest=text("For the delivery's `previewed`."),
    content=one(DeliveryContent, "What was sent, as it was read."),
    register=one(DeliveryOutlook, "What the market would hold. Null for a meter agent.", null=True),
)
MeterValue = shape(
    "MeterValue",
    start=moment("Of its period."),
    meter=text("A listed meter, or a unit's id."),
    direction=text("`import` or `export`, where the two are netted.", null=True),
    mwh=number("One of this and the next four is set.", null=True),
    p_mw=number(null=True),
    mvarh=number(null=True),
    q_mvar=number(null=True),
    v_pu=number(null=True),
    delivery=text(),
    delivered_at=moment(),
    delivered_by=text(),
)
ReadingVersion = shape("ReadingVersion", MeterValue, is_latest=flag("No later value replaces it."))
