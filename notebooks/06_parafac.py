# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 6. PARAFAC built by hand
#
# The autosampler has run all night, and you have a tray of mixtures whose peaks overlap. GRAM would
# take them two at a time, and give you a slightly different spectrum from every pair. Yet the
# compounds are the same in every vial. Can one model use all the runs at once?
#
# **You will be able to** write parallel factor analysis (PARAFAC) in ten lines, choose its number
# of factors, calibrate measured fluorescence with it, and say when its answer is unique.
#
# **Source:** Andersson, Dable & Booksh, *Chemom. Intell. Lab. Syst.* (1999), section 2. The
# measurements are from Bro, *Chemom. Intell. Lab. Syst.* 38 (1997) 149.
# **Builds on** [lesson 2](02_rafa_to_gram.ipynb). **Time:** about 40 minutes.

# %%
import warnings

import numpy as np

import chemolib
from chemolib import Run, simulate
from chemolib.calibration import calibrate_scores
from chemolib.plot import COLOURS, plot_factors, plot_run
from chemolib.resolution import core_consistency, split_half
from chemolib.teaching import Exercise, claim, explore, load, panels, show, slider, start

start()

# %% [markdown]
# ## From two runs to many
#
# Compound $k$ has an elution profile $\mathbf{x}_k$ and a spectrum $\mathbf{y}_k$. From run to run
# only its amount changes, the **score** $z_{nk}$. Put the runs in a stack $R$. With $K$ compounds,
# run $n$ at time $i$ and channel $j$ reads
#
# $$R_{nij} = \sum_{k=1}^{K} z_{nk}\,x_{ik}\,y_{jk} + E_{nij}$$
#
# This is the **trilinear model**, the paper's eq. 1 with the run as first index. GRAM is the case
# of two runs. In numpy the sum is one `einsum`, whose letters are the equation's indices. We
# simulate eight runs of three compounds, so that we know the truth.

# %%
time, wavelengths = np.linspace(0, 1, 40), np.linspace(220, 340, 30)
X_true = np.column_stack([simulate.gaussian_peak(time, t, 0.09) for t in (0.38, 0.5, 0.62)])
Y_true = np.column_stack(
    [simulate.gaussian_peak(wavelengths, *band) for band in [(255, 16), (278, 20), (300, 15)]]
)
Z_true = np.random.default_rng(1).uniform(0.1, 1, (8, 3))


def trilinear(Z, X, Y):
    return np.einsum("nk,ik,jk->nij", Z, X, Y)


def measure(Z):
    return simulate.add_noise(trilinear(Z, X_true, Y_true), 0.01)


R = measure(Z_true)  # run × time × channel

# %% [markdown]
# Try to count the compounds in the first three runs.

# %%
simulated = "simulated chromatograms of three compounds"
labels = {"time_unit": "min", "channel_name": "wavelength", "channel_unit": "nm", "unit": "AU"}
runs = [Run(r, time, wavelengths, name=f"run {i}", **labels) for i, r in enumerate(R)]
figure, axes = panels(3)
for run, ax in zip(runs, axes, strict=False):
    plot_run(run, ax=ax)
show(figure, simulated)

# %% [markdown]
# You see one or two spots, never three. But the shape changes with the composition, and that change
# is the information PARAFAC uses.
#
# ## Three regressions, in turn
#
# We want the $\mathbf{Z}$, $\mathbf{X}$ and $\mathbf{Y}$ that minimise the **loss**,
# $\sum E_{nij}^2$. That is hard for all three together, and easy for one. If profiles and spectra
# were known, every run would be a sum of $K$ known pictures
# $\mathbf{x}_k\mathbf{y}_k^\mathsf{T}$. String each picture out into a column of $\mathbf{D}$, and
# each run into a column of $\mathbf{R}_\text{unfolded}$. The scores are then a regression:
#
# $$\mathbf{Z}^\mathsf{T} = \mathbf{D}^+\,\mathbf{R}_\text{unfolded}$$
#
# The model treats its three directions, or **modes**, alike. So the same function finds the
# profiles or the spectra, once we turn the stack to bring that mode to the front. Guess two modes,
# and sweep through the three regressions again and again: **alternating least squares** (ALS), the
# paper's eqs. 2a–c.


