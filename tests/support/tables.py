"""Reading a table in a test."""

import io
import json

import openpyxl

from gridtally.formats.network import read_network_document
from gridtally.formats.tables import with_tables
from gridtally.formats.tables.options import TableOptions
from tests.support.grids import line, load, network, slack

NETWORK = read_network_document(
    network([line(1, 2)], [slack("G1", 1, 5), load("007", 2, 3), load("Süd", 2, 2)])
)


def read_table(content, table="readings", given=None, **options):
    content = content.encode() if isinstance(content, str) else content
    members = {name: json.dumps(value).encode() for name, value in (given or {}).items()}
    found = with_tables(members, {table: content}, TableOptions.read(options), NETWORK)
    return {name: json.loads(text) for name, text in found.items()}


def workbook(formats=(), **sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in formats:
            sheet[cell].number_format = number_format
    book.save(saved)
    return saved.getvalue()
