# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 8. Choosing the cut-off
#
# Naphthalene, toluene and *p*-xylene leave a short column within seconds of one another, and the
# strongest samples absorb more than 1.5 AU. In [lesson 7](07_beers_law.ipynb) we knew where Beer's
# law failed, because we had broken it ourselves. Now nobody tells you. Where do you put the
# cut-off, and should there be one at all?
#
# **You will be able to** choose a cut-off from known concentrations, from the model's errors or
# automatically, and recognise data that a cut-off makes worse.
#
# **Source:** Andersson, Dable & Booksh, *Chemom. Intell. Lab. Syst.* (1999), sections 3.3, 4.3 and
# 4.4.3. The fluorescence measurements at the end are by Baunsgaard (1999).
# **Builds on** [lesson 7](07_beers_law.ipynb). **Time:** about 40 minutes.

# %%
import numpy as np
import pandas as pd
from IPython.display import display
from scipy.interpolate import CubicSpline

import chemolib
from chemolib import datasets, simulate
from chemolib.analysis import choose_cutoff, cutoff_weights, error_by_intensity, scan_cutoffs
from chemolib.calibration import calibrate_scores
from chemolib.plot import COLOURS, plot_factors
from chemolib.teaching import (
    Exercise,
    claim,
    compare,
    explore,
    load,
    panels,
    show,
    slider,
    start,
)

start()
three, four = simulate.aromatics_twin(3), simulate.aromatics_twin(4)
both = "simulated twins of both HPLC sets"
JITTER = "The retention jitter that we assumed outweighs the twin's departure from Beer's law."
print("runs × times × wavelengths:", three.stack.shape, "and", four.stack.shape)

# %% [markdown]
# ## Two experiments and their twins
#
# The authors ran two sets of standards and mixtures, each sample twice. The second set adds
# ethylbenzene. Their measurements are not public, so we use simulated twins with the same axes,
# concentration levels and peak absorbances. The paper leaves out much that a twin needs, and we
# have **assumed** the peak and band shapes, how far a band flattens, noise of 1 mAU, injections
# that repeat to 1 % and retention times that repeat to 0.2 %. Keep that last number in mind.
#
# Under Beer's law a pure compound has one spectrum, whatever its concentration. We take spectra
# from the foot to the top of each standard's peak and scale them to unit area. Look for places
# where lines of one colour fan out.

# %%
figure, axes = panels(2, sharey=True)
change = {}
for ax, data in zip(axes, (three, four), strict=True):
    for k, (name, run) in enumerate(zip(data.analytes, data.standards, strict=True)):
        area = run.signal.sum(axis=1)
        rising = np.flatnonzero(area[: area.argmax() + 1] > 0.15 * area.max())
        spectra = run.signal[rising] / area[rising, None]
        lines = ax.plot(run.channels, spectra.T, color=COLOURS[k], linewidth=0.7)
        lines[0].set_label(name)
        change[len(data.analytes), name] = 100 * np.ptp(spectra, axis=0).max() / spectra.max()
    ax.set(xlabel="wavelength (nm)", title=f"{len(data.analytes)} analytes")
axes[0].set_ylabel("absorbance ÷ area (1/nm)")
axes[1].legend()
show(figure, both, source="andersson1999", item="Fig. 5", kind="twin")

claim(
    "andersson1999",
    "Fig. 5",
    "twin",
    ours=f"Among three analytes, toluene changes by {change[3, 'toluene']:.0f} % of its maximum, "
    f"p-xylene by {change[3, 'p-xylene']:.0f} % and naphthalene by "
    f"{change[3, 'naphthalene']:.0f} %. Ethylbenzene changes by {change[4, 'ethylbenzene']:.0f} %.",
    holds=min(change[3, "toluene"], change[3, "p-xylene"]) > 2 * change[3, "naphthalene"],
    note="The twin was built to do this, so the agreement is no evidence.",
)

