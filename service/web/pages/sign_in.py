"""A key is typed once, and exchanged for a cookie that scripts cannot read."""

import re
from typing import Annotated

from fastapi import Depends, Form, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse

from service.actions import access
from service.api.access.roles import SIGN_IN_COOKIE, CurrentResources, comes_from_own_page
from service.web.rendering import page_router, render

router = page_router()

# A path on this server. To a browser, "//" and "/\" begin another's name.
_OWN_PATH = re.compile(r"/(?![/\\])[!-~]*")


def _own_pages_only(request: Request) -> None:
    if not comes_from_own_page(request.headers):
        raise HTTPException(403, "signing in and out works only from the dashboard's own pages")


def _destination(given: Annotated[str, Query(alias="next")] = "/") -> str:
    return given if _OWN_PATH.fullmatch(given) else "/"


Destination = Annotated[str, Depends(_destination)]


@router.get("/sign-in")
def sign_in_page(request: Request, destination: Destination, resources: CurrentResources) -> Response:
    return render(request, "sign_in.html", destination=destination, is_open=resources.is_open(), refused=False)


@router.post("/sign-in", dependencies=[Depends(_own_pages_only)])
def sign_in(
    request: Request, destination: Destination, resources: CurrentResources, key: Annotated[str, Form()] = ""
) -> Response:
    if (token := access.sign_in(resources, key)) is None:
        return render(request, "sign_in.html", status=403, destination=destination, is_open=False, refused=True)
    response = RedirectResponse(destination, 303)
    # Behind a proxy that ends TLS, only the browser's own word tells.
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    response.set_cookie(SIGN_IN_COOKIE, token, access.SIGN_IN_SECONDS, secure=secure, httponly=True, samesite="lax")
    return response


@router.post("/sign-out", dependencies=[Depends(_own_pages_only)])
def sign_out(request: Request, resources: CurrentResources) -> Response:
    access.sign_out(resources, request.cookies.get(SIGN_IN_COOKIE, ""))
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(SIGN_IN_COOKIE)
    return response
