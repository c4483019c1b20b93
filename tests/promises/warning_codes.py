"""The warning codes, read from the source, since no schema lists them."""

import ast
import re
from pathlib import Path

_ROOT = Path(__file__).parents[2]


def warning_codes():
    sources = [
        path.read_text()
        for package in ("flanklab", "service/store", "service/actions")
        for path in (_ROOT / package).rglob("*.py")
    ]
    trees = [ast.parse(source) for source in sources if re.search(r"Notice\(|notices_of\(|\.warn\(", source)]
    nodes = [node for tree in trees for node in _possible_codes(tree)]
    texts = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    return sorted(text for text in texts if re.fullmatch(r"[a-z_]+", text))


def _possible_codes(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            name = ast.unparse(node.func)
            if name == "Notice":
                yield from (each.value for each in node.keywords if each.arg == "code")
            elif name.endswith((".warn", "notice")):
                yield from node.args[:1]
        elif isinstance(node, ast.FunctionDef) and re.search(r"Notice\(code=code|notices_of\(", ast.unparse(node)):
            yield from _codes_in_tables(node)


def _codes_in_tables(function):
    """Some functions gather their messages by code, and make the notices at the end."""
    for node in ast.walk(function):
        if isinstance(node, ast.Dict):
            yield from node.keys
        elif isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store):
            yield node.slice
        elif isinstance(node, ast.Tuple):
            yield from node.elts[:1]
