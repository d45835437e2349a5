# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 14. Retention drift: rank annihilation correction
#
# You run a standard in the morning. By the afternoon the column is 2.5 °C warmer, and every peak
# comes earlier, the late ones more so than the early ones. Sliding a window, as in lesson 9, can
# put one peak right. How do you put them all right, without identifying any?
#
# **You will be able to** correct a stretched time axis by rank annihilation correction (RAC), avoid
# its false minima and its bias, and recognise runs that no correction of the axis can align.
#
# **Source:** Maeder, Neuhold, Olsen, Puxty, Dyson & Zilian, *Anal. Chim. Acta* (2002), sections 2,
# 3.1 and 4. **Builds on** [lesson 9](09_time_shifts.ipynb). **Time:** about 40 minutes.

# %%
import warnings
from dataclasses import replace

import numpy as np
from IPython.display import display
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize

import chemolib
from chemolib.alignment import rac_series, residual_variance
from chemolib.plot import plot_singular_values
from chemolib.simulate import add_noise, drift_twin
from chemolib.teaching import (
    Exercise,
    claim,
    compare,
    explore,
    load_knoevenagel,
    panels,
    show,
    slider,
    start,
)

start()
PAPER, TWIN = "maeder2002", "simulated twin of the four-PAH chromatograms"
amounts = [0.8, 1.2, 0.6, 1.0]
standard = drift_twin(25, flow=1.25)
sample = drift_twin(27.5, flow=1.25, amounts=amounts, seed=1)
sample

# %% [markdown]
# The paper's runs of fluorene, anthracene, fluoranthene and pyrene are not public. Our twin has
# their axes, temperatures and flow rates; spectra, retention and noise (0.1 mAU) are assumptions.
# We built it so that a straight line can correct it. Measured runs come at the end.
#
# ## Align by hand
#
# Give each spectrum of the sample a new time: shift the axis, and stretch it about its middle. Try
# to bring all four dashed peaks under the solid ones. Their heights differ, as the amounts do.


# %%
def overlay(ax, reference, run, title="", nm=265):
    for r, style, label in (reference, "-", "reference"), (run, "--", "run"):
        ax.plot(r.time, r.signal[:, np.searchsorted(r.channels, nm)], style, label=label)
    ax.set(xlabel="time (min)", ylabel=f"absorbance at {nm} nm (mAU)", title=title)
    ax.legend()


middle = sample.time.mean()


def draw(shift, stretch):
    left_over = residual_variance(standard, sample, 4, [shift, stretch], centred=True)
    moved = replace(sample, time=middle + shift + stretch * (sample.time - middle))
    figure, ax = panels()
    overlay(ax, standard, moved, f"misfit {left_over:.3f} %")
    ax.set(xlim=(2.9, 4.2))
    return figure


explore(
    draw,
    TWIN,
    shift=slider("shift (min)", np.linspace(-0.2, 0.3, 251), 0),
    stretch=slider("stretch", np.linspace(0.9, 1.1, 101), 1),
)

# %% [markdown]
# The misfit in the title keeps falling after your eye is satisfied. What does it measure?
#
# ## The rank of two runs, side by side
#
# If the standard $\mathbf{N}$ and the sample $\mathbf{M}$ have the same profiles $\mathbf{X}$,
# every column of either is a mixture of those four. With the ratios in a diagonal $\mathbf{D}$:
#
# $$[\mathbf{N}, \mathbf{M}] = \mathbf{X}[\mathbf{Y}^\mathsf{T}, \mathbf{D}\mathbf{Y}^\mathsf{T}]$$
#
# The joined matrix has rank four. A peak that has moved is a new profile, and adds one. RAC looks
# for the time axis that takes the rank back down, here $t_\text{new} = p_0 + p_1 t$. For each trial
# it relabels the times, keeps the common part, and interpolates: the paper's Fig. 2.


# %%
def join(reference, run, p):
    new = p[0] + p[1] * run.time
    common = (reference.time >= new[0]) & (reference.time <= new[-1])
    moved = CubicSpline(new, run.signal)(reference.time[common])
    return np.hstack([reference.signal[common], moved])


