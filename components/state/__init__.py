"""What a visitor can choose: every parameter, declared once; links; presets."""

from .parameters import PARAMETERS, State
