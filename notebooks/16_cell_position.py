# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 16. Cell position: a small offset and wrong formation constants
#
# You titrate Cu²⁺ and the ligand dien (diethylenetriamine, L) with base, in the cell of a
# spectrophotometer, three times over. Between titrations you wash the cell and put it back. It
# never sits quite as before, its faces reflect a little differently, and every reading of the next
# titration is off by a small constant. Can a hundredth of an absorbance unit matter?
#
# **You will be able to** compute a speciation, fit formation constants to several titrations at
# once, and find and remove a baseline offset by rank annihilation correction (RAC).
#
# **Source:** Maeder et al. (2002), sections 2.6 and 3.3. The measurements are not public, so all
# data here are **simulated**. The pH range, the complexes, their constants and the noise level
# follow the paper. The concentrations, spectra, offsets and dien's protonation constants (log K of
# 9.9, 9.1 and 4.3) are our assumptions.
# **Builds on** [lesson 14](14_retention_drift.ipynb). **Time:** about 35 minutes.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd
from IPython.display import display

import chemolib
from chemolib import simulate
from chemolib.equilibria import fit_titrations, speciate
from chemolib.plot import COLOURS, plot_run
from chemolib.teaching import Exercise, claim, compare, explore, panels, show, slider, start

start()
twin = simulate.dien_twin()
raw, model = twin.titrations, twin.model
ph, wavelengths = raw[0].ph, raw[0].run.channels
print("titrations:", "; ".join(t.run.name for t in raw))
table = pd.DataFrame(model.stoichiometry.astype(int), model.species, model.components)
table.assign(log_beta=model.log_beta)

# %% [markdown]
# ## From constants to concentrations
#
# That table is the whole chemical model. Each row builds a species from the three components, and
# its formation constant β gives its concentration. A coefficient of −1 is a lost proton, so
# `CuLH-1` is the hydroxo complex.
#
# $$[\mathrm{Cu}_m\mathrm{L}_l\mathrm{H}_h]
#   = \beta_{mlh}\,[\mathrm{Cu}]^m[\mathrm{L}]^l[\mathrm{H}]^h$$
#
# The electrode gives [H]. The free [Cu] and [L] must be such that the species add up to the known
# totals $\mathbf{t}$. With the coefficients in $\mathbf{S}$ and the concentrations in $\mathbf{c}$,
# these mass balances are $\mathbf{S}^\mathsf{T}\mathbf{c} = \mathbf{t}$. Newton–Raphson solves them
# for $\mathbf{x}$, the logarithms of [Cu] and [L], so that no concentration can turn negative:
#
# $$\mathbf{S}^\mathsf{T}\operatorname{diag}(\mathbf{c})\,\mathbf{S}\;\Delta\mathbf{x}
#   = \mathbf{t} - \mathbf{S}^\mathsf{T}\mathbf{c}$$

# %%
S, protons = model.stoichiometry[:, :2], model.stoichiometry[:, 2]
totals = np.array([0.005, 0.008])  # Cu and L, in mol/L
beta_at_ph_8 = 10 ** (model.log_beta - 8 * protons)

x = np.log([1e-12, 1e-6])
for _ in range(30):
    c = beta_at_ph_8 * np.exp(S @ x)
    step = np.linalg.solve(S.T * c @ S, totals - S.T @ c)
    x += step / max(1, np.abs(step).max())  # damped: at most a factor e at a time

print({name: f"{1000 * value:.3g} mM" for name, value in zip(model.species, c, strict=True)})
assert np.allclose(c, speciate(model, totals, ph=8).concentrations[0], rtol=1e-9, atol=0)

# %% [markdown]
# The library's `speciate` agrees, and solves all points of a titration together. Their totals
# fall slightly as base is added; `chemolib.equilibria.dilute` computes that. Compare the species
# on the right with the changes of colour on the left.


