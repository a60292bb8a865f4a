"""The layouts that are no plain table. Each adapter knows its own by the content, and else gives None."""

from ..blocks import Block, plain_blocks
from ..layout import Line
from . import dl_poly, grace, lammps, potentiostats

_ADAPTERS = (grace.blocks, lammps.blocks, dl_poly.blocks, potentiostats.ec_lab, potentiostats.gamry)


def blocks_of(lines: list[Line]) -> list[Block]:
    return next(filter(None, (adapter(lines) for adapter in _ADAPTERS)), None) or plain_blocks(lines)
