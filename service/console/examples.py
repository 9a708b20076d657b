"""Public test grids to try, which come with PYPOWER."""

from importlib import import_module

from pypower.idx_brch import RATE_A, RATE_C

EXAMPLES = {
    "case30": "30 buses, from Alsac and Stott",
    "case39": "39 buses, New England",
    "case118": "118 buses, IEEE",
}
_UNRATED_MW = 9900  # what PYPOWER's cases have in place of no rating


def case_file(name: str) -> str:
    """As a MATPOWER .m file, so that it takes the same way in as a user's own."""
    case = getattr(import_module(f"pypower.{name}"), name)()
    lines = [f"function mpc = {name}", "mpc.version = '2';", f"mpc.baseMVA = {case['baseMVA']};"]
    ratings = case["branch"][:, RATE_A : RATE_C + 1]
    ratings[ratings == _UNRATED_MW] = 0
    for table in ("bus", "gen", "branch"):
        rows = ("".join(f"\t{cell:.12g}" for cell in row) + ";" for row in case[table])
        lines += [f"mpc.{table} = [", *rows, "];"]
    return "\n".join(lines) + "\n"
