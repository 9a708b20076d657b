"""The process that runs the recomputing routes for one web process, at a lower priority.

Its standard input is a socket, over which each question arrives as a socket of its own. Each has
a thread, so that a slow reader or a long explanation does not keep a short one waiting.
"""

import io
import os
import signal
import socket
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from threading import Thread

from flask import Flask, Response, g

from gridtally import logs
from service.app import create_app
from service.http.recomputing import Question

NICENESS = 10

_PIECE_BYTES = 2**16


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the web process finishes its requests first
    app = create_app()
    _give_way()
    control = socket.socket(fileno=sys.stdin.fileno())
    while (received := socket.recv_fds(control, 1, 1))[0]:
        for descriptor in received[1]:
            Thread(target=_answer, args=(app, Connection(descriptor)), daemon=True).start()
    os._exit(0)  # nobody is left to read what the threads are working on


def _give_way() -> None:
    """A lower priority is not enough: many threads would still make a woken web process queue."""
    os.nice(NICENESS)
    if sys.platform == "linux" and len(cores := os.sched_getaffinity(0)) > 1:
        os.sched_setaffinity(0, cores - {min(cores)})


def _answer(app: Flask, line: Connection) -> None:
    with line, suppress(EOFError, ConnectionError):  # the client has gone
        question: Question = line.recv()
        environ = question.environ | {"wsgi.input": io.BytesIO(), "wsgi.errors": sys.stderr}
        with logs.bound(request_id=question.request_id), app.request_context(environ):
            g.caller = question.caller
            with _view_response(app) as response:
                line.send((response.status_code, list(response.headers)))
                for piece in _pieces(response.iter_encoded()):
                    line.send_bytes(piece)
                line.send_bytes(b"")


def _view_response(app: Flask) -> Response:
    """With the application's error handlers, but not the checks that the web process has made."""
    try:
        try:
            return app.make_response(app.dispatch_request())
        except Exception as error:
            return app.make_response(app.handle_user_exception(error))
    except Exception as error:
        return app.handle_exception(error)


def _pieces(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A CSV comes line by line, which would keep the web process busy."""
    piece = bytearray()
    for chunk in chunks:
        piece += chunk
        if len(piece) >= _PIECE_BYTES:
            yield bytes(piece)
            piece.clear()
    if piece:
        yield bytes(piece)


if __name__ == "__main__":
    main()
