"""Real Redis and PostgreSQL servers, each started on a port of its own and gone afterwards."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from urllib.parse import quote

import psycopg

PASSWORD = "s3cr@t/Pa:ss#w0rd"
"""Full of the characters that break URLs."""

REDIS = shutil.which("redis-server") or shutil.which("valkey-server")
INITDB = shutil.which("initdb") or max(
    map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None
)


def wait_until(condition, seconds=60):
    """The first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.05)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def make_certificate(folder, name="IP:127.0.0.1"):
    """A self-signed certificate and its key."""
    folder.mkdir(exist_ok=True)
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test"
    details = ["-addext", f"subjectAltName={name}", "-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), *details], check=True, capture_output=True)
    return certificate, key


class Server:
    """`prefix` goes before each command, to run it in a network namespace."""

    def __init__(self, host="127.0.0.1", prefix=(), tls=None, password=PASSWORD):
        self.host, self.port, self.password = host, free_port(), password
        self.prefix, self.tls = list(prefix), tls
        self.folder = Path(tempfile.mkdtemp(prefix="server-", dir="/tmp"))
        self.process = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def launch(self, command, ready_line):
        log = self.folder / "log"
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [*self.prefix, *command], cwd=self.folder, stdout=output, stderr=output
            )
        wait_until(lambda: ready_line in log.read_text().lower() or self.process.poll() is not None)
        assert self.process.poll() is None, log.read_text()

    def stop(self):
        """Abruptly, as in a crash."""
        if self.process:
            self.process.send_signal(self.crash_signal)
            self.process.wait()


class Redis(Server):
    """It saves nothing, so it always starts empty."""

    crash_signal = signal.SIGKILL

    @property
    def url(self):
        return f"redis{'s' if self.tls else ''}://:{quote(self.password, safe='')}@{self.host}:{self.port}/0"

    def start(self):
        options = {"bind": self.host, "port": self.port, "save": "", "requirepass": self.password}
        if self.tls:
            options |= {"port": 0, "tls-port": self.port, "tls-auth-clients": "no"}
            options |= {"tls-cert-file": self.tls[0], "tls-key-file": self.tls[1]}
        words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        self.launch([REDIS, *words], "ready to accept connections")


class Postgres(Server):
    crash_signal = signal.SIGQUIT

    def new_database(self, name=None):
        """The URL of an empty database."""
        name = name or f"test_{secrets.token_hex(4)}"
        with psycopg.connect(
            host=str(self.folder), port=self.port, user="hubcover", dbname="postgres", autocommit=True
        ) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"postgresql://hubcover:{quote(self.password, safe='')}@{self.host}:{self.port}/{name}"

    def by_socket(self, url):
        """The same database, reached from outside the server's network namespace."""
        return f"postgresql://hubcover@/{url.rpartition('/')[2]}?host={self.folder}&port={self.port}"

    def start(self):
        # PostgreSQL refuses to run as root.
        user = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] if os.geteuid() == 0 else []
        if not (self.folder / "data").exists():
            self._initialise(user)
        options = {"listen_addresses": self.host, "port": self.port, "unix_socket_directories": self.folder}
        if self.tls:
            options |= {"ssl": "on", "ssl_cert_file": "../certificate.pem", "ssl_key_file": "../key.pem"}
        words = [f"--{name}={value}" for name, value in options.items()]
        program = Path(INITDB).resolve().with_name("postgres")
        self.launch([*user, program, "-D", "data", *words], "ready to accept connections")

    def _initialise(self, user):
        (self.folder / "password").write_text(self.password)
        for file in self.tls or ():
            shutil.copy(file, self.folder)
        for path in (self.folder, *self.folder.iterdir()) if user else ():
            os.chown(path, 65534, 65534)
        options = [
            "-D",
            "data",
            "-U",
            "hubcover",
            "--pwfile=password",
            "--no-sync",
            "--no-locale",
            "-E",
            "UTF8",
        ]
        subprocess.run([*user, INITDB, *options], cwd=self.folder, check=True, capture_output=True)
        remote = f"{'hostssl' if self.tls else 'host'} all all samenet scram-sha-256"
        (self.folder / "data/pg_hba.conf").write_text(f"local all all trust\n{remote}\n")
