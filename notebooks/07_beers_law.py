# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 7. Beer's law deviations
#
# Your strongest samples reach 3 AU, and the diode array stops being linear at half of that. You
# could dilute them and run them again. But even a peak that is too tall has flanks, and a band that
# is too strong has wings. Most of each run is still good. Is that part enough to quantify from?
#
# **You will be able to** give each measured value its own weight in PARAFAC, recover concentrations
# from runs that overload the detector, and explain why a cut-off can be too low or too high.
#
# **Source:** Andersson, Dable & Booksh, *Chemom. Intell. Lab. Syst.* (1999), sections 2, 3.2, 4.2,
# 4.4 and 5. All data in this lesson are simulated.
# **Builds on** [lesson 6](06_parafac.ipynb). **Time:** about 35 minutes.

# %%
import numpy as np

import chemolib
from chemolib import simulate
from chemolib.analysis import cutoff_weights, error_by_intensity, reweighted_parafac, scan_cutoffs
from chemolib.calibration import calibrate_scores
from chemolib.plot import COLOURS, plot_run
from chemolib.teaching import Exercise, claim, compare, explore, panels, show, slider, start

start()
PAPER, KIND = "andersson1999", "same recipe"

# %% [markdown]
# ## Two ways to bend a straight line
#
# Call the true absorbance $A$. The paper's first detector is *piecewise*: it reports $A$ up to
# 1.5 AU, and $A - 0.5\,(A - 1.5)^{1.5}$ above. The second suffers from 5 % *stray light*, which
# reaches the diodes however much the sample absorbs. On the left, see where each one bends.
#
# The stray-light formula is printed as $\log_{10}\left[1.05/(e^{-A} + 0.05)\right]$, which mixes
# two bases. The right panel shows it beside the two ways of making the bases agree.

# %%
A = np.linspace(0, 3, 301)
bent = A - 0.5 * np.maximum(A - 1.5, 0) ** 1.5
printed = np.log10(1.05 / (np.exp(-A) + 0.05))
base_10 = np.log10(1.05 / (10**-A + 0.05))
base_e = np.log(1.05 / (np.exp(-A) + 0.05))
assert np.allclose(bent, simulate.detector_response(A, "piecewise"))
assert np.allclose(base_e, simulate.detector_response(A, "stray_light"))

figure, (left, right) = panels(2)
left.plot(A, bent, "--", label="piecewise")
left.plot(A, base_e, label="stray light")
right.plot(A, base_e, color=COLOURS[1], label="base e throughout")
right.plot(A, base_10, "--", color=COLOURS[2], label="base 10 throughout")
right.plot(A, printed, "-.", color=COLOURS[3], label="as printed")
for ax, title in [(left, "two detectors"), (right, "three readings of stray light")]:
    ax.plot(A, A, ":", color="grey", label="Beer's law")
    ax.set(xlabel="true absorbance (AU)", ylabel="observed (AU)", title=title)
    ax.legend()
show(figure, "the paper's formulas", source=PAPER, item="Fig. 1", kind=KIND)

slopes, ceiling = np.diff(base_e) / np.diff(A), np.log10(1.05 / 0.05)
assert np.allclose([printed[1] / A[1], ceiling, base_e[-1]], [0.41, 1.32, 2.35], atol=0.005)
claim(
    PAPER,
    "Fig. 1",
    KIND,
    ours=f"The stray-light slope falls steadily from {slopes[0]:.2f} to {slopes[-1]:.2f}.",
    holds=(np.diff(slopes) < 0).all() and (bent == A)[A <= 1.5].all(),
)

# %% [markdown]
# As printed, the curve starts with a slope of 0.41, so even a dilute sample would read far too low.
# Base 10 throughout is the right physics for absorbance. But neither curve can ever pass 1.32 AU,
# and the paper goes on to cut these data at 1.5 and 2.0 AU. Only base $e$, which reaches 2.35 AU,
# leaves anything to cut. We infer that the authors used it, and so do we.

