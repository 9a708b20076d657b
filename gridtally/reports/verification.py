"""Recomputes a bundle, and tells a method that has changed from a bundle that was altered.

The versions in a bundle are only its own claim. So they never excuse a difference: at most they
leave it open, and only where another version of a method could have caused it.
"""

import re
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from itertools import product
from typing import Any

from gridtally.billing.settle import settle
from gridtally.diagnostics import InvalidInputError, SettlementError, listing, pointer
from gridtally.entry_points import installed_methods
from gridtally.games.chunks import Runner
from gridtally.inputs.submissions.reader import read_submission
from gridtally.inputs.validation.wording import shown
from gridtally.methods.common.interface import CHARGES
from gridtally.methods.common.versions import MethodVersion, MethodVersions
from gridtally.reports.bundle import network_in, plugin_documents, versions_in
from gridtally.reports.changes import input_changes
from gridtally.reports.sheet import Row
from gridtally.reports.statement import statement_document

_SOLVER_NOISE = 1e-6  # of a MW; money has no such allowance
# Figures that the statements of earlier releases lack.
_ADDED_LATER = re.compile(
    r"/statement/(system/(metered_loss|unaccounted)_mw|participants/[^/]*/std_error/\w+)"
)
# Wording and versions may change between releases. Methods' versions are compared apart.
_UNCHECKED = ("/statement/warnings", "/statement/audit/engine_version", "/statement/audit/methods")


class Outcome(Enum):
    VERIFIED = auto()
    ALTERED = auto()  # it differs where no version of a method could make it
    OTHER_VERSION = auto()  # only the versions that it names can tell


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    differences: list[str]  # if it was altered, only those that show so
    other_versions: dict[str, tuple[MethodVersion, int]]  # by method: as stated, and as installed


def verify_bundle(bundle: Any, run: Runner) -> Verdict:
    """Raises InvalidInputError, and SettlementError where it cannot be recomputed here."""
    network = network_in(bundle)
    claimed = versions_in(bundle)
    _require_plugins(claimed or {})
    try:
        parsed = read_submission(bundle["input"], lambda _: network)
    except InvalidInputError as error:
        raise error.within("/input") from None
    statement = settle(parsed.submission, run)
    fresh = statement_document(statement, parsed.inputs["network"], parsed.input_sha256)
    stated = claimed or dict.fromkeys(statement.methods, MethodVersion())
    others = {
        name: (stated[name], installed.version)
        for name, installed in statement.methods.items()
        if name in stated and stated[name].version != installed.version
    }
    found = dict(_differences(bundle, parsed.inputs, fresh))
    open_to_doubt = _made_by(others, fresh)
    certain = [
        *(text for at, text in found.items() if at not in open_to_doubt),
        *_false_claims(bundle, stated, statement.methods),
    ]
    if found and not certain:
        certain = list(_false_sums(bundle["statement"]))
    if certain:
        return Verdict(Outcome.ALTERED, certain, others)
    # Figures that come out the same are right, but a version yet unknown may be invented.
    is_open = found or any(claim.version > installed for claim, installed in others.values())
    outcome = Outcome.OTHER_VERSION if is_open else Outcome.VERIFIED
    return Verdict(outcome, list(found.values()), others)


def _require_plugins(claimed: MethodVersions) -> None:
    for name, claim in claimed.items():
        method = installed_methods().get(name)
        if claim.plugin is None or (method and not method.plugin):
            continue
        if not (method and method.plugin and method.plugin.package == claim.plugin.package):
            raise SettlementError(
                "plugin_missing",
                f"Nothing was verified. The bundle says that method {shown(name)} is from the "
                f"plug-in {claim.plugin}, which is not installed. A plug-in runs its own code: if "
                "you trust that package, install it and verify again.",
            )


def _differences(bundle: Row, inputs: Mapping[str, Any], fresh: Row) -> Iterator[tuple[str, str]]:
    """Each one's pointer, and its text."""
    wanted = {
        "settlement": {name: inputs[name] for name in ("market", "period", "network")},
        "input": {"network": inputs["network"]},
        "tariff": fresh["audit"]["tariff"],
        "seed": fresh["audit"]["seed"],
        "statement": fresh,
    }
    for change in input_changes(bundle, wanted):
        at, stated, computed = change.values()
        if stated is None and _ADDED_LATER.fullmatch(at):
            continue
        if _is_checked(at, computed) and not _agree(stated, computed):
            yield (
                at,
                f"{at}: the bundle has {shown(stated)}, and its input gives {shown(computed)}.",
            )
    stated_rows, at = bundle["statement"].get("participants"), "/statement/participants"
    if not isinstance(stated_rows, list) or len(stated_rows) != len(fresh["participants"]):
        yield at, f"{at}: there should be {len(fresh['participants'])} rows."


def _is_checked(at: str, computed: Any) -> bool:
    if at.startswith(_UNCHECKED):
        return False
    return computed is not None or at.startswith(("/seed", "/tariff", "/statement"))


def _agree(stated: Any, computed: Any) -> bool:
    if isinstance(computed, float) and isinstance(stated, float | int | Decimal):
        return abs(float(Decimal(stated)) - computed) <= _SOLVER_NOISE  # an int may overflow
    return False


def _made_by(methods: Container[str], fresh: Row) -> set[str]:
    """The pointers of all that these methods decide: who pays a charge, and never its total."""
    rows = [pointer("statement", "participants", row["id"]) for row in fresh["participants"]]
    made = set[str]()
    for charge in CHARGES:
        if (name := fresh["audit"]["tariff"][charge]["method"]) not in methods:
            continue
        figures = ["total", *(f"{charge}/{each}" for each in ("mw", "mwh", "mvar", "charge"))]
        made |= {f"{row}/{figure}" for row in rows for figure in figures}
        made |= {f"/statement/unassigned/{charge}/{each}" for each in ("mw", "charge")}
        made.add(f"/statement/totals/{charge}/mvar")
        if installed_methods()[name].plays_game:
            made |= {"/seed", "/statement/audit/seed"}
            made |= {f"/statement/coalitions/{charge}/{each}" for each in ("estimated", "valued")}
            doubts = product(rows, ("std_error", "estimated"), (charge, "total"))
            made |= set(map("/".join, doubts))
    return made


def _false_claims(bundle: Row, stated: MethodVersions, used: MethodVersions) -> Iterator[str]:
    if stated.keys() != used.keys():
        yield f"/statement/audit/methods: its tariff uses {listing(used)}."
    for name, claim in stated.items():
        if claim.plugin and name in used and not used[name].plugin:
            yield f"/statement/audit/methods/{name}/plugin: this method is built in."
    if bundle.get("plugins", []) != plugin_documents(bundle["statement"]):
        yield "/plugins: these are not the plug-ins that its statement names."


def _false_sums(statement: Row) -> Iterator[str]:
    """What holds under every version of every method."""
    rows = statement["participants"]
    for charge in CHARGES:
        if not _adds_up((_money(row, charge) for row in rows), _money(statement["totals"], charge)):
            yield f"/statement/totals/{charge}/charge: the participants' do not add up to it."
    for row in rows:
        if not _adds_up((_money(row, charge) for charge in CHARGES), row.get("total")):
            at = pointer("statement", "participants", row["id"], "total")
            yield f"{at}: its four charges do not add up to it."


def _money(row: Row, charge: str) -> Any:
    return (row.get(charge) or {}).get("charge")


def _adds_up(parts: Iterable[Any], total: Any) -> bool:
    try:
        return sum(map(Decimal, parts)) == Decimal(total)
    except (ArithmeticError, TypeError, ValueError):
        return False
