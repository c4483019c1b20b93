import pytest

from flanklab import InputError
from service.settings import load_settings

pytestmark = pytest.mark.usefixtures("own_settings")


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg"])
def test_a_plain_postgresql_url_gets_psycopg_3(monkeypatch, scheme):
    monkeypatch.setenv("FLANKLAB_DATABASE_URL", f"{scheme}://lab:secret@127.0.0.1/gears")

    settings = load_settings()

    assert (settings.database.drivername, settings.database.password) == ("postgresql+psycopg", "secret")
    assert "secret" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FLANKLAB_DATABASE_URL", "mysql://lab:secret@127.0.0.1/gears"),
        ("FLANKLAB_DATABASE_URL", "postgresql://lab:secret@127.0.0.1:port/gears"),
        ("FLANKLAB_DATABASE_URL", "sqlite://"),
        ("FLANKLAB_BROKER_URL", "amqp://lab:secret@127.0.0.1"),
        ("FLANKLAB_BROKER_URL", "redis://:secret@127.0.0.1:port"),
        ("FLANKLAB_TIME_ZONE", "Mars/Olympus"),
        ("FLANKLAB_MAX_UPLOAD_BYTES", "16MB"),
        ("FLANKLAB_JOB_LEASE_SECONDS", "0"),
    ],
)
def test_a_bad_setting_is_named_without_its_password(monkeypatch, name, value):
    monkeypatch.setenv(name, value)

    with pytest.raises(InputError, match=name) as refusal:
        load_settings()
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("text", ["https://A.example/, http://[::1]", '["https://a.example", "http://[::1]"]'])
def test_cors_origins_as_people_write_them(monkeypatch, own_settings, text):
    monkeypatch.setenv("FLANKLAB_CORS_ORIGINS", text)
    assert load_settings().cors_origins == ("https://a.example", "http://[::1]")


def test_cors_has_no_wildcard(monkeypatch, own_settings):
    monkeypatch.setenv("FLANKLAB_CORS_ORIGINS", "*")
    with pytest.raises(InputError, match=r"FLANKLAB_CORS_ORIGINS: '\*' is no origin"):
        load_settings()