# %%
def regress(R, A, B):
    D = np.einsum("ik,jk->ijk", A, B).reshape(-1, A.shape[1])
    return np.linalg.lstsq(D, R.reshape(len(R), -1).T, rcond=None)[0].T


def als(R, K, seed, sweeps=300):
    rng = np.random.default_rng(seed)
    X, Y, losses = rng.random((R.shape[1], K)), rng.random((R.shape[2], K)), []
    for _ in range(sweeps):
        Z = regress(R, X, Y)
        X = regress(R.transpose(1, 0, 2), Z, Y)
        Y = regress(R.transpose(2, 0, 1), Z, X)
        losses.append(((R - trilinear(Z, X, Y)) ** 2).sum())
    return Z, X, Y, np.array(losses)


fits = [als(R, 3, seed) for seed in range(4)]

# %% [markdown]
# The model cannot know the order of its factors, nor their scale: twice the spectrum and half the
# score give the same data. To compare shapes we sort the columns by their peaks and give them
# height one. Then watch whether four random starts end in the same place.


# %%
def shapes(A):
    peaks = np.abs(A).argmax(axis=0)
    return (A / A[peaks, range(A.shape[1])])[:, peaks.argsort()]


def plot_shapes(A, truth, along, ax):
    plot_factors(runs[0], shapes(A), along, ax=ax)
    plot_factors(runs[0], shapes(truth), along, ax=ax, color="black", linestyle=":", linewidth=1)
    ax.set(ylabel=f"{'profile' if along == 'time' else 'spectrum'} (height one)")


figure, (left, middle, right) = panels(3)
for _, X, Y, losses in fits:
    left.loglog(np.arange(1, losses.size + 1), losses, color="grey")
    plot_shapes(X, X_true, "time", middle)
    plot_shapes(Y, Y_true, "channels", right)
left.axhline(R.size * 0.01**2, color="black", linestyle=":")
left.set(xlabel="sweep", ylabel="loss (AU²)", title="four starts (dotted: the noise)")
middle.set(title="profiles (dotted: the truth)")
right.set(title="spectra")
show(figure, simulated)

Z, X, Y, losses = fits[0]
falls = all(np.diff(fit[3]).max() < 1e-12 for fit in fits)
assert falls and abs(losses[-1] / (R.size * 0.01**2) - 1) < 0.06
claim(
    "andersson1999",
    "Eq. 2",
    "demonstration",
    ours=f"No sweep raises the loss, which ends at {losses[-1]:.2f} AU², the size of the noise.",
    holds=falls,
)

# %% [markdown]
# No regression can raise the loss, so it falls until only noise is left. All four starts are drawn
# in the other two panels, and they coincide with each other and with the truth. We supplied no
# spectrum, no peak shape and no concentration.
#
# ## Why there is only one answer
#
# A single run cannot do this, because of the rotational ambiguity of
# [lesson 1](01_second_order_data.ipynb). Let us mix the true factors with a matrix $\mathbf{T}$ so
# that they still fit run 0 exactly, and offer them to the other runs, with the best scores that
# each can find.

# %%
exact = trilinear(Z_true, X_true, Y_true)
T = np.array([[1, 0.5, 0], [0, 1, 0.5], [0.5, 0, 1]])
X_mixed, Y_mixed = X_true * Z_true[0] @ T, Y_true @ np.linalg.inv(T).T
left_over = exact - trilinear(regress(exact, X_mixed, Y_mixed), X_mixed, Y_mixed)
misfit = 100 * np.linalg.norm(left_over, axis=(1, 2)) / np.linalg.norm(exact, axis=(1, 2))
print("misfit of each run (%):", misfit.round(1))
assert misfit[0] < 1e-9 and misfit[1:].min() > 1

