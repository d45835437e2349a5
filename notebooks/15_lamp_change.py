# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 15. The lamp change: a shift in wavenumber
#
# A near-infrared spectrometer watches a distillation in a plant. Its lamp is replaced, and from
# then on the new batches no longer fit the old ones. The spectra look the same, and nobody measured
# a wavenumber standard. Can two ordinary batches tell you what happened to the axis?
#
# **You will be able to** correct a spectral axis by rank annihilation correction (RAC), decide
# whether a further parameter is needed, and fit a correction function of your own.
#
# **Source:** Maeder, Neuhold, Olsen, Puxty, Dyson & Zilian, *Anal. Chim. Acta* (2002), sections
# 2.3, 2.6 and 3.2. **Builds on** [lesson 14](14_retention_drift.ipynb). **Time:** about 25 minutes.

# %%
from dataclasses import replace

import numpy as np
from IPython.display import display
from scipy.interpolate import CubicSpline

import chemolib
from chemolib import simulate
from chemolib.alignment import residual_variance
from chemolib.plot import COLOURS, plot_singular_values
from chemolib.teaching import Exercise, claim, compare, explore, panels, show, slider, start

start()
DATA = "simulated twin of the NIR distillations"
before, after = simulate.distillation_twin(shift=-6.32)
after

# %% [markdown]
# The plant's data are not public, so this is a simulation on the paper's axes. The three solvents,
# the two batches and the noise of 0.0001 AU are our assumptions. **We put the published shift of
# −6.32 cm⁻¹ in. Getting it back tests the method; it does not reproduce the measurement.**
#
# Try to see the shift on the left. On the right, the batches differ in charge and in speed.

# %%
figure, (left, right) = panels(2)
for run, colour in zip((before, after), COLOURS, strict=False):
    left.plot(run.channels, run.signal[::45].T, color=colour, linewidth=1)
    right.plot(run.time, run.signal[:, np.searchsorted(run.channels, 6880)], label=run.name)
left.set(xlabel=after.channel_label, ylabel="absorbance (AU)", title="at 0, 90 and 180 min")
right.set(xlabel=after.time_label, ylabel="absorbance (AU)", title="at 6880 cm⁻¹")
right.legend()
show(figure, DATA)

# %% [markdown]
# The shift is two points in 407, and the change in composition hides it.
#
# ## Join along what the runs share
#
# In lesson 14 the runs shared their profiles, and we set them side by side. Two batches have
# different profiles $\mathbf{X}$ but the same spectra $\mathbf{Y}$, so we stack them:
#
# $$\begin{bmatrix}\mathbf{N}\\ \mathbf{M}\end{bmatrix}
#   = \begin{bmatrix}\mathbf{X}_N\\ \mathbf{X}_M\end{bmatrix}\mathbf{Y}^\mathsf{T}$$
#
# The stack has rank three only if the two axes agree. For a trial shift, relabel the second run's
# axis, keep the wavenumbers that both runs cover, interpolate, and stack.


# %%
def stack(shift):
    new = after.channels + shift
    common = (before.channels >= new[0]) & (before.channels <= new[-1])
    moved = CubicSpline(new, after.signal, axis=1)(before.channels[common])
    return np.vstack([before.signal[:, common], moved])


def percent_var(matrix):
    squares = np.linalg.svd(matrix, compute_uv=False) ** 2
    return 100 * squares[3:].sum() / squares.sum()


shifts = np.linspace(-10, 0, 51)
curve = [percent_var(stack(shift)) for shift in shifts]
by_hand = shifts[np.argmin(curve)]

# %% [markdown]
# Find the minimum on the left. On the right, count the singular values above the floor.

# %%
figure, (left, right) = panels(2)
left.semilogy(shifts, curve)
left.set(xlabel="trial shift (cm⁻¹)", ylabel="% var after three factors")
plot_singular_values(stack(0), label="as recorded", edge=False, ax=right)
plot_singular_values(stack(-6.32), label="shifted by −6.32 cm⁻¹", edge=False, ax=right)
show(figure, DATA, source="maeder2002", item="Fig. 6", kind="twin")

sizes = [np.linalg.svd(stack(shift), compute_uv=False) for shift in (0, -6.32)]
ranks = [int((values > 2 * values[9]).sum()) for values in sizes]
assert ranks == [6, 3]
ours = f"The stack has rank {ranks[0]} as recorded, and {ranks[1]} after the shift."
claim("maeder2002", "Fig. 6", "twin", ours=ours, holds=ranks == [6, 3])

