"""What the API says of a stored database, and whether it still says all of that."""

import csv
import io
import math
import re
from collections import Counter
from hashlib import sha256

# These are computed at each call, so their figures may be corrected.
_COMPUTED = ("/comparison", "/report.pdf")


def answer_to(client, address):
    response, path = client.get(address), address.partition("?")[0]
    if response.status_code != 200 or path.endswith(_COMPUTED) or not path.startswith("/api/"):
        return {"status": response.status_code}
    if path.endswith("/source"):
        return {"sha256": sha256(response.content).hexdigest()}
    if path.endswith(".csv"):
        return {"rows": list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))}
    if path.endswith(".dfq"):
        return {"fields": _qdas_fields(response.content.decode("utf-8-sig"))}
    return {"body": _without_warnings(response.json()) if "/stats/" in path else response.json()}


def _qdas_fields(text):
    """Without their indexes and counts, which move when a characteristic is added."""
    lines = [line for line in text.splitlines() if not line.startswith(("K0100", "K0054"))]
    return [re.sub(r"^(K\d+)/\d+", r"\1", line) for line in lines]


def _without_warnings(node):
    if isinstance(node, dict):
        return {name: _without_warnings(each) for name, each in node.items() if name != "warnings"}
    return [_without_warnings(each) for each in node] if isinstance(node, list) else node


def losses(place, recorded, present):
    """One line for each recorded thing that is missing or different. An export may gain lines, an object members."""
    if "fields" in recorded and "fields" in present:
        return [f"{place}: {line!r} is gone" for line in Counter(recorded["fields"]) - Counter(present["fields"])]
    if "rows" in recorded and "rows" in present:
        names = list(recorded["rows"][0])
        before, after = (Counter(tuple(map(row.get, names)) for row in each["rows"]) for each in (recorded, present))
        return [f"{place}: the row {row} is gone" for row in before - after]
    if recorded.keys() != present.keys():
        return [f"{place}: answers {present.get('status', 200)}"]
    return list(_differences(place, recorded, present))


def _differences(place, old, new):
    if isinstance(old, dict) and isinstance(new, dict):
        for name, each in old.items():
            yield from _differences(f"{place}.{name}", each, new[name]) if name in new else [f"{place}.{name}: is gone"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _differences(f"{place}[{index}]", *pair)
    elif not _same(old, new):
        yield f"{place}: was {old!r:.80}, is {new!r:.80}"


def _same(old, new):
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-9)
    return type(old) is type(new) and old == new
