"""Serves the built playground to this machine alone: `python playground/serve.py [PORT]`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Event, Thread

DIST = Path(__file__).parent / "dist"


class _Handler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass

    def handle(self) -> None:
        with suppress(ConnectionError):  # A browser that leaves a page drops its downloads.
            super().handle()

    def guess_type(self, path: object) -> str:
        """Windows may be set to call a script plain text, which no browser runs as a module."""
        return "text/javascript" if str(path).endswith(".js") else super().guess_type(str(path))


@contextmanager
def serving(folder: Path = DIST, port: int = 0) -> Iterator[str]:
    """Gives the site's address. Port 0 is any free one."""
    with ThreadingHTTPServer(("127.0.0.1", port), partial(_Handler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def main(port: str = "8000") -> None:
    if not (DIST / "index.html").exists():
        sys.exit("The playground is not built: run `make playground`.")
    try:
        with suppress(KeyboardInterrupt), serving(port=int(port)) as address:
            print(f"The playground is at {address} (Ctrl-C stops the server)", flush=True)
            Event().wait()
    except (OSError, ValueError, OverflowError) as error:
        sys.exit(f"Cannot serve on port {port} ({error}): try `make serve PORT=8001`.")


if __name__ == "__main__":
    main(*sys.argv[1:2])
