"""The questions that a table can leave open, each with the answers that settle it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta

from gridtally.diagnostics import Answer, Doubt, listing
from gridtally.inputs.validation.wording import shown

LEFT_OUT = ""  # as an answer's value: do not give the option

_MOST_NAME_CHARACTERS = 1000  # of one answer, so that a list of names has room for a second
_QUANTITIES = {
    "MWh": "MWh: the energy of each period",
    "kWh": "kWh: the energy of each period",
    "MW": "MW: the average power over each period",
    "kW": "kW: the average power over each period",
}
_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "shift_jis": "Japanese",
    "gb18030": "Chinese",
    "euc_kr": "Korean",
}
_NOT_ASCII = re.compile(rb"[\x80-\xff][^,;\t|\"\r\n]{0,30}")
_LAST_WORD = re.compile(rb"\w*\Z")


def ask(option: str, question: str, labels: Mapping[str, str], *others: Answer) -> Doubt:
    """`labels` are by the option's value. `others` settle it through another option."""
    own = (Answer(option, value, label) for value, label in labels.items())
    return Doubt(option, question, (*own, *others))


def quantity(*, of_power: bool = False) -> Doubt:
    labels = {unit: unit for unit in ("MW", "kW")} if of_power else _QUANTITIES
    return ask("quantity", "What unit are the values in?", labels)


def decimal(number: str) -> Doubt:
    def read_with(mark: str) -> str:
        return re.sub(rf"[^0-9+\-{mark}]", "", number).replace(mark, ".")

    def label(name: str, mark: str) -> str:
        whole, _, fraction = read_with(mark).partition(".")
        return f"The {name}: it is {whole}" + f" and {fraction} thousandths" * bool(fraction)

    labels = {"point": label("point", "."), "comma": label("comma", ",")}
    return ask("decimal", f"Which is the decimal mark in {shown(number)}?", labels)


def date_order(text: str, days: Mapping[str, int | None]) -> Doubt:
    """`days` has, by order, the day since 1970 that the text is then, if it is one."""
    dates = {o: date(1970, 1, 1) + timedelta(day) for o, day in days.items() if day is not None}
    labels = {order: f"{_ORDERS[order]}: {day.day} {day:%B %Y}" for order, day in dates.items()}
    return ask("date_order", f"Which date is {shown(text)}?", labels)


def timestamps(title: str) -> Doubt:
    labels = {"start": "The start of its period", "end": "The end of its period"}
    return ask("timestamps", f"What is a time under {shown(title)}?", labels)


def timezone(question: str, labels: Mapping[str, str] | None = None) -> Doubt:
    answers = ask("timezone", question, {**(labels or {}), "UTC": "UTC"}).answers
    return Doubt("timezone", question, answers, takes_others=True)


def fixed_zone(offset: timedelta) -> dict[str, str]:
    """The zone that keeps this offset all year, with its label. None has a part of an hour."""
    hours, rest = divmod(offset, timedelta(hours=1))
    return {} if rest or not hours else {f"Etc/GMT{-hours:+}": f"UTC{hours:+} all year"}


def minutes(lengths: Iterable[int] = (5, 15, 30, 60)) -> Doubt:
    answers = tuple(Answer("minutes", str(n), f"{n} minutes") for n in lengths)
    return Doubt("minutes", "How long is each reading's period?", answers, takes_others=True)


def combining(into_minutes: int, *others: Answer) -> Doubt:
    label = f"Sum them into periods of {into_minutes} minutes"
    question = f"Some readings are for less than {into_minutes} minutes. What is to be done?"
    return ask("combine_minutes", question, {str(into_minutes): label}, *others)


def not_cumulative() -> Doubt:
    label = "No: each is its period's own value"
    return ask("cumulative", "Do the values really count up?", {LEFT_OUT: label})


def leaving_out(option: str, names: Sequence[str], label: str) -> list[Answer]:
    """An answer for as many of the names as fit in it. `{}` in `label` stands for them."""
    kept, room = [], _MOST_NAME_CHARACTERS
    for name in dict.fromkeys(names):
        # A name is matched by its letters and digits, so one with none cannot be given.
        if re.search(r"[^\W_]", name) and (room := room - len(name) - 1) >= 0:
            kept.append(name)
    value = ",".join(name.replace(",", " ") for name in kept)
    return [Answer(option, value, label.replace("{}", listing(kept)))] if kept else []


def one_of_columns(*titles: str) -> Doubt | None:
    """Columns of one name can only be left out together, so no answer would do."""
    if len({tuple(re.findall(r"[^\W_]+", title.casefold())) for title in titles}) < len(titles):
        return None
    answers = (a for t in titles for a in leaving_out("ignore_columns", [t], "Leave out {}"))
    return Doubt("ignore_columns", "Which column is to be left out?", tuple(answers))


def unknown(option: str, noun: str, names: Sequence[str], *others: Answer) -> Doubt | None:
    label = "Leave out {}: no bill depends on " + ("them" if len(set(names)) > 1 else "it")
    answers = (*others, *leaving_out(option, names, label))
    question = f"What is to be done with the {noun} that the market does not know?"
    return Doubt(option, question, answers) if answers else None


def sheet(titles: Iterable[str]) -> Doubt:
    return ask("sheet", "Which sheet is to be read?", {title: title for title in titles})


def encoding(content: bytes) -> Doubt:
    """Each code page that can read the file, with what it makes of the first odd word."""
    found, labels = _NOT_ASCII.search(content), {}
    before = found and _LAST_WORD.search(content[max(found.start() - 20, 0) : found.start()])
    word = before[0] + found[0] if found and before else content[:30]
    for name, script in _CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            content.decode(name)
            labels[name] = f"{word.decode(name, errors='ignore')} ({script})"
    question = "Which of these is written rightly?"
    return Doubt("encoding", question, ask("encoding", "", labels).answers, takes_others=True)
