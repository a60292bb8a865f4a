"""`pmdft-app`: the server that hosts the page for one person or a class. It logs one line per event on stderr."""

import asyncio
import gc
import logging
import os
import signal
import sys
import threading
import traceback
import webbrowser
from contextlib import closing
from pathlib import Path
from socket import socket

from tornado.netutil import bind_sockets
from tornado.websocket import WebSocketClosedError

from .origins import is_loopback
from .settings import Settings, read_settings

log = logging.getLogger(__name__)
_LONGEST_LINE = 600


def main() -> None:
    settings = read_settings()
    # A container's first process ignores the signals it has no handler for, even while it is still starting.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))
    try:
        sockets = bind_sockets(settings.port, settings.address)
    except OSError as error:
        sys.exit(
            f"pmdft-app: cannot listen on {settings.address} port {settings.port}: {error.strerror}. "
            "Choose another --port or --address"
        )
    if settings.lessons_dir:
        os.environ["PMDFT_LESSONS_DIR"] = str(settings.lessons_dir)

    # Imported late: a wrong flag is reported at once, and the workers start up while the UI libraries load.
    from .. import compute

    with closing(compute.start(settings.cache_dir, settings.cache_size)):
        asyncio.run(_serve(settings, sockets))


async def _serve(settings: Settings, sockets: list[socket]) -> None:
    """Serve the page on these sockets until SIGINT or SIGTERM."""
    from bokeh.settings import settings as bokeh_settings

    from .. import compute
    from ..browser import reels
    from ..browser.dashboard import create_page
    from .site import Site

    configure_logging()
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    bokeh_settings.resources.set_value("server")
    site = Site(create_page, settings)
    server = site.open(sockets)
    compute.start().prepare_for_reels(reels.__name__)
    site.checkup.begin()  # a broken install is in the log before anyone asks
    # The libraries' objects live for ever; without this every full collection would stall the sliders to scan them.
    gc.freeze()

    address, port = sockets[0].getsockname()[:2]
    url = settings.local_url(port)
    print(f"pmdft is ready at {url}", flush=True)
    if not settings.password and not is_loopback(address):
        log.warning("no password is set: whoever can reach %s port %d may use the server", address, port)
    if not settings.no_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    await stop.wait()
    log.info("stopping")
    await site.close(server)


class OneLine(logging.Formatter):
    """Formats a record, exception included, as one line. Control characters are escaped, so none can be forged."""

    def format(self, record: logging.LogRecord) -> str:
        # Bokeh would quote the whole failed message, which may hold a visitor's file.
        quotes_visitor = record.name.startswith("bokeh.server") and record.exc_info
        text = "a visitor's request failed" if quotes_visitor else record.getMessage()
        if record.exc_info and (error := record.exc_info[1]):
            innermost = traceback.extract_tb(error.__traceback__)[:-5:-1]
            places = (f"{Path(frame.filename).name}:{frame.lineno}" for frame in innermost)
            text = f"{text[: _LONGEST_LINE // 3]} [{' < '.join(places)}] {type(error).__name__}: {error}"
        printable = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:_LONGEST_LINE])
        return f"{self.formatTime(record, '%Y-%m-%dT%H:%M:%S%z')} {record.levelname} {printable}"


def _is_news(record: logging.LogRecord) -> bool:
    """Filter out the error that Panel leaves to asyncio when a visitor goes while frames are on their way."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def configure_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(OneLine())
    handler.addFilter(_is_news)
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    logging.getLogger("pmdft").setLevel(logging.INFO)
    for library in ("bokeh", "panel", "param"):
        logger = logging.getLogger(library)
        logger.handlers.clear()
        logger.propagate = True
        logger.setLevel(logging.WARNING)
