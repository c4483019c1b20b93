"""The manual's examples, run as they stand, in a folder with a copy of `examples` and against a server of their own."""

import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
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
curl() {{ command curl --silent --show-error --fail-with-body --noproxy '*' "$@"; }}
"""


def blocks_of(page):
    blocks = [block for block in BLOCK.finditer(page.read_text(encoding="utf-8")) if "Not run" not in block["before"]]
    # A key closes the server to the examples that have none.
    return sorted(blocks, key=lambda block: "keys create" in block["text"])


def has_examples(page):
    return any(block["kind"] in ("sh", "python") for block in blocks_of(page))


@pytest.mark.parametrize("page", filter(has_examples, PAGES), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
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
                run = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, timeout=300)
                assert (run.returncode, b"Traceback" in run.stderr) == (0, False), (text, run.stderr, run.stdout[-500:])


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
