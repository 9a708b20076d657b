"""Pages that need no other file and run no script, in which users' names stay text."""

from decimal import Decimal

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"


def templates_of(package: str) -> Environment:
    """Those in its folder `templates`. Each extends `page.html`, which is in ours."""
    templates = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(__package__)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["grouped"] = grouped
    templates.globals["policy"] = POLICY
    return templates


def grouped(figure: str | float | Decimal | None, decimals: int | None = None) -> str:
    if figure is None:
        return ""
    form = "z,f" if decimals is None else f"z,.{decimals}f"
    return format(Decimal(str(figure)), form).replace("-", "−")