# %%
def profiles(model, totals):
    found = speciate(model, totals, ph=ph)
    return np.column_stack([found[name] for name in twin.absorbing])


figure, (left, right) = panels(2)
plot_run(raw[2].run, ax=left)
right.plot(ph, 1000 * profiles(model, raw[2].totals), label=twin.absorbing)
right.set(xlabel="pH", ylabel="concentration (mM)", ylim=(0, 6.8))
right.legend(ncols=3)
show(figure, twin.label)

# %% [markdown]
# CuL takes over from free copper in acid. In base a second ligand binds, first with a proton on it
# and then without. The hydroxo complex stays minor when there is this much ligand.
#
# ## From spectra to constants
#
# By Beer's law a titration is $\mathbf{M} = \mathbf{X}\mathbf{Y}^\mathsf{T} + \mathbf{E}$. This is
# a **hard model**: four unknown constants fix all the profiles $\mathbf{X}$. For any trial
# constants the best spectra $\mathbf{Y}$ follow by linear least squares, so only the constants
# need a search:
#
# $$\min_\beta \lVert \mathbf{M} - \mathbf{X}(\beta)\,\mathbf{X}(\beta)^+\,\mathbf{M} \rVert^2$$
#
# Scan one constant by hand, and let the library fit it from a poor guess.


# %%
def loss(log_beta):
    X, M = profiles(model.with_constants({"CuL": log_beta}), raw[0].totals), raw[0].run.signal
    return ((M - X @ np.linalg.lstsq(X, M, rcond=None)[0]) ** 2).sum()


grid = np.linspace(16.3, 16.8, 51)
losses = [loss(value) for value in grid]
one = fit_titrations(model.with_constants({"CuL": 16}), raw[0], ["CuL"], twin.absorbing)
assert abs(grid[np.argmin(losses)] - one.log_beta[0]) < 0.01
assert np.isclose(loss(one.log_beta[0]), (one.residuals[0] ** 2).sum())

figure, ax = panels()
ax.plot(grid, losses, label="by hand")
ax.axvline(one.log_beta[0], color="grey", linestyle=":", label="fit_titrations")
ax.set(xlabel="log β of CuL", ylabel="loss (AU²)")
ax.legend()
show(figure, twin.label)

# %% [markdown]
# The two agree. The valley's curvature gives the standard error, and its floor gives $\sigma_Y$,
# the standard deviation of the residuals. For a right model $\sigma_Y$ is the noise, here 1 mAU.
#
# Several titrations share their constants. They may each have their own, **local** spectra, or
# share one **global** set. Global spectra are the stronger model, but they need consistent data.
#
# ## An offset adds one to the rank, if you stack
#
# An offset $s$ adds $s\,\mathbf{1}\mathbf{1}^\mathsf{T}$ to a run: a component with a flat profile
# and a flat spectrum. The paper finds it by stacking two runs, and says that setting them side by
# side would do equally well. Try both on an exact titration at constant volume and a shifted copy.

# %%
X = profiles(model, totals)
exact = X @ twin.spectra.T
shifted = exact + 0.02
joined = [exact, np.vstack([exact, shifted]), np.hstack([exact, shifted])]
ranks = [int(np.linalg.matrix_rank(matrix, tol=1e-9)) for matrix in joined]
assert ranks == [5, 6, 5] and np.allclose(X.sum(axis=1), totals[0])
claim(
    "maeder2002",
    "Section 2.6",
    "demonstration",
    key="horizontal",
    ours="Rank {} alone, {} stacked, {} side by side.".format(*ranks),
    holds=ranks[1] == ranks[2],
    note="Under closure, a flat profile is already a combination of the species' profiles.",
)