def rank(joined):  # the singular values well above those of 0.1 mAU of noise
    return np.linalg.matrix_rank(joined, tol=2 * 0.1 * np.sqrt(joined.shape).sum())


# %% [markdown]
# A rank is a whole number, and gives an optimiser no slope to follow. So we minimise the percentage
# of variance that $K = 4$ factors leave, from the singular values $\theta$. This was the misfit:
#
# $$\%\,\text{var} = 100 \sum_{k > K} \theta_k^2 \Big/ \sum_k \theta_k^2$$


# %%
def percent_var(p):
    squares = np.linalg.svd(join(standard, sample, p), compute_uv=False) ** 2
    return 100 * squares[4:].sum() / squares.sum()


guess = [-0.05, 1.03]  # about where the sliders lead
by_hand = minimize(percent_var, guess, method="Nelder-Mead").x
same = drift_twin(25, flow=1.25, amounts=amounts, seed=1)
joined = {
    "no drift": join(standard, same, [0, 1]),
    "2.5 °C warmer": join(standard, sample, [0, 1]),
    "corrected": join(standard, sample, by_hand),
}
figure, (left, right) = panels(2)
for label, matrix in joined.items():
    plot_singular_values(matrix, label=label, edge=False, ax=left)
for row, time in enumerate([standard.time, by_hand[0] + by_hand[1] * sample.time]):
    right.plot(time, np.full(time.size, row), "|", markersize=25)
right.set_yticks([0, 1], ["standard", "sample,\nrelabelled"])
right.set(xlim=(2.48, 2.8), ylim=(-1, 2), xlabel="time (min)", title="the first spectra")
show(figure, TWIN, source=PAPER, item="Figs. 1 and 2", kind="twin")

ranks = [rank(matrix) for matrix in joined.values()]
assert ranks == [4, 8, 4]
found = f"Rank {ranks[0]} without drift, {ranks[1]} with it."
display(claim(PAPER, "Fig. 1", "twin", ours=found, holds=ranks[1] == 2 * ranks[0]))
claim(PAPER, "Fig. 2", "twin", ours=f"Rank {ranks[2]} after correction.", holds=ranks[2] == 4)

# %% [markdown]
# Drift lifts four more singular values out of the noise, and the correction puts them back: its
# curve hides the one without drift. On the right, the new times fall between the standard's, which
# is why we must interpolate.
#
# The library needs no guess. Check it against our lines, and against the truth, which we can read
# from where the peaks lie in noise-free runs.


# %%
def true_times(temperature, flow):
    pure = [drift_twin(temperature, flow, amounts=one, noise=0) for one in np.eye(4)]
    return np.array([np.average(run.time, weights=run.signal.sum(axis=1)) for run in pure])


peaks, targets = true_times(27.5, 1.25), true_times(25, 1.25)
truth = np.polynomial.polynomial.polyfit(peaks, targets, 1)
fit = chemolib.rac(standard, sample, 4)
for name, p in ("by hand", by_hand), ("library", fit.parameters), ("truth", truth):
    print(f"{name:8} p0 = {p[0]:.4f} min, p1 = {p[1]:.4f}, % var = {percent_var(p):.5f}")
print("standard errors: {:.5f} min and {:.5f}".format(*fit.errors))
assert np.allclose(fit.parameters, by_hand, atol=1e-3)
assert np.allclose(fit.parameters, truth, atol=1e-3)
in_library = residual_variance(standard, sample, 4, guess, denoise=False)
assert np.isclose(percent_var(guess), in_library, rtol=0.01)

# %% [markdown]
# ## The landscape
#
# Hold $p_1$ at its best value and move $p_0$. Which numbers of factors give a deep minimum?

# %%
shifts = fit.parameters[0] + np.linspace(-0.1, 0.1, 81)
trials = np.column_stack([shifts, np.full(shifts.size, fit.parameters[1])])
curves = np.array([residual_variance(standard, sample, k, trials) for k in range(1, 7)])
figure, ax = panels()
ax.plot(shifts, np.log10(curves.T), label=[f"K = {k}" for k in range(1, 7)])
ax.set(xlabel="$p_0$ (min)", ylabel="log₁₀ % var")
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
show(figure, TWIN, source=PAPER, item="Fig. 3", kind="twin")

