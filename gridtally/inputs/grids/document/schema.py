"""The JSON form of a network."""

from functools import partial

from gridtally.inputs.grids.document.owners import OwnerShares
from gridtally.inputs.validation.fields import BranchMoney, Choice, Flag, Id, Number, Text
from gridtally.inputs.validation.rows import Rows
from gridtally.inputs.validation.schema import Strict

LEAST_VOLTAGE_PU, MOST_VOLTAGE_PU = 0.1, 2

Voltage = partial(
    Number, minimum=LEAST_VOLTAGE_PU, maximum=MOST_VOLTAGE_PU, hint="Give it in p.u., not in kV."
)
Tap = partial(Number, minimum=0, maximum=100, hint="Give the ratio in p.u.")
Size = partial(Number, minimum=0)
Fraction = partial(Number, minimum=0, maximum=1, hint="It is a fraction: 2% is 0.02.")

BRANCH_MONEY = ("cost_per_mwh", "annual_cost")  # as text, these keep every digit


class BusSchema(Strict):
    id = Id(required=True)
    name = Text(load_default=None)
    zone = Id(load_default=None)
    area = Id(load_default=None)
    base_kv = Size(load_default=None)
    shunt_mw = Number("Drawn at 1 p.u.", load_default=0.0)
    shunt_mvar = Number("Injected at 1 p.u.", load_default=0.0)
    v_pu = Voltage("Where the load flow starts.", load_default=None)
    angle_deg = Number("Where the load flow starts.", load_default=None)
    latitude = Number("In degrees north.", minimum=-90, maximum=90, load_default=None)
    longitude = Number("In degrees east.", minimum=-180, maximum=180, load_default=None)
    owner = Id("A label, which moves no money.", load_default=None)


class BranchSchema(Strict):
    id = Id(required=True)
    name = Text(load_default=None)
    from_bus = Id(required=True)
    to_bus = Id(required=True)
    r_pu = Number("Needed unless the flows are measured.", load_default=None)
    x_pu = Number("Needed unless the flows are measured.", load_default=None)
    b_pu = Number("Total line charging.", load_default=0.0)
    tap = Tap("Off-nominal ratio at the from end; 0 means 1.", load_default=1.0)
    shift_deg = Number(load_default=0.0)
    rating_mw = Size("0 means unrated.", load_default=None)
    length_km = Size(load_default=None)
    cost_per_mwh = BranchMoney(load_default=None)
    annual_cost = BranchMoney(load_default=None)
    owner = Id(load_default=None)
    owners = OwnerShares(load_default=None)
    in_service = Flag(load_default=True)
    outage_probability = Fraction("For `contingency`, weighed by probability.", load_default=None)


class UnitSchema(Strict):
    id = Id(required=True)
    name = Text(load_default=None)
    kind = Choice(("generator", "load"), required=True)
    bus = Id(required=True)
    p_mw = Number("Produced by a generator, drawn by a load.", required=True)
    q_mvar = Number(load_default=0.0)
    participant = Id("Who pays; the unit's own id by default.", load_default=None)
    v_pu = Voltage("The voltage that this generator holds.", load_default=None)
    slack = Flag("Each island that holds units needs exactly one.", load_default=False)
    q_min_mvar = Number(load_default=None)
    q_max_mvar = Number(load_default=None)
    in_service = Flag(load_default=True)
    owner = Id("A label. It is the `participant` who pays.", load_default=None)
    sigma_mw = Size("The standard deviation of its power, for TRM.", load_default=None)


class NetworkSchema(Strict):
    name = Text(load_default=None)
    base_mva = Number(required=True, minimum=1e-6)
    buses = Rows("Bus", BusSchema, required=True)
    branches = Rows("Branch", BranchSchema, required=True)
    units = Rows("Unit", UnitSchema, "One row for each metered connection.", required=True)
