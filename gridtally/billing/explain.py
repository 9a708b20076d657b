"""Why a bill is what it is: its parts by branch, recomputed from the stored operating point."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gridtally.arrays import FloatArray, IntArray
from gridtally.billing.money import apportion, round_half_even
from gridtally.billing.pricing import Pricing, price
from gridtally.billing.statement import Statement
from gridtally.diagnostics import SettlementError
from gridtally.games.chunks import LocalRunner
from gridtally.grid.sensitivity.proportional_sharing import generator_shares
from gridtally.methods import METHODS, tracing
from gridtally.methods.common.interface import CHARGES, ChargeName, Method, Split

# The parts of a participant's charge that lie on no branch.
ADJUSTMENTS = (
    "shunts",
    "not_split_by_branch",
    "revenue_residual",
    "exemption",
    "unaccounted",
    "loss_factor",
    "loss_offset",
)

_SUPPLY_BLOCK = 64
_LEAST_SUPPLY_MW = 1e-9
_SOLVER_NOISE = 1e-6  # relative, and of a MW


@dataclass(frozen=True, eq=False)
class Parts:
    """A participant's charge, taken apart. The money adds up to what it was billed."""

    branch_mw: FloatArray | None  # None for a method with no split by branch
    branch_minor: IntArray
    adjustment_minor: IntArray  # in the order of ADJUSTMENTS