# %%
claim(
    PAPER,
    "Fig. 1",
    KIND,
    key="formula",
    ours=f"That formula stays below {ceiling:.2f} AU. With ln it reaches {base_e[-1]:.2f} AU.",
    holds=ceiling > 1.5,
    note="A probable misprint of log10 for ln.",
)

# %% [markdown]
# ## The damage
#
# Three overlapping compounds at three levels each make 27 runs, of 50 spectra and 100 channels. The
# paper states the correlations between its curves, but neither the curves nor the levels. Ours meet
# those correlations, with levels of ⅓, ⅔ and 1. Every error below is on that scale.
#
# Fit ordinary PARAFAC, calibrate the scores, and compare the predicted concentrations $\hat c$ with
# the true ones by the root mean squared error:
#
# $$\text{RMSE} = \sqrt{\operatorname{mean}\,(\hat c - c)^2}$$

# %%
linear = simulate.factorial_design("linear")
exact = simulate.factorial_design("piecewise")
R, levels = exact.stack, exact.concentrations


def rmse(model):
    """The error of all 27 × 3 concentrations."""
    return np.sqrt(np.mean(calibrate_scores(model, levels).rmse ** 2))


plain, ideal = chemolib.parafac(R, 3), chemolib.parafac(linear.runs, 3)
print(f"linear detector:    RMSE {rmse(ideal):.3f}")
print(f"piecewise detector: RMSE {rmse(plain):.3f}, {100 * plain.explained:.2f} % explained")
assert rmse(ideal) < 1e-6 and round(rmse(plain), 2) == 0.04 and plain.explained > 0.998
assert round((R >= 1.5).mean(), 2) == 0.04

# %% [markdown]
# The model explains over 99.8 % of the data, and yet the concentrations are off by 4 % of the top
# level. Only 4 % of the values are bent, but they are the largest, and least squares distorts every
# factor to follow them.
#
# ## Leave those values out
#
# Give each value $R_{nij}$ (run $n$, time $i$, channel $j$) a weight, and minimise
#
# $$\sum_{nij} w_{nij}\Big(R_{nij} - \sum_k z_{nk}\,x_{ik}\,y_{jk}\Big)^2, \qquad
#   w_{nij} = \begin{cases} 1 & R_{nij} < \text{cut-off} \\ 0 & \text{otherwise} \end{cases}$$
#
# A weight of zero does what a NaN did for the scatter in [lesson 6](06_parafac.ipynb). (The paper's
# section 2 has two slips: it prints "one" for the weight above the cut-off, and its sum lacks the
# data.) Here are the strongest sample and its weights. Look at the hole.

# %%
W = (R < 1.5).astype(float)
assert np.array_equal(W, cutoff_weights(R, 1.5))
run, true_run = exact.runs[-1], linear.runs[-1]
channel = run.signal.max(axis=0).argmax()

figure, (left, middle, right) = panels(3)
plot_run(run, ax=left).set(title="the strongest sample")
middle.pcolormesh(run.time, run.channels, W[-1].T, cmap="gray", vmin=0, vmax=1.15)
middle.set(xlabel=run.time_label, ylabel=run.channel_label, title="weights: black is zero")
right.plot(run.time, true_run.signal[:, channel], ":", color="grey", label="true")
right.plot(run.time, run.signal[:, channel], label="observed")
right.axhline(1.5, color=COLOURS[1], linewidth=1, label="cut-off")
right.set(xlabel=run.time_label, ylabel="absorbance (AU)", title="its strongest channel")
right.legend()
show(figure, exact, source=PAPER, item="Fig. 2", kind=KIND)

kept = {}
for cutoff in (1.5, 0.4):
    below = run.signal[run.signal < cutoff]
    kept[f"values kept at {cutoff} AU (%)"] = 100 * below.size / run.signal.size
    kept[f"signal kept at {cutoff} AU (%)"] = 100 * below.sum() / run.signal.sum()
