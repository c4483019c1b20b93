"""What can be known of the container files without running Docker."""

import re
import tomllib

from service.settings import Settings
from tests.operation.compose import ROOT, SERVICES

DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_only_the_api_is_published_and_by_default_on_loopback():
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}

    assert published == {"api": ["${API_ADDRESS:-127.0.0.1:8000}:8000"]}


def test_no_password_has_a_default():
    uses = re.findall(r"\$\{?\w*PASSWORD(..)", (ROOT / "docker-compose.yml").read_text())
    environment = SERVICES["api"]["environment"]

    assert set(uses) == {":?"}
    assert ":${POSTGRES_PASSWORD:?" in environment["FLANKLAB_DATABASE_URL"]
    assert ":${REDIS_PASSWORD:?" in environment["FLANKLAB_BROKER_URL"]


def test_every_lasting_service_is_checked_restarted_and_given_time_to_stop():
    assert set(SERVICES) == {"postgres", "redis", "migrate", "api", "worker", "scheduler"}
    for name in SERVICES.keys() - {"migrate"}:
        assert {"healthcheck", "stop_grace_period"} <= SERVICES[name].keys()
        assert SERVICES[name]["restart"] == "unless-stopped"
    assert SERVICES["migrate"]["restart"] == "no"
    lease_seconds = Settings.model_fields["job_lease_seconds"].default
    assert int(SERVICES["worker"]["stop_grace_period"].removesuffix("s")) > lease_seconds


def test_nothing_serves_before_the_migration_and_workers_can_be_scaled():
    for name in ("api", "worker", "scheduler"):
        assert SERVICES[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}
    assert SERVICES["migrate"]["depends_on"] == {"postgres": {"condition": "service_healthy"}}
    assert "container_name" not in SERVICES["worker"]


def test_data_is_in_volumes():
    assert SERVICES["postgres"]["volumes"] == ["postgres:/var/lib/postgresql/data"]
    assert SERVICES["redis"]["volumes"] == ["redis:/data"]


def test_every_setting_reaches_the_containers_and_the_manual():
    names = {f"FLANKLAB_{name.upper()}" for name in Settings.model_fields}
    page = (ROOT / "docs/operations.md").read_text(encoding="utf-8")

    assert set(SERVICES["api"]["environment"]) == names - {"FLANKLAB_DATA_DIR"}
    assert set(re.findall(r"^\| `(FLANKLAB_\w+)`", page, re.MULTILINE)) == names


def test_the_image_is_built_of_just_what_the_wheel_needs_with_pinned_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    copied = {source for line in re.findall(r"^COPY (\w.*) \S+$", DOCKERFILE, re.MULTILINE) for source in line.split()}
    rules = [line for line in (ROOT / ".dockerignore").read_text().splitlines() if not line.startswith("#")]

    assert copied == {*packages, project["project"]["readme"], "pyproject.toml", "constraints.txt"}
    assert rules[0] == "*"
    assert {rule[1:] for rule in rules if rule.startswith("!")} == copied
    assert "--constraint constraints.txt" in DOCKERFILE


def test_the_image_does_not_run_as_root():
    last_stage = DOCKERFILE.rpartition("FROM ")[2]

    assert re.findall(r"^USER (.*)", last_stage, re.MULTILINE) == ["10001:10001"]
    assert not any("user" in service or "privileged" in service for service in SERVICES.values())
