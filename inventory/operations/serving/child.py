"""One process under `serve`: `python -m inventory.operations.serving.child PART`.

The part is `web SOCKET`, `subscriber` or `celery ARGUMENTS`.
"""

import gc
import resource
import signal
import socket
import sys
import tempfile
import warnings

from inventory.common.garbage import keep_what_is_loaded

_OPEN_FILES = 8192


def _web(descriptor: int) -> None:
    from django.conf import settings
    from django.core.wsgi import get_wsgi_application
    from django.urls import get_resolver

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # on which the server lets requests finish
    tempfile.tempdir = str(settings.FILE_UPLOAD_TEMP_DIR)  # it spools a large body there
    _allow_open_files()
    application, listener = get_wsgi_application(), socket.socket(fileno=descriptor)
    get_resolver().url_patterns  # noqa: B018 - loads every view
    keep_what_is_loaded()
    largest_body = settings.MAX_UPLOAD_BYTES + 1024**2  # and the form around the file
    if settings.SERVES_HTTPS:
        from inventory.operations.serving.tls_server import Server

        Server(application, listener, largest_body).run()
    else:
        from inventory.operations.serving import plain_server

        plain_server.create(application, listener, largest_body).run()


def _allow_open_files() -> None:
    """The usual limit of 1,024, or 256 on macOS, is too low for hundreds of waiting posts."""
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(_OPEN_FILES, most)
    if 0 <= allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


def _celery(arguments: list[str]) -> None:
    from celery.bin.celery import celery
    from celery.exceptions import SecurityWarning
    from celery.signals import beat_init, worker_init

    for started in (beat_init, worker_init):
        started.connect(lambda **_: keep_what_is_loaded(), weak=False)
    warnings.simplefilter("ignore", SecurityWarning)  # running as root, which matters to pickle; we send JSON
    celery(["--quiet", "--app", "config.celery", *arguments])


def _subscriber() -> None:
    import django

    django.setup()
    from inventory.feeds import subscriber

    keep_what_is_loaded()
    subscriber.run()


if __name__ == "__main__":
    gc.disable()
    if sys.argv[1] == "web":
        _web(int(sys.argv[2]))
    elif sys.argv[1] == "subscriber":
        _subscriber()
    else:
        _celery(sys.argv[2:])