# %% [markdown]
# Uncorrected, each solvent counts twice. The library does the same job with `axis="channels"`, and
# gives a standard error too.


# %%
def correct(reference, run, **options):
    return chemolib.rac(reference, run, 3, axis="channels", **options)


shifted = correct(before, after, degree=0)
print(f"by hand {by_hand:.1f}, library {shifted.parameters[0]:.4f} ± {shifted.errors[0]:.4f} cm⁻¹")
assert abs(shifted.parameters[0] - by_hand) < 0.1 and abs(shifted.parameters[0] + 6.32) < 0.01
compare(
    "maeder2002",
    "Section 3.2",
    {"shift (cm⁻¹)": shifted.parameters[0], "residual variance (%)": shifted.residual_variance},
    "twin",
    note="The shift was put in, and the residual variance is the noise that we assumed.",
)

# %% [markdown]
# ## Is a stretch needed?
#
# The authors also tried new = $p_0 + p_1\cdot$old, and found $p_0 = -6.29$ cm⁻¹ and $p_1 = 0.997$.
# Before using such numbers, ask where the axis has its zero. With $m$ its mean, the centred form is
#
# $$\text{new} = m + p_0 + p_1(\text{old} - m)$$

# %%
m = after.channels.mean()
uncentred_reading = -6.29 + 0.997 * m - m
print(f"read as uncentred, the paper's line moves the middle by {uncentred_reading:.1f} cm⁻¹")
assert round(uncentred_reading) == -27

# %% [markdown]
# That would be −27 cm⁻¹, over four times the shift they had just found. So their $p_0$ must be
# centred: it is the shift at the middle of the axis. `rac` reports the uncentred one, the shift
# extrapolated to 0 cm⁻¹. We convert it, with its error, before we compare.

# %%
line = correct(before, after, degree=1)
(p0, p1), weights = line.parameters, np.array([1, m])
middle, middle_error = p0 + p1 * m - m, np.sqrt(weights @ line.covariance @ weights)
print(f"uncentred p0  {p0:.4f} ± {line.errors[0]:.4f} cm⁻¹")
print(f"centred p0    {middle:.4f} ± {middle_error:.4f} cm⁻¹")
print(f"p1            {p1:.6f} ± {line.errors[1]:.6f}")
assert line.errors[0] > 50 * middle_error

# %% [markdown]
# It is one line, but the extrapolated $p_0$ is over fifty times less certain. Now see where the
# minimum of the centred landscape lies against the dotted line of no stretch.

# %%
P0, P1 = np.meshgrid(np.linspace(-9.3, -3.3, 41), np.linspace(0.99, 1.01, 41))
landscape = residual_variance(before, after, 3, np.dstack([P0, P1]), axis="channels", centred=True)
figure, ax = panels()
figure.colorbar(ax.contourf(P0, P1, np.log10(landscape), 14), label="log₁₀ % var")
ax.axhline(1, color="white", linestyle=":")
ax.set(xlabel="centred shift $p_0$ (cm⁻¹)", ylabel="stretch $p_1$")
show(figure, DATA, source="maeder2002", item="Fig. 9", kind="twin")

z, gain = abs(p1 - 1) / line.errors[1], 1 - line.residual_variance / shifted.residual_variance
assert z < 2 and abs(gain) < 0.001
numbers = {"centred p0 (cm⁻¹)": middle, "p1": p1, "residual variance (%)": line.residual_variance}
display(compare("maeder2002", "Fig. 9", numbers, "twin"))
ours = f"p1 is {z:.1f} standard errors from 1, and % var falls by {100 * gain:.3f} % of itself."
claim("maeder2002", "Fig. 9", "twin", ours=ours, holds=z < 2, note="No stretch was put in.")

# %% [markdown]
# The stretch is well determined, and it is 1. That is what redundant means here. The paper judges
# by the small fall in % var, but how small is small? A better rule is to keep a parameter only if
# it lies more than two or three standard errors from the value that does nothing. The rule needs
# honest errors, so check them against 30 fresh draws of the noise.

# %%
repeats = [correct(*simulate.distillation_twin(seed=seed)).parameters[1] for seed in range(1, 31)]
print(f"p1 scatters by {np.std(repeats, ddof=1):.1e}; the stated error is {line.errors[1]:.1e}")
assert 0.7 < np.std(repeats, ddof=1) / line.errors[1] < 1.3

