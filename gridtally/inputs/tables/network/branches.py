"""The `flows` table and, with no grid file, the `branches` table: rows that name a branch."""

from collections.abc import Iterator
from decimal import Decimal

from gridtally.grid.model.network import Network
from gridtally.inputs.grids.document.schema import BRANCH_MONEY, BranchSchema
from gridtally.inputs.tables import doubts
from gridtally.inputs.tables.network.records import Header, Record, checked, records
from gridtally.inputs.tables.options import TableOptions
from gridtally.inputs.tables.parsing.cells import Cells, refuse
from gridtally.inputs.tables.parsing.list_table import require_new
from gridtally.inputs.tables.parsing.names import KnownIds
from gridtally.inputs.validation.wording import shown

BranchRows = list[tuple[int, str, Record]]  # each row's line, its branch's id, and its fields

_ENDS = ("from_bus", "to_bus")
_NAMING = {
    "branch": ("branch id", "line", "line id"),
    "from_bus": ("from", "from node", "bus0", "fbus"),
    "to_bus": ("to", "to node", "bus1", "tbus"),
    "circuit": ("ckt", "circuit id"),
    "id": (),  # the circuit beside a `branch`, as in InfraFair, and otherwise the branch
}
_NAMED_BY = ({"branch"}, {"id"}, set(_ENDS))
_POWERS = {
    "flow_mw": ("flows",),
    "loss_mw": ("losses",),
    "p_from_mw": ("p0", "pf"),
    "p_to_mw": ("p1", "pt"),
}
_DATA = {
    "cost_per_mwh": ("cost mwh", "rate per mwh"),
    "rating_mw": ("capacity",),
    "outage_probability": (),
    **dict.fromkeys(("annual_cost", "length_km", "owner", "owners", "in_service", "name"), ()),
}
_FLOWS = Header(
    _NAMING | _POWERS,
    [name | {power} for name in _NAMED_BY for power in ("flow_mw", "p_from_mw", "p_to_mw")],
    numeric=_POWERS,
    never_empty=_POWERS,
)
_BRANCHES = Header(
    _NAMING | _DATA, _NAMED_BY, (*BRANCH_MONEY, "rating_mw", "length_km", "outage_probability")
)
_FIELDS = BranchSchema().fields


def flow_rows(sheets: list[Cells], options: TableOptions) -> BranchRows:
    return list(_named(records(sheets, options, _FLOWS)))


def branch_rows(sheets: list[Cells], options: TableOptions) -> BranchRows:
    others = [sheet for sheet in sheets if not _FLOWS.is_in(sheet)]
    return list(_named(records(others or sheets, options, _BRANCHES)))


def branch_documents(rows: BranchRows, buses: KnownIds) -> list[Record]:
    """In the JSON form."""
    documents = []
    for line, name, record in rows:
        ends = dict(zip(_ENDS, _ends(line, record, buses), strict=True))
        if ends["from_bus"] == ends["to_bus"]:
            refuse(line, f"Branch {shown(name)} ends where it starts. Correct one bus.")
        money = {field: f"{record[field]:f}" for field in BRANCH_MONEY if field in record}
        documents.append(checked(line, record | money | ends | {"id": name}, _FIELDS))
    return documents


def flow_documents(rows: BranchRows, network: Network) -> list[Record]:
    """A submission's `flows`."""
    branches, documents, first_line = network.branches, [], dict[str, int]()
    known, buses = KnownIds(branches.id), KnownIds(network.buses.id)
    for line, name, record in rows:
        branch = known.require(line, name, "branch")
        require_new(branch, line, first_line)
        for end in record.keys() & _ENDS:
            own = network.buses.id[getattr(branches, end)[branches.row_of[branch]]]
            if buses.find(record[end]) != own:
                refuse(
                    line,
                    f"The '{end}' of branch {shown(branch)} is {shown(own)} in the network. "
                    "Correct it here, and mind the flow's sign.",
                )
        p_from_mw, p_to_mw = _at_both_ends(line, record)
        documents.append(
            {"branch": branch, "p_from_mw": float(p_from_mw), "p_to_mw": float(p_to_mw)}
        )
    return documents


def _named(rows: Iterator[tuple[int, Record]]) -> Iterator[tuple[int, str, Record]]:
    """As in MATPOWER, a branch from 1 to 2 is `1-2`, and its second circuit `1-2_2`."""
    first_line: dict[str, int] = {}
    for line, record in rows:
        if "id" in record:
            meant = "circuit" if "branch" in record else "branch"
            if meant in record:
                refuse(
                    line,
                    "'id' and 'circuit' give the same thing. Name one in 'ignore_columns'.",
                    doubts.one_of_columns("id", "circuit"),
                )
            record[meant] = record.pop("id")
        if "branch" not in record and not record.keys() >= set(_ENDS):
            refuse(line, "A row needs a 'branch', or a 'from_bus' and a 'to_bus'. Fill them in.")
        name = record.get("branch") or "-".join(record[end] for end in _ENDS)
        if (circuit := record.get("circuit", "1")) != "1":
            name = f"{name}_{circuit}"
        require_new(name, line, first_line, ", or tell parallel branches apart by a 'circuit'")
        yield line, name, record


def _ends(line: int, record: Record, buses: KnownIds) -> tuple[str, ...]:
    if record.keys() & _ENDS:
        return tuple(buses.require(line, record.get(end, ""), "bus") for end in _ENDS)
    name = record["branch"]
    splits = [
        (buses.find(name[:at].strip()), buses.find(name[at + 1 :].strip()))
        for at, letter in enumerate(name[:200])
        if letter == "-"
    ]
    pairs = [(start, end) for start, end in splits if start and end]
    if len(pairs) != 1:
        refuse(
            line,
            f"{shown(name)} does not name two of the buses, as '1-2' would. Correct it, or add "
            "the columns 'from_bus' and 'to_bus'.",
        )
    return pairs[0]


def _at_both_ends(line: int, record: Record) -> tuple[Decimal, Decimal]:
    """Each into the branch. One `flow` is that halfway along, so half the loss lies either side."""
    match {field: record[field] for field in _POWERS if field in record}:
        case {"flow_mw": flow, **rest} if rest.keys() <= {"loss_mw"}:
            half = rest.get("loss_mw", Decimal(0)) / 2
            return flow + half, half - flow
        case {"p_from_mw": sent, "p_to_mw": far, **rest} if not rest:
            return sent, far
        case {"p_from_mw": sent, "loss_mw": loss, **rest} if not rest:
            return sent, loss - sent
        case {"p_to_mw": far, "loss_mw": loss, **rest} if not rest:
            return loss - far, far
    return refuse(
        line,
        "Give a 'flow_mw', with any 'loss_mw'; or just two of 'p_from_mw', 'p_to_mw' and "
        "'loss_mw'. Name a column that is not needed in 'ignore_columns'.",
    )
