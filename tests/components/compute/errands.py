"""Stand-ins for solver functions, importable by worker processes."""

import logging
import os
import sys
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_info

from pmdft_core import NoSolutionError


def wait_at_gate(folder, name):
    with Path(folder, "starts").open("a") as record:
        record.write(f"{name}:{os.getpid()}\n")
    deadline = time.monotonic() + 120
    while not Path(folder, "open").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return name


def starts(folder):
    """The name and the process of each call that has reached the gate."""
    lines = (folder / "starts").read_text().splitlines() if (folder / "starts").exists() else []
    return [(name, int(process)) for name, process in (line.split(":") for line in lines)]


def divide(numerator, denominator):
    return numerator / denominator


def ones():
    return np.ones(3)


def refuse():
    raise NoSolutionError("the bulk is unstable")


def die():
    os._exit(1)


def chatter():
    print("a stray line")
    logging.getLogger(__name__).warning("a warning from the worker")
    return "answer"


def surroundings():
    return [library["num_threads"] for library in threadpool_info()], "bokeh" in sys.modules