# %% [markdown]
# ## Your own function: a shift in wavelength
#
# The authors note that the error might be constant in wavelength instead. A wavenumber
# $\tilde\nu$ in cm⁻¹ is a wavelength of $10^7/\tilde\nu$ nm, which gives the function below. `rac`
# takes any function of the old axis and its parameters, with a first guess. We try both functions
# on both kinds of error; in each row, look for the smaller % var.


# %%
def wavelength_shift(old, nm):
    return 1e7 / (1e7 / old + nm)


ratios = {}
for truth in ("wavenumber", "wavelength"):
    runs = simulate.distillation_twin(uniform_in=truth)
    in_cm, in_nm = correct(*runs, degree=0), correct(*runs, function=wavelength_shift, start=[1])
    ratios[truth] = in_nm.residual_variance / in_cm.residual_variance
    print(
        f"error constant in {truth}: {in_cm.parameters[0]:.2f} cm⁻¹ leaves "
        f"{in_cm.residual_variance:.1e} %, {in_nm.parameters[0]:.2f} nm leaves "
        f"{in_nm.residual_variance:.1e} %"
    )
assert round(8.9e-5 / shifted.residual_variance) == 9
apart = np.abs(in_nm.transform(after.channels) - in_cm.transform(after.channels)).max()
assert 1 < apart < 1.3 and 1.8 < ratios["wavenumber"] < 2.2 and 1.8 < 1 / ratios["wavelength"] < 2.2
claim(
    "maeder2002",
    "Section 3.2",
    "twin",
    key="wavelength or wavenumber",
    ours=f"They differ by up to {apart:.1f} cm⁻¹, and the wrong one about doubles % var.",
    holds=0.9 < ratios["wavenumber"] < 1.1,
    note="The twin leaves about a ninth of the published % var, and all of it is white noise.",
)

# %% [markdown]
# The two functions never part by much more than 1 cm⁻¹, a third of a step. Our clean twin can tell
# them apart, and the plant's data could not. Whether a range is too narrow depends on the noise
# and on the bands; exercises 2 and 3 take this further.
#
# ## Savitzky–Golay or splines?
#
# The paper interpolates with a polynomial fitted to a moving window, of degree two or three over 5
# to 21 points. Our default is a spline through every point. Compare the shifts, then the % var.

# %%
fits = {}
for kind in ["spline", (5, 2), (7, 3), (21, 3)]:  # (points, degree)
    fit = fits[kind] = correct(before, after, degree=0, interpolation=kind)
    print(f"{kind!s:8} {fit.parameters[0]:.3f} cm⁻¹, % var {fit.residual_variance:.1e}")
worst = max(abs(fit.parameters[0] + 6.32) for fit in fits.values())
left_over = {kind: fit.residual_variance for kind, fit in fits.items()}
assert worst < 0.01 and left_over[7, 3] < left_over["spline"] < left_over[21, 3] / 2
ours = f"All four find the shift within {worst:.3f} cm⁻¹; 21 points distort the narrow bands."
claim("maeder2002", "Section 2.3", "twin", key="interpolation", ours=ours, holds=worst < 0.1)

# %% [markdown]
# The shift hardly cares, but % var does. A short window lowers it by smoothing away noise, with no
# better alignment. A long one raises it by flattening the narrow bands of one run only. So compare
# values of % var only under one interpolation.
#
# ## Break it: the new lamp is dimmer
#
# Less light, against an old background spectrum, adds a constant to every absorbance. Move the
# slider to add one to the second batch. The lines are the fitted corrections, with bands of two
# standard errors. They should lie flat on the dotted truth.


# %%
def dimmed(offset):
    return replace(after, signal=after.signal + offset)


def slopes(run):
    midpoints = (run.channels[1:] + run.channels[:-1]) / 2
    return replace(run, signal=np.diff(run.signal, axis=1), channels=midpoints)


def draw(offset):
    figure, ax = panels()
    old, run = after.channels, dimmed(offset)
    design = np.vander(old, 2, increasing=True)
    for name, pair in [("spectra", (before, run)), ("slopes", (slopes(before), slopes(run)))]:
        fit = correct(*pair)
        move = fit.transform(old) - old
        band = 2 * np.sqrt(np.sum(design @ fit.covariance * design, axis=1))
        ax.plot(old, move, label=f"from the {name}")
        ax.fill_between(old, move - band, move + band, alpha=0.2)
    ax.axhline(-6.32, color="black", linestyle=":", label="put in")
    ax.set(xlabel=after.channel_label, ylabel="correction (cm⁻¹)", ylim=(-12, -2))
    ax.legend(ncols=3)
    return figure