table = compare(PAPER, "Fig. 2", kept, KIND, rtol=0.25, note="Ours are for the strongest sample.")
assert (table.table["ours"] > table.table["published"]).all()
table

# %% [markdown]
# The flattened top is gone, and what surrounds it remains. We keep more than the authors did. These
# fractions depend on the widths of the peaks and bands, which the paper does not give; theirs may
# have filled more of the picture.
#
# ## A weighted step, by hand
#
# With profiles and spectra fixed, a sample's scores $\mathbf{z}$ are a regression of its unfolded
# run $\mathbf{m}$ on $\mathbf{D}$, whose columns are the unfolded products of profile and spectrum.
# Weights enter as a diagonal matrix:
#
# $$\left(\mathbf{D}^\mathsf{T}\mathbf{W}\mathbf{D}\right)\mathbf{z}
#   = \mathbf{D}^\mathsf{T}\mathbf{W}\mathbf{m}$$
#
# Each sample has its own hole, so each needs its own 3 × 3 system. That is the only change from
# [lesson 6](06_parafac.ipynb). The same function updates the profiles and the spectra if we turn
# the stack round.


# %%
def weighted_step(R, W, first, second):
    """The factors along axis 0 of R, given those along axes 1 and 2."""
    D = (first[:, None, :] * second[None, :, :]).reshape(-1, first.shape[1])
    rows = []
    for signal, w in zip(R, W, strict=True):
        DtW = D.T * w.ravel()
        rows.append(np.linalg.solve(DtW @ D, DtW @ signal.ravel()))
    return np.array(rows)


X, Y = plain.profiles, plain.spectra  # start from the distorted model
history = [rmse(plain)]
for _ in range(300):
    Z = weighted_step(R, W, X, Y)
    X = weighted_step(R.transpose(1, 0, 2), W.transpose(1, 0, 2), Z, Y)
    Y = weighted_step(R.transpose(2, 0, 1), W.transpose(2, 0, 1), Z, X)
    history.append(rmse(Z))

# %% [markdown]
# Check it against the library. Then watch the error fall, and see what the model puts in the hole.

# %%
weighted = chemolib.parafac(R, 3, weights=W)
assert np.allclose(weighted_step(R, W, weighted.profiles, weighted.spectra), weighted.scores, 1e-4)
assert history[-1] < history[0] / 5 and rmse(weighted) < 1e-4
assert abs(weighted.reconstruct().max() - 3) < 0.001 and round(R.max(), 1) == 2.1

figure, (left, right) = panels(2)
left.semilogy(history)
left.set(xlabel="sweep by hand", ylabel="RMSE")
right.plot(run.time, true_run.signal[:, channel], ".", color="grey", label="true")
right.plot(run.time, weighted.reconstruct()[-1, :, channel], label="weighted model")
right.plot(run.time, plain.reconstruct()[-1, :, channel], "--", label="ordinary model")
right.set(xlabel=run.time_label, ylabel="absorbance (AU)")
right.legend()
show(figure, exact)

# %% [markdown]
# Our loop creeps towards the truth, and the library, which extrapolates between sweeps, gets there.
# Its model rises to the true 3 AU, although the detector never read more than 2.1. The peak's shape
# comes from the weak channels and the spectrum from the flanks, and their product fills the hole.
#
# ## Where to cut
#
# Now scan the cut-off for both detectors, without noise and with the paper's 0.05 AU of it. As in
# the paper, open symbols are noise-free. First the piecewise detector: find the knee.

# %%
cutoffs = np.array([0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5])
data, models, errors = {}, {}, {}
for response in ("piecewise", "stray_light"):
    for noise in (0, 0.05):
        key = response, noise
        data[key] = simulate.factorial_design(response, noise=noise)
        scan = scan_cutoffs(data[key].runs, 3, cutoffs)
        models[key] = dict(zip(cutoffs, scan.models, strict=True))
        errors[key] = np.array([rmse(model) for model in scan.models])


def label(response):
    return f"simulated 3³ design, {response.replace('_', ' ')} response"


