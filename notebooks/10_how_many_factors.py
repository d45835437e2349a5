# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 10. How many factors? The α criterion
#
# You have one standard and one overlapped peak. GRAM finds 2.1 ppm with one factor and 1.0 ppm with
# two. Which do you report? Singular values say how many things vary in the data, but not whether
# *your analyte's* result can be trusted. This lesson asks the result itself: turn a knob that
# should do nothing, and see whether the answer moves.
#
# **You will be able to** choose the number of factors from an α scan, say which faults the scan
# sees and which it misses, and set α so that noise biases the answer least.
#
# **Source:** Comas, doctoral thesis (2004), section 3.3, published as Comas, Ferré & Rius,
# *Anal. Chim. Acta* 515 (2004) 23. All data here are simulated. **Builds on**
# [lesson 2](02_rafa_to_gram.ipynb) and [lesson 9](09_time_shifts.ipynb).
# **Time:** about 35 minutes.

# %%
import warnings

import numpy as np
import pandas as pd
from IPython.display import display

import chemolib
from chemolib import align_window, simulate
from chemolib.calibration import alpha_scan, optimal_alpha
from chemolib.plot import COLOURS
from chemolib.teaching import (
    Exercise,
    claim,
    compare,
    explore,
    not_reproduced,
    panels,
    published,
    show,
    slider,
    start,
)

start()

# %% [markdown]
# ## A knob that should do nothing
#
# We follow the thesis's recipe: Gaussian peaks on 30 time steps, and 1 ppm of analyte in both the
# standard $\mathbf{N}$ and the sample $\mathbf{M}$, so that a ratio is also a concentration in ppm.
# The sample has one interferent. A peak is given as (centre, σ), and noise as a percentage of the
# run's highest point.
#
# The rest is our assumption. The thesis's ribonucleic acid spectra are not available, so band
# models of adenine (the analyte) and guanine stand in, on 41 wavelengths. The two peaks are about
# equally high, and the percentage is the noise's standard deviation.

# %%
time = np.arange(1, 31)
spectra = simulate.nucleobase_spectra(np.arange(220, 301, 2))
RECIPE = "simulated, with band models of adenine and guanine"


def make(noise=1, sample=(15, 4), standard=(15, 4), ratio=1, interferent=1, seed=0):
    rng = np.random.default_rng(seed)
    N = np.outer(simulate.gaussian_peak(time, *standard), spectra[:, 0])
    M = ratio * np.outer(simulate.gaussian_peak(time, *sample), spectra[:, 0])
    M += interferent * np.outer(simulate.gaussian_peak(time, 10, 3), spectra[:, 1])
    return [simulate.add_noise(run, noise / 100 * run.max(), seed=rng) for run in (N, M)]


not_reproduced("comas2004", "3.3 Fig. 1", "A drawing without data. Lesson 2 builds this model.")

# %% [markdown]
# Recall that GRAM takes its bases from a weighted sum,
# $\mathbf{Q} = \mathbf{M} + \alpha\mathbf{N} \approx \mathbf{U\Theta V}^\mathsf{T}$. An eigenvalue
# $\pi$ of $\mathbf{\Theta}^{-1}\mathbf{U}^\mathsf{T}\mathbf{N}\mathbf{V}$ is a compound's amount in
# the standard over its amount in $\mathbf{Q}$. For the analyte, with ratio $r$,
#
# $$\pi = \frac{1}{r + \alpha} \qquad\text{so}\qquad r = \frac{1}{\pi} - \alpha$$
#
# Whatever $\alpha$ we put in, we take out again. But that works only if $\mathbf{U}$ and
# $\mathbf{V}$ span every compound. With too few factors the SVD must compromise. A small $\alpha$
# lets the sample decide what is kept, a large one the standard, and the answer follows. Watch for
# that in the picture.

# %%
alphas = np.arange(1, 31) / 10


