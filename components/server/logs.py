"""One line per event on stderr."""

import logging
import traceback
from pathlib import Path

from tornado.websocket import WebSocketClosedError

_LONGEST_LINE = 600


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
