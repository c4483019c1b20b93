"""The FLANKLAB_* environment variables."""

import re
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from flanklab import InputError
from flanklab.readers import MAX_FILE_BYTES
from flanklab.readers.validation import input_error

_PREFIX = "FLANKLAB_"
_DRIVER_OF_SCHEME = {
    "sqlite": "sqlite",
    "postgres": "postgresql+psycopg",
    "postgresql": "postgresql+psycopg",
    "postgresql+psycopg": "postgresql+psycopg",
}


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Path("flanklab-data")
    # The URLs may hold passwords, so they stay out of reprs and error messages.
    database_url: str | None = Field(None, repr=False)
    broker_url: str | None = Field(None, repr=False)
    time_zone: ZoneInfo | None = None
    tolerance_tables: Path | None = None
    max_upload_bytes: Annotated[int, Field(ge=1024, le=MAX_FILE_BYTES)] = 16 * 2**20
    job_lease_seconds: Annotated[int, Field(ge=1, le=86_400)] = 60
    refusals_quota_bytes: Annotated[int, Field(ge=0, le=2**50)] = 256 * 2**20
    cors_origins: Annotated[tuple[str, ...], NoDecode] = ()
    log_format: Literal["json", "text"] | None = None

    @property
    def database(self) -> URL:
        if self.database_url is None:
            return URL.create("sqlite", database=str(self.data_dir.absolute() / "flanklab.sqlite3"))
        url = make_url(self.database_url)
        return url.set(drivername=_DRIVER_OF_SCHEME[url.drivername])

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _exact_origins(cls, given: str | tuple[str, ...]) -> tuple[str, ...]:
        """Read origins that are separated by commas or spaces, or given as a JSON list."""
        words = given
        if isinstance(given, str):
            words = tuple(re.findall(r'[^\s,"]+', re.sub(r"^\[(.*)\]$", r"\1", given.strip())))
        origins = tuple(word.lower().rstrip("/") for word in words)
        for origin in origins:
            if not re.fullmatch(r"https?://[^/*?#@]+", origin):
                raise ValueError(f"{origin!r} is no origin: name each one in full, such as https://quality.example")
        return origins

    @field_validator("database_url")
    @classmethod
    def _supported_database(cls, text: str | None) -> str | None:
        if text is None:
            return None
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            url = None
        if url is None or url.drivername not in _DRIVER_OF_SCHEME:
            raise ValueError("write it as postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///FILE")
        if url.drivername == "sqlite" and url.database in (None, "", ":memory:"):
            raise ValueError("SQLite needs a file: a database in memory would lose every measurement")
        return text

    @field_validator("broker_url")
    @classmethod
    def _supported_broker(cls, text: str | None) -> str | None:
        if text is None:
            return None
        try:
            url = urlsplit(text)
            supported = url.scheme in ("redis", "rediss") and url.hostname and url.port != 0
        except ValueError:
            supported = False
        if not supported:
            raise ValueError("write it as redis://HOST:PORT/NUMBER, or rediss:// for TLS")
        return text


def load_settings() -> Settings:
    """Read the settings from the environment, or raise an `InputError` that names the variable."""
    try:
        return Settings()
    except ValidationError as error:
        refusal = input_error(error)
        raise InputError(refusal.cause, field=f"{_PREFIX}{refusal.field}".upper()) from None