# %% [markdown]
# Single bands sink, most of all *p*-xylene's at 276 nm. A saturating detector would treat all
# compounds alike, yet the authors saw naphthalene stay nearly linear at 1.6 AU while toluene bent
# at 1.3 AU. They concluded that the spectra themselves change with concentration.
#
# Next come the chromatograms of the standards, at full and at half strength. Find the closest pair.

# %%
figure, axes = panels(2, sharey=True)
for ax, data in zip(axes, (three, four), strict=True):
    n = len(data.analytes)
    full, half = (data.stack[i : i + 2 * n : 2].max(axis=2).T for i in (0, 30))
    plot_factors(data.runs[0], full, labels=data.analytes if n == 4 else None, ax=ax)
    plot_factors(data.runs[0], half, linestyle="--", linewidth=1, ax=ax)
    ax.set_title(f"{n} analytes")
axes[0].set(ylabel="largest absorbance (AU)", ylim=(-0.05, 2))
axes[1].legend(ncols=2, loc="upper center")
show(figure, both, source="andersson1999", item="Fig. 7", kind="twin")

likeness = np.corrcoef(full.T)[0, 3]
claim(
    "andersson1999",
    "Fig. 7",
    "twin",
    ours=f"The profiles of naphthalene and ethylbenzene correlate at {likeness:.2f}.",
    holds=likeness > 0.8,
    note="The retention times are assumed, so this too is built in.",
)

# %% [markdown]
# Ethylbenzene hides under naphthalene's peak, and its spectrum is nearly toluene's.
#
# ## First way: known concentrations
#
# Scan the cut-off as in [lesson 7](07_beers_law.ipynb), now with an RMSE for each analyte, as a
# percentage of its highest concentration. Beside each twin we scan a **control**: the same
# simulation with retention times that repeat exactly.

# %%
cutoffs = np.array([0.5, 0.7, 0.9, 1.1, 1.2, 1.3, 1.5, np.inf])


def scan(stack, known):
    found = scan_cutoffs(stack, known.shape[1], cutoffs, concentrations=known, tol=1e-7)
    return 100 * found.rmse / known.max(axis=0), dict(zip(cutoffs, found.models, strict=True))


def plot_scan(ax, errors, names, title, levels=cutoffs, unit="AU"):
    places = np.minimum(levels, 1.2 * levels[-2])  # "none" goes at the right-hand end
    for k, name in enumerate(names):
        ax.plot(places, errors[:, k], "-", marker="os^D"[k], color=COLOURS[k], label=name)
    ax.set_xticks(places, [f"{level:g}" for level in levels[:-1]] + ["none"])
    ax.set(xlabel=f"cut-off ({unit})", ylabel="RMSE (% of highest)", title=title)


def gain(errors):
    """How far the best cut-off lowers each analyte's RMSE, in percent."""
    return 100 * (1 - errors.min(axis=0) / errors[-1])


steady3, steady4 = (simulate.aromatics_twin(n, jitter=0) for n in (3, 4))
rmse3, models3 = scan(three.stack, three.concentrations)
control3, steady_models3 = scan(steady3.stack, steady3.concentrations)

# %% [markdown]
# Read each panel from right to left, as more and more is left out. Follow *p*-xylene.

# %%
figure, (left, right) = panels(2, sharey=True)
plot_scan(left, rmse3, three.analytes, "twin")
plot_scan(right, control3, three.analytes, "control: steady retention")
right.legend()
show(figure, three, source="andersson1999", item="Fig. 6")

assert gain(rmse3).max() < 5 and 45 < gain(control3)[2] < 55 and rmse3[0, 2] > 1.8 * rmse3[-1, 2]
claim(
    "andersson1999",
    "Fig. 6",
    three,
    ours=f"No analyte gains more than {gain(rmse3).max():.0f} %.",
    holds=gain(rmse3).min() > 10,
    note=f"{JITTER} Without it, p-xylene gains {gain(control3)[2]:.0f} %.",
)

