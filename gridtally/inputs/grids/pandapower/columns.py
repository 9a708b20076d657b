"""Every table, column and option of a pandapower net, and what is done with it."""

from gridtally.inputs.grids.element_tables.elements import KnownColumns

TOOL = "pandapower 3.5"
NEWEST_FORMAT = (3, 3)

_LABELS = "type std_type description geo "
_OPTIMISATION = "controllable min_p_mw max_p_mw max_loading_percent "
_Q_CURVE = "id_q_capability_characteristic curve_style "
_UNIT = "name bus in_service "
_PHASES = _UNIT + "scaling p_a_mw p_b_mw p_c_mw q_a_mvar q_b_mvar q_c_mvar"
_PHASE_RATINGS = _LABELS + "sn_mva sn_a_mva sn_b_mva sn_c_mva current_source"
_WARD = _UNIT + "ps_mw qs_mvar pz_mw qz_mvar "
_TRANSFORMER = (
    "name in_service hv_bus lv_bus vn_hv_kv vn_lv_kv pfe_kw i0_percent tap_side tap_neutral "
    "tap_pos tap_step_percent tap_step_degree tap_changer_type tap_phase_shifter "
    "tap_dependency_table id_characteristic_table tap_dependent_impedance "
)

TABLES = {
    "bus": KnownColumns(
        "name vn_kv zone area in_service geo", "type description min_vm_pu max_vm_pu"
    ),
    "bus_geodata": KnownColumns("x y", "coords"),
    "switch": KnownColumns("name bus element et closed z_ohm in_ka", _LABELS),
    "line": KnownColumns(
        "name in_service from_bus to_bus length_km r_ohm_per_km x_ohm_per_km c_nf_per_km "
        "g_us_per_km max_i_ka df parallel alpha temperature_degree_celsius",
        _LABELS + _OPTIMISATION + "r0_ohm_per_km x0_ohm_per_km c0_nf_per_km g0_us_per_km "
        "endtemp_degree",
    ),
    "trafo": KnownColumns(
        _TRANSFORMER + "sn_mva vk_percent vkr_percent shift_degree parallel df tap2_side "
        "tap2_neutral tap2_pos tap2_step_percent tap2_step_degree tap2_changer_type "
        "tap2_phase_shifter leakage_resistance_ratio_hv leakage_reactance_ratio_hv",
        _LABELS + _OPTIMISATION + "tap_min tap_max tap2_min tap2_max vector_group vk0_percent "
        "vkr0_percent mag0_percent mag0_rx si0_hv_partial xn_ohm pt_percent oltc "
        "power_station_unit",
    ),
    "trafo3w": KnownColumns(
        _TRANSFORMER + "mv_bus vn_mv_kv sn_hv_mva sn_mv_mva sn_lv_mva vk_hv_percent vk_mv_percent "
        "vk_lv_percent vkr_hv_percent vkr_mv_percent vkr_lv_percent shift_mv_degree "
        "shift_lv_degree tap_at_star_point loss_side",
        _LABELS + _OPTIMISATION + "tap_min tap_max vector_group",
    ),
    "trafo_characteristic_table": KnownColumns(
        "id_characteristic step voltage_ratio angle_deg vk_percent vkr_percent vk_hv_percent "
        "vk_mv_percent vk_lv_percent vkr_hv_percent vkr_mv_percent vkr_lv_percent"
    ),
    "impedance": KnownColumns(
        "name in_service from_bus to_bus sn_mva rft_pu xft_pu rtf_pu xtf_pu gf_pu bf_pu gt_pu "
        "bt_pu",
        _LABELS + "rft0_pu xft0_pu rtf0_pu xtf0_pu gf0_pu bf0_pu gt0_pu bt0_pu",
    ),
    "ext_grid": KnownColumns(
        _UNIT + "vm_pu",
        _LABELS + _OPTIMISATION + "va_degree slack_weight min_q_mvar max_q_mvar s_sc_max_mva "
        "s_sc_min_mva rx_max rx_min r0x0_max r0x0_min x0x_max x0x_min",
    ),
    "gen": KnownColumns(
        _UNIT + "p_mw vm_pu scaling slack min_q_mvar max_q_mvar reactive_capability_curve",
        _LABELS + _OPTIMISATION + _Q_CURVE + "sn_mva slack_weight min_vm_pu max_vm_pu vn_kv "
        "xdss_pu rdss_ohm cos_phi pg_percent power_station_trafo",
    ),
    "sgen": KnownColumns(
        _UNIT + "p_mw q_mvar scaling",
        _LABELS + _OPTIMISATION + _Q_CURVE + "reactive_capability_curve sn_mva min_q_mvar "
        "max_q_mvar current_source k rx kappa lrc_pu max_ik_ka generator_type",
    ),
    "load": KnownColumns(
        _UNIT + "p_mw q_mvar scaling const_z_p_percent const_i_p_percent const_z_q_percent "
        "const_i_q_percent const_z_percent const_i_percent",
        _LABELS + _OPTIMISATION + "sn_mva min_q_mvar max_q_mvar",
    ),
    "storage": KnownColumns(
        _UNIT + "p_mw q_mvar scaling",
        _LABELS + _OPTIMISATION + "sn_mva soc_percent min_e_mwh max_e_mwh min_q_mvar max_q_mvar",
    ),
    "motor": KnownColumns(
        _UNIT + "pn_mech_mw loading_percent cos_phi efficiency_percent scaling",
        _LABELS + "cos_phi_n efficiency_n_percent lrc_pu vn_kv rx",
    ),
    "asymmetric_load": KnownColumns(_PHASES, _PHASE_RATINGS),
    "asymmetric_sgen": KnownColumns(_PHASES, _PHASE_RATINGS),
    "shunt": KnownColumns(
        "bus in_service p_mw q_mvar vn_kv step step_dependency_table id_characteristic_table",
        _LABELS + "name max_step",
    ),
    "shunt_characteristic_table": KnownColumns("id_characteristic step p_mw q_mvar"),
    "ward": KnownColumns(_WARD, _LABELS),
    "xward": KnownColumns(_WARD + "r_ohm x_ohm vm_pu", _LABELS + "slack_weight"),
    "dcline": KnownColumns(
        "name in_service from_bus to_bus p_mw loss_percent loss_mw vm_from_pu vm_to_pu "
        "min_q_from_mvar max_q_from_mvar min_q_to_mvar max_q_to_mvar",
        _LABELS + "max_p_mw",
    ),
}

