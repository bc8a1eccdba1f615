"""A throwaway installation on PostgreSQL and Redis, with the real web server, workers and scheduler."""

import argparse
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis
from psycopg import sql

_SERVER = "LINESHAFT_BENCH_POSTGRES"
MANAGE = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--postgres", metavar="URL", default=os.environ.get(_SERVER), help=f"the server; or set {_SERVER}")
    add("--keep", metavar="NAME", help="keep the plant under this name, or use the one that was kept")
    add("--ports", metavar="FIRST", type=int, help="for Redis, and the next for the web; otherwise any")


def wait_for(what: str, check: Callable[[], object], seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not check():
        if time.monotonic() > deadline:
            raise SystemExit(f"Gave up waiting for {what}.")
        time.sleep(0.1)


class Site:
    """Get one from `installation`. Whatever it starts is stopped with it."""

    def __init__(self, options: argparse.Namespace, cleanup: ExitStack) -> None:
        self._server, self._keep, self._cleanup = urlsplit(options.postgres), bool(options.keep), cleanup
        self._name = f"lineshaft_bench_{options.keep or uuid.uuid4().hex[:12]}"
        self._redis_port, self.port = (options.ports + n if options.ports else free_port() for n in (0, 1))
        self.url = f"http://127.0.0.1:{self.port}"
        self.folder = Path(tempfile.gettempdir()) / self._name
        self.folder.mkdir(mode=0o700, exist_ok=self._keep)
        if not self._keep:
            cleanup.callback(shutil.rmtree, self.folder, ignore_errors=True)
        self.log = self.folder / "servers.log"  # what every process has written
        self.log.write_text("")
        self.redis_url = f"redis://127.0.0.1:{self._redis_port}/0"
        self.redis = redis.Redis.from_url(self.redis_url)

    def database(self, suffix: str = "") -> str:
        """Makes it, unless it was kept, and gives its URL."""
        name = self._name + suffix
        with suppress(psycopg.errors.DuplicateDatabase):
            self._on_server("CREATE DATABASE {}", name)
        if not self._keep:
            self._cleanup.callback(self._on_server, "DROP DATABASE {} WITH (FORCE)", name)
        return self._url_of(name)

    def start_redis(self) -> None:
        program = shutil.which("redis-server") or sys.exit("This needs redis-server.")
        options = ["--bind", "127.0.0.1", "--port", str(self._redis_port), "--save", ""]
        process = self._start([program, *options, "--dir", str(self.folder)])
        self._wait_until_it_says("Ready to accept connections", process)

    def start_web(self) -> subprocess.Popen[bytes]:
        """It is listening at `url` on return."""
        process = self._serve("web", "--port", str(self.port))
        self._wait_until_it_says(f"running at {self.url}", process)
        return process

    def start_workers(self, count: int = 2) -> list[subprocess.Popen[bytes]]:
        """Each is a `serve --only worker`, with a process for each queue. All are waiting for work on return."""
        from inventory.operations.queues import LANES

        def listening() -> int:
            return sum(client["cmd"] == "brpop" for client in self.redis.client_list())

        wanted = listening() + count * len(LANES)
        started = [self._serve("worker") for _ in range(count)]
        wait_for("the workers", lambda: listening() >= wanted, 300)
        return started

    def start_scheduler(self) -> subprocess.Popen[bytes]:
        return self._serve("scheduler")

    def run(self, *arguments: str) -> float:
        """Runs a command to its end, and gives its peak memory in megabytes."""
        process, peak = self._start([*MANAGE, *arguments]), 0.0
        while process.poll() is None:
            peak = max([peak, *peaks(process).values()])
            time.sleep(0.1)
        if process.returncode:
            raise SystemExit(f"{arguments[0]} failed:\n{self.log.read_text()[-3000:]}")
        return peak

    def faults(self) -> list[str]:
        return re.findall(r"^[-\d]+ [:,\d]+ (?:ERROR|CRITICAL) .*", self.log.read_text(), re.MULTILINE)

    def _serve(self, part: str, *arguments: str) -> subprocess.Popen[bytes]:
        return self._start([*MANAGE, "serve", "--only", part, *arguments])

    def _start(self, command: list[str]) -> subprocess.Popen[bytes]:
        with self.log.open("a") as log:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        self._cleanup.callback(stop, process)
        return process

    def _wait_until_it_says(self, words: str, process: subprocess.Popen[bytes]) -> None:
        """Rather than trying its port, on which something else may be listening."""
        wait_for(f"“{words}”", lambda: words in self.log.read_text() or process.poll() is not None)
        if process.poll() is not None:
            raise SystemExit(f"A server did not start:\n{self.log.read_text()[-3000:]}")

    def _url_of(self, database: str) -> str:
        return f"postgres://{self._server.netloc}/{database}?{self._server.query}".rstrip("?")

    def _on_server(self, statement: str, database: str) -> None:
        with psycopg.connect(self._url_of("postgres"), autocommit=True) as connection:
            connection.execute(sql.SQL(statement).format(sql.Identifier(database)))


@contextmanager
def installation(options: argparse.Namespace) -> Iterator[Site]:
    """With Redis running and Django set up, in this process and for its children. Ends the program if it cannot."""
    import django
    from django.core.management import call_command

    if not options.postgres:
        print(
            f"Skipped: name a PostgreSQL server with --postgres or {_SERVER}, like postgres://me@localhost."
        )
        raise SystemExit
    with ExitStack() as cleanup:
        site = Site(options, cleanup)
        for name in [name for name in os.environ if name.startswith("LINESHAFT_")]:
            del os.environ[name]
        for name in ("EMAIL_URL", "MQTT_URL", "PYTHONDONTWRITEBYTECODE"):
            os.environ.pop(name, None)
        os.environ.update(
            DATABASE_URL=site.database(),
            REDIS_URL=site.redis_url,
            LINESHAFT_DATA=str(site.folder / "data"),
            LINESHAFT_BACKUP_HOURS="0",
            DJANGO_SETTINGS_MODULE="config.settings",
        )
        site.start_redis()
        django.setup()
        call_command("migrate", verbosity=0)
        yield site


def stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(30)
    process.kill()
    process.wait()


def peaks(process: subprocess.Popen[bytes]) -> dict[str, float]:
    """The peak memory in megabytes of it and of each of its children, by command line. Only Linux tells."""
    found = {}
    with suppress(OSError, IndexError):  # it has just ended
        for folder in _with_children(process):
            kilobytes = (folder / "status").read_text().split("VmHWM:")[1].split()[0]
            found[(folder / "cmdline").read_text().replace("\0", " ")] = int(kilobytes) / 1024
    return found


def processor_seconds(parts: dict[str, list[subprocess.Popen[bytes]]]) -> dict[str, float]:
    """So far, of each part with its children, of this process, and of the rest of the machine. Only Linux tells."""
    if sys.platform != "linux":
        return {}
    tick = 1 / os.sysconf("SC_CLK_TCK")

    def used(folder: Path) -> float:
        return tick * sum(map(int, (folder / "stat").read_text().rpartition(")")[2].split()[11:13]))

    found = {
        name: sum(used(folder) for one in processes for folder in _with_children(one))
        for name, processes in parts.items()
    } | {"this benchmark": time.process_time()}
    user, nice, system, idle, waiting, irq, soft, stolen = (
        tick * int(one) for one in Path("/proc/stat").read_text().split()[1:9]
    )
    rest = user + nice + system + irq + soft - sum(found.values())
    return found | {"PostgreSQL and all else": rest, "taken by the host": stolen, "idle": idle + waiting}


def _with_children(process: subprocess.Popen[bytes]) -> list[Path]:
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    return [Path(f"/proc/{pid}") for pid in (process.pid, *children)]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