def by_hand(N, M, K, alpha):
    U, theta, Vt = np.linalg.svd(M + alpha * N, full_matrices=False)
    shares = np.linalg.eigvals(U[:, :K].T @ N @ Vt[:K].T / theta[:K, None])
    return 1 / shares.real.max() - alpha  # the interferent is not in the standard: its π is 0


N, M = make()
curves = np.array([[by_hand(N, M, K, alpha) for alpha in alphas] for K in (1, 2)])

figure, ax = panels()
ax.plot(alphas, curves[0], "--", label="1 factor")
ax.plot(alphas, curves[1], label="2 factors")
ax.set(xlabel="α", ylabel="predicted (ppm)")
ax.legend()
show(figure, RECIPE)
assert curves.mean(axis=1).round(1).tolist() == [2.1, 1.0]

# %% [markdown]
# One factor gives a different answer at every $\alpha$, so we can reject it *without knowing the
# truth*. Two factors give a level line. The thesis puts a number on that, the **variation**: the
# largest prediction minus the smallest, over their mean.
#
# `alpha_scan` gives the same curves, with the variation as a fraction. It picks the analyte by its
# spectrum, as `gram` does, and one decomposition at each $\alpha$ serves every number of factors.

# %%
scan = alpha_scan(N, M)
assert np.allclose(scan.ratios[:2], curves) and scan.suggested == 2
assert np.allclose(scan.variation[:2], np.ptp(curves, axis=1) / curves.mean(axis=1))
assert np.allclose(scan.mean[1:], 1, atol=0.02)
scan

# %% [markdown]
# Three and four factors give nearly the same mean as two: the spare factors fit noise. Too few
# factors cost far more than too many. The library suggests the first count that is flat *and* whose
# answer further factors confirm. Exercise 2 shows why it needs both.
#
# ## Eight experiments
#
# The thesis spoils the data in three ways. The figure shows the analyte alone, at 260 nm.

# %%
experiments = {
    1: {},
    2: {},  # the same data, with one factor
    3: {"noise": 5},
    4: {"noise": 20},
    5: {"sample": (14, 4)},
    6: {"sample": (16, 4)},
    7: {"sample": (15, 5)},
    8: {"sample": (15, 3)},
}

figure, axes = panels(3, sharey=True)
for ax, title, pair in zip(
    axes, ["noise", "shift", "width"], [(3, 4), (5, 6), (7, 8)], strict=True
):
    ax.plot(time, make(noise=0)[0][:, 20], color="grey", linestyle=":", label="ideal")
    for e in pair:
        ax.plot(time, make(**experiments[e], interferent=0)[1][:, 20], label=f"exp. {e}")
    ax.set(xlabel="time (steps)", title=title)
    ax.legend(loc="upper right")
axes[0].set(ylabel="signal (relative)")
show(figure, RECIPE, source="comas2004", item="3.3 Fig. 2", kind="same recipe")

alone = [make(**options, interferent=0) for options in experiments.values()]
correlations = [np.corrcoef(n[:, 20], m[:, 20])[0, 1] for n, m in alone]
design = "Rebuilt as stated, with assumed spectra and interferent height."
display(claim("comas2004", "3.3 Table 1", "same recipe", ours=design, holds=len(alone) == 8))
claim(
    "comas2004",
    "3.3 Fig. 2",
    "same recipe",
    ours=f"Their correlation falls from {correlations[0]:.3f} to between "
    f"{min(correlations[2:]):.2f} and {max(correlations[2:]):.2f}.",
    holds=max(correlations[2:]) < correlations[0],
)

# %% [markdown]
# The thesis runs each experiment once. One draw of noise can be lucky, so we make 30, and give the
# mean and standard deviation of each result.


# %%
def quiet_scan(runs, counts):
    with warnings.catch_warnings(action="ignore"):  # we are making bad models on purpose
        return alpha_scan(*runs, counts)


def repeat(options, K=2):
    return [quiet_scan(make(**options, seed=seed), K) for seed in range(30)]


