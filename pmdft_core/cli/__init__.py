"""The `pmdft` command: JSON on stdout, or one line on stderr and a non-zero status."""

import io
import logging
import sys
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor

from ..faults import TRACEBACK_FLAG, describe_fault
from ..model import NoSolutionError, ParameterError, printable

_FAILED, _BAD_INPUT, _FAULT, _INTERRUPTED = 1, 2, 70, 130


def main(arguments: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if arguments is None else arguments

    def summary() -> str:
        # Imported in here, because a dependency's new version can fail as early as that.
        from .parser import parse
        from .summaries import summary_of

        return summary_of(**parse(words))

    return run(summary, words)


def run(work: Callable[[], str], words: Sequence[str]) -> int:
    """Print what `work` returns, or why it failed, and return the status to exit with."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # the help has letters that a Windows code page lacks
    library, handler = logging.getLogger("pmdft_core"), _Lines()
    library.addHandler(handler)
    try:
        print(work(), flush=True)
    except BrokenPipeError:  # whoever reads the output has seen enough
        sys.stdout = io.StringIO()
    except (Exception, KeyboardInterrupt) as error:
        message, status = _explain(error, next((word for word in words if word != TRACEBACK_FLAG), None))
        if TRACEBACK_FLAG in words:
            traceback.print_exc()
        elif status == _FAULT:
            message += f". Add {TRACEBACK_FLAG} for the details"
        print(_line(message), file=sys.stderr)
        return status
    finally:
        library.removeHandler(handler)
    return 0


def _explain(error: BaseException, command: str | None) -> tuple[str, int]:
    resume = ". Run the same command to resume" if command == "sweep" else ""
    match error:
        case ParameterError():
            return str(error), _BAD_INPUT
        case NoSolutionError():
            return str(error), _FAILED
        case OSError():
            return f"{error.filename}: {error.strerror}" if error.filename else str(error), _FAILED
        case BrokenExecutor():
            return str(error).rstrip(".") + resume, _FAILED
        case KeyboardInterrupt():
            return "interrupted" + resume, _INTERRUPTED
    return f"a fault in the program ({describe_fault(error)})", _FAULT


def _line(message: str) -> str:
    return f"pmdft: {printable(message)}"


class _Lines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        from tqdm import tqdm

        tqdm.write(_line(record.getMessage()), file=sys.stderr)  # clear of any progress bar
