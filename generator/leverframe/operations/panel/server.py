"""Serves the panel to this machine only, and takes commands only from the panel's own page."""

from __future__ import annotations

import json
import sys
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import TCPServer
from typing import Any

from leverframe.common.findings import NOWHERE, InputError
from leverframe.common.templating import render
from leverframe.operations.panel.signal_box import PACES, BadCommand, SignalBox
from leverframe.operations.simulation.outcome import table_caution
from leverframe.station.diagram import draw

LOOPBACK = "127.0.0.1"
MAX_COMMAND_BYTES = 65_536

_HEADERS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class PanelServer(ThreadingHTTPServer):
    #: On Windows, reuse would let two panels share a port.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, box: SignalBox, port: int) -> None:
        """Port 0 is any free one."""
        station = box.workflow.station
        self.box, self.lock = box, threading.Lock()
        self.page = render(
            "panel/panel.html.j2",
            station=station,
            diagram=draw(station.layout, station.name),
            plan=box.plan(),
            paces=PACES,
            findings=list(table_caution(box.workflow)),
        ).encode(errors="replace")
        try:
            super().__init__((LOOPBACK, port), _Handler)
        except OSError as error:
            message = f"Port {port} cannot be used: {error.strerror}."
            raise InputError.at(NOWHERE, "bad-option", message, "Give another `--port`, or none.") from None
        port = self.server_address[1]
        self.url = f"http://{LOOPBACK}:{port}/"
        #: Any other name may be one that a web site has pointed at this machine.
        self.hosts = {name if port == 80 else f"{name}:{port}" for name in (LOOPBACK, "localhost")}

    def server_bind(self) -> None:
        TCPServer.server_bind(self)  # without the HTTP server's look-up of this machine's name

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(error := sys.exception(), OSError):  # a page that is closed is no error
            print(f"Internal error: {type(error).__name__}: {error}. Reset the panel.", file=sys.stderr)


class _Handler(BaseHTTPRequestHandler):
    server: PanelServer
    timeout = 10

    def do_GET(self) -> None:
        if not self._is_ours():
            return
        if self.path.partition("?")[0] == "/":
            self._send(HTTPStatus.OK, "text/html; charset=utf-8", self.server.page)
        elif self.path == "/state":
            with self.server.lock:
                content = json.dumps(self.server.box.state())
            self._send(HTTPStatus.OK, "application/json", content.encode())
        else:
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such page.")

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if not (
            length.isascii() and length.isdigit() and len(length) < 9 and int(length) <= MAX_COMMAND_BYTES
        ):
            self._refuse(
                HTTPStatus.BAD_REQUEST, f"A command has a length, of at most {MAX_COMMAND_BYTES:,} bytes."
            )
            return
        body = self.rfile.read(int(length))
        if not self._is_ours():
            return
        if self.path != "/command":
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such page.")
        elif self.headers.get_content_type() != "application/json":  # which no form on another site can send
            self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "A command is JSON.")
        else:
            self._obey(body)

    def log_message(self, format: str, *args: Any) -> None:
        """The page asks several times a second."""

    def _obey(self, body: bytes) -> None:
        try:
            command = json.loads(body)
        except (ValueError, RecursionError):
            command = None
        try:
            if not isinstance(command, dict):
                raise BadCommand("A command is a JSON object.")
            with self.server.lock:
                content = json.dumps(self.server.box.do(command))
        except BadCommand as error:
            self._refuse(HTTPStatus.BAD_REQUEST, str(error))
        else:
            self._send(HTTPStatus.OK, "application/json", content.encode())

    def _is_ours(self) -> bool:
        host, origin = self.headers.get("Host", "").lower(), self.headers.get("Origin")
        if host in self.server.hosts and origin in (None, f"http://{host}"):
            return True
        self._refuse(HTTPStatus.FORBIDDEN, f"The panel answers only its own page, {self.server.url}")
        return False

    def _refuse(self, status: HTTPStatus, message: str) -> None:
        self._send(status, "text/plain; charset=utf-8", message.encode())

    def _send(self, status: HTTPStatus, kind: str, content: bytes) -> None:
        self.send_response(status)
        for name, value in {"Content-Type": kind, "Content-Length": str(len(content)), **_HEADERS}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)
