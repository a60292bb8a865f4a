"""Arithmetic that is recorded once, differentiated in reverse, and then replayed on numbers or arrays.

A replay costs one NumPy call for each operation, a fraction of what objects that carry derivatives along would.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

_MOST_STEPS = 40  # of Newton's method
_SETTLED = 1e-8  # a relative step of this size leaves its square


def _arithmetic(function: Callable, reflected: bool = False) -> Callable:
    def method(self: "Symbol", other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented  # the array then applies it to each entry
        other = other if isinstance(other, Symbol) else float(other)
        return _simplified(self.tape, function, *((other, self) if reflected else (self, other)))

    return method


class Symbol:
    """An input, or the result of one operation. Arrays of symbols broadcast, sum and multiply as usual."""

    def __init__(self, tape: "Tape", function: Callable | None, operands: tuple) -> None:
        self.tape, self.function, self.operands, self.number = tape, function, operands, len(tape.symbols)
        tape.symbols.append(self)

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, reflected=True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, reflected=True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, reflected=True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, reflected=True)

    def __neg__(self) -> Any:
        return -1 * self

    def __pow__(self, exponent: int) -> Any:
        if exponent < 1 or exponent % 1:
            raise ValueError(f"exponent = {exponent} must be a whole number, 1 or more")
        return self if exponent == 1 else self ** (exponent - 1) * self

    def sqrt(self) -> "Symbol":
        return self.tape.record(np.sqrt, self)

    def log(self) -> "Symbol":
        return self.tape.record(np.log, self)


class Tape:
    """The symbols in the order of their making. An operation that comes again is recorded only once."""

    def __init__(self) -> None:
        self.symbols: list[Symbol] = []
        self._recorded: dict[tuple, Symbol] = {}

    def inputs(self, count: int) -> np.ndarray:
        return np.array([Symbol(self, None, ()) for _ in range(count)], object)

    def record(self, function: Callable, *operands: Any) -> Symbol:
        if (function, operands) not in self._recorded:
            self._recorded[function, operands] = Symbol(self, function, operands)
        return self._recorded[function, operands]


def _simplified(tape: Tape, function: Callable, a: Any, b: Any) -> Any:
    if function is operator.truediv:  # several divisions by one number share its reciprocal
        return a * (tape.record(function, 1.0, b) if isinstance(b, Symbol) else 1 / b)
    if function is operator.sub:
        return a if b == 0 else a + _negated(b) if _negated(b) else tape.record(function, a, b)
    a, b = sorted((a, b), key=lambda operand: getattr(operand, "number", -1))
    if function is operator.add:
        return b if a == 0 else a - _negated(b) if _negated(b) else tape.record(function, a, b)
    return 0.0 if a == 0 else b if a == 1 else tape.record(function, a, b)


def _negated(value: Any) -> Symbol | None:
    """x, if the value is −x."""
    negative = isinstance(value, Symbol) and value.function is operator.mul and value.operands[0] == -1
    return value.operands[1] if negative else None


_PARTIALS: dict[Callable | None, Callable] = {  # of the result by each operand, times a factor
    operator.add: lambda factor, result, a, b: (factor, factor),
    operator.sub: lambda factor, result, a, b: (factor, -factor),
    operator.mul: lambda factor, result, a, b: (factor * b, factor * a),
    operator.truediv: lambda factor, result, one, b: (0.0, -(factor * (result * result))),
    np.sqrt: lambda factor, result, a: (0.5 * factor / result,),
    np.log: lambda factor, result, a: (factor / a,),
}


def gradient(result: Symbol, variables: Sequence[Symbol], factor: Any = 1.0) -> list[Any]:
    """The factor times the result's derivative by each variable, with the other variables held."""
    held, derivatives = set(variables), {result: factor}
    for symbol in result.tape.symbols[result.number :: -1]:
        if symbol.function and symbol in derivatives and symbol not in held:
            rule = symbol.function.partials if isinstance(symbol.function, _Root) else _PARTIALS[symbol.function]
            for operand, part in zip(symbol.operands, rule(derivatives[symbol], symbol, *symbol.operands), strict=True):
                if isinstance(operand, Symbol):
                    derivatives[operand] = derivatives.get(operand, 0.0) + part
    return [derivatives.get(variable, 0.0) for variable in variables]


