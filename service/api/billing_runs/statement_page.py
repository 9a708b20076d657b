"""A participant's statement as one page to print, which needs no other file and runs no script."""

from datetime import datetime
from zoneinfo import ZoneInfo

from flask import Response
from jinja2 import pass_context
from jinja2.runtime import Context

from gridtally.reports.pages import templates_of
from gridtally.reports.sheet import Row
from service.api.common.pages import html_response


@pass_context
def _local(page: Context, moment: str) -> str:
    """With the zone's abbreviation, which tells the two hours of a change of clocks apart."""
    return (
        f"{datetime.fromisoformat(moment).astimezone(ZoneInfo(page['timezone'])):%Y-%m-%d %H:%M %Z}"
    )


_TEMPLATES = templates_of(__package__)
_TEMPLATES.filters["local"] = _local


def page_response(statement: Row) -> Response:
    return html_response(_TEMPLATES.get_template("statement.html").render(statement))
