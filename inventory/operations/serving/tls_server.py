"""The web server of `serve --https`: cheroot, made to treat requests as waitress does.

One port speaks TLS and plain HTTP, told apart by the first byte, so old labels and new phones get an answer.
"""

import logging
import socket
import tempfile
import threading
import time
from contextlib import suppress
from typing import IO, Any
from urllib.parse import unquote
from wsgiref.types import WSGIApplication

from cheroot import errors, server, wsgi
from cheroot.makefile import MakeFile

from inventory.operations.https.served import Keeper
from inventory.operations.serving import admission

logger = logging.getLogger(__name__)

_TLS_HANDSHAKE = b"\x16"
_PIECE = 2**18
_LARGEST_CHUNK = 2**26  # cheroot holds each one in memory
_TEND_EVERY = 10  # seconds


class _HeaderReader(server.HeaderReader):
    def _allow_header(self, key_name: bytes) -> bool:
        """Or X_Remote_User would pass for X-Remote-User. Cheroot's own reader for this fails on bytes."""
        return b"_" not in key_name


class _Request(server.HTTPRequest):
    header_reader = _HeaderReader()

    def write(self, chunk: bytes) -> None:
        if self.method != b"HEAD":
            super().write(chunk)


class _Connection(server.HTTPConnection):
    RequestHandlerClass = _Request
    scheme = ""

    def communicate(self) -> bool:
        """Shakes hands here, since cheroot's own TLS does so in the one thread that accepts every client."""
        if self.scheme:
            return bool(super().communicate())
        try:
            is_tls = self.socket.recv(1, socket.MSG_PEEK) == _TLS_HANDSHAKE
            if is_tls:
                context = self.server.keeper.context
                self.socket = context.wrap_socket(
                    self.socket, server_side=True, do_handshake_on_connect=False
                )
                self.rfile, self.wfile = MakeFile(self.socket, "rb"), MakeFile(self.socket, "wb")
                self.socket.do_handshake()
        except OSError as error:  # most often a browser that does not trust us yet
            logger.info("No TLS with %s: %s", self.remote_addr, error)
            return False
        self.scheme = "https" if is_tls else "http"
        return True  # to wait for its request, with no thread


class _Gateway(wsgi.Gateway_10):
    def respond(self) -> None:
        """The whole body is taken in first: a slow upload keeps nobody waiting, and Django needs its length."""
        request = self.req
        with tempfile.SpooledTemporaryFile(2 * _PIECE) as body:
            if refusal := self._take_in(body):
                request.close_connection = request.sent_headers = True
                request.simple_response(refusal)
                return
            self.env |= {
                "CONTENT_LENGTH": str(body.tell()),
                "PATH_INFO": unquote(self.env["REQUEST_URI"].partition("?")[0], "latin-1"),  # %2F too
                "wsgi.input": body,
                "wsgi.url_scheme": request.conn.scheme,
            }
            body.seek(0)
            super().respond()

    def _take_in(self, body: IO[bytes]) -> str:
        """Gives the status with which to refuse it, if any."""
        source, limit = self.req.rfile, self.req.server.max_request_body_size
        if not self.req.chunked_read:
            while source.remaining > 0 and (piece := source.read(_PIECE)):
                body.write(piece)
            return "400 Bad Request" if source.remaining else ""
        try:
            while not source.closed:
                source.maxlen = min(limit, source.bytes_read + _LARGEST_CHUNK)
                body.write(source.read(_PIECE))
            for _ in source.read_trailer_lines():
                pass
        except ValueError:
            return "400 Bad Request"
        except (errors.MaxSizeExceeded, OSError) as error:
            if "Too Large" not in str(error):
                raise
            return "413 Request Entity Too Large"
        return ""


class Server(wsgi.Server):
    ConnectionClass = _Connection
    keep_alive_conn_limit = admission.THREADS
    max_request_header_size = 2**18

    def __init__(self, application: WSGIApplication, listener: socket.socket, largest_body: int) -> None:
        super().__init__(
            listener.getsockname()[:2],
            admission.Admission(application),
            numthreads=admission.PLACES,
            max=admission.THREADS,  # a client that stalls halfway holds one, but no place in the application
            server_name="Lineshaft",
            request_queue_size=1024,
            timeout=60,
            shutdown_timeout=4,  # within the supervisor's patience
        )
        self.gateway, self.max_request_body_size = _Gateway, largest_body
        self.keeper, self._listener, self._growing = Keeper(), listener, threading.Lock()

    def bind(self, *_: object) -> socket.socket:
        self._listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = self._listener
        return self._listener

    def prepare(self) -> None:
        super().prepare()
        self._listener.setblocking(False)  # another process may have taken the client that woke this one

    def process_conn(self, conn: Any) -> None:
        if conn.last_used is None:  # it gets a thread once it has said something
            self.put_conn(conn)
            return
        with self._growing:
            if self.ready and self.requests.idle <= self.requests.qsize + 1:
                self.requests.grow(1)
        super().process_conn(conn)

    def error_log(self, msg: str = "", level: int = logging.INFO, traceback: bool = False) -> None:
        logger.log(level, "%s", msg, exc_info=traceback)

    def run(self) -> None:
        """Until interrupted, and then lets requests finish."""
        threading.Thread(target=self._follow_certificate, daemon=True).start()
        with suppress(KeyboardInterrupt):
            self.start()
        self.stop()

    def _follow_certificate(self) -> None:
        while True:
            time.sleep(_TEND_EVERY)
            self.keeper.tend()