# %% [markdown]
# Side by side, the offset adds no rank. The reason is **closure**: the five copper species always
# add up to the total copper, so a flat profile is already a combination of theirs. Adding $s$ to
# the data is the same as adding $s/c_\text{Cu}$ to every molar spectrum. A flat *spectrum*, though,
# is no combination of the five spectra, and stacking shows it. Stacking also allows the two
# titrations to have different profiles, as ours do.
#
# So we stack, add a trial constant to the second run, and see how much variance the factors leave.
# How many factors? Five species absorb, but their spectra are so alike that only four stand above
# the noise. A spare factor could take up the offset itself, so we use four.


# %%
def variance_left(run, constant):
    squares = np.linalg.svd(np.vstack([raw[0].run.signal, run.signal + constant]))[1] ** 2
    return 100 * squares[4:].sum() / squares.sum()


assert chemolib.estimate_rank(raw[0].run).rank == 4
grid, corrected = np.linspace(-0.04, 0.04, 161), [raw[0]]
figure, ax = panels()
for titration, offset in zip(raw[1:], twin.offsets[1:], strict=True):
    curve = [variance_left(titration.run, constant) for constant in grid]
    found = chemolib.rac(raw[0].run, titration.run, 4, axis="baseline", degree=0)
    corrected.append(replace(titration, run=found.corrected))
    print(f"true offset {offset:+.4f} AU, correction {found.parameters[0]:+.4f} AU")
    assert np.allclose(found.parameters[0], [-offset, grid[np.argmin(curve)]], atol=5e-4)
    ax.plot(grid, curve, label=titration.run.name)
    ax.axvline(found.parameters[0], color="grey", linestyle=":")
ax.set(xlabel="constant added (AU)", ylabel="variance left (%)")
ax.legend()
show(figure, twin.label)

# %% [markdown]
# Each valley lies at minus the true offset, where `rac` (dotted) puts it too. No chemistry went
# into this. The corrections are relative to the first titration, whose own offset stays unknown.
#
# ## Table 1: five ways to fit
#
# | mode | titrations | spectra | RAC first |
# |---|---|---|---|
# | (a) | one at a time | local | no |
# | (b), (c) | together | local | no, yes |
# | (d), (e) | together | global | no, yes |
#
# As in the paper, ± is twice the standard error. The paper does not say how it made one row of
# the three fits in (a); we average them. Look at the last column first.

# %%
unknown = ["CuL", "CuLH-1", "CuL2H", "CuL2"]
truth = np.array([model.complexes[name][1] for name in unknown])
guess = model.with_constants({"CuL": 16, "CuLH-1": 7, "CuL2H": 30, "CuL2": 21})


def fit(titrations, spectra):
    return fit_titrations(guess, titrations, unknown, twin.absorbing, spectra=spectra)


def row(*fits):
    log_beta, errors = np.mean([(f.log_beta, f.errors) for f in fits], axis=0)
    pairs = np.column_stack([log_beta, 2 * errors]).ravel()
    return [*pairs, 1000 * np.mean([f.sigma for f in fits])]


a = [fit(titration, "local") for titration in raw]
b, c = fit(raw, "local"), fit(corrected, "local")
d, e = fit(raw, "global"), fit(corrected, "global")
columns = [name + suffix for name in unknown for suffix in ("", " ±")] + ["σ_Y (mAU)"]
modes = ["(a)", "(b)", "(c)", "(d)", "(e)"]
table = pd.DataFrame([row(*a), row(b), row(c), row(d), row(e)], modes, columns)
print("true log β:", truth)
table.round(3)

# %% [markdown]
# Mode (d) stands out. Here are the paper's four findings against ours.