def show_scan(response, item):
    figure, ax = panels()
    ax.plot(cutoffs, errors[response, 0], "o--", markerfacecolor="white", label="no noise")
    ax.plot(cutoffs, errors[response, 0.05], "o-", label="noise of 0.05 AU")
    ax.set(xlabel="cut-off (AU)", ylabel="RMSE (top level = 1)")
    ax.legend(loc="upper center")
    show(figure, label(response), source=PAPER, item=item, kind=KIND)
    return errors[response, 0], errors[response, 0.05]


clean, noisy = show_scan("piecewise", "Fig. 3")
holds = clean[cutoffs <= 1.5].max() < 5e-4 and (np.diff(clean[cutoffs >= 1.5]) > 0).all()
assert holds
ours = f"Below 0.0005 at every cut-off from 0.4 to 1.5 AU, and {clean[-1]:.3f} at 2.5 AU."
claim(PAPER, "Fig. 3", KIND, key="no noise", ours=ours, holds=holds)

# %% [markdown]
# Without noise, any cut-off in the linear range is exact. With noise the curve becomes a U. Too
# high a cut-off lets bent values in, and too low a one throws away the best signal.

# %%
holds = noisy[0] > 2 * noisy.min() and np.isclose(noisy[-1], clean[-1], rtol=0.1)
assert holds and cutoffs[noisy.argmin()] == 1.5
ours = f"{noisy[0]:.3f} at 0.4 AU, {noisy.min():.3f} at 1.5 AU and {noisy[-1]:.3f} at 2.5 AU."
claim(PAPER, "Fig. 3", KIND, key="noise", ours=ours, holds=holds)

# %% [markdown]
# Stray light has no linear range, so expect no knee.

# %%
clean, noisy = show_scan("stray_light", "Fig. 4")
holds = (np.diff(clean) > 0).all()
assert holds
ours = f"It falls steadily from {clean[-1]:.3f} at 2.5 AU to {clean[0]:.3f} at 0.4 AU."
claim(PAPER, "Fig. 4", KIND, key="no noise", ours=ours, holds=holds)

# %%
valley = noisy[(cutoffs >= 1) & (cutoffs <= 1.5)]
holds = valley.max() < 1.1 * noisy.min()
assert holds and cutoffs[noisy.argmin()] == 1.5
ours = f"The RMSE there runs from {valley.min():.4f} to {valley.max():.4f}."
claim(PAPER, "Fig. 4", KIND, key="noise", ours=ours, holds=holds)

# %%
note = "The valley is flat, and our lowest point lies at its other end."
compare(PAPER, "Fig. 4", {"best cut-off (AU)": cutoffs[noisy.argmin()]}, KIND, atol=0.25, note=note)

# %% [markdown]
# Every cut-off now leaves some bias, and noise decides how low it pays to go. We find the paper's
# flat valley, with our lowest point at its other end. The two ends differ by less than a tenth.
#
# ## What the model says about the detector
#
# An RMSE needs known concentrations. The model's own intensities do not. For the strongest sample,
# plot them against the observed ones (left), and against the truth that only a simulation has
# (right). Look for the curves that stay on the diagonal.

# %%
figure, axes = panels(2)
modelled = {c: models["piecewise", 0][c].reconstruct()[-1] for c in (1.0, 1.5, 2.0)}
for ax, reference, name in zip(axes, (run, true_run), ("observed", "true"), strict=True):
    for (cutoff, values), size in zip(modelled.items(), (7, 3, 1.5), strict=True):
        ax.plot(reference.signal.ravel(), values.ravel(), ".", ms=size, label=f"cut-off {cutoff}")
    ax.plot([0, 3], [0, 3], ":", color="grey")
    ax.set(xlabel=f"{name} absorbance (AU)", ylabel="modelled (AU)")
axes[0].legend(markerscale=2)
show(figure, exact, source=PAPER, item="Fig. 10", kind=KIND)

