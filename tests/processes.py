"""Child processes that tests and benchmarks start, watch, kill and start again."""

import io
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from unittest.mock import patch

from service.cli.main import main

FLANKLAB = [sys.executable, "-m", "service.cli.main"]
# Only there so that a broken test ends; nothing is asserted about speed.
PATIENCE_SECONDS = 60


def eventually(condition, what):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Process:
    """A child in a process group of its own, with its output in a file."""

    def __init__(self, command, log, *, stop_signal=signal.SIGTERM, ready=None, **options):
        """With `ready`, each start waits until the output matches that pattern."""
        self._command, self._log, self._options = command, log, options
        self._stop_signal, self._ready = stop_signal, ready
        log.write_bytes(b"")
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *_exception):
        self.stop()

    @property
    def output(self):
        """Since the latest start. The file keeps that of earlier starts too."""
        return self._log.read_bytes()[self._output_offset :].decode(errors="replace")

    def start(self):
        """Run the same command again, after `stop` or `kill`."""
        self._output_offset = self._log.stat().st_size
        with self._log.open("ab") as output:
            self.child = subprocess.Popen(
                self._command, stdout=output, stderr=subprocess.STDOUT, start_new_session=True, **self._options
            )
        if self._ready:
            try:
                self.wait_for(self._ready)
            except BaseException:
                self.kill()
                raise

    def wait_for(self, pattern):
        def printed():
            assert self.child.poll() is None, f"the process ended:\n{self.output}"
            return re.search(pattern, self.output)

        return eventually(printed, f"{pattern!r} in {self._log}")

    def stop(self):
        """The exit status."""
        self.child.send_signal(self._stop_signal)
        with suppress(subprocess.TimeoutExpired):
            return self.child.wait(PATIENCE_SECONDS)
        return self.kill()

    def kill(self):
        """End the child and its own children, with no chance to clean up."""
        child = self.child
        _signal_group(child, signal.SIGKILL)
        return child.wait()

    def restart(self):
        self.stop()
        self.start()

    @contextmanager
    def frozen(self):
        """The process keeps its connections open, and answers none of them."""
        _signal_group(self.child, signal.SIGSTOP)
        try:
            yield
        finally:
            _signal_group(self.child, signal.SIGCONT)


def _signal_group(child, number):
    if child.poll() is None:
        with suppress(ProcessLookupError):
            os.killpg(child.pid, number)


def environment(**settings):
    """This process's environment, with no FLANKLAB_* variables but those given."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("FLANKLAB_")}
    return inherited | {f"FLANKLAB_{name.upper()}": str(value) for name, value in settings.items()}


def run_flanklab(*arguments, folder=None, **settings):
    """Run a command to its end. It runs in this process, which saves loading the libraries, unless it needs its own."""
    words = list(map(str, arguments))
    if _needs_own_process(words, Path(folder or ".")):
        options = {"cwd": folder, "env": environment(**settings), "timeout": PATIENCE_SECONDS}
        return subprocess.run([*FLANKLAB, *words], capture_output=True, encoding="utf-8", **options)
    with (
        patch.dict(os.environ, environment(**settings), clear=True),
        patch.object(sys, "argv", ["flanklab", *words]),
        chdir(folder or "."),
        redirect_stdout(io.StringIO()) as stdout,
        redirect_stderr(io.StringIO()) as stderr,
    ):
        try:
            main()
        except SystemExit as ended:
            return subprocess.CompletedProcess(words, ended.code, stdout.getvalue(), stderr.getvalue())
    raise AssertionError("the command ended without an exit status")


def _needs_own_process(words, folder):
    """The servers take over signals and logging, and `evaluate` forks for a folder."""
    command, *rest = words
    forks = command == "evaluate" and any((folder / word).is_dir() for word in rest[:1])
    return forks or command in ("serve", "worker", "scheduler", "watch")


def start_flanklab(*arguments, folder, program=FLANKLAB, **settings):
    return Process([*program, *arguments], folder / f"{arguments[0]}.log", cwd=folder, env=environment(**settings))


@contextmanager
def serving(*arguments, folder, **settings):
    """A `flanklab serve` process, with its address as `url`."""
    with start_flanklab("serve", "--port", "0", *arguments, folder=folder, **settings) as server:
        server.url = server.wait_for(r"Serving on (\S+) ")[1]
        yield server