def summarise(scans):
    c, v = np.array([(s.ratio, 100 * s.variation[0]) for s in scans]).T
    return {"ppm": c.mean(), "± ppm": c.std(ddof=1), "%": v.mean(), "± %": v.std(ddof=1)}


draws = {e: repeat(options, 1 if e == 2 else 2) for e, options in experiments.items()}
ours = pd.DataFrame({e: summarise(scans) for e, scans in draws.items()}).T
paper = published("comas2004", "3.3 Table 2")
ours.insert(0, "thesis ppm", [paper[f"experiment {e} (ppm)"] for e in ours.index])
ours.insert(3, "thesis %", [paper[f"experiment {e}, variation (%)"] for e in ours.index])
ours.rename_axis("experiment").round(3)

# %% [markdown]
# The columns in ppm are predictions, and those in % are variations. We take the rows in groups.
#
# ### Too few factors, and noise
#
# Each thin line is one draw. Mind the scales of the vertical axes.

# %%
figure, axes = panels(3)
for e, ax, label in [
    (1, axes[0], "2 factors"),
    (2, axes[0], "1 factor"),
    (3, axes[1], "5 % noise"),
    (4, axes[2], "20 % noise"),
]:
    lines = np.array([s.ratios[0] for s in draws[e]])
    ax.plot(alphas, lines.T, color=COLOURS[e - 1], linewidth=0.5, alpha=0.3)
    ax.plot(alphas, lines.mean(axis=0), color=COLOURS[e - 1], label=f"exp. {e}: {label}")
    ax.axhline(1, color="grey", linestyle=":")
    ax.set(xlabel="α", ylabel="predicted (ppm)")
    ax.legend()
show(figure, RECIPE, source="comas2004", item="3.3 Fig. 4", kind="same recipe")

v = ours["%"]
ASSUMED = "The spectra, the interferent's height and the scale of the noise are our assumptions."
for key, text, holds in [
    ("factors", f"{v[1]:.2f} % with two, {v[2]:.0f} % with one.", v[1] < 1 and v[2] > 10),
    ("noise", f"{v[1]:.2f}, {v[3]:.1f} and {v[4]:.0f} % as it grows.", v[1] < v[3] < v[4]),
    ("size", f"{v[4]:.0f} % from noise, {v[2]:.0f} % from one factor.", v[4] < v[2]),
]:
    verdict = {"ours": text, "holds": holds, "note": "" if holds else ASSUMED}
    display(claim("comas2004", "3.3 Fig. 4", "same recipe", key=key, **verdict))
assert v[4] > v[2] and 15 < v[3] / v[1] < 35
assert all(5 < v[e] / ours["thesis %"][e] < 20 for e in (1, 3, 4))
(N, M), (N0, M0) = make(noise=20), make(noise=0)
assert np.linalg.norm(M - M0 + 3 * (N - N0), 2) > np.linalg.svd(M0 + 3 * N0)[1][1]

# %% [markdown]
# Both effects reproduce, but their sizes do not. Five times the noise gives about 25 times the
# variation, here as in the thesis (0.02 to 0.5 %): the tilt grows with the noise *variance*. Yet
# our noise does roughly ten times the harm at every level, and at 20 % it outweighs the missing
# factor. Noise about a third as large would account for that, and so might more wavelengths or less
# similar spectra. The thesis does not give enough detail to decide. The jumps on the right show a
# second effect: a large α multiplies the standard's noise until it, and not the interferent, takes
# the second factor.
#
# ### A shift, or another width
#
# Now the analyte in the sample comes one step early or late. Look at the height of the two-factor
# curve as well as its tilt.


# %%
def plot_scan(scan, ax, truth=1, scale=1):
    styles = {1: "--", 2: "-", 3: "-.", 4: (0, (1, 1))}
    for K, ratios, variation in zip(scan.n_factors, scan.ratios, scan.variation, strict=True):
        label = f"K = {K}: {100 * variation:.1f} %"
        ax.plot(scan.alphas, scale * ratios, ls=styles[K], color=COLOURS[K - 1], label=label)
    ax.axhline(truth, color="grey", linewidth=0.8, zorder=0)
    ax.set(xlabel="α", ylabel="predicted (ppm)")
    ax.legend()


