"""The `gridtally` command, with its imports done once.

They take a second, and the manual has a hundred commands. So a server imports them and forks for
each command, which runs with its caller's arguments, folder, environment and standard streams.
"""

import json
import os
import socket
import socketserver
import sys
from pathlib import Path


def call(address, *arguments):
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(address)
        socket.send_fds(server, [b"\n"], [0, 1, 2])
        request = json.dumps([arguments, str(Path.cwd()), dict(os.environ)])
        server.sendall(f"{request}\n".encode())
        return (server.recv(1) or b"\xff")[0]  # no answer is a crash


def serve(address):
    from service.cli import main

    for name in main.list_commands(None):
        main.get_command(None, name)

    class Command(socketserver.StreamRequestHandler):
        def handle(self):
            for standard, given in enumerate(socket.recv_fds(self.request, 1, 3)[1]):
                os.dup2(given, standard)
            arguments, folder, environment = json.loads(self.rfile.readline())
            os.chdir(folder)
            os.environ.clear()
            os.environ.update(environment)
            try:
                main(arguments, "gridtally")
            except SystemExit as end:
                sys.stdout.flush()
                self.wfile.write(bytes([end.code]))

    class Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
        pass

    Server(address, Command).serve_forever()


if __name__ == "__main__":
    sys.exit({"call": call, "serve": serve}[sys.argv[1]](*sys.argv[2:]))