explore(draw, DATA, offset=slider("added absorbance (AU)", np.linspace(0, 0.015, 16), 0.01))

# %%
fooled = correct(before, dimmed(0.003))
repaired = correct(slopes(before), slopes(dimmed(0.003)))
spare = chemolib.rac(before, dimmed(0.003), 4, axis="channels")
for name, fit in [("spectra", fooled), ("slopes", repaired), ("four factors", spare)]:
    print(f"{name:12} p1 = {fit.parameters[1]:.5f} ± {fit.errors[1]:.5f}")
assert abs(fooled.parameters[1] - 1) > 3 * fooled.errors[1]
assert fooled.residual_variance > 10 * line.residual_variance
for fit in repaired, spare:
    assert abs(fit.parameters[1] - 1) < 2 * fit.errors[1] and abs(fit.transform(m) - m + 6.32) < 0.1

# %% [markdown]
# A mere 0.003 AU invents a stretch that passes our rule. RAC can only move the axis, so it slides
# the flanks of broad bands sideways to imitate the offset. **A standard error assumes that the
# model is right.** The warning sign is % var, which stays over ten times its former floor.
#
# One repair is the figure's level line. Slopes, the differences between neighbouring channels, lose
# the offset and keep the shift. Fit on those, and apply `transform` to the original axis; their
# noise is no longer white, so take the standard errors as a rough guide. The other is the last row
# above: a fourth factor takes up the offset as if it were one more solvent.
#
# ## Exercises
#
# **1. Change the origin.** What is the paper's $p_0$, in cm⁻¹, on the uncentred axis that `rac`
# uses? Its centred values are −6.29 cm⁻¹ and 0.997, and the mean is `m`.

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    -6.29 + m * (1 - 0.997),
    hint="Put old = 0 into the centred form.",
    mistakes=[(uncentred_reading, "That converts the other way.")],
    lesson="Even the sign changes. Always report the origin with the parameters.",
)

# %%
intercept = None
exercise_1.check(intercept)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# intercept = m - 6.29 + 0.997 * (0 - m)
# exercise_1.check(intercept)
# ```
# </details>
#
# **2. A stretch that is real.** Fit a straight line to the twin with `uniform_in="wavelength"`.
# What is $1 - p_1$?

# %% jupyter={"source_hidden": true}
exercise_2 = Exercise(
    1 - correct(*simulate.distillation_twin(uniform_in="wavelength")).parameters[1],
    hint="Use degree=1, and subtract the second parameter from 1.",
    lesson="A shift in wavelength looks like p1 ≈ 1 − 2 × 6.32/m = 0.998. The paper's 0.997 leans "
    "the same way, but without its standard error we cannot say that this means anything.",
    rtol=0.03,
)
assert round(1 - 2 * 6.32 / m, 3) == 0.998

# %%
shrinkage = None
exercise_2.check(shrinkage)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# fit = correct(*simulate.distillation_twin(uniform_in="wavelength"), degree=1)
# shrinkage = 1 - fit.parameters[1]
# exercise_2.check(shrinkage)
# ```
# </details>
#
# **3. Where is the information?** Crop `before` and `after` to 7300 cm⁻¹ and above, and fit a pure
# shift. By what factor does its standard error exceed that of `shifted`?

# %% jupyter={"source_hidden": true}
exercise_3 = Exercise(
    correct(*(run.crop(channels=(7300, None)) for run in (before, after)), degree=0).errors[0]
    / shifted.errors[0],
    hint="Use run.crop(channels=(7300, None)) on both runs, and degree=0.",
    lesson="Far more than the loss of points explains: only the flanks of bands locate a shift.",
    rtol=0.05,
)

# %%
factor = None
exercise_3.check(factor)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# cropped = [run.crop(channels=(7300, None)) for run in (before, after)]
# factor = correct(*cropped, degree=0).errors[0] / shifted.errors[0]
# exercise_3.check(factor)
# ```
# </details>
#
# ## What to remember
#
# - To correct the spectral axis, stack the runs. They need common spectra, not common profiles.
# - Judge an extra parameter by its standard error, and the whole model by the % var that is left.
# - An intercept means nothing without its origin.
# - An offset in the baseline can pass for a shift or a stretch. Fit on slopes, or add a factor.
#
# **Next:** [lesson 16](16_cell_position.ipynb) makes the baseline itself the thing to correct.
