"""Starts the site, announces its address, and stops it cleanly."""

import asyncio
import gc
import logging
import signal
import socket
import threading
import webbrowser

from bokeh.settings import settings as bokeh_settings
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop

from .. import compute
from ..browser import reels
from ..browser.page import create_page
from .origins import is_loopback
from .settings import Settings
from .site import Site

log = logging.getLogger(__name__)

_LARGEST_BODY_BYTES = 64 * 2**10  # only the login form is ever posted


async def serve(settings: Settings, sockets: list[socket.socket]) -> None:
    """Serve the page on these sockets until SIGINT or SIGTERM."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    bokeh_settings.resources.set_value("server")
    site = Site(create_page, settings)
    site.initialize(IOLoop.current())
    site.start()
    compute.start().prepare_for_reels(reels.__name__)
    site.checkup.begin()  # a broken install is in the log before anyone asks
    # The libraries' objects live for ever; without this every full collection would stall the sliders to scan them.
    gc.freeze()

    # `xheaders` is for X-Forwarded-Proto, where a false value harms only its sender. Site finds the address itself.
    server = HTTPServer(site, xheaders=True, max_body_size=_LARGEST_BODY_BYTES)
    server.add_sockets(sockets)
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