figure, axes = panels(2, sharey=True)
for ax, e, title in zip(axes, (5, 6), ["one step early", "one step late"], strict=True):
    plot_scan(alpha_scan(*make(**experiments[e]), (1, 2, 3)), ax)
    ax.set(title=f"experiment {e}: {title}")
show(figure, RECIPE, source="comas2004", item="3.3 Fig. 5", kind="same recipe")

shifted = [quiet_scan(make(**experiments[5 + i % 2], seed=i), (1, 2, 3)) for i in range(20)]
one, two, three = 100 * np.median([s.variation for s in shifted], axis=0)
assert all(v[e] < 1.5 and 0.08 < abs(ours["ppm"][e] - 1) < 0.14 for e in (5, 6))
claim(
    "comas2004",
    "3.3 Fig. 5",
    "same recipe",
    ours=f"Median variations in 20 draws: {one:.0f}, {two:.1f} and {three:.1f} % for 1–3 factors.",
    holds=v[1] < two < min(one, three),
)

# %% [markdown]
# Two factors still win, and their curve tilts more than in experiment 1. But it varies by about 1 %
# while the answer is about 10 % wrong. **The variation is not an error bar.** A steep curve
# condemns a model; a flat one does not acquit it.
#
# Here is the thesis's Table 2 against our means.

# %%
found = {f"experiment {e} (ppm)": c for e, c in ours["ppm"].items()}
note = f"{ASSUMED} Experiments 5–8 err the other way, as if their labels were exchanged."
display(compare("comas2004", "3.3 Table 2", found, "same recipe", atol=0.03, note=note))
found = {f"experiment {e}, variation (%)": value for e, value in v.items()}
compare("comas2004", "3.3 Table 2", found, "same recipe", rtol=0.25, note=ASSUMED)

# %% [markdown]
# Experiment 2 depends on the interferent's height and spectrum, which we had to assume, and we have
# met the noise of experiments 3 and 4. Experiments 5–8 are more curious: each errs in the
# *opposite* direction to the printed one. Table 1 says that the sample's peak was changed. What if
# it was the standard's?

# %%
other = {e: summarise(repeat({"standard": experiments[e]["sample"]})) for e in (5, 6, 7, 8)}
readings = pd.concat(
    {
        "thesis": ours.loc[5:, ["thesis ppm", "thesis %"]].set_axis(["ppm", "%"], axis=1),
        "sample changed": ours.loc[5:, ["ppm", "± ppm", "%", "± %"]],
        "standard changed": pd.DataFrame(other).T,
    },
    axis=1,
)
printed, stated, swapped = readings.xs("ppm", axis=1, level=1).to_numpy().T - 1
assert (printed * stated < 0).all() and (printed * swapped > 0).all()
assert np.abs(printed - swapped).max() < 0.06
assert np.abs(printed - stated[[1, 0, 3, 2]]).max() < 0.03
assert readings.xs("± ppm", axis=1, level=1).to_numpy().max() < 0.01
assert 0.045 < np.abs([stated, swapped]).min() < np.abs([stated, swapped]).max() < 0.155
readings.rename_axis("experiment").round(3)

