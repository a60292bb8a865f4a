"""Sweeps in the test's own process."""

import csv
from concurrent.futures import Executor, Future

from pmdft_core import sweep


class Inline(Executor):
    """Solves at once and counts. It can be interrupted as by Ctrl-C, and does `meanwhile` before the third state."""

    def __init__(self, interrupt_after=None, meanwhile=None):
        self.count, self.interrupt_after, self.meanwhile = 0, interrupt_after, meanwhile

    def submit(self, function, *args):
        if self.count == self.interrupt_after:
            raise KeyboardInterrupt
        if self.count == 2 and self.meanwhile:
            self.meanwhile()
        self.count += 1
        future = Future()
        future.set_result(function(*args))
        return future


def run(calculation, executor=None, **arguments):
    return sweep(calculation, executor=executor or Inline(), progress=False, **arguments)


def read(file):
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))