miss = {cutoff: np.abs(values - true_run.signal) for cutoff, values in modelled.items()}
low, high = miss[2.0][true_run.signal < 1.5].max(), miss[2.0].max()
holds = max(miss[1.0].max(), miss[1.5].max()) < 1e-3 and high > low > 0.05
assert holds
claim(
    PAPER,
    "Fig. 10",
    KIND,
    ours=f"Cut-offs of 1.0 and 1.5 AU give the truth within 0.001 AU. At 2.0 AU the model is off "
    f"by up to {low:.2f} AU in the linear range and {high:.2f} AU above it.",
    holds=holds,
    note="The panels follow the paper's text; its caption lists them the other way round.",
)

# %% [markdown]
# The models at 1.0 and 1.5 AU coincide. On the left they leave the diagonal at 1.5 AU, just where
# the detector does, so a cautious fit reveals the linear range. The model at 2.0 AU falls short,
# even inside the linear range.
#
# Subtracting the diagonal shows more. `error_by_intensity` sorts the values of all the runs into
# bins of intensity, and averages modelled minus observed in each. Here it is under stray light.
# Judge each curve only *below its own cut-off*, where it is drawn solid.

# %%
figure, axes = panels(2, sharey=True)
misfit = {}
for ax, noise in zip(axes, (0, 0.05), strict=True):
    key = "stray_light", noise
    for cutoff, colour in zip((0.5, 1.0, 1.5, 2.0), COLOURS, strict=False):
        found = error_by_intensity(data[key].runs, models[key][cutoff])
        inside = found.intensity < cutoff
        misfit[noise, cutoff] = np.abs(found.error[inside]).max()
        ax.plot(found.intensity, found.error, ":", color=colour, linewidth=1)
        ax.plot(found.intensity[inside], found.error[inside], color=colour, label=f"{cutoff} AU")
    ax.axhline(0, color="grey", linewidth=0.8, zorder=0)
    ax.set(xlabel="modelled (AU)", title=f"noise {noise} AU", xlim=(0, 2.2), ylim=(-0.06, 0.08))
axes[0].set(ylabel="modelled − observed (AU)")
axes[0].legend(title="cut-off")
show(figure, label("stray_light"), source=PAPER, item="Fig. 11", kind=KIND)


def worst(noise):
    values = np.array([misfit[noise, cutoff] for cutoff in (0.5, 1.0, 1.5, 2.0)])
    listed = ", ".join(f"{value:.4f}" for value in values)
    return values, f"Largest mean errors below cut-offs of 0.5, 1.0, 1.5 and 2.0: {listed} AU."


values, ours = worst(0)
holds = (np.diff(values) > 0).all() and (np.diff(clean) > 0).all()
assert holds
claim(PAPER, "Fig. 11", KIND, key="no noise", ours=ours, holds=holds)

# %%
values, ours = worst(0.05)
holds = values[[0, 3]].min() > values[[1, 2]].max()
assert holds and values.argmin() == 2
note = "In the paper 1.0 AU fits best, and here 1.5 AU: in each case the cut-off of least RMSE."
claim(PAPER, "Fig. 11", KIND, key="noise", ours=ours, holds=holds, note=note)

# %% [markdown]
# A flat solid line goes with a low RMSE. But look at the noisy model at 0.5 AU: it dips *below*
# zero. Noise alone would average out over so many values, so something systematic is at work.
#
# ## Break it: cut too low
#
# This is the piecewise detector with noise, where everything under 1.5 AU is perfectly linear. Move
# the cut-off down, and watch both the concentrations and the height of the modelled peak.

# %%
noisy_data = data["piecewise", 0.05]
observed = noisy_data.stack