class Replay:
    """The operations that lead from these inputs to these outputs. Each value is let go after its last use."""

    def __init__(self, inputs: Sequence[Symbol], outputs: Sequence[Any]) -> None:
        needed = _leading_to(outputs, inputs)
        used = [*(operand for symbol in needed for operand in symbol.operands), *outputs]
        constants = list(dict.fromkeys(value for value in used if not isinstance(value, Symbol)))
        slots: dict[Any, int] = {value: slot for slot, value in enumerate([*inputs, *constants])}
        last_use = {operand: symbol for symbol in needed for operand in symbol.operands} | dict.fromkeys(outputs)
        self._blank: list[Any] = constants
        self._steps: list[tuple[Any, operator.itemgetter, int]] = []
        free: list[int] = []
        for symbol in needed:
            places = [slots[operand] for operand in symbol.operands]
            free += [slots[operand] for operand in dict.fromkeys(symbol.operands) if last_use[operand] is symbol]
            if not free:
                free.append(len(inputs) + len(self._blank))
                self._blank.append(None)
            slots[symbol] = free.pop()
            fetch = operator.itemgetter(*places if len(places) > 1 else [slice(places[0], places[0] + 1)])
            self._steps.append((symbol.function, fetch, slots[symbol]))
        self._outputs = [slots[output] for output in outputs]

    def __call__(self, *inputs: Any) -> list[Any]:
        values = [*inputs, *self._blank]
        for function, fetch, slot in self._steps:
            values[slot] = function(*fetch(values))
        return [values[slot] for slot in self._outputs]


def _leading_to(outputs: Iterable[Any], inputs: Sequence[Symbol]) -> list[Symbol]:
    needed, given = set(outputs), set(inputs)
    for symbol in inputs[0].tape.symbols[::-1]:
        if symbol in needed and symbol not in given:
            needed.update(symbol.operands)
    return [symbol for symbol in inputs[0].tape.symbols if symbol in needed and symbol not in given]


def positive_root(equation: Callable[[Symbol], Symbol], start: Symbol) -> Symbol:
    """The x > 0 at which equation(x) is 0, by Newton's method. It is NaN where that fails."""
    tape = start.tape
    (x,) = tape.inputs(1)
    residual = equation(x)
    step = residual / gradient(residual, [x])[0]
    varying, operations = {x}, _leading_to([step], [x])
    for symbol in operations:
        if varying.intersection(symbol.operands):
            varying.add(symbol)
    used = {operand for symbol in varying for operand in symbol.operands}
    known = [symbol for symbol in operations if symbol in used and symbol not in varying]
    return tape.record(_Root(equation, Replay([x, *known], [step])), start, *known)


class _Root:
    def __init__(self, equation: Callable[[Symbol], Symbol], step: Replay) -> None:
        self._equation, self._step = equation, step

    def __call__(self, x: Any, *known: Any) -> Any:
        if np.iscomplexobj(x):  # a complex step: the rows share their real part, and one more iteration gives the rest
            x = self(*(value[0].real.copy() if np.iscomplexobj(value) else value for value in (x, *known)))
            return x - self._step(x, *known)[0]
        for _ in range(_MOST_STEPS):
            (step,) = self._step(x, *known)
            x = np.maximum(x - step, x / 2)
            if not (unsettled := np.abs(step) > _SETTLED * x).any():
                return x
        return np.where(unsettled, np.nan, x)

    def partials(self, factor: Any, root: Symbol, start: Symbol, *known: Symbol) -> list[Any]:
        """By the implicit function theorem."""
        by_root, *by_known = gradient(self._equation(root), [root, *known])
        scale = -(factor / by_root)
        return [0.0, *(scale * each for each in by_known)]
