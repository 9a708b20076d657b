"""Writes gridtally/client/models.py and resources/ from openapi.yaml. `make openapi` runs it.

A schema becomes a TypedDict, a tag a module, and an operation a method named by its operationId.
"""

import keyword
import re
import subprocess
import sys
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).parents[1]
CLIENT = ROOT / "gridtally/client"

# The service knows a retry of these by its content. Any other POST is sent only once, unless it
# takes an Idempotency-Key.
KNOWN_BY_CONTENT = {
    "store_network",
    "submit_settlement",
    "submit_batch",
    "deliver_readings",
    "preview_readings",
    "settle_market",
}

Schema = dict[str, Any]

_JSON, _FORM = "application/json", "multipart/form-data"
_SCALARS = {"string": "str", "integer": "int", "number": "float", "boolean": "bool", "null": "None"}
_TIMES = ("from", "to", "ends_after")
_NOTICE = "# Written by `make openapi` from openapi.yaml. Do not edit.\n"
_IMPORTS = """
from datetime import date
from typing import Any, Literal, cast

from gridtally.client import models
from gridtally.client.forms import Form
from gridtally.client.operations import Download, Operations, new_key, segment
from gridtally.games.chunks import Progress
from gridtally.library.sources import FileSource
"""


def annotation(schema: Schema, model: Callable[[str], str] = "models.{}".format) -> str:
    return " | ".join(dict.fromkeys(_alternatives(schema, model)))


def _alternatives(schema: Schema, model: Callable[[str], str]) -> Iterator[str]:
    kinds = schema.get("type", [])
    kinds = [kinds] if isinstance(kinds, str) else kinds
    if "$ref" in schema:
        yield model(_name_in(schema))
    elif "enum" in schema:
        yield f"Literal{[value for value in schema['enum'] if value is not None]}"
        yield from ["None"] * ("null" in kinds)
    elif kinds:
        for kind in kinds:
            if kind == "array":
                yield f"list[{annotation(schema.get('items', {}), model)}]"
            elif kind == "object":
                values = schema.get("additionalProperties")
                yield f"dict[str, {annotation(values if isinstance(values, dict) else {}, model)}]"
            else:
                yield _SCALARS[kind]
    elif choices := schema.get("anyOf") or schema.get("oneOf") or schema.get("allOf"):
        for choice in choices:
            yield from _alternatives(choice, model)
    else:
        yield "Any"


def _name_in(reference: Schema) -> str:
    return str(reference["$ref"].rpartition("/")[2])


def models_module(schemas: dict[str, Schema]) -> str:
    written: dict[str, str] = {}

    def define(name: str) -> str:
        """After the models that it uses."""
        if name not in written:
            written[name] = _model(name, schemas[name], define)
        return name

    for name in sorted(schemas):
        define(name)
    return (
        f'"""The JSON that the API takes and gives. Money is a decimal string."""\n\n{_NOTICE}\n'
        "from typing import Any, Literal, NotRequired, TypedDict\n\n" + "\n".join(written.values())
    )


def _model(name: str, schema: Schema, define: Callable[[str], str]) -> str:
    if not schema.get("properties"):
        return f"{name} = {annotation(schema, define)}\n"
    fields = {}
    for field, described in schema["properties"].items():
        kind = annotation(described, define)
        fields[field] = kind if field in schema.get("required", ()) else f"NotRequired[{kind}]"
    names = sorted(fields)  # the document's order is not always the same
    if any(_argument(field) != field for field in names):
        members = ", ".join(f"{field!r}: {fields[field]}" for field in names)
        return f"{name} = TypedDict({name!r}, {{{members}}})\n"
    return f"class {name}(TypedDict):\n" + "".join(f"    {f}: {fields[f]}\n" for f in names)


def _argument(name: str) -> str:
    return name + "_" if keyword.iskeyword(name) else re.sub(r"\W", "_", name)


@dataclass(frozen=True)
class Operation:
    verb: str
    path: str
    spec: Schema

    @property
    def name(self) -> str:
        return str(self.spec["operationId"])

    @property
    def answers(self) -> dict[str, Schema]:
        """By media type."""
        good = (r for status, r in self.spec["responses"].items() if status.startswith("2"))
        return {kind: c.get("schema", {}) for r in good for kind, c in r.get("content", {}).items()}

    def parameters(self, place: str) -> dict[str, Schema]:
        return {p["name"]: p for p in self.spec.get("parameters", ()) if p["in"] == place}


