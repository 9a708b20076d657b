"""Gunicorn's threaded worker, with the deadlines that it lacks.

Its `timeout` does not cover a request. A client may take for ever over its headers, in a thread,
and one that never hangs up stalls the loop that accepts all the others.
"""

import socket
import struct
import time
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from gunicorn.glogging import Logger
from gunicorn.http.errors import LimitRequestHeaders, LimitRequestLine
from gunicorn.util import write_nonblock
from gunicorn.workers.gthread import ThreadWorker

from gridtally.limits import limits
from gridtally.logs import JsonFormatter
from service.http.problems import problem


class WebWorker(ThreadWorker):  # type: ignore[misc]
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._headers_due: dict[Any, float] = {}

    def handle(self, conn: Any) -> Any:
        seconds = limits().max_idle_seconds
        self._headers_due[conn] = time.monotonic() + seconds
        for direction in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            conn.sock.setsockopt(socket.SOL_SOCKET, direction, struct.pack("ll", seconds, 0))
        try:
            stays_open = super().handle(conn)
        finally:
            self._headers_due.pop(conn, None)
        if not stays_open:
            with suppress(OSError):
                conn.close(graceful=True)  # here, since it waits for the client
        return stays_open

    def handle_request(self, req: Any, conn: Any) -> Any:
        self._headers_due.pop(conn, None)
        return super().handle_request(req, conn)

    def handle_error(self, req: Any, client: Any, addr: Any, exc: BaseException) -> None:
        """A request that is too long never reaches Flask, and gunicorn would answer in HTML."""
        if isinstance(exc, LimitRequestLine):
            detail = f"The address is longer than {self.cfg.limit_request_line} bytes. Shorten it."
            answer = problem(414, "address_too_long", detail)
        elif isinstance(exc, LimitRequestHeaders):
            detail = (
                f"Send at most {self.cfg.limit_request_fields} headers, each of at most "
                f"{self.cfg.limit_request_field_size} bytes."
            )
            answer = problem(431, "headers_too_large", detail)
        else:
            super().handle_error(req, client, addr, exc)
            return
        self.log.warning("A request was refused: %s", exc)
        head = f"HTTP/1.1 {answer.status}\r\nConnection: close\r\n{answer.headers}"
        with suppress(OSError):
            write_nonblock(client, head.encode() + answer.data)

    def finish_request(self, conn: Any, fs: Future[Any]) -> None:
        if conn.sock.fileno() < 0:
            self.nr_conns -= 1
        else:
            super().finish_request(conn, fs)

    def murder_pending(self) -> None:
        """Gunicorn calls this at least once a second."""
        super().murder_pending()
        for conn, due in self._headers_due.copy().items():
            if due < time.monotonic():
                with suppress(OSError):
                    conn.sock.shutdown(socket.SHUT_RDWR)


class JsonLogger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(JsonFormatter())