lowest = shifts[curves.argmin(axis=1)]
holds = np.ptp(lowest[3:]) < 0.003 and curves[3].min() < 0.01 * curves[2].min()
assert holds
found = "Minima at {:.3f}, {:.3f} and {:.3f} min for 4, 5 and 6 factors.".format(*lowest[3:])
display(claim(PAPER, "Fig. 3", "twin", ours=found, holds=holds))
compare(PAPER, "Fig. 3", {"p0 (min)": fit.parameters[0]}, "twin")

# %% [markdown]
# Four factors reach the noise, and five or six agree with them. When in doubt, take one more.
#
# Now move both parameters. On the left the axis is stretched about time zero. On the right it is
# stretched about its mean $m$, as the sliders did: $t_\text{new} = m + p_0 + p_1 (t - m)$.

# %%
best = {False: fit.parameters, True: [fit.transform(middle) - middle, fit.parameters[1]]}
offsets = np.stack(np.meshgrid(np.linspace(-0.15, 0.15, 51), np.linspace(-0.05, 0.05, 41)), axis=-1)
figure, axes = panels(2, sharey=True)
correlations = []
for ax, (centred, p) in zip(axes, best.items(), strict=True):
    grid = p + offsets
    height = np.log10(residual_variance(standard, sample, 4, grid, centred=centred))
    bands = ax.contourf(grid[..., 0], grid[..., 1], height, np.arange(-2.25, 1.6, 0.25))
    ax.set(xlabel="$p_0$ (min)", title="centred" if centred else "not centred")
    change = np.array([[1, middle * centred], [0, 1]])  # the same fit in the other parameters
    covariance = change @ fit.covariance @ change.T
    correlations.append(covariance[0, 1] / np.sqrt(covariance.diagonal().prod()))
axes[0].set(ylabel="$p_1$")
figure.colorbar(bands, label="log₁₀ % var")
show(figure, TWIN, source=PAPER, item="Fig. 4", kind="twin")

assert correlations[0] < -0.99 and 0.5 < correlations[1] < 0.95
found = "The correlation goes from {:.3f} to {:.2f}.".format(*correlations)
gain = np.sqrt((1 - correlations[1] ** 2) / (1 - correlations[0] ** 2))
found += f" The standard error of p0 falls {gain:.1f}-fold."
claim(PAPER, "Fig. 4", "twin", ours=found, holds=gain > 3)

# %% [markdown]
# Without centring, a stretch also carries the peaks along, and a shift can undo it: the valley is a
# long diagonal. Centring turns it nearly upright. Much correlation remains, because our peaks lie
# before the middle of the window. The library centres inside, and reports on your own axis.
#
# ## Break it: a poor start
#
# The paper walks downhill from a guess, and so does `rac` if you pass `start`. On the left is a
# wider cut through the landscape, for a shift alone (`degree=0`). Start in each of its valleys, and
# see which peaks end up paired.

# %%
wide = np.linspace(-0.4, 0.5, 181)
cut = residual_variance(standard, sample, 4, wide[:, None])


def draw(first_shift):
    local = chemolib.rac(standard, sample, 4, degree=0, start=[first_shift])
    figure, (left, right) = panels(2)
    left.semilogy(wide, cut)
    left.axvline(first_shift, color="grey", linestyle=":")
    left.set(xlabel="$p_0$ (min), with $p_1$ = 1", ylabel="% var", title="the start")
    overlay(right, local.reference, local.corrected, f"the end: {local.residual_variance:.3f} %")
    right.set(xlim=(2.8, 4.4))
    return figure


explore(draw, TWIN, first_shift=slider("starting shift (min)", np.linspace(-0.2, 0.3, 11), 0.05))

# %% [markdown]
# Does a free stretch help? Here is a start at 0.25 min, beside the library's answer without one.

# %%
with warnings.catch_warnings(action="ignore"):
    false = chemolib.rac(standard, sample, 4, start=[0.25, 1])
figure, axes = panels(2, sharex=True)
for ax, result, title in zip(axes, (false, fit), ("poor start", "global search"), strict=True):
    overlay(ax, result.reference, result.corrected, f"{title}: {result.residual_variance:.3f} %")