# %% [markdown]
# The twin does **not** show the paper's gain: the cut-off makes *p*-xylene worse. The control
# does, halving that error. So a wobble of about a tenth of a second decides whether the method
# helps, and the slider below will show why. The paper gives no figure for its own wobble or
# flattening. We could adjust ours until the curves matched, but that match would prove nothing.
#
# Now the four analytes. The paper leaves ethylbenzene out of its figure; we draw it.

# %%
rmse4, models4 = scan(four.stack, four.concentrations)
control4, _ = scan(steady4.stack, steady4.concentrations)

figure, (left, right) = panels(2, sharey=True)
plot_scan(left, rmse4, four.analytes, "twin")
plot_scan(right, control4, four.analytes, "control: steady retention")
right.legend()
show(figure, four, source="andersson1999", item="Fig. 8")

gains = gain(rmse4)
assert gains.max() < 5 and (gain(control4)[2:] > 50).all() and gain(control4)[1] < 5
for key, ours, holds in [
    ("p-xylene", f"It gains {gains[2]:.0f} %.", gains[2] > 10),
    ("toluene", f"It gains {gains[1]:.0f} %.", gains[1] < 10),
    (
        "naphthalene",
        f"It gains {gains[0]:.0f} %, and stays level down to 0.5 AU.",
        rmse4[0, 0] > 1.1 * rmse4[-1, 0],
    ),
    (
        "ethylbenzene",
        f"Its best is {rmse4[:, 3].min():.1f} %, better than p-xylene's.",
        rmse4.min(axis=0).argmax() == 3,
    ),
]:
    note = "The amounts, overlap and retention jitter behind this are our assumptions."
    display(claim("andersson1999", "Fig. 8", four, key=key, ours=ours, holds=holds, note=note))
assert np.ptp(rmse4[:, 0]) < 0.1 * rmse4[-1, 0] and rmse4[:, 3].min() < rmse4[:, 2].min()

# %% [markdown]
# The story repeats. Notice ethylbenzene in the control: it obeys Beer's law exactly, yet the
# cut-off removes more than half of its error. A factor that cannot follow its own compound leaves
# a remainder, and the neighbours absorb it.
#
# ### Whose fault is an error?
#
# The paper's Table 1 looks for such neighbours. It correlates each analyte's error with each
# compound's concentration. Its diagonal is zero, as it must be for a calibration line with an
# intercept, so we fit one here. The cut-offs are the paper's.

# %%
table = {}
for k, cutoff in enumerate([np.inf, 1.2, 0.9, np.inf]):
    line = calibrate_scores(models4[cutoff], four.concentrations, intercept=True)
    error = line.predicted[:, k] - four.concentrations[:, k]
    for other, amounts in zip(four.analytes, four.concentrations.T, strict=True):
        if other != four.analytes[k]:
            key = f"error of {four.analytes[k]}, concentration of {other}"
            table[key] = round(np.corrcoef(error, amounts)[0, 1], 2)
assert max(np.abs(list(table.values()))) < 0.5
compare("andersson1999", "Table 1", table, four)

# %% [markdown]
# Neither column reaches 0.5 in size, so no single neighbour explains an error. The individual
# values depend on the mixtures and retention times, which we had to assume.
#
# ### The split set
#
# The authors also fit the concentrated and the dilute samples apart. Before you look, decide in
# which half a cut-off has anything to remove.

# %%
halves = {"strong half": slice(0, 30), "weak half": slice(30, None)}
split = {name: scan(four.stack[i], four.concentrations[i])[0] for name, i in halves.items()}

figure, axes = panels(2, sharey=True)
for ax, (name, errors) in zip(axes, split.items(), strict=True):
    plot_scan(ax, errors, four.analytes, name)
axes[1].legend()
show(figure, four, source="andersson1999", item="Fig. 9")

