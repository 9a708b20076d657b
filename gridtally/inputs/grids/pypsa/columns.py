"""Every component and attribute of a PyPSA network, and what is done with it."""

import re

from gridtally.inputs.grids.element_tables.elements import KnownColumns
from gridtally.inputs.grids.pypsa.standard_types import LINE_COLUMNS, TRANSFORMER_COLUMNS

TOOL = "PyPSA 1.2"
NEWEST_VERSION = (1, 2)

_PLANNING = "carrier capital_cost overnight_cost discount_rate fom_cost build_year lifetime "
_DISPATCH = _PLANNING + (
    "type p_nom p_nom_mod p_nom_extendable p_nom_min p_nom_max p_nom_set p_nom_opt p_min_pu "
    "p_max_pu marginal_cost marginal_cost_quadratic mu_upper mu_lower "
)
_COMMITMENT = (
    "p_init committable start_up_cost shut_down_cost stand_by_cost min_up_time min_down_time "
    "up_time_before down_time_before ramp_limit_up ramp_limit_down ramp_limit_start_up "
    "ramp_limit_shut_down status start_up shut_down mu_p_set mu_ramp_limit_up mu_ramp_limit_down "
)
_UNIT = "bus active sign p_set q_set p q "
_BRANCH = "bus0 bus1 active type r x g b num_parallel s_nom s_nom_extendable s_nom_opt "
_BRANCH_REST = _PLANNING + (
    "s_nom_mod s_nom_min s_nom_max s_nom_set s_max_pu v_ang_min v_ang_max sub_network p0 q0 p1 "
    "q1 r_pu x_pu g_pu b_pu r_pu_eff x_pu_eff mu_lower mu_upper v_nom "
)

TABLES = {
    "buses": KnownColumns(
        "v_nom x y carrier v_mag_pu_set v_mag_pu v_ang zone country area",
        "type unit location v_mag_pu_min v_mag_pu_max control generator sub_network p q "
        "marginal_price",
    ),
    "lines": KnownColumns(_BRANCH + "length", _BRANCH_REST + "terrain_factor"),
    "transformers": KnownColumns(
        _BRANCH + "model tap_ratio tap_side tap_position phase_shift", _BRANCH_REST
    ),
    "line_types": KnownColumns(LINE_COLUMNS, "i_nom mounting cross_section references"),
    "transformer_types": KnownColumns(
        TRANSFORMER_COLUMNS, "f_nom v_nom_0 v_nom_1 tap_min tap_max references"
    ),
    "shunt_impedances": KnownColumns("bus active g b sign", "p q g_pu b_pu v_nom"),
    "generators": KnownColumns(
        _UNIT + "control", _DISPATCH + _COMMITMENT + "e_sum_min e_sum_max efficiency weight"
    ),
    "loads": KnownColumns(_UNIT, "carrier type"),
    "storage_units": KnownColumns(
        _UNIT,
        _DISPATCH + "control p_dispatch_set p_store_set spill_cost marginal_cost_storage "
        "state_of_charge_initial state_of_charge_initial_per_period state_of_charge_set "
        "cyclic_state_of_charge cyclic_state_of_charge_per_period max_hours efficiency_store "
        "efficiency_dispatch standing_loss inflow p_dispatch p_store state_of_charge spill "
        "mu_state_of_charge_set mu_energy_balance",
    ),
    "stores": KnownColumns(
        _UNIT,
        _DISPATCH + "e_nom e_nom_mod e_nom_extendable e_nom_min e_nom_max e_nom_set e_nom_opt "
        "e_min_pu e_max_pu e_initial e_initial_per_period e_cyclic e_cyclic_per_period e_set e "
        "marginal_cost_storage standing_loss mu_energy_balance",
    ),
    "links": KnownColumns(
        "bus0 bus1 active efficiency p_set p0 p1",
        _DISPATCH + _COMMITMENT + "length terrain_factor delay cyclic_delay p",
    ),
}
# A link may have any number of further ports.
PORT_COLUMN = re.compile(r"links\.(bus|efficiency|p|delay|cyclic_delay)[0-9]{1,3}")

# Refused if they have rows, with the cure.
UNREPRESENTED_TABLES = {
    "processes": "Replace them by links.",
    "investment_periods": "Export a network with the assets and snapshots of one period.",
    "scenario": "Export the network of one scenario.",
}
IMMATERIAL_TABLES = frozenset({"carriers", "global_constraints", "shapes", "sub_networks"})
