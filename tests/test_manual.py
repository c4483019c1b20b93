"""The manual's examples, run as they stand, in a folder with a copy of `examples` and against a server of their own.

An example that prints is followed by a `text` block. Each of its lines must be printed, in that order. An ellipsis
stands for anything that is left out, and runs of spaces count as one.
"""

import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from itertools import zip_longest
from pathlib import Path

import pytest

from tests.servers import environment, serving

ROOT = Path(__file__).parents[1]
# Benchmarks, and the care of servers and schemas. tests/operation and tests/migrations cover those that can run here.
NOT_RUN = {"figures.md", "operations.md", "architecture.md"}
PAGES = [ROOT / "README.md", *sorted(page for page in (ROOT / "docs").glob("*.md") if page.name not in NOT_RUN)]
BLOCK = re.compile(r"^(?P<before>.*)\n\n?```(?P<kind>\w+)\n(?P<text>(?:.*\n)*?)```$", re.MULTILINE)
MANUALS_ADDRESS = "http://127.0.0.1:8000"
# A verdict of fail is status 1, and no fault of the example.
PRELUDE = f"""set -euo pipefail
flanklab() {{ {sys.executable} -m service.cli.main "$@" || test $? = 1; }}
curl() {{ command curl --silent --show-error --fail-with-body --noproxy '*' --write-out '\\n' "$@"; }}
"""


def blocks_of(page):
    """Each block, with the output that the page shows after it."""
    found = list(BLOCK.finditer(page.read_text(encoding="utf-8")))
    blocks = [
        block.groupdict() | {"shown": after["text"] if after and after["kind"] == "text" else ""}
        for block, after in zip_longest(found, found[1:])
        if "Not run" not in block["before"]
    ]
    # A key closes the server to the examples that have none.
    return sorted(blocks, key=lambda block: "keys create" in block["text"])


def has_examples(page):
    return any(block["kind"] in ("sh", "python") for block in blocks_of(page))


def first_line_not_printed(shown, printed):
    printed_lines = (" ".join(line.split()) for line in printed.splitlines())
    for line in filter(None, (" ".join(line.split()) for line in shown.splitlines())):
        pattern = ".*".join(re.escape(piece.strip()) for piece in line.split("…"))
        if line != "…" and not any(re.fullmatch(pattern, each) for each in printed_lines):
            return line
    return None


@pytest.mark.parametrize(
    ("shown", "missing"),
    [("PASS a\n…\nFr … µm", None), ("PASS", "PASS"), ("Fr 4.2 µm", "Fr 4.2 µm"), ("Fr 4.1 µm\nPASS a", "PASS a")],
)
def test_a_wrong_output_would_be_noticed(shown, missing):
    assert first_line_not_printed(shown, "PASS  a\nmore\n Fr 4.1 µm\n") == missing


@pytest.mark.parametrize("page", [page for page in PAGES if has_examples(page)], ids=lambda page: page.name)
def test_the_examples_print_what_the_page_shows(page, tmp_path):
    if not shutil.which("curl"):
        pytest.skip("curl is not installed")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    blocks = blocks_of(page)
    with ExitStack() as stack:
        needs_server = any(MANUALS_ADDRESS in block["text"] for block in blocks)
        url = stack.enter_context(serving(folder=tmp_path)).url if needs_server else ""
        for block in blocks:
            text = block["text"].replace(MANUALS_ADDRESS, url).replace(".venv/bin/flanklab", "flanklab")
            command = {"sh": ["bash", "-c", PRELUDE + text], "python": [sys.executable, "-c", text]}.get(block["kind"])
            if named := re.search(r"Write this as `([\w.]+)`", block["before"]):
                (tmp_path / named[1]).write_text(text, encoding="utf-8")
            elif command:
                options = {"cwd": tmp_path, "env": environment(), "encoding": "utf-8", "timeout": 300}
                run = subprocess.run(command, capture_output=True, **options)
                assert (run.returncode, "Traceback" in run.stderr) == (0, False), (text, run.stderr, run.stdout[-500:])
                assert block["shown"] or not run.stdout.strip(), f"the page does not show what this prints:\n{text}"
                assert first_line_not_printed(block["shown"], run.stdout) is None, run.stdout


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w\- ]", "", each).lower().replace(" ", "-") for each in headings}, path