# %%
gain = np.mean([f.errors for f in a], axis=0) / b.errors
moved = np.abs(b.log_beta - c.log_beta).max()
off_d, off_e = np.abs(d.log_beta - truth), np.abs(e.log_beta - truth)
findings = {
    "(a) against (b)": (f"{gain.min():.1f} to {gain.max():.1f} times.", np.median(gain) > 5),
    "(b) against (c)": (f"They move by at most {moved:.4f}.", moved < b.errors.min()),
    "(d)": (
        f"Off by up to {off_d.max():.2f}, with {d.sigma / b.sigma:.0f} times the σ_Y.",
        (off_d > 5 * b.errors).all() and d.sigma > 5 * b.sigma,
    ),
    "(e)": (
        f"Off by at most {off_e.max():.3f}, with σ_Y = {1000 * e.sigma:.2f} mAU.",
        (off_e < 3 * e.errors).all() and (e.errors < b.errors).all(),
    ),
}
for key, (ours, holds) in findings.items():
    note = "" if holds else "The gain depends on the concentrations, which we had to assume."
    display(claim("maeder2002", "Table 1", "twin", key=key, ours=ours, holds=holds, note=note))
assert [bool(holds) for _, holds in findings.values()] == [False, True, True, True]
assert gain.min() > 1 and all(t.totals[-1, 0] > 0.97 * t.totals[0, 0] for t in raw)

# %% [markdown]
# Closure explains why (b) equals (c). Dilution is under 3 %, so local spectra can swallow an offset
# almost whole, and the constants never feel it. Global spectra cannot, and in (d) the fit bends
# the constants instead. How far depends on the offsets that we assumed. RAC repairs it, and (e)
# has the smallest errors of all, though they leave out the uncertainty of the correction.
#
# Linking the titrations gains less here than in the paper. That gain depends on how poorly a
# single titration defines each complex, and the paper does not give its concentrations.
#
# For the record, these are the printed numbers beside ours. The twin was built from the constants
# of row (b), so being close to them confirms nothing about copper.

# %%
ours = {f"{mode} {column}": table.loc[mode, column] for mode in modes for column in columns}
compare("maeder2002", "Table 1", ours, "twin")

# %% [markdown]
# ## Fig. 10: where the offset went
#
# These are the local spectra of modes (b) and (c), with one colour for each titration. Look for
# curves that run parallel, and for an absorptivity that cannot be.

# %%
figure, axes = panels(2, sharey=True)
for ax, result, title in zip(axes, (b, c), ("before RAC", "after RAC"), strict=True):
    for spectra, titration, colour in zip(result.spectra, raw, COLOURS, strict=False):
        ax.plot(wavelengths, spectra[:, 0], ":", color=colour)
        ax.plot(wavelengths, spectra[:, 1], color=colour, label=titration.run.name)
    ax.set(xlabel="wavelength (nm)", title=f"{title}: Cu²⁺ dotted, CuL solid")
axes[0].set(ylabel="absorptivity (L mol⁻¹ cm⁻¹)")
axes[1].legend()
show(figure, twin.label, source="maeder2002", item="Fig. 10", kind="twin")

before, after = (np.ptp(np.array(f.spectra)[:, :, :2], axis=0).mean() for f in (b, c))
assert after < before / 5 and b.spectra[2][:, 0].min() < -1
claim(
    "maeder2002",
    "Fig. 10",
    "twin",
    ours=f"Their mean range falls from {before:.1f} to {after:.1f} L mol⁻¹ cm⁻¹.",
    holds=after < before / 5,
)

# %% [markdown]
# Before the correction each titration's spectra are moved up or down together, and one spectrum of
# Cu²⁺ dips below zero. Mode (b) had good constants and a good $\sigma_Y$, but wrong spectra.
#
# ## Break it: a baseline that drifts
#
# We assumed that the offset holds still during a titration. Now let the second one's baseline creep
# as well. The picture shows each spectrum's mean residual in a global fit, with the constants held
# at their true values. Move the drift, and then change the degree of the correction.

# %%
X = np.vstack([profiles(model, titration.totals) for titration in raw])


def drifting(drift):
    return replace(raw[1].run, signal=raw[1].run.signal + drift * (ph[:, None] - 3) / 8)