between = max(np.abs(shapes(fit[2]) - shapes(Y)).max() for fit in fits)
error = np.abs(shapes(Y) - Y_true).max()
assert between < 1e-3 and error < 0.02
claim(
    "andersson1999",
    "Eq. 1",
    "demonstration",
    ours=f"Four starts give the same spectra, within {100 * error:.1f} % of the true ones.",
    holds=between < 1e-3,
)

# %% [markdown]
# Every other run refuses them. A mixture of two compounds can pass for one compound only while
# their ratio stays fixed. So the model is **unique**, apart from order and scale, if the profiles
# are linearly independent, the spectra are too, and no two compounds keep the same ratio in all
# the runs.
#
# ## The library
#
# `chemolib.dtld`, the direct trilinear decomposition, applies GRAM to two combinations of all the
# runs. It needs no iteration, but it is not a least-squares fit. `chemolib.parafac` starts from
# that answer and sweeps until the loss stops falling.

# %%
direct, fitted = chemolib.dtld(R, 3), chemolib.parafac(R, 3)
print(f"loss (AU²): by hand {losses[-1]:.5f}, parafac {fitted.loss:.5f}, dtld {direct.loss:.5f}")
assert np.isclose(fitted.loss, losses[-1], rtol=1e-6) and fitted.loss < direct.loss
assert np.allclose(shapes(fitted.spectra), shapes(Y), atol=1e-3)
assert np.allclose(shapes(direct.spectra), shapes(Y), atol=0.05)

# %% [markdown]
# Our ten lines find the library's minimum, and the direct answer is close to it.
#
# ## Measured data: three amino acids
#
# The amino acids of [lesson 2](02_rafa_to_gram.ipynb) are trilinear too: concentration times
# emission spectrum times excitation spectrum. The library's `profiles` are now emission spectra. As
# before, runs 0–2 are pure tryptophan, tyrosine and phenylalanine, and runs 3 and 4 are mixtures.
#
# The Rayleigh scatter that we cropped away in [lesson 1](01_second_order_data.ipynb) is not
# trilinear. ALS allows a finer cut. We mark that band as missing, with NaN, and the fit leaves it
# out of the loss. Zeros would be fitted as if we had measured them.

# %%
amino = load("amino")
first = amino.runs[0]
raw = np.array([run.signal for run in amino.runs])
scatter = np.abs(first.time[:, None] - first.channels) < 12  # nm
stack = np.where(scatter, np.nan, raw)

figure, axes = panels(2)
residual = raw - chemolib.parafac(raw, 3).reconstruct()
for ax, signal, title in zip(
    axes,
    [residual[4], stack[4]],
    ["what three factors leave of run 4", "run 4, masked"],
    strict=True,
):
    plot_run(Run(signal, first.time, first.channels), ax=ax)
    ax.set(xlabel=first.time_label, ylabel=first.channel_label, title=title)
show(figure, amino)
assert residual[:, scatter].std() > 2 * residual[:, ~scatter].std() or not amino.measured

# %% [markdown]
# On the left, the scatter stands out as a diagonal ridge that a fit to the raw data could not
# describe. On the right it is blanked out.
#
# ## How many factors?
#
# Another factor always lowers the loss, so we need better evidence. Two checks are usual.
#
# **Core consistency.** Keep the fitted columns, but let every score combine with every profile and
# every spectrum, in amounts $g_{pqr}$ found by regression. The trilinear model says that these
# equal $t_{pqr}$: one if $p = q = r$, and otherwise zero. How well do the data agree?
#
# $$\text{core consistency} = 100\,\%\times
#   \Big(1 - \frac{1}{K}\sum_{pqr}(g_{pqr} - t_{pqr})^2\Big)$$
#
# **Split-half.** Fit two halves of the runs separately. Real compounds come back from both. The
# *congruence* of a pair of factors is the cosine between their profiles times that between their
# spectra, and we plot the worst pair. With many runs the split can be random. Five are very few,
# so we choose it, standards against mixtures, to have every compound in both halves.
#
# Neither light nor concentration can be negative, and `non_negative=True` tells the fit so.

