"""The wording of each warning that a case can give, by its code."""

from gridtally.inputs.grids.repairs import ISOLATED_BUSES, ZERO_IMPEDANCE

WARNINGS = {
    "repeated_records": "Elements with several records, of which the last counts, as in PSS/E",
    "repeated_circuits": "Branches that share a circuit id, and are all kept because the file's "
    "voltages need them",
    "shorted_branches": "Lines that end where they start, left out",
    "isolated_buses": ISOLATED_BUSES,
    "split_buses": "Parts of buses that open switches cut off, each a bus of its own",
    "zero_impedance": ZERO_IMPEDANCE,
    "lengths_as_km": "The file does not say in what unit its lengths are. Taken as km",
    "joint_owners": "Units with several owners, which are labelled with none",
    "dead_islands": "Units that no generator holding a voltage reaches, and the far ends of their "
    "DC lines and series devices, taken as out of service",
    "machines_ignored": "Machines on a bus of type 1, taken as out of service. To run one, give "
    "its bus type 2",
    "machines_on_load_buses": "Machines on a bus of type 1, which run at PG and QG because the "
    "file's voltages need them",
    "reactive_power_at_limit": "Machines whose QT equals their QB, and which give that, not QG",
    "correction_by_ratio": "Phase shifters whose impedance correction table is read by ratio, "
    "because its taps all lie from 0.5 to 1.5",
    "remote_set_point_unmet": "The file's voltages do not meet the set points of these units, "
    "though they have reactive power to spare, so the case was solved again to meet them",
    "remote_set_points_differ": "Units that take the set point of the last plant that regulates "
    "the same bus",
    "several_swing_buses": "Swing buses that share an island with its slack, and keep their MW",
    "remote_bus_unusable": "Units whose regulated bus is missing, isolated or a swing bus, and "
    "which hold their own at the set point",
    "remote_voltage_control": "Units that held a remote bus's voltage, and now hold their own as "
    "solved",
    "voltage_dependent_loads": "Loads that depend on voltage, each fixed at its solved power",
    "unsolved_voltages": "The case has no load flow, so these units are taken at the voltage that "
    "the file gives their bus",
    "dc_lines": "DC converters, each a unit at its solved power, whose DC loss is not billed",
    "solved_devices": "Devices that are not modelled, each a unit at the power that balances its "
    "bus at the file's voltages",
}
