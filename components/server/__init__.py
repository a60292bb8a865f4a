"""`pmdft-app`: the server that hosts the page for one person or a class."""

import asyncio
import os
import signal
import sys
from contextlib import closing

from tornado.netutil import bind_sockets

from .logs import configure_logging
from .settings import read_settings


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
        from .serve import serve

        configure_logging()
        asyncio.run(serve(settings, sockets))