class Method:
    """The source of one method, gathered a part of the request at a time."""

    def __init__(self, operation: Operation) -> None:
        self.operation = operation
        self.positional = [f"{name}: str" for name in re.findall(r"{(\w+)}", operation.path)]
        self.keywords: list[str] = []
        path = re.sub(r"{(\w+)}", r"{segment(\1)}", operation.path)
        self.passed = [repr(operation.verb), "f" * bool(self.positional) + repr(path)]

    def add_body(self) -> None:
        content = self.operation.spec.get("requestBody", {}).get("content", {})
        files = sorted(content.keys() - {_JSON, _FORM})
        kinds = [annotation(content[_JSON]["schema"])] if _JSON in content else []
        if kinds := kinds + ["Form"] * (_FORM in content) + ["FileSource"] * bool(files):
            self.positional.append(f"body: {' | '.join(kinds)}")
            self.passed += ["body", *(f"file_type={kind!r}" for kind in files[:1])]

    def add_query(self, *without: str) -> None:
        given = {n: p for n, p in self.operation.parameters("query").items() if n not in without}
        for name, parameter in sorted(given.items()):
            kind = annotation(parameter["schema"]).removesuffix(" | None")
            kind += " | date" * (name in _TIMES) + " | None = None" * (
                not parameter.get("required")
            )
            self.keywords.append(f"{_argument(name)}: {kind}")
        if given:
            pairs = ", ".join(f"{name!r}: {_argument(name)}" for name in sorted(given))
            self.passed.append(f"query={{{pairs}}}")

    def add_headers(self) -> None:
        headers = self.operation.parameters("header")
        if unknown := headers.keys() - {"Prefer", "Idempotency-Key"}:
            raise NotImplementedError(f"{self.operation.name} takes the headers {unknown}.")
        repeatable = self.operation.verb != "POST" or self.operation.name in KNOWN_BY_CONTENT
        if "Idempotency-Key" in headers:
            self.keywords.append("idempotency_key: str | None = None")
            self.passed.append(
                "idempotency_key=idempotency_key" + " or new_key()" * (not repeatable)
            )
        elif not repeatable:
            self.passed.append("repeatable=False")
        if "Prefer" in headers:
            self.keywords += ["wait: float = 0", "progress: Progress | None = None"]
            self.passed += ["wait=wait", "progress=progress"]

    def source(self, name: str, returns: str, call: str, about: str) -> str:
        arguments = ["self", *self.positional, *["*"] * bool(self.keywords), *self.keywords]
        about = textwrap.fill(about.replace("\\", "\\\\"), 86, subsequent_indent=" " * 8)
        return (
            f'    def {name}({", ".join(arguments)}) -> {returns}:\n        """{about}"""\n'
            f"        return {call.format(', '.join(self.passed))}\n"
        )


def json_method(operation: Operation, everything: list[Operation]) -> str:
    method, answer = Method(operation), operation.answers.get(_JSON)
    method.add_body()
    method.add_query("format")
    method.add_headers()
    if operation.verb != "GET":
        homes = [
            home[1]
            for other in everything
            if other.verb == "GET" and answer and other.answers.get(_JSON) == answer
            if (home := re.fullmatch(r"([^{]*)/{\w+_id}", other.path))
        ]
        method.passed += [f"follow={home!r}" for home in homes[:1]]
        if not homes and "Prefer" in operation.parameters("header"):
            raise NotImplementedError(f"{operation.name} needs a GET by id, to wait on.")
    for status, response in operation.spec["responses"].items():
        if status == "204" or (status[0] in "45" and _JSON in response.get("content", ())):
            method.passed.append(f"also_good={status}")
    returns = "None" if answer is None else annotation(answer)
    call = f"cast({returns}, self._json({{}}))"
    return method.source(operation.name, returns, call, f"{operation.spec['summary']}.")


def download_method(operation: Operation, kind: str) -> str:
    method, name, about = Method(operation), operation.name, operation.spec["summary"]
    method.add_query("format", "cursor", "limit")
    method.passed.append(f"accept={kind!r}")
    if len(operation.answers) > 1:
        form = re.split(r"\W", kind)[-1]
        name, about = f"{name}_{form}", f"`{name}` as {form.upper()}"
    return method.source(name, "Download", "self._download({})", f"{about}.")


def modules(document: Schema) -> dict[str, str]:
    """Each file's source, by its path in the client's folder."""
    operations = [
        Operation(verb.upper(), path, spec)
        for path, item in document["paths"].items()
        for verb, spec in item.items()
        if verb != "parameters"
    ]
    methods = defaultdict(list)
    for operation in operations:
        own = methods[re.sub(r"\W+", "_", operation.spec["tags"][0].lower())]
        if _JSON in operation.answers or not operation.answers:
            own.append(json_method(operation, operations))
        if operation.verb == "GET":
            own += [download_method(operation, k) for k in operation.answers if k != _JSON]
    classes = {module: module.title().replace("_", "") for module in sorted(methods)}
    files = {"models.py": models_module(document["components"]["schemas"])}
    for module, name in classes.items():
        body = "\n".join(methods[module])
        files[f"resources/{module}.py"] = f"{_NOTICE}{_IMPORTS}\nclass {name}(Operations):\n{body}"
    files["resources/__init__.py"] = (
        _NOTICE
        + "".join(f"\nfrom gridtally.client.resources.{m} import {c}" for m, c in classes.items())
        + f"\n\nclass Client({', '.join(classes.values())}):\n"
        + '    """`Client(url, key)` has a method for each operation of the API."""\n'
    )
    return files


def write(folder: Path) -> None:
    files = modules(yaml.safe_load((ROOT / "openapi.yaml").read_text(encoding="utf-8")))
    (folder / "resources").mkdir(exist_ok=True)
    for old in folder.glob("resources/*.py"):
        old.unlink()
    for name, source in files.items():
        (folder / name).write_text(source, encoding="utf-8")
    paths = [str(folder / name) for name in files]
    for step in (["check", "--fix-only", "--select=F401,I"], ["format"]):
        ruff = [sys.executable, "-m", "ruff", *step, "--quiet", "--config=pyproject.toml"]
        subprocess.run([*ruff, *paths], check=True, cwd=ROOT)


if __name__ == "__main__":
    write(CLIENT)
