"""A submission or a batch as it is posted: JSON alone, or a form with a grid file and tables."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeAlias

from flask import request
from marshmallow.fields import Field

from gridtally.diagnostics import Fault, InvalidInputError
from gridtally.grid.model.network import Network
from gridtally.inputs.decoding.json_text import read_json, split_members, write_json
from gridtally.inputs.grids import read_network
from gridtally.inputs.grids.identity import network_id
from gridtally.inputs.submissions.reader import network_in
from gridtally.inputs.tables.network.assembly import with_network_tables
from gridtally.inputs.tables.options import TableOptions, TableOptionsSchema
from gridtally.inputs.tables.overlay import Overlaid, with_tables
from gridtally.inputs.tables.readings.files import File
from gridtally.inputs.tables.table_set import TABLES, Tables, within
from gridtally.store import networks
from service.http.context import context

# Changes a form's `submission` before the tables are laid over it.
Amend: TypeAlias = Callable[[dict[str, bytes]], dict[str, bytes]]

_PARTS = {
    "submission": "The JSON, less what the other parts give.",
    "network": "A grid file, in place of its `network`.",
    **TABLES,
}


def is_form() -> bool:
    return request.mimetype == "multipart/form-data"


def read_form(amend: Amend = dict) -> Overlaid:
    """The JSON that says the same as the form."""
    tables, others = form_parts()
    parts, database = dict(others), context().database
    if len(parts) < len(others) or "submission" not in parts:
        detail = "The form needs a part named 'submission', and only 'readings' may come twice."
        raise InvalidInputError([Fault("", detail)])
    options, members = _options(parts), amend(split_members(parts["submission"]))
    network = None
    if "network" in parts:
        with within("network"):
            network = read_network(parts["network"])
    elif "network" in members or "buses" not in tables:
        given = read_json(members.get("network", b"null"))
        network = network_in(given, partial(networks.find, database))
    is_new = "network" in parts or "buses" in tables
    if "buses" in tables:
        network, tables = with_network_tables(network, tables, options)
    assert network is not None
    if is_new:
        with database.writing() as connection:
            networks.add(connection, network)
        members["network"] = write_json(network_id(network))
    return with_tables(members, tables, options, network)


def read_network_upload() -> Network:
    """The body; a form's only file, whatever its name; or a form with a table of `buses`."""
    if not is_form():
        return read_network(request.get_data(cache=False))
    tables, others = form_parts()
    if "buses" not in tables:
        files = [file for _, file in request.files.items(multi=True)]
        if len(files) != 1:
            detail = "Send one grid file, or name the form's parts 'network' and 'buses'."
            raise InvalidInputError([Fault("", detail)])
        files[0].seek(0)
        return read_network(files[0].read())
    parts = dict(others)
    takes = {"network", "buses"} if "network" in parts else {"buses", "branches"}
    stray = (tables.keys() | (parts.keys() & _PARTS.keys())) - takes
    if stray or len(parts) < len(others):
        detail = (
            "A network is a 'network' with its 'buses', or else 'buses' and 'branches', each "
            "once. Send other tables with a submission."
        )
        raise InvalidInputError([Fault(f"/{min(stray)}" if stray else "", detail)])
    with within("network"):
        grid = read_network(parts["network"]) if "network" in parts else None
    options = _options(parts)
    network, _ = with_network_tables(grid, tables, options)
    options.require_all_used()
    return network


def form_parts() -> tuple[Tables, list[tuple[str, bytes]]]:
    """The form's tables, and its other parts."""
    sent = [
        *(
            (name, File(f.filename or name, f.read()))
            for name, f in request.files.items(multi=True)
        ),
        *((name, File(name, text.encode())) for name, text in request.form.items(multi=True)),
    ]
    tables = {name: files for name in TABLES if (files := [f for n, f in sent if n == name])}
    return tables, [(name, file.content) for name, file in sent if name not in TABLES]


def _options(parts: dict[str, bytes]) -> TableOptions:
    return TableOptions.read(
        {name: text.decode(errors="replace") for name, text in parts.items() if name not in _PARTS}
    )


def request_body(schema: Any, example: Any = None) -> dict[str, Any]:
    """For OpenAPI: what `read_form` takes, or the same as JSON."""
    form = form_schema(_PARTS, TableOptionsSchema().fields, required=["submission"])
    return json_or_form(schema, form, example)


def json_or_form(schema: Any, form: dict[str, Any], example: Any = None) -> dict[str, Any]:
    """For OpenAPI: a request's body."""
    as_json = {"schema": schema} | ({"example": example} if example else {})
    return {"required": True, "content": {"application/json": as_json, "multipart/form-data": form}}


def form_schema(
    parts: Mapping[str, str], options: Mapping[str, Field[Any]], **more: Any
) -> dict[str, Any]:
    """For OpenAPI: a form of these described parts, with options that say how to read them."""
    properties = {name: {"type": "string", "description": about} for name, about in parts.items()}
    properties |= {name: {**field.metadata, "type": "string"} for name, field in options.items()}
    return {"schema": {"type": "object", **more, "properties": properties}}