def draw(cutoff):
    model = chemolib.parafac(
        observed, 3, weights=cutoff_weights(observed, cutoff), start=weighted, tol=1e-7
    )
    predicted = calibrate_scores(model, levels).predicted
    figure, (left, right) = panels(2)
    left.plot(run.time, true_run.signal[:, channel], ":", color="grey", label="true")
    left.plot(run.time, observed[-1, :, channel], ".", color="black", label="observed")
    left.plot(run.time, model.reconstruct()[-1, :, channel], color=COLOURS[3], label="model")
    left.axhspan(cutoff, 3.3, color="grey", alpha=0.12, label="left out")
    left.set(xlabel=run.time_label, ylabel="absorbance (AU)", ylim=(-0.2, 3.3))
    left.legend(loc="upper right")
    for k, name in enumerate(noisy_data.analytes):
        right.plot(levels[:, k] + 0.03 * (k - 1), (predicted - levels)[:, k], "o", label=name)
    right.axhline(0, color="grey", linewidth=0.8)
    right.set_xticks([1 / 3, 2 / 3, 1], ["⅓", "⅔", "1"])
    right.set(xlabel="level", ylabel="error", ylim=(-0.25, 0.25), title=f"RMSE {rmse(model):.3f}")
    right.legend(ncols=3, loc="lower left")
    return figure


explore(draw, noisy_data, cutoff=slider("cut-off (AU)", np.linspace(0.4, 2.2, 19), 0.5))

# %% [markdown]
# At a low cut-off the errors grow, as they must with less signal. But the modelled peak also falls
# short. The cause is the cut itself. Of the values that truly lie near the cut-off, we keep those
# that noise pushed down and drop those that it pushed up:

# %%
near = np.abs(R - 0.4) < 0.05
all_noise, kept_noise = (observed - R)[near], (observed - R)[near & (observed < 0.4)]
print(f"mean noise near 0.4 AU, all values:  {all_noise.mean():+.3f} AU")
print(f"mean noise near 0.4 AU, values kept: {kept_noise.mean():+.3f} AU")
assert abs(all_noise.mean()) < 0.003 and kept_noise.mean() < -0.03
assert models["piecewise", 0.05][0.5].reconstruct().max() < 2.7

# %% [markdown]
# So the cut makes a linear detector look bent. The repair is to stop a value's own noise from
# deciding its weight. The paper's conclusion names three refinements without trying them:
#
# 1. **Continuous weights** fade out towards the cut-off, here over its upper half.
# 2. **Neighbours:** the mean of the 3 × 3 values around a point decides whether it stays.
# 3. **Iterative reweighting:** the *modelled* value decides, and the fit is repeated.
#
# We try them on five draws of the noise. The last bar is a yardstick that no real analysis has: a
# cut on the noise-free values.

# %%
methods = {
    "plain cut": lambda S, c: chemolib.parafac(S, 3, weights=cutoff_weights(S, c)),
    "continuous": lambda S, c: chemolib.parafac(S, 3, weights=cutoff_weights(S, c, softness=0.5)),
    "neighbours": lambda S, c: chemolib.parafac(S, 3, weights=cutoff_weights(S, c, neighbours=1)),
    "reweighted": lambda S, c: reweighted_parafac(S, 3, c),
    "yardstick": lambda S, c: chemolib.parafac(S, 3, weights=cutoff_weights(R, c)),
}
draws = [simulate.factorial_design(noise=0.05, seed=seed).stack for seed in range(5)]

figure, axes = panels(2, sharey=True)
means = {}
for ax, cutoff in zip(axes, (0.4, 1.0), strict=True):
    found = np.array([[rmse(fit(stack, cutoff)) for stack in draws] for fit in methods.values()])
    means[cutoff] = found.mean(axis=1)
    ax.bar(list(methods), means[cutoff], color=[COLOURS[5]] * 4 + ["lightgrey"])
    ax.plot(list(methods), found, ".", color="black")
    ax.set(title=f"cut-off {cutoff} AU")
axes[0].set(ylabel="RMSE (top level = 1)")
show(figure, f"{label('piecewise')}, five draws of 0.05 AU noise")