# Refused if any row is in service.
UNREPRESENTED_TABLES = (
    *("svc", "ssc", "tcsc", "vsc", "vsc_stacked", "vsc_bipolar", "b2b_vsc", "bi_vsc"),
    *("line_dc", "load_dc", "source_dc"),
)
# As are results, whose names begin with `res_`. Controllers get a warning.
IMMATERIAL_TABLES = frozenset({
    "bus_dc", "characteristic", "controller", "group", "line_geodata", "measurement",
    "output_writer", "poly_cost", "pwl_cost", "q_capability_characteristic",
    "q_capability_curve_table", "shunt_characteristic_spline", "trafo_characteristic_spline",
})  # fmt: skip

# Those of `user_pf_options`.
OPTIONS = KnownColumns(
    "trafo_model trafo3w_losses switch_rx_ratio calculate_voltage_angles voltage_depend_loads "
    "consider_line_temperature neglect_open_switch_branches enforce_q_lims distributed_slack "
    "enforce_p_lims tdpf",
    "algorithm init init_vm_pu init_va_degree max_iteration tolerance_mva trafo_loading numba "
    "check_connectivity lightsim2grid v_debug delta_q recycle only_v_results use_umfpack "
    "permc_spec run_control tdpf_delay_s tdpf_update_r_theta",
)
