"""JSON Schemas cut down to what a program can rely on, and what a change to one would break.

A shape is a list of alternatives. An object's members stand in a table beside it, so that each is written once.
"""

_LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_RULES = ("format", "pattern", "multipleOf", "uniqueItems")
_ANYTHING = [{"type": "any"}]


def shape_of(schema, root, objects):
    """`root` is the document that references point into. Objects are added to `objects`."""
    if "$ref" in schema:
        target = root
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        return shape_of(target, root, objects)
    # Pydantic leaves a bound beside a union, and under its own name where a validator stands between.
    spelt = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
    schema = {spelt.get(key, key): value for key, value in schema.items()}
    limits = {key: schema[key] for key in (*_LOWER_BOUNDS, *_UPPER_BOUNDS, *_RULES) if key in schema}
    if union := schema.get("anyOf") or schema.get("oneOf"):
        found = [each for member in union for each in shape_of(member, root, objects)]
        return [each if each["type"] == "null" else each | limits for each in found]

    shape = {"type": schema.get("type", "any"), **limits}
    if "enum" in schema or "const" in schema:
        shape["enum"] = schema.get("enum") or [schema["const"]]
    for key in ("items", "additionalProperties", "propertyNames"):
        if isinstance(schema.get(key), dict):
            shape[key] = shape_of(schema[key], root, objects)
    if "prefixItems" in schema:
        shape["prefixItems"] = [shape_of(each, root, objects) for each in schema["prefixItems"]]
    if "properties" in schema:
        members = {
            name: _member(each, name in schema.get("required", ()), root, objects)
            for name, each in schema["properties"].items()
        }
        shape["members"] = _filed(members, schema["title"], objects) if "title" in schema else members
    return [shape]


def _member(schema, required, root, objects):
    member = {"shape": shape_of(schema, root, objects)}
    if required:
        member["required"] = True
    # A default that is an object is held by its own members' defaults, and may gain more.
    if schema.get("default") is not None and not isinstance(schema["default"], dict):
        member["default"] = schema["default"]
    return member


def _filed(members, name, objects):
    while objects.setdefault(name, members) != members:
        name += "'"
    return name


def broken_promises(promised, present):
    """One line for each thing that a program written against `promised` would miss in `present`."""
    found = []
    for side in ("inputs", "outputs"):
        comparison = _Comparison(promised["objects"], present["objects"], is_input=side == "inputs")
        for name, shape in promised[side].items():
            if name in present[side]:
                found += comparison.of_shapes(name, shape, present[side][name])
            else:
                found.append(f"{name}: is gone")
    return found


class _Comparison:
    """An input may only get looser, and an output only richer."""

    def __init__(self, old_objects, new_objects, *, is_input):
        self.old_objects, self.new_objects, self.is_input = old_objects, new_objects, is_input

    def of_shapes(self, place, old, new):
        if (new if self.is_input else old) == _ANYTHING:
            return []
        found = []
        for before in old:
            candidates = [self._of_alternatives(place, before, each) for each in new if self._same_kind(before, each)]
            if candidates:
                found += min(candidates, key=len)
            elif self.is_input or before["type"] != "null":
                found.append(f"{place}: is no longer of type {before['type']}")
        if not self.is_input:
            strangers = [after for after in new if not any(self._same_kind(before, after) for before in old)]
            found += [f"{place}: can now be of type {after['type']}" for after in strangers]
        return found

    def _same_kind(self, before, after):
        kinds = before["type"], after["type"]
        return kinds[0] == kinds[1] or (self.is_input and kinds == ("integer", "number"))

    def _of_alternatives(self, place, before, after):
        found = []
        if "enum" in after and "enum" in before:
            found += [f"{place}: the value {each!r} is gone" for each in before["enum"] if each not in after["enum"]]
        elif "enum" in after and self.is_input:
            found.append(f"{place}: now takes only listed values")
        if self.is_input:
            found += [f"{place}: {key} is stricter" for key in _stricter(before, after)]
        elif before.get("format") not in (None, after.get("format")):
            found.append(f"{place}: is no longer a {before['format']}")

        for key, step in (("items", "[]"), ("additionalProperties", ".*"), ("propertyNames", " (keys)")):
            found += self.of_shapes(place + step, before.get(key, _ANYTHING), after.get(key, _ANYTHING))
        for index, shape in enumerate(before.get("prefixItems", ())):
            now = after.get("prefixItems", [])[index : index + 1] or [after.get("items", _ANYTHING)]
            found += self.of_shapes(f"{place}[{index}]", shape, now[0])
        return found + self._of_members(place, _members(before, self.old_objects), _members(after, self.new_objects))

    def _of_members(self, place, old, new):
        found = []
        for name, before in old.items():
            if (after := new.get(name)) is None:
                found.append(f"{place}.{name}: is gone")
                continue
            found += self.of_shapes(f"{place}.{name}", before["shape"], after["shape"])
            if self.is_input and "default" in before and before["default"] != after.get("default"):
                found.append(f"{place}.{name}: has another default")
            if not self.is_input and "required" in before and "required" not in after:
                found.append(f"{place}.{name}: can now be missing")
        if self.is_input:
            demanded = [name for name in new if "required" in new[name] and "required" not in old.get(name, ())]
            found += [f"{place}.{name}: is now required" for name in demanded]
        return found


def _members(alternative, objects):
    members = alternative.get("members", {})
    return objects[members] if isinstance(members, str) else members


def _stricter(before, after):
    return [
        *(key for key in _LOWER_BOUNDS if key in after and (key not in before or after[key] > before[key])),
        *(key for key in _UPPER_BOUNDS if key in after and (key not in before or after[key] < before[key])),
        *(key for key in _RULES if key in after and after[key] != before.get(key)),
    ]
