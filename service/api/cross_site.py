"""A browser sends our cookie with requests that other sites' pages make, too. Its own headers tell them apart."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers


def comes_from_own_page(headers: Headers) -> bool:
    """No script can set either header. Over plain HTTP a browser sends `Origin` alone."""
    if site := headers.get("sec-fetch-site"):
        return site == "same-origin"
    try:
        return urlsplit(headers.get("origin", "")).netloc == headers.get("host")
    except ValueError:
        return False