for name, k in [("strong half", 2), ("weak half", slice(None))]:
    best = np.max(gain(split[name])[k])
    ours = f"{'p-Xylene gains' if k == 2 else 'The largest gain is'} {best:.0f} %."
    holds = best > 10 if k == 2 else best < 10
    note = "" if holds else JITTER
    display(claim("andersson1999", "Fig. 9", four, key=name, ours=ours, holds=holds, note=note))

left_out = {}
for name, i in ({"whole set": slice(None)} | halves).items():
    values = four.stack[i]
    left_out[f"{name}, values left out (%)"] = 100 * np.mean(values >= 0.9)
    left_out[f"{name}, signal left out (%)"] = 100 * values[values >= 0.9].sum() / values.sum()
assert 2 < left_out["whole set, values left out (%)"] < 3
assert 22 < left_out["whole set, signal left out (%)"] < 28
assert left_out["weak half, values left out (%)"] < 0.1
compare("andersson1999", "Section 4.3.3.5", left_out, four, note="The cut-off is 0.9 AU.")

# %% [markdown]
# The weak half hardly reaches 0.9 AU, so its curves are flat until the cut-off falls below that.
# The strong half responds, as in the paper, but here for the worse. The last table shows what a
# cut-off costs: in the whole set, under 3 % of the values carry about a quarter of the signal.
#
# ## Second way: the model's errors
#
# Often you know too few concentrations for an RMSE. But every fit has errors of its own,
#
# $$e_{nij} = \text{modelled}_{nij} - \text{measured}_{nij},$$
#
# even at the values that it left out. These are what `error_by_intensity` averaged in
# [lesson 7](07_beers_law.ipynb). This time we bin them by the measured value, and add their spread.
# Where Beer's law holds, the mean should be zero.

# %%
model = steady_models3[0.5]
measured = steady3.stack.ravel()
error = model.reconstruct().ravel() - measured
bins = np.digitize(measured, np.linspace(measured.min(), measured.max(), 21)[1:-1])
by_hand = np.bincount(bins, error) / np.bincount(bins)

found = error_by_intensity(steady3.runs, model, bins=20, against="measured")
assert np.allclose(found.error, by_hand)

figure, ax = panels()
low, high = found.error - found.spread, found.error + found.spread
ax.fill_between(found.intensity, low, high, alpha=0.2, label="± deviation")
ax.plot(found.intensity, by_hand, "o-", label="mean")
ax.axvline(0.5, color="black", linewidth=1, label="cut-off")
ax.set(xlabel="measured (AU)", ylabel="modelled − measured (AU)")
ax.legend()
show(figure, "simulated three-analyte control")
assert np.abs(found.error[found.intensity < 0.5]).max() < 0.001 and found.error.max() > 0.02

# %% [markdown]
# In the control the mean stays within 1 mAU of zero below the cut-off. Above it the model, which
# extrapolates Beer's law, mostly predicts more than was measured. The spread grows faster than the
# mean because only some values bend. A saturating detector would bend them all.
#
# The paper plots every error of one strong mixture, at four cut-offs. Green marks *p*-xylene's
# peak from 273 to 279 nm, around its sinking band. We begin with the control. Look left of each
# vertical line, at the values that the model was asked to fit.


# %%
def plot_errors(data, models, i, item, label=None):
    run, errors = data.runs[i], {}
    peak = data.standards[2].signal.max(axis=1)
    band = np.outer(peak > 0.3 * peak.max(), np.abs(run.channels - 276) <= 3)
    figure, axes = panels(4, sharex=True, sharey=True)
    for ax, cutoff in zip(axes, [0.9, 1.2, 1.5, np.inf], strict=True):
        e = errors[cutoff] = models[cutoff].reconstruct()[i] - run.signal
        ax.plot(run.signal[~band], e[~band], ".", color="grey", markersize=2)
        ax.plot(run.signal[band], e[band], ".", color=COLOURS[2])
        ax.set(xlabel="measured (AU)", title="no cut-off")
        if cutoff < np.inf:
            ax.axvline(cutoff, color="black", linewidth=1)
            ax.set_title(f"cut-off {cutoff} AU")
    axes[0].set_ylabel("modelled − measured (AU)")
    show(figure, label or data, source="andersson1999", item=item, kind="twin")
    return run.signal, errors, band