# %% [markdown]
# Changing the standard gives all four printed directions, within 0.06 ppm. Keeping Table 1 and
# exchanging rows 5 with 6 and 7 with 8 fits better still, within 0.03 ppm. Noise, under 0.01 ppm,
# cannot explain the reversal. A slip in the labels could, though without the original spectra we
# cannot be sure. The conclusion stands either way: one step of shift or width costs about 5–15 %.
#
# ## The best α
#
# Once the model is accepted, $\alpha$ has a second use. The noisy curves above were tilted, so
# some weights are better than others. Noise enters both $\mathbf{N}$ and the bases taken from
# $\mathbf{Q}$, and that biases $\pi$. The bias is least when the analyte weighs the same in
# $\mathbf{M}$ and in $\alpha\mathbf{N}$:
#
# $$\alpha_\text{opt} = \frac{c_\text{standard}}{c_\text{sample}} = \frac{1}{r}$$
#
# That needs the answer, so start at 1 and iterate. Take a weak, noisy sample with $r = 0.3$.

# %%
N, M = make(noise=5, ratio=0.3)
path = [1.0]
for _ in range(8):
    path.append(1 / by_hand(N, M, 2, path[-1]))
print("α:", np.round(path[:6], 3))

best = optimal_alpha(N, M, 2)
assert best.converged and np.isclose(best.alpha, path[-1], rtol=1e-4)
best

# %% [markdown]
# Does it help? One draw cannot show a bias, so we average 100 at each level of noise. The bars are
# the standard deviations of single results.

# %%
levels = [1, 2.5, 5, 7.5, 10]
results = np.empty((len(levels), 100, 2))
with warnings.catch_warnings(action="ignore"):  # the noisiest draws raise doubts
    for i, seed in np.ndindex(results.shape[:2]):
        runs = make(noise=levels[i], ratio=0.3, seed=seed)
        results[i, seed] = by_hand(*runs, 2, 1), optimal_alpha(*runs, 2).ratio
means, spreads = results.mean(axis=1), results.std(axis=1, ddof=1)

figure, ax = panels()
for k, (label, marker) in enumerate([("α = 1", "o-"), ("optimal α", "s-")]):
    ax.errorbar(np.add(levels, 0.1 * k), means[:, k], spreads[:, k], fmt=marker, label=label)
ax.axhline(0.3, color="grey", linestyle=":", label="true")
ax.set(xlabel="noise (%)", ylabel="predicted (ppm)")
ax.legend(loc="upper left")
show(figure, RECIPE)
assert (means[2:, 1] - 0.3 < 0.5 * (means[2:, 0] - 0.3)).all() and means[-1, 1] > 0.32
assert (spreads[:, 1] > 0.9 * spreads[:, 0]).all()

optima = [optimal_alpha(*make(seed=seed), 2).alpha for seed in range(30)]
compare(
    "comas2004",
    "3.3 Section 4.1.1",
    {"optimal α": np.mean(optima)},
    "same recipe",
    atol=3 * round(np.std(optima, ddof=1), 3),
    note="Experiment 1. The tolerance is three deviations of a single draw.",
)

# %% [markdown]
# From 5 % noise on, $\alpha_\text{opt}$ removes more than half of the bias, and none of the
# scatter. Some bias stays, because the rule is an approximation for small noise.
#
# ## Break it: a shift that hides
#
# Move the sample's analyte, and watch two things: when the two-factor curve begins to tilt, and how
# far from the grey line it already is by then. Then raise the noise. Can you tell the two faults
# apart by the curves alone?


# %%
def draw(shift, noise, interferent):
    scan = alpha_scan(*make(noise, (15 + shift, 4), interferent=interferent), (1, 2, 3))
    figure, ax = panels()
    plot_scan(scan, ax)
    verdict = "unreliable, even at" if scan.notes else "suggested:"
    ax.set(title=f"{verdict} K = {scan.suggested}, {scan.ratio:.2f} ppm (true: 1)")
    return figure


explore(
    draw,
    RECIPE,
    shift=slider("shift (steps)", np.arange(-5, 5.1, 0.5), 2),
    noise=slider("noise (%)", [0.1, 0.5, 1, 2, 5, 10, 20], 1),
    interferent=slider("interferent's height", [0, 0.1, 0.3, 1, 2, 3], 1),
)

