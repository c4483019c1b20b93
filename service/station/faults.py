"""The three ways in which a call goes wrong. Each has its own remedy."""

from dataclasses import dataclass

from flanklab import InputError

# For commands that must end. With the pauses below, they try for about seven seconds.
ATTEMPTS_BEFORE_GIVING_UP = 4
_LONGEST_PAUSE_SECONDS = 30
_LONGEST_ASKED_PAUSE_SECONDS = 300


class RefusedError(Exception):
    """These files are at fault, and sending them again as they are will not help."""


class ConfigurationError(InputError):
    """The address, the key or an option is at fault. It says nothing about any file."""


class OutageError(Exception):
    """The call is worth trying again. `server_wide` is false where the server might trip over just these files."""

    def __init__(self, cause: str, *, server_wide: bool = False, retry_after_seconds: float = 0):
        super().__init__(cause)
        self.server_wide = server_wide
        self.retry_after_seconds = retry_after_seconds


@dataclass
class BackOff:
    """Pauses double from one second. Times are those of a monotonic clock."""

    failures: int = 0
    until: float = float("-inf")

    def fail(self, outage: OutageError, now: float) -> float:
        """Count a failure, and give the seconds to pause."""
        doubled_seconds: float = min(2 ** min(self.failures, 10), _LONGEST_PAUSE_SECONDS)
        pause_seconds = max(doubled_seconds, min(outage.retry_after_seconds, _LONGEST_ASKED_PAUSE_SECONDS))
        self.failures += 1
        self.until = now + pause_seconds
        return pause_seconds