label = "simulated three-analyte control"
signal, errors, band = plot_errors(steady3, steady_models3, 6, "Fig. 12", label)
assert errors[0.9].max() > 3 * errors[np.inf].max() and control3[:, 2].argmax() == len(cutoffs) - 1
assert errors[np.inf][band & (signal < 0.9)].mean() < -abs(
    errors[0.9][band & (signal < 0.9)].mean()
)

# %% [markdown]
# A low cut-off leaves the large errors to its right, as the authors describe. With a higher one the
# model chases the sinking band: the plume shrinks, and the weaker green values are pushed below
# zero instead. The best-looking fit, with no cut-off, gave the worst *p*-xylene concentrations.
# Now the same picture for the two twins, whose retention times wander.

# %%
signal, errors, band = plot_errors(three, models3, 6, "Fig. 12")
below = {cutoff: 1000 * e[signal < 0.9].std() for cutoff, e in errors.items()}
above = 1000 * np.sqrt(np.mean(errors[0.9][signal >= 0.9] ** 2))
claim(
    "andersson1999",
    "Fig. 12",
    three,
    ours=f"With a cut-off of 0.9 AU the errors are {below[0.9]:.0f} mAU below it and {above:.0f} "
    f"above. With none, those below 0.9 AU are {below[np.inf]:.0f} mAU.",
    holds=above > 3 * below[0.9] and below[np.inf] > 1.5 * below[0.9],
    note=JITTER,
)

# %%
signal, errors, band = plot_errors(four, models4, 12, "Fig. 13")
largest = [np.abs(e) > 0.5 * np.abs(e).max() for e in errors.values()]
share = [100 * np.mean((band & (signal > 0.9))[where]) for where in largest]
assert max(share) < 50 and all(-e.min() > e.max() for e in errors.values())
claim(
    "andersson1999",
    "Fig. 13",
    four,
    ours=f"Of the errors above half the largest, {share[0]:.0f} % lie in p-xylene's band above "
    f"0.9 AU with that cut-off, and {share[-1]:.0f} % with none.",
    holds=min(share) > 80,
    note=JITTER,
)

# %% [markdown]
# Both pictures open into a fan that starts at zero, whatever the cut-off. Among three analytes the
# green plume still rises out of it. Among four, the largest errors are negative, and most are not
# in *p*-xylene's band. That is a diagnosis too: **errors that no cut-off confines have another
# cause** than Beer's law.
#
# ## Break it: retention times that wander
#
# The slider rebuilds the three-analyte twin and fits it with and without a cut-off. For speed it
# takes every second run, time and wavelength. Start at zero and raise the jitter until the bars for
# *p*-xylene change places. On the right is the residual of the worst run at 264 nm, where no band
# sinks.


# %%
def draw(jitter, cutoff):
    data = simulate.aromatics_twin(3, jitter=jitter / 100)
    stack, known = data.stack[::2, ::2, ::2], data.concentrations[::2]
    found = scan_cutoffs(stack, 3, [np.inf, cutoff], concentrations=known, tol=1e-5)
    errors = 100 * found.rmse / known.max(axis=0)
    residual = (stack - found.models[0].reconstruct())[:, :, 12]
    figure, (left, right) = panels(2)
    left.bar(np.arange(3) - 0.2, errors[0], 0.4, color="grey", label="no cut-off")
    left.bar(np.arange(3) + 0.2, errors[1], 0.4, color=COLOURS[0], label=f"{cutoff:.1f} AU")
    left.set_xticks(range(3), data.analytes)
    left.set(ylabel="RMSE (% of highest)", ylim=(0, max(4, 1.1 * errors.max())))
    left.legend(loc="upper left")
    right.plot(data.runs[0].time[::2], residual[residual.std(axis=1).argmax()], color="grey")
    right.set(xlabel="time (s)", ylabel="residual (AU)", ylim=(-0.25, 0.25), title="worst run")
    left.locator_params(axis="y", nbins=4)  # few ticks redraw faster
    right.set(xticks=[50, 60, 70], yticks=[-0.2, 0, 0.2])
    return figure


