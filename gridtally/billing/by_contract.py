"""Each contract's part of a charge, before exemptions."""

import numpy as np

from gridtally.arrays import FloatArray, ratio, scatter
from gridtally.billing.money import apportion
from gridtally.billing.pricing import Pricing
from gridtally.billing.statement import Charge, Statement
from gridtally.methods import METHODS
from gridtally.methods.common.cooperative.options import is_merged


def by_contract(statement: Statement, pricing: Pricing) -> Charge:
    """Its value, where it is a player. Otherwise a part of its seller's and its buyer's charges:
    the one that the method gives it, or else its MW's."""
    contracts, point = statement.submission.contracts, pricing.money_problem.point
    charge, units = statement.charges[pricing.rule.charge], len(point.network.units)
    traded_mw = sum(
        scatter(party, units, contracts.p_mw) for party in (contracts.seller, contracts.buyer)
    )
    contracted_mw = contracts.to_parties(contracts.p_mw, units)

    def part_of(by_unit: FloatArray, power_mw: FloatArray = point.power_mw) -> FloatArray:
        # A slack may solve below what it sold.
        return np.asarray(ratio(by_unit, np.maximum(power_mw, contracted_mw)) @ traded_mw)

    def as_player(field: str) -> FloatArray:
        games = charge.games
        value = {p: v for g in games for p, v in zip(g.player, getattr(g, field), strict=True)}
        return np.array([value.get(name, 0.0) for name in contracts.id])

    method = METHODS.get(pricing.rule.method)  # its plug-in may be gone
    if method and method.contract_parts:
        parts = method.contract_parts(pricing.money_problem)
        allocated = charge.allocated @ parts
        mw, mvar = (None if own is None else own @ parts for own in (charge.mw, charge.mvar))
    elif charge.games and not is_merged(pricing.rule.options):
        allocated = as_player("value") * pricing.minor_per_unit
        mw = None if charge.mw is None else as_player("value")
        mvar = None if charge.mvar is None else as_player("mvar")
    else:
        allocated = part_of(charge.allocated)
        beyond_mw = 0.0 if charge.unaccounted_mw is None else charge.unaccounted_mw
        mw = None if charge.mw is None else part_of(charge.mw - beyond_mw)
        mvar = None if charge.mvar is None else part_of(charge.mvar)
    exact = allocated + (residual := part_of(charge.residual))
    unaccounted_mw = None
    if mw is not None and charge.unaccounted_mw is not None:
        unaccounted_mw = part_of(charge.unaccounted_mw, np.abs(point.network.units.p_mw))
        exact, mw = exact + unaccounted_mw * pricing.minor_per_unit, mw + unaccounted_mw
    with_pool = apportion(pricing.total_minor, np.append(exact, pricing.total_minor - exact.sum()))
    return Charge(
        with_pool[:-1],
        allocated,
        residual,
        0 * exact,
        0.0,
        mw=mw,
        mvar=mvar,
        unaccounted_mw=unaccounted_mw,
    )