# %%
counts = [1, 2, 3, 4]
models = {K: chemolib.parafac(stack, K, non_negative=True) for K in counts}
explained = {K: 100 * models[K].explained for K in counts}
core = {K: core_consistency(stack, models[K]) for K in counts}
halves = {
    K: split_half(stack, K, first_half=[0, 1, 2], non_negative=True).similarity for K in counts
}

figure, axes = panels(3)
names = ["sum of squares explained (%)", "core consistency (%)", "lowest split-half congruence"]
for ax, values, name in zip(axes, [explained, core, halves], names, strict=True):
    ax.plot(counts, list(values.values()), "o-")
    ax.set(xlabel="number of factors", ylabel=name, xticks=counts)
show(figure, amino)
assert explained[3] > 99.9 and min(core[1], core[2], core[3]) > 99
assert (core[4] < 80 and halves[4] < 0.9 and halves[3] > 0.99) or not amino.measured

# %% [markdown]
# Three factors explain more than 99.9 %, keep a core consistency above 99 %, and come back from
# both halves with a congruence above 0.99. A fourth fails both checks. Notice that core consistency
# is just as content with one or two factors: it detects too many, never too few. Take the largest
# model that passes, and then see whether it looks like chemistry.
#
# ## From scores to concentrations
#
# A score is a concentration times an unknown sensitivity, which a standard supplies. We reveal the
# concentrations of the three pure runs and hide the mixtures' as NaN. `calibrate_scores` finds the
# factor that belongs to each analyte and draws a line through zero.

# %%
model = models[3]
known = amino.concentrations.copy()
known[3:] = np.nan
calibration = calibrate_scores(model, known)
order = calibration.factors

figure, (left, middle, right) = panels(3)
plot_factors(first, model.profiles[:, order], labels=amino.analytes, ax=left)
plot_factors(first, model.spectra[:, order], "channels", ax=middle)
left.set(ylabel="spectrum (length one)")
middle.set(ylabel="spectrum (length one)")
errors = 100 * (calibration.predicted[3:] / amino.concentrations[3:] - 1)
for k in range(3):
    right.bar(np.arange(2) + 0.25 * (k - 1), errors[:, k], 0.25, color=COLOURS[k])
right.axhline(0, color="grey", linewidth=0.8)
right.set(xticks=[0, 1], xticklabels=["run 3", "run 4"], ylabel="error of concentration (%)")
show(figure, amino)

print(f"prepared ({amino.unit})", amino.concentrations[3:], sep="\n")
print(f"found ({amino.unit})", calibration.predicted[3:], sep="\n")
assert np.allclose(first.time[model.profiles[:, order].argmax(axis=0)], [358, 305, 286], atol=3)
assert np.abs(errors[:, :2]).max() < 3
assert np.allclose(errors[:, 2], [11, 15], atol=0.5) or not amino.measured

# %% [markdown]
# Each factor is one amino acid, with its emission maximum near 358, 305 or 286 nm. From a single
# standard each, tryptophan and tyrosine come within 3 % of the prepared concentrations.
# Phenylalanine is 11 and 15 % too high, much as GRAM found. An error with one sign in both mixtures
# casts doubt on the slope, and one standard cannot test a slope. A well-resolved model still needs
# a good calibration.
#
# Tomorrow's sample needs no new fit. `project` holds the profiles and spectra fixed and finds only
# the scores, as our `regress` did. Pretend that run 4 arrives late.