hard, soft, local, iterated, yardstick = means[0.4]
holds = max(local, iterated) < hard / 2
assert holds and hard > soft > local and iterated < 1.1 * yardstick
assert means[1.0].max() < means[0.4].min()
claim(
    PAPER,
    "Conclusions",
    "demonstration",
    ours=f"At 0.4 AU the RMSE falls from {hard:.3f} to {local:.3f} with neighbours and to "
    f"{iterated:.3f} with reweighting. Continuous weights give {soft:.3f}.",
    holds=holds,
)

# %% [markdown]
# At 0.4 AU, neighbours and reweighting each remove more than half of the error, and reweighting is
# as good as the yardstick. Continuous weights help least, because they still depend on the value's
# own noise. No refinement brings back the signal that was cut away: every method at 1.0 AU beats
# every method at 0.4 AU.
#
# ## Exercises
#
# **1. A better spectrometer.** With a fraction $s$ of stray light, a detector reads
# $\log_{10}\left[(1 + s)/(10^{-A} + s)\right]$. What is the highest absorbance, in AU, that one
# with 0.1 % stray light can show?

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    np.log10(1.001 / 0.001),
    hint="Let A grow until no light passes through the sample.",
    mistakes=[(np.log10(1.1 / 0.1), "0.1 % is s = 0.001."), (np.log(1001), "Use base 10.")],
    lesson="Ten times less stray light buys one more absorbance unit.",
)

# %%
highest = None
exercise_1.check(highest)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# highest = np.log10(1.001 / 0.001)  # only the stray light is left
# exercise_1.check(highest)
# ```
# </details>
#
# **2. A hard ceiling.** Some software stores nothing above a limit. `clipped` holds the linear
# runs, cut flat at 1.2 AU. Fit a model that recovers their true maximum, and pass in the model.

# %% jupyter={"source_hidden": true}
exercise_2 = Exercise(
    lambda model: np.allclose(model.reconstruct(), linear.stack, atol=0.01),
    hint="Pass the result of chemolib.parafac. Values at the ceiling itself need weight zero too.",
    mistakes=[
        (
            lambda model: model.reconstruct().max() < 2,
            "That model follows the flat top. Give weight zero to every value of 1.2 or more.",
        )
    ],
    lesson="The model reaches 3 AU from data that stop at 1.2.",
)

# %%
clipped = np.minimum(linear.stack, 1.2)
model = None
exercise_2.check(model)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# model = chemolib.parafac(clipped, 3, weights=cutoff_weights(clipped, 1.2))
# exercise_2.check(model)
# ```
# </details>
#
# **3. A quieter detector.** Predict which way the best cut-off for stray light moves if the noise
# falls to 0.005 AU. Then find the best of `cutoffs` for `quiet`.

# %% jupyter={"source_hidden": true}
quiet = simulate.factorial_design("stray_light", noise=0.005)
best_for_quiet = cutoffs[np.argmin([rmse(m) for m in scan_cutoffs(quiet.runs, 3, cutoffs).models])]
assert best_for_quiet < 1
exercise_3 = Exercise(
    best_for_quiet,
    hint="Call scan_cutoffs, and apply rmse to each of its models.",
    mistakes=[(1.5, "That was best with noise of 0.05 AU. Scan quiet.runs.")],
    lesson="Less noise lets you cut lower. The best cut-off depends on both noise and bend.",
)

# %%
quiet = simulate.factorial_design("stray_light", noise=0.005)
best = None
exercise_3.check(best)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# scan = scan_cutoffs(quiet.runs, 3, cutoffs)
# best = cutoffs[np.argmin([rmse(model) for model in scan.models])]
# exercise_3.check(best)
# ```
# </details>
#
# ## What to remember
#
# - A few bent values bias the concentrations, even when the fit looks excellent.
# - A weight of zero removes a value, and the trilinear model fills the hole from the rest.
# - A high cut-off leaves bias and a low one loses signal, so the error curve is a U.
# - Cutting on noisy values adds a bias of its own. Let the neighbours or the model decide.
# - Below a good cut-off, the model's mean error is flat at zero.
#
# **Next:** [lesson 8](08_choosing_the_cutoff.ipynb) chooses the cut-off without known
# concentrations, and tries it on measured data.
