"""A page to read or print, sent under the policy that it was written for."""

from flask import Response

from gridtally.reports.pages import POLICY


def html_response(page: str) -> Response:
    headers = {"Content-Security-Policy": f"{POLICY}; frame-ancestors 'none'"}
    return Response(page, mimetype="text/html", headers=headers)
