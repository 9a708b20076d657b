"""An entry as it is posted: JSON alone, or a form with a grid file and tables."""

from dataclasses import dataclass
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from marshmallow import ValidationError, fields, validates
from werkzeug.exceptions import Forbidden

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import read_json
from gridtally.inputs.grids import read_network
from gridtally.inputs.grids.identity import network_id
from gridtally.inputs.submissions.factor_sets import factor_set_named_in, not_stored
from gridtally.inputs.submissions.reader import network_in
from gridtally.inputs.tables.companions.spans import Span
from gridtally.inputs.tables.network.assembly import with_network_tables
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.table_set import TABLES, Tables, require_one_file_each, within
from gridtally.inputs.validation.fields import Text
from gridtally.inputs.validation.schema import Strict, load_whole
from gridtally.market.clock import Clock
from gridtally.market.entries import Changes, merged
from gridtally.market.entry_tables import ENTRY_TABLES, TABLES_TO_SEND, EntryTables
from gridtally.market.schema import MarketSettingsSchema, TermsChangeSchema
from gridtally.store import networks
from gridtally.store.access.keys import Role
from gridtally.store.register import entries
from gridtally.store.register.markets import Market
from gridtally.store.studies import factor_sets
from service.api.markets.common import market_named, require_market_name, span_in, table_options
from service.http.auth import caller
from service.http.context import context
from service.http.routing import json_body
from service.http.span_query import SpanBound
from service.http.uploads import form_parts, is_form

_PLAIN = ("from", "to", "reason")
FORM_PARTS = {
    "submission": "The JSON, less what the other parts give.",
    **dict.fromkeys(_PLAIN, "In place of the JSON's."),
    "network": "A grid file, in place of its `network`.",
    **{name: TABLES[name] for name in TABLES_TO_SEND},
}


class EntryRequestSchema(Strict):
    start = SpanBound("It holds for periods that start at or after this.", "from")
    end = SpanBound("And before this; by default, for ever.", "to", is_optional=True)
    reason = Text("Why, for whoever reads the history.", length=1000, required=True)
    set = fields.Nested(TermsChangeSchema)
    new_market = fields.Nested(
        MarketSettingsSchema,
        metadata={
            "description": "For an operator: makes the market together with this, its first "
            "entry. If the entry is refused, no market is left behind."
        },
    )
    previewed = Text(
        "A preview's `digest`. If the entry would now do anything else, it is refused with a 409.",
        load_default=None,
    )

    @validates("reason")
    def _says_something(self, reason: str, **_: Any) -> None:
        if not reason.strip():
            raise ValidationError("Say why the terms change.")


_SCHEMA = EntryRequestSchema()


@dataclass(frozen=True)
class EntryRequest:
    market: Market  # as it was when the entry was read
    is_first: bool  # the market is to be made with it
    span: Span
    reason: str
    changes: Changes
    network: Network | None  # that it sets, which may not be stored yet
    previewed: str | None


def read_entry(name: str) -> EntryRequest:
    """For the market of this name. Nothing is stored."""
    document, grid, tables, settings = _form() if is_form() else (json_body(), None, {}, [])
    is_first = isinstance(document, dict) and "new_market" in document
    known = None if is_first else market_named(name)
    loaded = load_whole(_SCHEMA, document)
    market = known or _new_market(name, **loaded["new_market"])
    options = table_options(settings, market.clock) if is_form() else TableOptions()
    span = span_in(market.clock, loaded["start"], loaded["end"])
    if (first := market.clock.first_from(span.start)) >= span.end:
        raise InvalidInputError(
            [Fault("/to", "No period starts between 'from' and this. Widen it.")]
        )
    given, database = dict(document.get("set", {})), context().database
    _require_factor_set(given)
    network = _own_network(given, grid)
    with database.reading() as connection:
        earlier = entries.standing(connection, market.name, Span(first, first + 1)).at(first)
        in_force = earlier.network if tables and "network" not in given else None
    if "buses" in tables:
        network, tables = with_network_tables(network or in_force, tables, options)
    if network:
        given["network"] = network_id(network)
    tariff = merged(earlier.fields, given).get("tariff")
    currency = tariff.get("currency") if isinstance(tariff, dict) else None
    files = {table: some[0] for table, some in tables.items()}
    _require_entry_tables(files.keys() - set(ENTRY_TABLES))
    named = currency if isinstance(currency, str) else None
    reading = EntryTables(files, options, market.clock, span, network or in_force, named)
    changes = reading.over(given)
    return EntryRequest(
        market, is_first, span, loaded["reason"], changes, network, loaded["previewed"]
    )


def _new_market(name: str, timezone: ZoneInfo, minutes: int, auto_settle: bool) -> Market:
    if caller().role is not Role.OPERATOR:
        raise Forbidden("Only an operator makes a market. Leave 'new_market' out.")
    require_market_name(name)
    return Market(name, Clock(timezone, minutes), auto_settle)


def _form() -> tuple[Any, bytes | None, Tables, list[tuple[str, bytes]]]:
    """The JSON, the grid file, the tables, and the parts that say how to read those."""
    tables, others = form_parts()
    _require_entry_tables(tables.keys() - FORM_PARTS.keys())
    require_one_file_each(tables)
    own = [(name, content) for name, content in others if name in FORM_PARTS]
    if len(parts := dict(own)) < len(own):
        raise InvalidInputError([Fault("", "A part of the form comes twice. Keep one.")])
    document = read_json(parts.get("submission", b"{}"))
    if isinstance(document, dict):
        document |= {name: parts[name].decode(errors="replace") for name in _PLAIN if name in parts}
    settings = [part for part in others if part[0] not in FORM_PARTS]
    return document, parts.get("network"), tables, settings


def _require_entry_tables(strays: set[str]) -> None:
    if strays:
        detail = "An entry takes no such table. Readings come as a delivery, and flows not at all."
        raise InvalidInputError(Fault(f"/{name}", detail) for name in sorted(strays))


def _require_factor_set(given: dict[str, Any]) -> None:
    """The register finds any market's set, so the key's right to it is settled here."""
    named = factor_set_named_in(given)
    find = factor_sets.finder(context().database, caller().key_id)
    if isinstance(named, str) and find(named) is None:
        raise InvalidInputError([not_stored(named)]).within("/set")


def _own_network(given: dict[str, Any], grid: bytes | None) -> Network | None:
    if grid is not None:
        with within("network"):
            return read_network(grid)
    if given.get("network") is None:
        return None
    with within("set"):
        return network_in(given["network"], partial(networks.find, context().database))