# %%
half, whole, far = (quiet_scan(make(0, (15 + d, 4)), 2) for d in (0.5, 1, 5))
assert 1.8 < (whole.ratio - 1) / (half.ratio - 1) < 2.2
assert 3.5 < whole.variation[0] / half.variation[0] < 4.5 and far.variation[0] > 0.3

# %% [markdown]
# For small shifts, twice the shift gives twice the error but four times the variation. So the
# smaller the shift, the better it hides. At five steps the scan cannot miss it, and the library
# warns. The repair is to align first, as in [lesson 9](09_time_shifts.ipynb), and scan afterwards.
#
# ## A sulfonate in waste water
#
# The thesis does just that for a naphthalenesulfonate at 0.24 ppm. Its measurements are not public,
# so we borrow the twin of [lesson 12](12_sulfonates.ipynb), which models a related compound under
# the same chromatography. The spectra, the noise, the delay of about three steps and the use of its
# 0.4 ppm standard are assumptions. On the right, see the sample's peak arrive late.

# %%
twin = simulate.sulfonate_twin("A", 0.24)
standard, sample = twin.pair()
water, at_230 = twin.samples[0], np.abs(sample.channels - 230).argmin()

figure, (left, right) = panels(2)
left.plot(water.time, water.signal[:, at_230], color=COLOURS[1])
left.axvspan(*twin.window, color="grey", alpha=0.2)
left.set(title="the water, with the analyte's window")
right.plot(standard.time, standard.signal[:, at_230], "--", label="standard")
right.plot(sample.time, sample.signal[:, at_230], label="water")
right.legend()
for ax in (left, right):
    ax.set(xlabel="time (min)", ylabel="absorbance at 230 nm (mAU)")
show(figure, twin.label, source="comas2004", item="3.3 Fig. 3", kind="twin")

top = sample.time[sample.signal[:, at_230].argmax()]
inside = sample.time[0] < top < sample.time[-1]
claim("comas2004", "3.3 Fig. 3", "twin", ours=f"A fused peak at {top:.2f} min.", holds=inside)

# %% [markdown]
# Scan it as it comes, and again after alignment. The grey line is the amount really injected.

# %%
aligned = align_window(*twin.pair(margin=8), 2).sample
before, after = alpha_scan(standard, sample), alpha_scan(standard, aligned)
c, truth = twin.standard_concentration, twin.standard_concentration * twin.ratios[0, 0]

for scan, item, title in [(before, "3.3 Fig. 6", "as it comes"), (after, "3.3 Fig. 7", "aligned")]:
    figure, ax = panels()
    plot_scan(scan, ax, truth, c)
    ax.set(title=title, ylim=(0.17, 0.35))
    ax.legend(ncols=2, loc="upper right")
    show(figure, twin.label, source="comas2004", item=item, kind="twin")

assert before.suggested == after.suggested == 2 and abs(twin.shifts[0, 0] - 3) < 0.1
assert 0.1 < 1 - c * before.ratio / truth < 0.15 and abs(c * after.ratio / truth - 1) < 0.01

# %%
raw, fixed = 100 * before.variation, 100 * after.variation
univariate, scatter = twin.univariate.mean(), twin.univariate.std(ddof=1)
numbers = {"two factors (ppm)": c * before.ratio, "variation (%)": raw[1]}
display(compare("comas2004", "3.3 Fig. 6", numbers, "twin"))
text = f"From {raw.min():.0f} % with two factors to {raw.max():.0f} %."
display(claim("comas2004", "3.3 Fig. 6", "twin", ours=text, holds=raw.min() == raw[1] > 5))

numbers = {"two factors (ppm)": c * after.ratio, "variation (%)": fixed[1]}
numbers["optimal α"] = optimal_alpha(standard, aligned, 2).alpha
display(compare("comas2004", "3.3 Fig. 7", numbers, "twin"))
text = f"{c * after.ratio:.3f} ppm, against {univariate:.3f} ± {scatter:.3f} ppm."
agrees = fixed[1] < 1 and abs(c * after.ratio - univariate) < 2 * scatter
display(claim("comas2004", "3.3 Fig. 7", "twin", ours=text, holds=agrees))
assert fixed[1:].max() < 1
claim(
    "comas2004",
    "3.3 Fig. 7",
    "twin",
    key="three factors",
    ours=f"{fixed[2]:.1f} %.",
    holds=fixed[2] > 25,
    note="The twin's third factor is white noise. A measured one may hold baseline or model error.",
)