explore(
    draw,
    three,
    jitter=slider("retention jitter (%)", np.linspace(0, 0.4, 9), 0.2),
    cutoff=slider("cut-off (AU)", np.linspace(0.5, 1.5, 6), 0.7),
)

# %% [markdown]
# A peak that comes late by $\delta$ differs from the model by its own slope:
#
# $$x(t - \delta) \approx x(t) - \delta\,\frac{\mathrm{d}x}{\mathrm{d}t}$$
#
# That is the wave on the right. The slope is zero at the top of a peak and steepest on its flanks.
# A cut-off throws away the top, which a shift hardly touches, and leaves the height to be judged
# from the flanks, which it touches most.
#
# The equation is also the repair. Regress each run's residual on the model's slope to get
# $\delta$, move the run back, and repeat, because the first model has absorbed part of the shift.


# %%
def align(stack, time, n_factors, rounds=5):
    aligned, delays = stack, np.zeros(len(stack))
    for _ in range(rounds):
        fitted = chemolib.parafac(aligned, n_factors, tol=1e-6).reconstruct()
        slope = np.gradient(fitted, time, axis=1)
        delays += ((fitted - aligned) * slope).sum(axis=(1, 2)) / (slope**2).sum(axis=(1, 2))
        moved = zip(stack, delays, strict=True)
        aligned = np.array([CubicSpline(time, run)(time + delay) for run, delay in moved])
    return aligned


aligned = align(three.stack, three.runs[0].time, 3)
repaired, _ = scan(aligned, three.concentrations)

figure, (left, right) = panels(2, sharey=True)
plot_scan(left, rmse3, three.analytes, "twin")
plot_scan(right, repaired, three.analytes, "twin after alignment")
right.legend()
show(figure, three)
assert (repaired < rmse3).all() and gain(repaired)[2] > 40

aligned4 = align(four.stack, four.runs[0].time, 4)
removed = 100 * (1 - chemolib.parafac(aligned4, 4).loss / models4[np.inf].loss)
claim(
    "andersson1999",
    "Section 4.3.3.1",
    four,
    ours=f"One shift for each run removes {removed:.0f} % of the squared residual.",
    holds=removed > 50,
    note="The share follows from the jitter that we assumed.",
)

# %% [markdown]
# Alignment lowers every error, and the cut-off then helps *p*-xylene as it did in the control.
# **Align first, cut second.** The authors met the same waves in their four-analyte set, and blamed
# shifts for their poor results on ethylbenzene and naphthalene.
#
# ## Third way: let the library choose
#
# `choose_cutoff` needs no concentrations. It fits a reference model through a smooth response
# curve that it learns from the data, and picks the cut-off whose scores come nearest to that
# model's. The rule is ours, not the paper's. We try it on the piecewise detector of
# [lesson 7](07_beers_law.ipynb) and on the twin, before and after alignment, and then mark its
# choices against the truth.

# %%
bent = simulate.factorial_design(noise=0.05)
rows = {}
for name, stack, known in [
    ("bent detector", bent.stack, bent.concentrations),
    ("twin", three.stack[::2], three.concentrations[::2]),
    ("aligned twin", aligned[::2], three.concentrations[::2]),
]:
    choice = choose_cutoff(stack, 3, cutoffs=cutoffs, tol=1e-7)
    rmse = [calibrate_scores(model, known).rmse for model in choice.scan.models]
    mean = (100 * np.array(rmse) / known.max(axis=0)).mean(axis=1)
    rows[name] = choice.cutoff, mean[cutoffs == choice.cutoff][0], mean.min(), mean[-1]