@dataclass(frozen=True, eq=False)
class Explanation:
    statement: Statement

    @cached_property
    def pricings(self) -> dict[ChargeName, Pricing]:
        submission, point = self.statement.submission, self.statement.point
        rules = submission.tariff.rules
        return {rule.charge: price(submission, point, rule, LocalRunner()) for rule in rules}

    @cached_property
    def splits(self) -> dict[ChargeName, Split | None]:
        return {charge: self._split(self.pricings[charge]) for charge in CHARGES}

    def method(self, name: str) -> Method:
        """Today's, of a method that billed. Raises SettlementError if its plug-in is gone."""
        billed, method = self.statement.methods[name].plugin, METHODS.get(name)
        if method and (not billed or (method.plugin and method.plugin.package == billed.package)):
            return method
        source = f"the plug-in {billed}" if billed else "the package that had it"
        raise SettlementError(
            "plugin_missing",
            f"The bill stands, but method '{name}' is not installed here to explain it. Install "
            f"{source} wherever Gridtally runs, and restart it.",
        )

    def _split(self, pricing: Pricing) -> Split | None:
        """Today's split, if it gives every unit what it was billed."""
        method, charge = self.method(pricing.rule.method), pricing.rule.charge
        if method.split is None:
            return None
        problem, billed = pricing.money_problem, self.statement.charges[charge]
        try:
            split = method.split(problem)
            by_unit = split.matvec(problem.weights)
        except Exception:  # another version may not take the stored options
            if method.version == self.statement.methods[method.name].version:
                raise
            raise self._differs(charge) from None
        agrees = _is_near(by_unit * pricing.minor_per_unit, billed.allocated, 0.5)
        if billed.mw is not None and pricing.mw_problem is problem:  # its price may be zero
            beyond_mw = 0.0 if billed.unaccounted_mw is None else billed.unaccounted_mw
            agrees &= _is_near(by_unit, billed.mw - beyond_mw, _SOLVER_NOISE)
        if not agrees:
            raise self._differs(charge)
        return split

    def _differs(self, charge: ChargeName) -> SettlementError:
        name = self.pricings[charge].rule.method
        billed, installed = self.statement.methods[name], self.method(name).version
        if billed.version == installed:
            return SettlementError(
                "explanation_differs",
                f"The stored {charge} charge is not what version {installed} of method '{name}' "
                "gives, though that version billed it. The record was altered, or the method was "
                "changed with no new version. Check the bundle with `gridtally verify`.",
            )
        release = f"the plug-in {billed.plugin}" if billed.plugin else "its audit.engine_version"
        return SettlementError(
            "method_changed",
            f"The {charge} charge was billed by version {billed.version} of method '{name}', and "
            f"version {installed}, which is installed, splits it differently. The bill stands. "
            f"Explain it with {release}, or revise the period to bill it again.",
        )

    @cached_property
    def traced(self) -> tuple[Split, Split]:
        """Whose power each flow is, whatever the tariff: on the generator side, and the load."""
        point = self.statement.point
        point.require_flows()
        flows = replace(
            self.pricings["usage"].money_problem,
            element_mw=point.on_elements(point.flow_mw()),
            options=tracing.METHOD.default_options,
        )
        supplied, drawn = (tracing.split(replace(flows, generator_share=s)) for s in (1.0, 0.0))
        return supplied, drawn

    def branch_minor(self, charge: ChargeName) -> IntArray:
        """What each branch comes to under a charge. The rest of its total lies on no branch."""
        pricing = self.pricings[charge]
        by_element = pricing.money_problem.element_mw * pricing.minor_per_mw
        exact = np.append(by_element, pricing.on_no_element)
        branches = len(self.statement.point.network.branches)
        exact[:branches] += pricing.unused_by_branch()
        return apportion(pricing.total_minor, exact)[:branches]

    def users_mw(self, charge: ChargeName, branch: int) -> FloatArray | None:
        """Each participant's MW of one branch."""
        split = self.splits[charge]
        return None if split is None else self.by_participant(split, branch)

    def by_participant(self, split: Split, branch: int) -> FloatArray:
        only = np.zeros(split.shape[1])
        only[branch] = 1.0
        return self.statement.submission.participants.total(split.matvec(only))

    def users_minor(self, charge: ChargeName, branch: int) -> IntArray | None:
        """Each participant's money for one branch, before exemptions."""
        mw = self.users_mw(charge, branch)
        if mw is None:
            return None
        pricing, participants = self.pricings[charge], self.statement.submission.participants
        only = 1.0 * (np.arange(len(self.statement.point.network.branches)) == branch)
        exact = mw * pricing.minor_per_mw[branch] + participants.total(pricing.unused_by_unit(only))
        return apportion(int(self.branch_minor(charge)[branch]), exact, participants.tie_rank)

    def parts(self, charge: ChargeName, participant: int) -> Parts:
        statement, split = self.statement, self.splits[charge]
        result, branches = statement.charges[charge], len(statement.point.network.branches)
        own = statement.submission.participants.of_unit == participant
        allocated = float(result.allocated[own].sum())
        by_factors = [0.0, 0.0]
        if result.factor_mw is not None:
            by_factor = result.factor_mw[own].sum() * self.pricings[charge].minor_per_unit
            by_factors, allocated = [by_factor, allocated - by_factor], 0.0
        unused = self.pricings[charge].unused_by_branch(own.astype(float))
        if split is None:
            branch_mw, by_branch = None, np.zeros(branches)
            elsewhere = [0.0, allocated + unused.sum()]
        else:
            element_mw = split.rmatvec(own.astype(float))
            by_element = element_mw * self.pricings[charge].minor_per_mw
            by_element = self._reconciled(by_element, allocated, charge)
            branch_mw, by_branch = element_mw[:branches], by_element[:branches] + unused
            elsewhere = [by_element[branches:].sum(), 0.0]
        transfers = [result.residual[own].sum() - unused.sum(), result.exemption[own].sum()]
        unaccounted = 0.0 if result.unaccounted is None else result.unaccounted[own].sum()
        exact = np.concatenate([by_branch, elsewhere, transfers, [unaccounted], by_factors])
        minor = apportion(int(result.billed[own].sum()), exact)
        return Parts(branch_mw, minor[:branches], minor[branches:])

    def supply(self, loads: IntArray) -> Iterator[tuple[int, int, float]]:
        """(load, generator, MW arriving at the load) for each of `loads` in turn, by tracing."""
        point = self.statement.point
        shares, network = point.derived(generator_shares), point.network
        for start in range(0, len(loads), _SUPPLY_BLOCK):
            block = loads[start : start + _SUPPLY_BLOCK]
            drawn_mw = np.zeros((len(network.buses), len(block)))
            drawn_mw[network.units.bus[block], np.arange(len(block))] = point.power_mw[block]
            supplied_mw = shares.to_units(drawn_mw).T
            for load, generator in np.argwhere(supplied_mw >= _LEAST_SUPPLY_MW):
                yield int(block[load]), int(generator), float(supplied_mw[load, generator])

    def _reconciled(
        self, by_element: FloatArray, allocated: float, charge: ChargeName
    ) -> FloatArray:
        """The recomputed parts, made to add up to the stored amount if only rounding is between."""
        drift, size = allocated - by_element.sum(), np.abs(by_element)
        if round_half_even(abs(drift) - _SOLVER_NOISE * size.sum()) > 0:
            raise self._differs(charge)
        return np.asarray(by_element + drift * size / size.sum()) if size.any() else by_element


def _is_near(recomputed: FloatArray, stored: FloatArray, allowance: float) -> bool:
    allowance += _SOLVER_NOISE * np.abs(stored).sum()
    return bool(np.all(np.abs(recomputed - stored) <= allowance))
