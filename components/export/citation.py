"""Whom to credit for the theory."""

from pmdft_core.version import PROGRAM

DOI = "10.1088/1361-648X/ac5e7a"
_TITLE = "The primitive model in classical density functional theory: beyond the standard mean-field approximation"

CITATION = (
    f"M. Bültmann and A. Härtel, “{_TITLE}”, J. Phys.: Condens. Matter 34, 235101 (2022), doi:{DOI}. "
    f"Computed with {PROGRAM}."
)
BIBTEX = rf"""@article{{bueltmann2022primitive,
  author  = {{B{{\"u}}ltmann, Moritz and H{{\"a}}rtel, Andreas}},
  title   = {{{_TITLE}}},
  journal = {{Journal of Physics: Condensed Matter}},
  volume  = {{34}},
  pages   = {{235101}},
  year    = {{2022}},
  doi     = {{{DOI}}},
}}
"""