show(figure, TWIN, source=PAPER, item="Fig. 5", kind="twin")

partners = np.abs(false.transform(peaks)[:3, None] - targets).argmin(axis=1)
holds = false.converged and partners.tolist() == [1, 2, 3]
assert holds and false.residual_variance > 100 * fit.residual_variance
claim(PAPER, "Fig. 5", "twin", ours="Peaks 1–3 settle on peaks 2–4 of the standard.", holds=holds)

# %% [markdown]
# Three peaks sit on their neighbours, and the optimiser reports success. The rank knows only the
# profiles, so it does not mind anthracene lying on fluoranthene. The paper's remedy is to look at
# the result. The library also scans all shifts, and stretches from 2/3 to 3/2, before it refines,
# and warns if a second valley is nearly as good.
#
# ## Break it again: noise
#
# Now take a pure shift of 2.1 steps. The paper interpolates the noisy matrix; `denoise=True` first
# reduces each run to its leading factors. Raise the noise, and watch the two minima.

# %%
steps = np.linspace(1.5, 3, 16)


def noisy_pair(noise):
    clean = drift_twin(noise=0)
    early = replace(clean, signal=CubicSpline(clean.time, clean.signal)(clean.time + 2.1 / 60))
    first, second = clean.crop(time=(3.7, 5.1)), early.crop(time=(3.6, 5.2))
    return add_noise(first, noise, seed=0), add_noise(second, noise, seed=1)


def draw(noise):
    figure, ax = panels()
    for denoise, label in (False, "as published"), (True, "noise removed first"):
        curve = residual_variance(*noisy_pair(noise), 4, steps[:, None] / 60, denoise=denoise)
        ax.plot(steps, curve - curve.min(), "o-", markevery=[curve.argmin()], label=label)
    ax.axvline(2.1, color="grey", linestyle=":", label="truth")
    ax.set(xlabel="trial shift (steps)", ylabel="% var above its minimum")
    ax.legend()
    return figure


explore(draw, TWIN, noise=slider("noise (mAU)", np.arange(0.5, 8.1, 0.5), 7.5))

# %%
pair, fine = noisy_pair(7.5), np.linspace(1.5, 3, 76)  # 5 % of the tallest band
biased = fine[residual_variance(*pair, 4, fine[:, None] / 60, denoise=False).argmin()]
cured = 60 * chemolib.rac(*pair, 4, degree=0).parameters[0]
print(f"truth 2.10 steps, as published {biased:.2f}, rac {cured:.2f}")
assert abs(biased - 2.5) < 0.1 and abs(cured - 2.1) < 0.05

# %% [markdown]
# The published recipe is drawn to 2.5. Halfway between two points, interpolation averages their
# noise, and % var falls for a reason that has nothing to do with alignment. The cure is to leave
# little noise to average. `rac` works on the leading factors, and smooths both runs alike.
#
# ## Temperature and flow
#
# The paper imitates an ageing column with heat and flow. First its example, before and after.

# %%
figure, (left, right) = panels(2, sharex=True)
overlay(left, standard, sample, "25 °C and 27.5 °C")
overlay(right, fit.reference, fit.corrected, "corrected")
left.set(xlim=(2.9, 4.2))
show(figure, TWIN, source=PAPER, item="Fig. 7", kind="twin")

before, after = 60 * (targets - peaks), 60 * np.abs(targets - fit.transform(peaks)).max()
assert after < 0.1
found = f"The peaks were {before[0]:.1f} to {before[-1]:.1f} s early; now within {after:.3f} s."
claim(PAPER, "Fig. 7", "twin", ours=found, holds=after < 0.1)

# %% [markdown]
# Then the whole series, each run against one standard at 25 °C and 1 ml/min. Which parameter
# notices the flow?

# %%
temperatures, reference = np.arange(25, 41, 2.5), drift_twin(25, 1.0)
rng, series = np.random.default_rng(2), {}
figure, (left, right) = panels(2)
for flow, style in (1.0, "s-"), (1.25, "^--"):
    runs = [drift_twin(t, flow, seed=rng) for t in temperatures]
    series[flow] = np.array([result.parameters for result in rac_series(reference, runs, 4)])
    left.plot(temperatures, series[flow][:, 1], style, label=f"{flow:g} ml/min")
    right.plot(temperatures, series[flow][:, 0], style)