# %%
earlier = chemolib.parafac(stack[:4], 3, non_negative=True)
late = calibrate_scores(earlier, known[:4]).predict(earlier.project(stack[4:]))
print(f"run 4, projected ({amino.unit}):", late[0])
assert np.allclose(late[0], calibration.predicted[4], rtol=0.01)

# %% [markdown]
# That is within 1 % of the joint fit. But projection knows only the model's compounds. A sample
# with a new interferent must be fitted together with the standards, with one more factor: that is
# where the second-order advantage comes from.
#
# ## Break it: a dilution series
#
# Back to the simulation. To save pipetting, you make the first two compounds from one mixed stock,
# so that they rise and fall together. The slider sets how much independent variation the second
# compound keeps: at 1 you have the design above, and at 0 a pure dilution series. Watch the
# spectra, and the loss in the title.


# %%
def design(independence, extra_standard=False):
    Z = Z_true.copy()
    Z[:, 1] = independence * Z[:, 1] + (1 - independence) * Z[:, 0]
    return np.vstack([Z, [1, 0, 0]]) if extra_standard else Z


def draw(independence, extra):
    Z = design(independence, extra == "yes")
    fit = chemolib.parafac(measure(Z), 3)
    figure, (left, right) = panels(2)
    left.plot(Z[:, 0], Z[:, 1], "o", color="black")
    left.set(xlabel="amount of compound 1", ylabel="amount of compound 2", title="the design")
    left.set(xlim=(-0.05, 1.05), ylim=(-0.05, 1.05))
    plot_shapes(fit.spectra, Y_true, "channels", right)
    noise = len(Z) * R[0].size * 0.01**2
    right.set(
        ylim=(-1, 1.1), title=f"spectra (dotted: the truth); loss ÷ noise = {fit.loss / noise:.2f}"
    )
    return figure


explore(
    draw,
    simulated,
    independence=slider("independent variation", [0, 0.01, 0.03, 0.1, 0.3, 1], 0),
    extra=slider("add a pure standard", ["no", "yes"]),
)

# %%
with warnings.catch_warnings(action="ignore"):  # the slider has shown them
    broken = chemolib.parafac(measure(design(0)), 3)
repaired = chemolib.parafac(measure(design(0, extra_standard=True)), 3)
wrong, mended = (np.abs(shapes(m.spectra) - Y_true).max(axis=0) for m in (broken, repaired))
print("largest error of each spectrum, dilution series:", wrong.round(2))
print("with one pure standard:                         ", mended.round(2))
assert wrong[:2].max() > 0.1 and wrong[2] < 0.03 and mended.max() < 0.03
assert broken.loss < R.size * 0.01**2

# %% [markdown]
# At 0 the fit is as good as ever, but the first two factors are mixtures. With equal scores, the
# two compounds add $z_i(\mathbf{x}_1\mathbf{y}_1^\mathsf{T} + \mathbf{x}_2\mathbf{y}_2^\mathsf{T})$
# to every run. That is one matrix seen eight times, and one matrix admits any $\mathbf{T}$. Noise
# picks the answer. The third compound varies on its own, and is still recovered.
#
# More sweeps cannot help, because the information is not in the data. The repair is at the bench.
# Set the second slider to "yes": a single run off the line brings every spectrum back to within
# 3 % of its height.
#
# The two amino acid mixtures have nearly this fault: both hold tyrosine and phenylalanine in almost
# the same ratio. The pure runs protect the full model. But in our split-half check the mixtures
# stood alone, and there non-negativity did the work, by forbidding spectra with negative lobes.

# %%
ratios = amino.concentrations[3:, 2] / amino.concentrations[3:, 1]
free = split_half(stack, 3, first_half=[0, 1, 2]).similarity
print("phenylalanine ÷ tyrosine:", ratios.round(1))
print(f"lowest congruence: {halves[3]:.3f} with non-negativity, {free:.3f} without")
assert np.ptp(ratios) < 0.05 * ratios.mean() and (free < 0.99 or not amino.measured)