# %% [markdown]
# Before alignment no curve is flat. Afterwards those for two, three and four factors lie on top of
# each other, within 1 % of the truth; it helps that this delay is almost a whole number of steps.
#
# Two things differ from the thesis. Its third factor did harm, and ours does none. And its mean was
# 0.23 ppm both before and after alignment, whereas our shift costs more than 10 %: how much depends
# on the interferent, which we had to invent.
#
# ## Exercises
#
# **1. Predict the weight.** Your standard holds 2 ppm and your sample about 0.25 ppm. Near which
# value will `optimal_alpha` settle?

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    optimal_alpha(*make(noise=0, ratio=0.25 / 2), 2).alpha,
    hint="The optimum is the inverse of the ratio of sample to standard.",
    mistakes=[(0.125, "That is the ratio itself.")],
    lesson="That is outside 0.1 to 3, so pass alphas= to scan on both sides of it.",
)

# %%
alpha = None
exercise_1.check(alpha)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# alpha = 2 / 0.25
# exercise_1.check(alpha)
# ```
# </details>
#
# **2. Flat and wrong.** Scan `make(interferent=0.1)`. The one-factor curve varies by less than 1 %.
# By how many percent is its mean too high?

# %% jupyter={"source_hidden": true}
faint = alpha_scan(*make(interferent=0.1))
assert faint.variation[0] < 0.01 and faint.mean[0] > 1.05 and faint.suggested == 2
exercise_2 = Exercise(
    100 * (faint.mean[0] - 1),
    hint="Take the first entry of the scan's mean. The truth is 1.",
    mistakes=[(100 * faint.variation[0], "That is the variation. The error is much larger.")],
    lesson="A faint interferent hides as a small shift does. Check that one more factor gives the "
    "same answer before you accept a flat curve.",
    atol=0.5,
)

# %%
error = None
exercise_2.check(error)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# error = 100 * (alpha_scan(*make(interferent=0.1)).mean[0] - 1)
# exercise_2.check(error)
# ```
# </details>
#
# **3. An unknown.** The next cell defines a new pair, `unknown`. How many factors does it need, and
# what is the ratio? Answer with both.

# %% jupyter={"source_hidden": true}
unknown = make(noise=0.2, ratio=0.7)
third = simulate.band_spectrum(np.arange(220, 301, 2), [(235, 12, 0.8), (265, 15, 0.4)])
unknown[1] += np.outer(simulate.gaussian_peak(time, 20, 3), third)
assert alpha_scan(*unknown).suggested == 3
exercise_3 = Exercise(
    [3, chemolib.gram(*unknown, 3).ratio],
    hint="Call alpha_scan(*unknown), and give [suggested, ratio].",
    lesson="Two interferents, one on each side. The true ratio is 0.7.",
    rtol=0.02,
)

# %%
answer = None
exercise_3.check(answer)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# scan = alpha_scan(*unknown)
# answer = [scan.suggested, scan.ratio]
# exercise_3.check(answer)
# ```
# </details>
#
# ## What to remember
#
# - With trilinear data and enough factors, α cancels. If the answer moves with α, something is
#   wrong: too few factors, a shift, another peak shape, or much noise.
# - Take the first count that is flat, and whose answer survives one more factor.
# - The variation is not an error bar. Small shifts and faint interferents hide, so align first.
# - α = 1 ÷ ratio reduces the bias from noise, but not the scatter.
#
# **Next:** [lesson 11](11_outliers.ipynb) tests a single sample in another way, through its net
# analyte signal.
