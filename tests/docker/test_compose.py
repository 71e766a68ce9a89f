"""Checks docker/ without a Docker engine: the files are validated, and their commands run natively."""

import json
import re
import shutil
import subprocess

import pytest
import yaml

from tests.conftest import ROOT
from tests.programs import own_environment
from tests.servers import PASSWORD, Postgres, Redis
from tests.sites import Site

pytestmark = pytest.mark.skipif(not shutil.which("docker-compose"), reason="docker-compose is not installed")

PASSWORDS = {"POSTGRES_PASSWORD": PASSWORD, "REDIS_PASSWORD": PASSWORD}


def configuration(*files, **variables):
    options = [word for file in ("compose.yaml", *files) for word in ("-f", ROOT / "docker" / file)]
    command = ["docker-compose", *options, "config"]
    environment = {"PATH": own_environment()["PATH"], **variables}
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def services(*files, **variables):
    done = configuration(*files, **PASSWORDS, **variables)
    assert done.returncode == 0, done.stderr
    return yaml.safe_load(done.stdout)["services"]


@pytest.mark.parametrize("missing", PASSWORDS)
def test_passwords_have_no_defaults(missing):
    refused = configuration(**PASSWORDS | {missing: ""})
    assert refused.returncode
    assert "choose a password" in refused.stderr


def test_ports_are_published_only_when_asked():
    assert not any("ports" in service for service in services().values())
    published = services("compose.publish.yaml", PUBLISH_ADDRESS="127.0.0.1")
    assert {name for name, service in published.items() if "ports" in service} == {"postgres", "redis"}


@pytest.mark.slow
def test_the_services_commands_and_environment_work_natively(tmp_path, kernels, start_server):
    dockerfile, composed = (ROOT / "docker/Dockerfile").read_text(), services()
    assert json.loads(re.search("^ENTRYPOINT (.*)", dockerfile, re.M)[1]) == ["orchestrator"]
    postgres, redis = start_server(Postgres), start_server(Redis)
    database = postgres.new_database("hubcover")

    def environment(service):
        return {
            name: value.replace("postgres:5432", f"127.0.0.1:{postgres.port}").replace(
                "redis:6379", f"127.0.0.1:{redis.port}"
            )
            for name, value in composed[service]["environment"].items()
        }

    for service, port in (("postgres", postgres.port), ("redis", redis.port)):
        _, program, *arguments = composed[service]["healthcheck"]["test"]
        check = [program, "-p", str(port), *arguments]
        subprocess.run(check, env=own_environment() | environment(service), check=True)

    shutil.copy(ROOT / "sweep.yaml", tmp_path)
    with Site(tmp_path) as site:
        site.db = database
        workers = [site.start(*composed["worker"]["command"], **environment("worker")) for _ in range(2)]
        orchestrator = site.run(*composed["orchestrator"]["command"], **environment("orchestrator"))
        assert "6.27%" in orchestrator.stdout
        assert len(site.cases()) == 20
        for worker in workers:
            worker.wait_for("Ready").process.terminate()
            assert worker.wait() == 0
