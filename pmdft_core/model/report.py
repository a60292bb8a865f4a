"""How a result was reached."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Report:
    """What the solver did for one result or refusal. Where that took several profiles, it covers all of them.

    Attributes:
        iterations: the steps of Newton's method, in all attempts and on all meshes.
        residual: the largest imbalance left in the Euler–Lagrange equations, in kT. For a refusal, at the last step.
        unknowns: the size of the largest system that was solved. For a refusal, of the last one.
        error: the estimated error of ln ρ, which is the densities' relative error, where it is largest.
        strategies: the names of those that were tried, in order and each once.

    Where no profile is solved, as for `decay_modes` or an unstable bulk, `residual` and `error` are None. A refusal
    never has an `error`.
    """

    iterations: int = 0
    residual: float | None = None
    unknowns: int = 0
    error: float | None = None
    strategies: tuple[str, ...] = ()