def residuals(drift, degree):
    found = chemolib.rac(raw[0].run, drifting(drift), 4, axis="baseline", degree=degree)
    M = np.vstack([raw[0].run.signal, found.corrected.signal, corrected[2].run.signal])
    return 1000 * (M - X @ np.linalg.lstsq(X, M, rcond=None)[0])


def draw(drift, degree):
    E = residuals(drift, degree)
    figure, ax = panels()
    ax.plot(ph, E.mean(axis=1).reshape(3, -1).T, label=[t.run.name for t in raw])
    ax.set(xlabel="pH", ylabel="mean residual (mAU)", ylim=(-16, 16))
    ax.set_title(f"root mean square of all residuals: {E.std():.1f} mAU")
    ax.legend(ncols=3, loc="lower center")
    return figure


assert residuals(0.02, 0).std() > 2 and round(residuals(0.02, 1).std(), 1) == 1.2
assert residuals(0, 0).std() < 1 < residuals(0, 1).std()
explore(
    draw,
    twin.label,
    drift=slider("drift from pH 3 to 11 (AU)", np.linspace(-0.03, 0.03, 13), 0.02),
    degree=slider("degree of the correction", [0, 1]),
)

# %% [markdown]
# A constant cannot cancel a slope. What remains spreads into the other two titrations, because
# they share the spectra. The repair is `degree=1`, a baseline that is linear along the rows, and it
# brings the residuals down to 1.2 mAU. That is still above the noise, because the slope is not
# found exactly; with no drift, degree 0 does better. Use the lowest degree that will do.
#
# ## Exercises
#
# **1. Predict the damage.** The second titration has an offset of 0.02 AU and 5 mM copper, in a
# 1 cm cell. By how much are its local spectra too high, in L mol⁻¹ cm⁻¹?

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    (b.spectra[1] - c.spectra[1]).mean(),
    hint="Under closure the offset is shared out over all the copper. Use mol/L.",
    mistakes=[(0.004, "Convert mM to mol/L.")],
    lesson="That is the gap between two of the curves on the left of Fig. 10.",
    rtol=0.05,
)

# %%
excess = None
exercise_1.check(excess)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# excess = 0.02 / 0.005
# exercise_1.check(excess)
# ```
# </details>
#
# **2. A missing species.** Offsets are not the only cause of a high $\sigma_Y$. Fit `corrected`
# without CuL2H: give it a log β of 0, and leave it out of both lists of names. What is $\sigma_Y$,
# in AU?

# %% jupyter={"source_hidden": true}
fewer = ["CuL", "CuLH-1", "CuL2"]
incomplete = fit_titrations(guess.with_constants({"CuL2H": 0}), corrected, fewer, ["Cu", *fewer])
assert incomplete.sigma > 2 * e.sigma
exercise_2 = Exercise(
    incomplete.sigma,
    hint='Pass guess.with_constants({"CuL2H": 0}) to fit_titrations, and take its sigma.',
    mistakes=[(1000 * incomplete.sigma, "That is in mAU.")],
    lesson="Well above the noise. With the offsets gone, σ_Y is a test of the chemistry.",
)

# %%
sigma = None
exercise_2.check(sigma)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# names = ["CuL", "CuLH-1", "CuL2"]
# without = guess.with_constants({"CuL2H": 0})
# sigma = fit_titrations(without, corrected, names, ["Cu", *names]).sigma
# exercise_2.check(sigma)
# ```
# </details>
#
# ## What to remember
#
# - A hard model gets its profiles from mass balances and its spectra from linear least squares.
#   Only the formation constants need a search.
# - Under closure, local spectra hide an offset: the constants are right and the spectra wrong.
#   Global spectra turn it into a large $\sigma_Y$ and biased constants.
# - RAC finds the offset without a chemical model, provided that the runs are stacked.
# - If $\sigma_Y$ jumps between the local and the global fit, suspect the baselines.
#
# **Next:** [lesson 17](17_uncertainty.ipynb) puts an interval and a detection limit on a
# concentration.
