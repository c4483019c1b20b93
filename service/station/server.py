"""The calls that a station makes, and what each answer means for it."""

import ssl
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

import httpx

from flanklab import __version__
from flanklab.errors import InputError
from flanklab.readers import SourceFile
from flanklab.remedies import with_how_to
from service.station.call_options import API_PATH, OPTION_OF_PARAMETER, checked_key, checked_url
from service.station.faults import ConfigurationError, OutageError, RefusedError
from service.station.results import Result

_TIMEOUT = httpx.Timeout(60, connect=10)
# Long enough for a usual evaluation, and far below any proxy's patience.
_WAIT_SECONDS = 5


class Server:
    """Every call may raise `OutageError` or `ConfigurationError`."""

    def __init__(
        self, url: str, key: str | None, parameters: Mapping[str, str], transport: httpx.BaseTransport | None = None
    ):
        self.url = checked_url(url)
        self._parameters = dict(parameters)
        headers = {"User-Agent": f"flanklab/{__version__}"}
        if key := checked_key(key):
            headers["Authorization"] = f"Bearer {key}"
        try:
            self._http = httpx.Client(headers=headers, timeout=_TIMEOUT, transport=transport)
        except (OSError, ValueError, ImportError, httpx.InvalidURL) as error:
            cause = f"SSL_CERT_FILE or a proxy variable cannot be used ({type(error).__name__})"
            raise ConfigurationError(cause) from None

    def close(self) -> None:
        self._http.close()

    def check(self) -> None:
        """Try the address and the key, and store nothing."""
        response = self._call("GET", "", params={"limit": 1})
        if "items" not in _document(response):
            raise self._fault(response)

    def is_up(self) -> bool:
        """After a failed upload, this tells a server that is down from one that trips over those files."""
        try:
            self.check()
        except OutageError:
            return False
        return True

    def send(self, files: Sequence[SourceFile], *, wait: bool) -> list[Result]:
        """Upload the files and give a result for each measurement in them, or raise `RefusedError`."""
        form = [("file", (_plain_name(file.name), file.content, "application/octet-stream")) for file in files]
        query = self._parameters | ({"wait": str(_WAIT_SECONDS)} if wait else {})
        response = self._call("POST", "", params=query, files=form)
        answer = _document(response)
        if response.status_code not in (200, 202) or not (answer.get("id") and answer.get("ids")):
            raise self._upload_fault(response)
        names = [file.name for file in files]
        repeats = set(answer["ids"] if response.status_code == 200 else answer.get("earlier_ids") or ())
        first, *others = (Result(names, "queued", each, each in repeats) for each in answer["ids"])
        if answer.get("status") == "failed":
            first = replace(first, status="failed", error=answer.get("error"))
        elif answer.get("evaluation"):
            first = replace(first, status="done", evaluation=answer["evaluation"])
        return [first, *others]

    def follow_up(self, result: Result) -> Result:
        """Ask how a pending result stands now."""
        path = f"/{quote(result.id or '', safe='')}"
        response = self._call("GET", path)
        record = _document(response)
        if response.status_code == 404 and "cause" in record:
            return replace(result, status="failed", error="the server has no such measurement for this key")
        if record.get("id") != result.id:
            raise self._fault(response)
        if record.get("status") == "failed":
            return replace(result, status="failed", error=record.get("error"))
        if record.get("status") != "done":
            return result
        response = self._call("GET", f"{path}/evaluation")
        if response.status_code == 409:  # Somebody asked for a new evaluation between the two calls.
            return result
        if "verdict" not in (evaluation := _document(response)):
            raise self._fault(response)
        return replace(result, status="done", evaluation=evaluation)

    def _call(self, method: str, path: str, **request: Any) -> httpx.Response:
        try:
            return self._http.request(method, f"{self.url}{API_PATH}/measurements{path}", **request)
        except httpx.RequestError as error:
            if _is_about_the_certificate(error):
                cause = (
                    f"the certificate of {self.url} is not trusted ({error}); SSL_CERT_FILE can name the plant's own"
                )
                raise ConfigurationError(cause, field="--url") from None
            unreachable = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
            cause = f"no answer from {self.url}: {str(error) or type(error).__name__}"
            raise OutageError(cause, server_wide=unreachable) from None

    def _upload_fault(self, response: httpx.Response) -> Exception:
        problem = _document(response)
        if response.status_code == 413:
            return RefusedError(problem.get("cause", "a proxy in front of the server refuses a body of this size"))
        if response.status_code != 422 or "cause" not in problem:
            return self._fault(response)
        field = problem.get("field")
        # The class itself was checked at the start, so here it is this gear that lies outside the standard.
        if problem.get("file") is None and field in self._parameters and field != "class":
            return ConfigurationError(problem["cause"], field=OPTION_OF_PARAMETER[field])
        # The server's own detail says how to mend it in a call of the API.
        refusal = InputError(str(problem["cause"]), file=problem.get("file"), line=problem.get("line"), field=field)
        return RefusedError(with_how_to(str(refusal), "command"))

    def _fault(self, response: httpx.Response) -> Exception:
        """Make the error for an unexpected answer. A foreign body is never quoted, as it may repeat our headers."""
        status, cause = response.status_code, _document(response).get("cause")
        said = f"{self.url} answered {status}" + (f": {cause}" if cause else "")
        if status in (401, 403):
            return ConfigurationError(f"{said}. Check --key or FLANKLAB_API_KEY")
        if status in (301, 308):
            return ConfigurationError(f"{said}: it has moved to {response.headers.get('location')}", field="--url")
        if status in (404, 405) and cause:
            return ConfigurationError(f"{said}. Give the service's root", field="--url")
        if status < 500 and status != 429 and not cause:
            # While the service is down, proxies answer with anything from a friendly 200 to a 404.
            said += ", but not as flanklab does. If that lasts, check --url"
        asked = response.headers.get("retry-after", "")
        retry_after_seconds = float(asked) if asked.isdecimal() else 0
        return OutageError(said, server_wide=status in (429, 503), retry_after_seconds=retry_after_seconds)


def _document(response: httpx.Response) -> dict[str, Any]:
    try:
        document = response.json()
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}


def _plain_name(name: str) -> str:
    return "".join(character if character.isprintable() else "_" for character in PurePath(name).name)


def _is_about_the_certificate(error: BaseException | None) -> bool:
    while error is not None and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None