left.set(xlabel="temperature (°C)", ylabel="stretch $p_1$")
right.set(xlabel="temperature (°C)", ylabel="shift $p_0$ (min)")
left.legend()
show(figure, TWIN, source=PAPER, item="Fig. 8", kind="twin")

straight = min(np.corrcoef(temperatures, p[:, 1])[0, 1] for p in series.values())
gap = np.abs(series[1.0] - series[1.25])[:, 0].max()
falls = gap < 0.01 and (np.diff(series[1.0][:, 0]) < 0).all()
assert straight > 0.99 and falls
found = f"Correlation with temperature at least {straight:.4f}."
display(claim(PAPER, "Fig. 8", "twin", key="stretch", ours=found, holds=straight > 0.99))
found = f"It falls, and the flow rates differ by at most {gap:.4f} min."
display(claim(PAPER, "Fig. 8", "twin", key="shift", ours=found, holds=falls))
p0, p1 = series[1.0][0]
repeat = {"repeated standard, p0 (min)": p0, "repeated standard, p1": p1}
compare(PAPER, "Section 3.1", repeat, "twin", note="The twin's repeat differs only in its noise.")

# %% [markdown]
# The paper finds it interesting that $p_0$ ignores the flow. The twin's model offers a reason. A
# peak elutes at $t = V(1 + k)/F$, for dead volume $V$, flow $F$ and retention factor $k$. If
# warming divides every $k$ by one number $g$, the time in the standard, at flow $F_0$, is
#
# $$t_\text{new} = \underbrace{(1 - g)\,V/F_0}_{p_0} + \underbrace{g\,F/F_0}_{p_1}\;t$$
#
# ## How different may the runs be?
#
# The argument used only the profiles. So the runs may differ in size, share no wavelength, and lack
# each other's compounds. `n_factors` counts the compounds of both together.

# %%
cases = {
    "other sizes": (
        standard,
        chemolib.Run(sample.signal[:120:2], sample.time[:120:2], sample.channels),
    ),
    "disjoint wavelengths": (standard.crop(channels=(250, 280)), sample.crop(channels=(281, 400))),
    "absent components": (standard, drift_twin(27.5, 1.25, amounts=[1, 0, 1, 1], seed=1)),
}
for key, pair in cases.items():
    worst = 60 * np.abs(chemolib.rac(*pair, 4).transform(peaks) - targets).max()
    assert worst < 0.1
    found = f"Shapes {pair[0].shape} and {pair[1].shape}: every peak within {worst:.3f} s."
    display(claim(PAPER, "Section 2.7", "twin", key=key, ours=found, holds=worst < 0.1))

# %% [markdown]
# ## Measured runs
#
# Back to the three benzaldehydes of lesson 9, now in a reacting mixture. We take its first and its
# fourth injection, each less a straight baseline. Their time grids differ, which RAC does not mind.

# %%
data = load_knoevenagel()


def mixture(number, gradient):
    window = {50: (0.77, 0.88), 100: (0.93, 1.08)}[gradient]
    run = data.run("mixture", number=number, gradient=gradient).crop(window, (230, 400))
    return replace(run, signal=run.signal - np.linspace(*run.signal[[0, -1]], run.time.size))


first, fourth = mixture(1, 100), mixture(4, 100)
shifted, stretched = (chemolib.rac(first, fourth, 3, degree=d) for d in (0, 1))
untouched = residual_variance(first, fourth, 3, [0])
figure, (left, right) = panels(2, sharex=True)
overlay(left, first, fourth, f"as recorded: {untouched:.3f} %", nm=250)
title = f"shifted: {shifted.residual_variance:.3f} %"
overlay(right, shifted.reference, shifted.corrected, title, nm=250)
show(figure, data)