columns = ["chosen (AU)", "its mean RMSE (%)", "best of the scan (%)", "no cut-off (%)"]
marks = pd.DataFrame(rows, columns).T
assert marks.iloc[0, 0] <= 1.5 and marks.iloc[0, 1] < 1.5 * marks.iloc[0, 2]
assert marks.iloc[1, 0] == np.inf
assert marks.iloc[2, 0] >= 1.3 and marks.iloc[2, 1] > 1.05 * marks.iloc[2, 2]
marks.round(2)

# %% [markdown]
# For the detector it stays in the linear range, and for the wandering twin it rightly declines to
# cut. On the aligned twin it cuts too little. One response curve for all values cannot describe a
# single band that sinks, so check the choice against the error plot.
#
# ## Measured data: a fluorimeter that saturates
#
# The Dorrit set holds fluorescence landscapes of four compounds, from a detector that stops near
# 1000. Scattered light is not trilinear at any intensity, so no cut-off can deal with it. We first
# mark it as missing: emission less than 15 nm above the excitation, and emission from 15 nm below
# twice the excitation upwards.
#
# The file recommends 23 of its 27 runs. The top row uses those, and the bottom row all 27. On the
# left, look for an error that climbs above zero. (Without the measured data you get one row, from a
# twin with saturation built in, and the findings below do not apply.)

# %%
dorrit = load("dorrit")
selections = [dorrit, datasets.dorrit(selected=False)] if dorrit.measured else [dorrit]
levels = np.array([100, 200, 300, 400, 500, 600, np.inf])

figure, axes = panels(2, len(selections), squeeze=False)
outcomes = []
for (left, right), data in zip(axes, selections, strict=True):
    runs = [run.crop(time=(250, 450), channels=(230, 315)) for run in data.runs]
    emission, excitation = runs[0].time[:, None], runs[0].channels
    scatter = (emission < excitation + 15) | (emission > 2 * excitation - 15)
    landscapes = np.where(scatter, np.nan, [run.signal for run in runs])
    scanned = scan_cutoffs(landscapes, 4, levels, concentrations=data.concentrations, tol=1e-7)
    rmse = 100 * scanned.rmse / data.concentrations.max(axis=0)
    found = error_by_intensity(landscapes, scanned.models[1], bins=20)
    outcomes.append((found, rmse, (landscapes > 950).any(axis=(1, 2)).sum()))

    low, high = found.error - found.spread, found.error + found.spread
    left.fill_between(found.intensity, low, high, alpha=0.2)
    left.plot(found.intensity, found.error, "o-")
    left.axhline(0, color="grey", linewidth=0.8)
    left.set(xlabel="modelled (a.u.)", ylabel="modelled − measured (a.u.)")
    left.set_title(f"{len(runs)} runs, cut-off 200")
    plot_scan(right, rmse, data.analytes, f"{len(runs)} runs", levels, "a.u.")
    right.set(yscale="log", ylim=(0.7 * rmse.min(), 3 * rmse.max()))
    right.yaxis.set(major_formatter="{x:g}", minor_formatter="")
axes[0, 1].legend(ncols=2, loc="upper left")
show(figure, dorrit)

if dorrit.measured:
    (found, rmse, n_high), (found_all, rmse_all, n_high_all) = outcomes
    assert (n_high, n_high_all) == (1, 4) and found.error.max() < 4 and gain(rmse).max() < 16
    assert found_all.error.max() > 250 and rmse_all[:, 1].min() > 40
    assert np.allclose(rmse_all[[-1, 2]][:, [0, 3]], [[2.2, 2.6], [1.4, 1.7]], atol=0.05)
    assert gain(rmse_all)[1:3].max() < 5

