"""Formation constants from spectrophotometric titrations."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from chemolib._checks import MatrixLike, as_matrices, as_matrix, check_choice, check_count
from chemolib._result import ConvergenceWarning, Result, warn
from chemolib.equilibria._model import Model
from chemolib.equilibria._speciate import speciate
from chemolib.run import Array

_REACH = 10.0  # how far a log β may move from its guess


@dataclass(frozen=True, repr=False, eq=False)
class Titration(Result):
    """A point × channel ``run``, with the ``totals`` and ``ph`` that :func:`speciate` takes."""

    run: MatrixLike
    totals: ArrayLike
    ph: ArrayLike | None = None


@dataclass(frozen=True, repr=False, eq=False)
class TitrationFit(Result):
    """``log_beta`` and its standard ``errors`` follow ``names``; ``model`` has the new constants.

    ``sigma`` is σ_Y, the residuals' standard deviation. There is a matrix for each titration in
    ``concentrations`` (point × absorbing species), ``spectra`` (channel × absorbing species, in
    absorbance per mol/L) and ``residuals``.
    """

    names: tuple[str, ...]
    log_beta: Array
    errors: Array
    sigma: float
    converged: bool
    n_iter: int
    model: Model = field(repr=False)
    covariance: Array = field(repr=False)
    concentrations: tuple[Array, ...] = field(repr=False)
    spectra: tuple[Array, ...] = field(repr=False)
    residuals: tuple[Array, ...] = field(repr=False)
    loss_history: Array = field(repr=False)


def fit_titrations(
    model: Model,
    titrations: Titration | Sequence[Titration],
    unknown: Sequence[str],
    absorbing: Sequence[str],
    *,
    spectra: str = "global",
    max_iter: int = 100,
) -> TitrationFit:
    """Fit formation constants by minimising ‖Y − C(β)·C(β)⁺·Y‖² (Maeder et al., 2002, section 3.3).

    The spectra C⁺Y are linear parameters, so only the constants are searched for. Their
    covariance is σ_Y²·(JᵀJ)⁻¹, which takes the noise as white and the totals and pH as exact.

    Parameters
    ----------
    model : holds the known constants, and guesses of the unknown ones good to a unit or two.
    unknown, absorbing : the complexes whose constants to fit, and the species with a spectrum.
    spectra : ``"global"`` for one set in all titrations, or ``"local"`` for a set in each.

    Examples
    --------
    >>> acid, ph = Model(["A", "H"], {"HA": ((1, 1), 4.76)}), np.linspace(3, 7, 9)
    >>> found = speciate(acid, [1e-3], ph=ph)
    >>> absorbance = np.outer(found["A"], [900, 100]) + np.outer(found["HA"], [200, 700])
    >>> guess, titration = acid.with_constants({"HA": 6}), Titration(absorbance, [1e-3], ph)
    >>> fit_titrations(guess, titration, ["HA"], ["A", "HA"]).log_beta.round(3)
    array([4.76])
    """
    from scipy.optimize import least_squares  # slow to import

    check_choice(spectra, "spectra", ("global", "local"))
    check_count(max_iter, "max_iter")
    names = _checked_names(unknown, "unknown", model.complexes)
    coloured = _checked_names(absorbing, "absorbing", model.species)
    series = [titrations] if isinstance(titrations, Titration) else list(titrations)
    signals = _signals(series, spectra)
    history: list[float] = []

    def changed(log_beta: Array) -> Model:
        return model.with_constants(dict(zip(names, log_beta, strict=True)))

    def residual(log_beta: Array) -> Array:
        profiles = _profiles(changed(log_beta), series, signals, coloured)
        left = np.concatenate([e.ravel() for e in _regress(profiles, signals, spectra)[1]])
        return left / size

    def jacobian(log_beta: Array) -> Array:
        history.append(size**2 * np.sum(residual(log_beta) ** 2))
        steps = 1e-4 * np.eye(len(names))
        return np.transpose([residual(log_beta + h) - residual(log_beta - h) for h in steps]) / 2e-4

    size = np.sqrt(sum(np.vdot(y, y) for y in signals))
    guess = np.array([model.complexes[name][1] for name in names])
    limits = guess - _REACH, guess + _REACH
    fit = least_squares(residual, guess, jacobian, limits, gtol=1e-14, max_nfev=max_iter)
    profiles = _profiles(changed(fit.x), series, signals, coloured)
    pure, residuals, n_linear = _regress(profiles, signals, spectra)
    freedom = fit.fun.size - n_linear - len(names)
    if freedom < 1:
        raise ValueError("There are no more readings than parameters. Measure more points.")
    variance = 2 * fit.cost / freedom
    covariance = _covariance(fit.jac, variance, names)
    if n_linear < len(coloured) * sum(len(s) for s in (pure if spectra == "local" else pure[:1])):
        warn("Some absorbing species are absent or vary together, so their spectra are not unique.")
    if not fit.success:
        warn("The fit stopped early. Improve the guesses or raise max_iter.", ConvergenceWarning)
    return TitrationFit(
        names=names,
        log_beta=fit.x,
        errors=np.sqrt(np.diag(covariance)),
        sigma=float(size * np.sqrt(variance)),
        converged=bool(fit.success),
        n_iter=len(history) - 1,
        model=changed(fit.x),
        covariance=covariance,
        concentrations=tuple(profiles),
        spectra=tuple(pure),
        residuals=tuple(residuals),
        loss_history=np.array(history),
    )


def _checked_names(names: Sequence[str], role: str, choices: Collection[str]) -> tuple[str, ...]:
    chosen = (names,) if isinstance(names, str) else tuple(names)
    if not chosen or len(set(chosen)) < len(chosen):
        raise ValueError(f"{role} must name at least one species, and none twice.")
    for name in chosen:
        check_choice(name, f"Each name in {role}", choices)
    return chosen


def _signals(series: list[Titration], spectra: str) -> list[Array]:
    if not series or not all(isinstance(item, Titration) for item in series):
        raise ValueError("titrations must be a Titration(run, totals, ph), or a list of them.")
    signals = [as_matrix(item.run, f"titrations[{i}]") for i, item in enumerate(series)]
    if not any(y.any() for y in signals):
        raise ValueError("The absorbances are all zero.")
    return as_matrices([item.run for item in series]) if spectra == "global" else signals


def _profiles(
    model: Model, series: list[Titration], signals: list[Array], absorbing: Sequence[str]
) -> list[Array]:
    profiles = []
    for i, (item, signal) in enumerate(zip(series, signals, strict=True)):
        found = speciate(model, item.totals, ph=item.ph)
        profiles.append(np.column_stack([found[name] for name in absorbing]))
        if len(profiles[i]) != len(signal):
            raise ValueError(
                f"titrations[{i}] has {len(signal)} spectra, but totals or pH for "
                f"{len(profiles[i])} points."
            )
    return profiles


def _regress(
    profiles: list[Array], signals: list[Array], spectra: str
) -> tuple[list[Array], list[Array], int]:
    """Each titration's spectra and residuals, and the number of linear parameters."""
    if spectra == "global":
        blocks = [(np.vstack(profiles), np.vstack(signals))]
    else:
        blocks = list(zip(profiles, signals, strict=True))
    fits = [np.linalg.lstsq(c, y, rcond=1e-10) for c, y in blocks]
    pure = [fit[0].T for fit in fits] * (len(signals) // len(blocks))
    residuals = [y - c @ s.T for y, c, s in zip(signals, profiles, pure, strict=True)]
    return pure, residuals, sum(int(fit[2]) * fit[0].shape[1] for fit in fits)


def _covariance(jacobian: Array, variance: float, names: Sequence[str]) -> Array:
    """σ²·(JᵀJ)⁻¹ for data of unit norm, with a warning for constants that they do not fix."""
    _, values, directions = np.linalg.svd(jacobian, full_matrices=False)
    spread = directions.T / np.maximum(values, 1e-15)
    covariance = variance * spread @ spread.T
    vague = (np.diag(covariance) > 1) | (np.abs(spread).max(axis=1) > 1e8)
    if vague.any():
        warn(
            f"The data do not determine log β of {', '.join(np.array(names)[vague])}. Try "
            "another guess, or add a titration in which more of it forms."
        )
    return covariance