print(f"shift {60 * shifted.parameters[0]:.3f} s")
print(f"stretch, if allowed: {stretched.parameters[1]:.4f} ± {stretched.errors[1]:.4f}")
assert (untouched > 100 * shifted.residual_variance) or not data.measured
assert 0.05 < -60 * shifted.parameters[0] < 0.1 or not data.measured
assert stretched.residual_variance > 0.9 * shifted.residual_variance or not data.measured

# %% [markdown]
# In the measured runs, a shift of under a tenth of a second lowers % var more than a hundredfold.
# A stretch adds nothing, so keep the simpler function.
#
# ## When one function is not enough
#
# The mixture was also run on another solvent gradient, which fuses the peaks. Can RAC map that run
# on ours? Look at 250 nm, where all three compounds absorb.

# %%
fused = mixture(1, 50)
with warnings.catch_warnings(action="ignore"):  # we judge these fits by their % var
    attempts = [chemolib.rac(first, fused, 3, degree=d) for d in (1, 2)]
figure, axes = panels(2, sharex=True)
for ax, result, name in zip(axes, attempts, ("line", "parabola"), strict=True):
    title = f"{name}: {result.residual_variance:.2f} %"
    overlay(ax, result.reference, result.corrected, title, nm=250)
show(figure, data)

excess = min(result.residual_variance for result in attempts) / shifted.residual_variance
assert excess > 100 or not data.measured
found = f"Across two gradients, % var stays {excess:.0f} times that within one. Data: {data.label}."
claim(PAPER, "Section 4", "demonstration", key="one function", ours=found, holds=excess > 10)

# %% [markdown]
# It cannot: only the last peak is matched, and the first has no partner at all. The gradient
# changes the distances between the peaks much more than their widths, and a stretch changes both
# alike. RAC still returns its best compromise, so **compare % var with that of two runs known to
# match**. If it stays far above, use a method that lets each run have its own profiles: MCR-ALS,
# from [lesson 13](13_humic_band.ipynb).
#
# ## Exercises
#
# **1. Predict a correction.** The pump delivers 1.1 ml/min instead of the standard's 1.0, at the
# same temperature. What are $p_0$ and $p_1$? Reason first, then try `rac`.

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    chemolib.rac(reference, drift_twin(25, 1.1, seed=3), 4).parameters,
    hint="Put g = 1 into the equation under Fig. 8.",
    mistakes=[([0, 1 / 1.1], "The run's peaks are early, so its times must grow.")],
    lesson="A change of flow is a pure stretch about the moment of injection.",
    atol=0.005,
)

# %%
parameters = None
exercise_1.check(parameters)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# parameters = [0, 1.1]
# exercise_1.check(parameters)
# ```
# </details>
#
# **2. One compound goes its own way.** In `odd`, anthracene responds to heat more strongly than
# the others; in `even`, all respond alike. Correct both against `reference`, with four factors.
# How many times larger is the % var of `odd`?

# %% jupyter={"source_hidden": true}
even, odd = (drift_twin(30, enthalpies=[-10, h, -10, -10], seed=4) for h in (-10, -12))
floor, raised = (result.residual_variance for result in rac_series(reference, [even, odd], 4))
assert raised > 10 * floor
exercise_2 = Exercise(
    raised / floor,
    hint="Call chemolib.rac for each run, and divide the two values of residual_variance.",
    mistakes=[(floor / raised, "Divide the value of odd by that of even.")],
    lesson="The line is a compromise between anthracene and the rest, and % var gives that away.",
)

# %%
even, odd = (drift_twin(30, enthalpies=[-10, h, -10, -10], seed=4) for h in (-10, -12))
times_larger = None
exercise_2.check(times_larger)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# good, poor = rac_series(reference, [even, odd], 4)
# times_larger = poor.residual_variance / good.residual_variance
# exercise_2.check(times_larger)
# ```
# </details>
#
# ## What to remember
#
# - Runs with the same profiles add no rank when set side by side. RAC adjusts one time axis until
#   that holds, and needs neither peak positions nor common wavelengths.
# - A local search can pair the wrong peaks. Search globally, and look at the result.
# - Interpolating noise favours half steps. Remove the noise first.
# - One function serves all compounds. If they drift differently, % var stays above the noise.
#
# **Next:** [lesson 15](15_lamp_change.ipynb) stacks the matrices to correct a spectral axis.