# %% [markdown]
# In the 23 recommended runs only one comes near the ceiling. The mean error never climbs above 4
# units, and no analyte gains more than about 15 % from a cut-off.
#
# The full set has four runs at the ceiling, and now the model overshoots the detector by hundreds
# of units: saturation. A cut-off of 300 lowers the RMSE of hydroquinone from 2.2 to 1.4 % and that
# of DOPA from 2.6 to 1.7 %. Both times the error plot foretold, without a single concentration,
# whether a cut-off had anything to cure.
#
# It does not cure everything. Phenylalanine hardly changes, and with all the runs tryptophan is off
# by more than 40 % at every cut-off. The four extra runs have some other fault as well, so leaving
# them out was sound advice.
#
# ## Exercises
#
# **1. The price of a cut-off.** What percentage of the summed signal of `three.stack` does a
# cut-off of 1.1 AU leave out? Use `cutoff_weights`.

# %% jupyter={"source_hidden": true}
dropped = 1 - cutoff_weights(three.stack, 1.1)
exercise_1 = Exercise(
    100 * np.average(dropped, weights=three.stack),
    hint="Sum the values of weight zero, divide by the sum of all, and multiply by 100.",
    mistakes=[(100 * dropped.mean(), "That counts the values. Add up their signal.")],
    lesson=f"That signal sits in only {100 * dropped.mean():.1f} % of the values.",
)

# %%
percentage = None
exercise_1.check(percentage)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# weights = cutoff_weights(three.stack, 1.1)
# percentage = 100 * three.stack[weights == 0].sum() / three.stack.sum()
# exercise_1.check(percentage)
# ```
# </details>
#
# **2. Cut by wavelength.** If single bands are at fault, why cut by intensity? Crop the runs of the
# control `steady3` to 240–267 nm and fit them with no cut-off. What is the RMSE of *p*-xylene, in
# ppm?

# %% jupyter={"source_hidden": true}
short = chemolib.parafac(steady3.stack[:, :, :28], 3)
cropped_rmse = calibrate_scores(short, steady3.concentrations).rmse[2]
assert cropped_rmse < 0.6 * 80 * control3[-1, 2]
exercise_2 = Exercise(
    cropped_rmse,
    hint="Use run.crop(channels=(240, 267)), chemolib.parafac and calibrate_scores.",
    mistakes=[(cropped_rmse / 80, "That is a percentage. Give it in ppm.")],
    lesson=f"All wavelengths gave {80 * control3[-1, 2]:.0f} ppm. When you know which band "
    "misbehaves, leave out that band and keep the tops of the peaks.",
)

# %%
xylene_rmse = None
exercise_2.check(xylene_rmse)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# model = chemolib.parafac([run.crop(channels=(240, 267)) for run in steady3.runs], 3)
# xylene_rmse = calibrate_scores(model, steady3.concentrations).rmse[2]
# exercise_2.check(xylene_rmse)
# ```
# </details>
#
# **3. Four analytes, repaired.** Run `scan` on `aligned4`. By what percentage does the best cut-off
# now lower the RMSE of ethylbenzene?

# %% jupyter={"source_hidden": true}
exercise_3 = Exercise(
    gain(scan(aligned4, four.concentrations)[0])[3],
    hint="Pass the first result of scan to gain. Ethylbenzene is the last analyte.",
    mistakes=[(gains[3], "That is the gain before alignment. Scan aligned4, not four.stack.")],
    lesson=f"Before alignment it gained {gains[3]:.0f} %.",
    atol=1,
)

# %%
percentage = None
exercise_3.check(percentage)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# errors, _ = scan(aligned4, four.concentrations)
# percentage = gain(errors)[3]
# exercise_3.check(percentage)
# ```
# </details>
#
# ## What to remember
#
# - With known concentrations, scan the cut-off and read the RMSE. Always include "none".
# - Without them, plot the model's error against intensity and see where it leaves zero.
# - The automatic choice assumes one response curve for all values. It suits a detector, and can
#   miss a single band that bends.
# - A cut-off cures only errors that grow with intensity. It makes retention shifts worse, so align
#   first, and mask scatter separately.
#
# **Next:** [lesson 9](09_time_shifts.ipynb) measures a retention shift under a fused peak, and
# corrects it.
