"""Studies."""

from gridtally.inputs.submissions.tariff import TariffSchema
from service.api.common.many_periods.schemas import Asked, FailedPeriod, span_field
from service.api.common.schemas import Queued
from service.api.common.shapes import many, moment, money, number, one, page, shape, text, whole

_Energy = shape("StudiedEnergy", mwh=number(), charge=money())
_Figures = shape(
    "StudiedFigures",
    loss=one(_Energy),
    usage=one(_Energy),
    trm=one(_Energy),
    cost=one(shape("StudiedCost", charge=money())),
    total=money(),
    mwh=number("Given and taken, as solved."),
    per_mwh=money(null=True),
    change=money("From the baseline. It is positive for one who would pay more."),
    change_per_mwh=money(null=True),
    change_percent=number("Null where the baseline is zero.", null=True),
)
_Estimated = shape(
    "StudiedEstimate",
    _Figures,
    standard_error=money("Of `total`, in a sample.", null=True),
    change_standard_error=money(null=True),
)
_Daily = shape("StudiedDays", mean=money(), standard_deviation=money(), min=money(), max=money())
_Participant = shape(
    "StudiedParticipant",
    _Estimated,
    id=text(),
    daily=one(_Daily, "Of a day's total. Null with a sample or with weights.", null=True),
)
_Changed = shape(
    "StudiedChanges",
    participants=whole(),
    change=money(),
    largest=many(text(), "Up to five participants, the largest change first."),
)
_Tariff = shape(
    "StudiedTariff",
    id=text(),
    tariff=one(TariffSchema),
    totals=one(shape("StudiedTotals", _Estimated, generators=money(), loads=money())),
    pay_more=one(_Changed),
    pay_less=one(_Changed),
    participants=many(_Participant),
)
_Counts = shape(
    "StudiedPeriods", periods=whole(), sampled=whole(null=True), succeeded=whole(), failed=whole()
)
_Warning = shape("StudyWarning", code=text(), start=moment(), tariff=text(), detail=text())
_Result = shape(
    "StudyResult",
    currency=text(),
    timezone=text(),
    baseline=text("The tariff that changes are from, or null for what was billed.", null=True),
    span=span_field(),
    first_day=text(),
    last_day=text(),
    counts=one(_Counts),
    tariffs=many(_Tariff),
    failed=many(FailedPeriod, "They are left out of every tariff alike."),
    warnings=many(_Warning, "For each code, one period that has it."),
)
_Asked = shape("StudyAsked", Asked, tariffs=many(text(), "Their names, in the order given."))
StudySummary = shape("StudySummary", Queued, market=text(), asked=one(_Asked))
Study = shape("Study", StudySummary, result=one(_Result, null=True))
StudyPage = page(StudySummary)
StudyDayPage = page(
    shape(
        "StudyDay",
        _Figures,
        day=text(),
        tariff=text(),
        participant=text(null=True),
        currency=text(),
        periods=whole(),
    )
)