# %% [markdown]
# ## Exercises
#
# **1. Count the unknowns.** The stack `R` holds 8 × 40 × 30 numbers. How many free parameters has
# its model of three factors? Remember the scale.

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    3 * (sum(R.shape) - 2),
    hint="Count the elements of Z, X and Y. Then take away those that only set a scale.",
    mistakes=[
        (3 * sum(R.shape), "Some of those only trade scale between the modes."),
        (3 * (sum(R.shape) - 1), "You can fix the scale in two of a factor's three columns."),
    ],
    lesson="That is over forty measurements for each parameter, so we can afford to lose some.",
    rtol=0,
)
assert R.size / (3 * (sum(R.shape) - 2)) > 40

# %%
n_parameters = None
exercise_1.check(n_parameters)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# n_parameters = 3 * (8 + 40 + 30 - 2)  # each profile and each spectrum may be given length one
# exercise_1.check(n_parameters)
# ```
# </details>
#
# **2. The second-order advantage.** You have only the tryptophan standard, `stack[0]`, and the two
# mixtures, `stack[3]` and `stack[4]`. Fit these three runs with non-negativity, and find the
# tryptophan in both mixtures, in µM. The standard holds `amino.concentrations[0, 0]`.

# %% jupyter={"source_hidden": true}
exercise_2 = Exercise(
    calibrate_scores(
        chemolib.parafac(stack[[0, 3, 4]], 3, non_negative=True), known[[0, 3, 4], 0]
    ).predicted[1:, 0],
    hint="The interferents need factors too. Give calibrate_scores NaN for the mixtures.",
    mistakes=[(lambda found: len(found) == 3, "Give the two mixtures only: predicted[1:, 0].")],
    lesson=f"Prepared: {amino.concentrations[3:, 0]} µM. The interferents needed no standards.",
    rtol=0.02,
)

# %%
tryptophan = None
exercise_2.check(tryptophan)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# small = chemolib.parafac(stack[[0, 3, 4]], 3, non_negative=True)
# line = calibrate_scores(small, [amino.concentrations[0, 0], np.nan, np.nan])
# tryptophan = line.predicted[1:, 0]
# exercise_2.check(tryptophan)
# ```
# </details>
#
# **3. Would you have noticed?** In the laboratory there is no dotted truth. Run `split_half` with
# three factors on the dilution series, `measure(design(0))`. How many factors come back with a
# congruence above 0.99?

# %% jupyter={"source_hidden": true}
with warnings.catch_warnings(action="ignore"):
    stable = (split_half(measure(design(0)), 3).congruences > 0.99).sum()
assert stable == 1
exercise_3 = Exercise(
    stable,
    hint="Call split_half(measure(design(0)), 3), and count its congruences above 0.99.",
    mistakes=[(3, "All three would with independent amounts. Use design(0), not R.")],
    lesson="Only the independent compound comes back. Split-half sees what the loss could not.",
)

# %%
n_stable = None
exercise_3.check(n_stable)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# n_stable = (split_half(measure(design(0)), 3).congruences > 0.99).sum()
# exercise_3.check(n_stable)
# ```
# </details>
#
# ## What to remember
#
# - PARAFAC gives each compound one profile, one spectrum, and a score in every run. ALS fits them
#   by three regressions in turn.
# - The answer is unique up to order and scale, provided that the compounds differ in all three
#   modes. Design the samples so that they do: a good fit is no proof.
# - Mark what is not trilinear as missing.
# - Choose the number of factors by core consistency, split-half and the look of the spectra.
# - Scores become concentrations through standards. Project a sample only if it holds nothing new.
#
# **Next:** in [lesson 7](07_beers_law.ipynb) the detector departs from Beer's law, and leaving
# values out becomes the repair.
