"""The reference is whole: it names every field, option, command and flag that a caller can use.

Fields are taken from openapi.yaml, which other tests hold to the service.
"""

import re

import click
import pytest
import yaml

from gridtally.inputs.tables.options import TableOptionsSchema
from gridtally.methods import METHODS
from gridtally.methods.common.cooperative.options import GAME_OPTIONS
from service.cli import main
from tests.support.grids import ROOT

PAGE_OF_SCHEMA = {
    "Submission": "reference/submission.md",
    "BatchRequest": "reference/submission.md",
    "Tariff": "reference/tariff.md",
    "Network": "reference/grid-files.md",
    "Settlement": "reference/statement.md",
    "ComparisonRequest": "methods/comparing.md",
    "Doubt": "reference/meter-files.md",
}
PAGE_OF_SHARED_OPTION = {
    **{option.name: "games.md" for option in GAME_OPTIONS},
    "counterflow": "shared-rules.md",
    "load_mix_at": "tracing.md",
}


@pytest.fixture(scope="module")
def schemas():
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load((ROOT / "openapi.yaml").read_text(), loader)["components"]["schemas"]


def text_of(page):
    """Without its examples, since a name that only an example shows is not explained."""
    text = (ROOT / "docs" / page).read_text()
    return re.sub(r"^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)


def names_on(page):
    """Each word that is set as code, so `islands[].solver` gives two."""
    return set(re.findall(r"[\w-]+", " ".join(re.findall("`([^`]+)`", text_of(page)))))


def names_in(schema, schemas):
    """Its fields and their choices at any depth, but for the parts that have another page."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return set() if name in PAGE_OF_SCHEMA else names_in(schemas[name], schemas)
    fields = schema.get("properties", {})
    parts = [field for name, field in fields.items() if name != "options"]  # on a method's page
    parts += [schema.get("items"), schema.get("additionalProperties")]
    parts += [part for key in ("allOf", "anyOf", "oneOf") for part in schema.get(key, ())]
    choices = {choice for choice in schema.get("enum", ()) if choice not in (None, *METHODS)}
    return choices.union(fields, *(names_in(p, schemas) for p in parts if isinstance(p, dict)))


def commands_under(command, name):
    if not isinstance(command, click.Group):
        yield name, command
        return
    context = click.Context(command)
    for word in command.list_commands(context):
        yield from commands_under(command.get_command(context, word), f"{name} {word}")


@pytest.mark.parametrize(("schema", "page"), PAGE_OF_SCHEMA.items())
def test_every_field_is_on_its_page(schemas, schema, page):
    names = names_in(schemas[schema], schemas)
    assert names
    assert names - names_on(page) == set()


@pytest.mark.parametrize("name", METHODS)
def test_every_method_has_a_page_with_its_options(name):
    page = f"{name.replace('_', '-')}.md"
    assert f"]({page})" in text_of("methods/README.md")
    for option in METHODS[name].options:
        where = PAGE_OF_SHARED_OPTION.get(option.name, page)
        assert {option.name, *option.choices} - names_on(f"methods/{where}") == set()


def test_every_option_of_a_table_has_its_row():
    for name, field in TableOptionsSchema().fields.items():
        (row,) = re.findall(
            rf"^\| `{name}` \|.*", text_of("reference/meter-files.md"), re.MULTILINE
        )
        assert all(f"`{choice}`" in row for choice in field.metadata.get("enum", ()))


def test_every_command_has_its_row_and_every_flag_is_explained():
    """A flag stands in its command's row, or in the text and the tables that commands share."""
    text = text_of("reference/commands.md")
    rows = dict(re.findall(r"^\| `(gridtally(?: [a-z]+)+)(.*)", text, re.MULTILINE))
    shared = re.sub(r"^\| `gridtally .*", "", text, flags=re.MULTILINE)
    of_tables = {f"--{name.replace('_', '-')}" for name in TableOptionsSchema().fields}
    commands = dict(commands_under(main, "gridtally"))
    assert set(rows) == set(commands)

    unexplained = [
        f"{name} {flag}"
        for name, command in commands.items()
        for option in command.params
        if isinstance(option, click.Option)
        for flag in set(option.opts) - of_tables
        if flag not in re.findall("`(--[a-z-]+)", rows[name] + shared)
    ]
    assert unexplained == []
