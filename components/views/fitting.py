"""The two ways to meet a measured curve on the page. Each gives the upload and the parameters that follow from it."""

from dataclasses import replace
from typing import Any

from pmdft_core import CapacitanceCurve, Electrolyte, NoSolutionError, ParameterError
from pmdft_core.inner_layer import InnerLayer, bare_curve, fit_stern, origin_for_grahame, reach_of_fit, zero_charge_of
from pmdft_core.tables import Contents, Measurement, convert

from .. import compute
from ..plots.description import Refusal
from ..plots.electrode import MICROFARAD_PER_CM2
from ..state import State
from ..state.parameters import CONCENTRATION
from ..wording import figure, names, percent, sentence
from .solving import attempt
from .upload import Calibration, Fit, Upload


def own_concentration(upload: Upload, place: int) -> dict[str, Any]:
    """The slider's value for this set, if the file gives one."""
    concentration = None if isinstance(upload.contents, str) else upload.contents.sets[place].concentration
    return {"concentration": CONCENTRATION.check("concentration", concentration)} if concentration else {}


async def fitted(upload: Upload, state: State) -> tuple[Upload, dict[str, Any]]:
    """For δ, or else the first functional. The data never reach the cache, which only holds the bare curve."""
    contents, measurement, values, electrolyte = _prepared(upload, state)
    functional = state.charge_references[0]
    bare = await attempt(
        bare_curve, electrolyte, functional, *reach_of_fit(measurement), background=True, **state.shape_arguments
    )
    if isinstance(bare, Refusal):
        raise ParameterError(f"There is nothing to fit. {bare}")
    fit = await compute.run(fit_stern, measurement, bare, zero_charge_of(contents, upload.selection, electrolyte))
    stern = fit.stern_capacitance and float(f"{MICROFARAD_PER_CM2 * fit.stern_capacitance:.5g}")
    outcome = (
        f"Fitted with {names([functional])}, {_conditions(state, values)}: "
        + (f"Stern capacitance {figure(stern)} µF/cm²" if stern else "no Stern layer")
        + f", zero charge at {figure(round(fit.point_of_zero_charge, 4))} V on the file's scale. "
        + f"A deviation of {percent(fit.relative)} remains.",
        *(sentence(doubt.text) for doubt in fit.doubts),
    )
    selection = replace(upload.selection, shift=round(fit.shift, 6))
    quality: Fit = "doubtful" if fit.doubts else "sound"
    return upload.read_as(selection, None, outcome, quality), values | {"stern_capacitance": stern}


def calibrated(upload: Upload, state: State) -> tuple[Upload, dict[str, Any]]:
    """Grahame's method from the set that is shown. A fitted shift gives way to a dilute curve's dip."""
    contents, _, values, electrolyte = _prepared(upload, state)
    dip = zero_charge_of(contents, upload.selection, electrolyte)
    is_trusted = not upload.fitted_shift or (dip is None and upload.fitted_shift == "sound")
    origin, assumed = origin_for_grahame(upload.selection.shift if is_trusted else None, dip)
    outcome = (
        f"The inner layer is taken from the curve {_conditions(state, values)}. "
        "Move the concentration to predict others.",
        *(sentence(each.text) for each in assumed),
    )
    calibration = Calibration(upload.place_at(state.concentration), electrolyte, state.shape_arguments)
    upload = upload.read_as(replace(upload.selection, shift=0 - round(origin, 6)), calibration, outcome)
    _ = upload.inner_layer
    return upload, values


async def predicted(layer: InnerLayer, state: State, functional: str) -> tuple[CapacitanceCurve, str] | Refusal:
    """With a doubt, or none."""
    curves = []
    for each, shape in (layer.electrolyte, layer.shape), (state.electrolyte(), state.shape_arguments):
        curve = await attempt(bare_curve, each, functional, *layer.reach, background=True, **shape)
        if isinstance(curve, Refusal):
            return curve
        curves.append(curve)
    try:
        return layer.predicted(*curves), "".join(doubt.text for doubt in layer.doubts(curves[0]))
    except NoSolutionError as reason:
        return Refusal(sentence(str(reason)), functional)


def _prepared(upload: Upload, state: State) -> tuple[Contents, Measurement, dict[str, Any], Electrolyte]:
    """The set that is shown, on the file's own scale and at its own concentration."""
    if isinstance(contents := upload.contents, str):
        raise ParameterError(contents)
    place = upload.place_at(state.concentration)
    values = own_concentration(upload, place)
    electrolyte = replace(state, **values).electrolyte()
    return (
        contents,
        convert(contents.sets[place], replace(upload.selection, shift=0.0), electrolyte),
        values,
        electrolyte,
    )


def _conditions(state: State, values: dict[str, Any]) -> str:
    return f"for {replace(state, **values).concentration:g} mol/L and a permittivity of {figure(state.permittivity)}"
