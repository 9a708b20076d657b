"""The changes to an OpenAPI document that would break a program written against the old one."""

_LOWER, _UPPER = ("minimum", "minLength", "minItems"), ("maximum", "maxLength", "maxItems")


def breaks(old_spec, new_spec):
    old_paths, new_paths = (_inlined(spec["paths"], spec) for spec in (old_spec, new_spec))
    for path, item in old_paths.items():
        for method in item.keys() - {"parameters"}:
            if new := new_paths.get(path, {}).get(method):
                yield from _in_operation(item[method], new, f"{method} {path}")
            else:
                yield f"{method} {path} is gone"


def _inlined(node, spec):
    if isinstance(node, list):
        return [_inlined(each, spec) for each in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        kind, name = node["$ref"].split("/")[2:]
        return _inlined(spec["components"][kind][name], spec)
    return {name: _inlined(member, spec) for name, member in node.items()}


def _in_operation(old, new, at):
    if not _roles(old) <= _roles(new):
        yield f"{at} allows fewer roles"
    yield from _in_schema(_query(old), _query(new), at, sent=True)
    yield from _in_body(old.get("requestBody", {}), new.get("requestBody", {}), at, sent=True)
    for status, answer in old["responses"].items():
        yield from _in_body(answer, new["responses"].get(status, {}), at, sent=False)


def _in_body(old, new, at, *, sent):
    for media_type, body in old.get("content", {}).items():
        if now := new.get("content", {}).get(media_type):
            yield from _in_schema(body["schema"], now["schema"], at, sent=sent)
        else:
            yield f"{at} has no {media_type}"


def _in_schema(old, new, at, *, sent):
    """What callers send may widen, and what they get may narrow."""
    yield from _narrowed(*((old, new) if sent else (new, old)), at, sent=sent)
    if sent and old.get("default") != new.get("default"):
        yield f"{at} has another default"
    for name, member in old.get("properties", {}).items():
        if name in new.get("properties", {}):
            yield from _in_schema(member, new["properties"][name], f"{at}/{name}", sent=sent)
        else:
            yield f"{at}/{name} is gone"
    for inner in ("items", "additionalProperties"):
        if isinstance(old.get(inner), dict):
            yield from _in_schema(old[inner], new.get(inner) or {}, at, sent=sent)
    for union in ("allOf", "anyOf", "oneOf"):
        for form in old.get(union, ()):
            if all(any(_in_schema(form, each, at, sent=sent)) for each in new.get(union, [new])):
                yield f"{at} has lost a form"


def _narrowed(wide, narrow, at, *, sent):
    """Where `narrow` refuses what `wide` allows. An answer may gain codes and statuses."""
    for word in ("type", "enum") if sent else ("type",):
        if word in narrow and not _set(wide.get(word, "anything")) <= _set(narrow[word]):
            yield f"{at} has another {word}"
    for name in set(narrow.get("required", ())) - set(wide.get("required", ())):
        if sent or name in wide.get("properties", {}):
            yield f"{at}/{name} is required in only one of them"
    for word in narrow.keys() & {*_LOWER, *_UPPER}:
        sign = 1 if word in _LOWER else -1
        if word not in wide or sign * narrow[word] > sign * wide[word]:
            yield f"{at} has a tighter {word}"


def _set(value):
    return set(value) if isinstance(value, list) else {value}


def _roles(operation):
    return {role for way in operation["security"] for role in way["key"]} or {"anyone"}


def _query(operation):
    parameters = operation.get("parameters", ())
    return {
        "properties": {each["name"]: each["schema"] for each in parameters},
        "required": [each["name"] for each in parameters if each.get("required")],
    }
