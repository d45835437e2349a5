# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 17. Uncertainty and detection limits
#
# GRAM says that a river sample holds 6.01 mg/L of a pollutant. The legal limit is 6.00. Is the
# limit exceeded? Another sample gives 0.02 mg/L. Is the pollutant there at all? A concentration
# alone answers neither question, and you have only one run of each sample.
#
# **You will be able to** get a standard error and a detection limit from one pair of runs, test
# them by simulation, see when they are far too optimistic, and get an interval that still holds.
#
# **Source:** this lesson reproduces no publication. Its formulas come from error propagation, and
# we check them by simulation. **Builds on** [lesson 10](10_how_many_factors.ipynb) and
# [lesson 11](11_outliers.ipynb). **Time:** about 35 minutes.

# %%
import warnings
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.stats import norm

import chemolib
from chemolib import simulate
from chemolib.plot import COLOURS, plot_quantification
from chemolib.teaching import Exercise, explore, load_knoevenagel, panels, show, slider, start

start()
SIMULATED = "simulated HPLC-DAD runs"
C, NOISE = 10.0, 2.0  # the standard in mg/L, 100 mAU high; the noise in mAU

# %% [markdown]
# ## Repeat the experiment
#
# A standard error says how much the answer would scatter if you measured again. A computer can
# simply do that, with fresh noise each time: a **Monte Carlo** simulation. The sample holds 6 mg/L
# under one interferent. `repeat` runs the GRAM of lesson 10 on a whole stack of noisy copies. To
# keep it quick we use every third time and channel.


# %%
def exact(**settings):
    pair = simulate.overlapped_pair(noise=0, **settings)
    return pair.standard.signal[::3, ::3], pair.sample.signal[::3, ::3]


def repeat(N, M, count=1000, alpha=1.0, noise=NOISE, seed=0):
    rng = np.random.default_rng(seed)
    N, M = (run + noise * rng.standard_normal((count, *run.shape)) for run in (N, M))
    U, theta, Vt = np.linalg.svd(M + alpha * N, full_matrices=False)
    small = U[:, :, :2].swapaxes(1, 2) @ N @ Vt[:, :2].swapaxes(1, 2) / theta[:, :2, None]
    return C * (1 / np.linalg.eigvals(small).real.max(axis=1) - alpha)


N, M = exact()
found = repeat(N, M)
print(f"mean {found.mean():.3f} mg/L, standard deviation {found.std():.3f} mg/L")

# %% [markdown]
# ## The same number from one pair of runs
#
# Lesson 11 showed that GRAM is a regression on the net signal, the part of the analyte that the
# interferents cannot imitate. Its length for unit concentration is the **sensitivity** $s$. Noise
# of deviation $\sigma$ in the sample moves the prediction by $\sigma/s$. Noise in the standard
# does the same, scaled by the ratio $r$, and the two add in quadrature:
#
# $$\sigma_c = \frac{\sigma}{s}\sqrt{1 + r^2}$$
#
# Everything on the right can be had from one noisy pair. Compare the curve with the histogram.

# %%
N1, M1 = simulate.add_noise(N, NOISE, seed=1), simulate.add_noise(M, NOISE, seed=2)
model = chemolib.gram(N1, M1, 2)
net = chemolib.net_signal(N1, M1, model, concentration=C)
s = np.linalg.norm(net.sensitivity)
sigma = chemolib.net_noise(net).noise_sd
error = sigma / s * np.hypot(1, model.ratio)

figure, ax = panels()
grid = np.linspace(5.6, 6.4, 161)
ax.hist(found, grid[::4], density=True, color="lightgrey", label="1000 repeats")
ax.plot(grid, norm.pdf(grid, 6, error), label="from one pair")
ax.set(xlabel="concentration found (mg/L)", ylabel="density (L/mg)")
ax.legend()
show(figure, SIMULATED)

merit = chemolib.figures_of_merit(N1, M1, model, concentration=C)
print(f"by hand {error:.3f}, library {merit.standard_error:.3f}, repeats {found.std():.3f} mg/L")
assert np.allclose([merit.standard_error, found.std()], error, rtol=0.1) and error > 0.05

# %% [markdown]
# One pair predicts the scatter of a thousand. With this noise, 6.01 mg/L cannot be told from 6.00.
#
# ## Bias
#
# α is missing from that formula: to first order it does not change the scatter. It does change the
# mean. The bases of $\mathbf{Q}$ lean towards its noise, in each of the $I$ times and $J$ channels
# that the $K$ factors leave free. For an analyte alone, the main term of the resulting bias is
#
# $$\text{bias of } r \approx (I + J - 2K)\,\frac{\sigma^2}{\lVert\mathbf{N}\rVert^2}\,
#   \frac{1 - \alpha r}{r + \alpha}$$
#
# Here is the reason for lesson 10's rule, $\alpha = 1/r$. The library adds the smaller terms and
# the interferents. We raise the noise to 3 mAU to show the bias. Look where it crosses zero.

# %%
alphas = np.geomspace(0.2, 5, 7)
means = [repeat(N, M, 600, alpha, 3, seed).mean() for seed, alpha in enumerate(alphas)]
merits = [
    chemolib.figures_of_merit(N, M, chemolib.gram(N, M, 2, alpha=a), concentration=C, noise=3)
    for a in alphas
]
biases, scatter = np.array([m.bias for m in merits]), merits[0].standard_error

figure, ax = panels()
ax.semilogx(alphas, biases, label="propagated")
ax.errorbar(alphas, np.subtract(means, 6), 2 * scatter / 600**0.5, fmt="o", label="600 repeats")
ax.axhline(0, color="grey", linewidth=0.8)
ax.axvline(1 / 0.6, color="grey", linestyle=":", label="α = 1/r")
ax.set_xticks([0.2, 0.5, 1, 2, 5], [0.2, 0.5, 1, 2, 5])
ax.minorticks_off()
ax.set(xlabel="α", ylabel="bias (mg/L)")
ax.legend()
show(figure, SIMULATED)
assert np.allclose(np.subtract(means, 6), biases, atol=0.03, rtol=0.2)
assert biases[0] > 0 > biases[-1] and abs(biases[4]) < 0.2 * scatter

# %% [markdown]
# Near $\alpha = 1/r$ the bias is small beside the scatter. But it grows with $\sigma^2$ and the
# scatter only with $\sigma$, and averaging does not reduce it. At α = 5 the standard's
# noise nearly drowns the interferent's factor: the formula falls short, and the library warns.
#
# ## What an interferent costs
#
# The **selectivity** is the part of the analyte's signal that stays in the net signal. With one
# interferent it is the product of two sines: of the angle between the two profiles, and of that
# between the two spectra. Follow it as the peaks merge.

# %%
resolutions = np.linspace(0.1, 1, 10)
costs = [
    chemolib.figures_of_merit(*exact(resolution=R), 2, concentration=C, noise=NOISE)
    for R in resolutions
]
figure, (left, right) = panels(2)
left.plot(resolutions, [m.selectivity for m in costs])
left.set(xlabel="resolution", ylabel="selectivity", ylim=(0, 1))
right.plot(resolutions, [m.standard_error for m in costs], label="propagated")
spreads = [repeat(*exact(resolution=R), 300).std() for R in resolutions[::3]]
right.plot(resolutions[::3], spreads, "o", label="300 repeats")
right.set(xlabel="resolution", ylabel="standard error (mg/L)", ylim=(0, None))
right.legend()
show(figure, SIMULATED)

tall = chemolib.figures_of_merit(*exact(interferent=5), 2, concentration=C, noise=NOISE)
assert np.isclose(tall.standard_error, costs[3].standard_error)
assert 3 < costs[0].standard_error / costs[-1].standard_error < 4

# %% [markdown]
# From resolution 1 to 0.1 the error grows more than threefold. Even a well separated interferent
# costs something, because GRAM gives up the part of the spectrum that the two share. Its *height*
# costs nothing, as long as the noise stays the same. So sensitivity belongs to a sample, not to a
# method, and so do the limits that follow from it.
#
# ## Three limits
#
# Without analyte, $r = 0$ and the predictions scatter by $\sigma_0 = \sigma/s$.
#
# | limit | about | meaning |
# |---|---|---|
# | decision | $1.645\,\sigma_0$ + bias | only 5 % of blanks give a higher *result* |
# | detection | $3.29\,\sigma_0$ | a *true* concentration that is missed only 5 % of the time |
# | quantitation | $10\,\sigma_0$ | the standard error is 10 % of the concentration |
#
# A blank here still holds the interferent. Look at how much of each heap is on the wrong side.

# %%
merit = chemolib.figures_of_merit(N, M, 2, concentration=C, noise=NOISE)
blanks = repeat(*exact(ratio=0), seed=1)
faint = repeat(*exact(ratio=merit.detection_limit / C), seed=2)

figure, ax = panels()
bins = np.linspace(-0.3, 0.8, 56)
ax.hist(blanks, bins, alpha=0.6, label="no analyte")
ax.hist(faint, bins, alpha=0.6, label="at the detection limit")
ax.axvline(merit.decision_limit, ymax=0.85, color="black", linestyle=":", label="decision limit")
ax.set(xlabel="concentration found (mg/L)", ylabel="repeats", ylim=(0, 120))
ax.legend(ncols=3, fontsize="small")
show(figure, SIMULATED)

wrong = (blanks > merit.decision_limit).mean(), (faint < merit.decision_limit).mean()
print("false alarms {:.1%}, misses {:.1%}".format(*wrong))
assert np.allclose(wrong, 0.05, atol=0.02) and merit.decision_limit > 0.02
merit

# %% [markdown]
# Both errors are near 5 %; the bias moves both heaps to the right. A result of 0.02 mg/L is below
# the decision limit: report "not detected", with the detection limit, and never "zero".
#
# ## Break it: a small shift
#
# A 95 % interval, $c \pm 1.96\,\sigma_c$, should hold the truth in 19 experiments of 20. That
# fraction is its **coverage**. Each bar below is one experiment on a good detector, with 0.2 mAU of
# noise. Delay the sample by a fraction of a second; the peak's σ is 3 s.


# %%
def white_noise_intervals(delay):
    N, M = exact(shift=delay / 60)
    found, sigma_0 = repeat(N, M, 40, noise=0.2), 0.2 / merit.sensitivity
    return found, 1.96 * sigma_0 * np.hypot(1, found / C)


def plot_intervals(ax, found, half):
    hit, number = np.abs(found - 6) <= half, np.arange(1, len(found) + 1)
    for chosen, colour, marker in [(hit, COLOURS[0], "."), (~hit, COLOURS[1], "x")]:
        ax.errorbar(number[chosen], found[chosen], half[chosen], fmt=marker, color=colour)
    ax.axhline(6, color="grey", linewidth=0.8)
    title = f"{hit.sum()} of {hit.size} intervals hold the truth"
    ax.set(xlabel="experiment", ylabel="concentration (mg/L)", title=title)
    return hit.mean()


def draw(delay):
    figure, ax = panels()
    plot_intervals(ax, *white_noise_intervals(delay))
    ax.set_ylim(5.7, 6.3)
    return figure


explore(draw, SIMULATED, delay=slider("delay (s)", np.linspace(-0.2, 0.2, 21), 0.1))

still, moved = (white_noise_intervals(delay) for delay in (0, 0.1))
assert (abs(still[0] - 6) < still[1]).mean() > 0.85 and (abs(moved[0] - 6) > moved[1]).all()

# %% [markdown]
# A tenth of a second, and no interval holds the truth. The formula knows only noise, and a shift
# is **model error**. The quieter the detector, the narrower the interval and the sooner it fails.
#
# ## The repair: let the standard move
#
# `chemolib.quantify` makes the shift part of the fit. Its idea takes three steps.
#
# 1. Project the standard's spectrum $\mathbf{y}$ out of the sample. That removes the analyte,
#    wherever it has moved to.
# 2. The SVD of what remains gives $\mathbf{U}$, the interferents' profiles.
# 3. Regress the trace along $\mathbf{y}$ on those, a straight baseline and the standard's profile
#    $\mathbf{x}$, and keep the shift that fits best.
#
# $$\mathbf{M}\mathbf{y} = r\,\mathbf{x}(t - \text{shift}) + \mathbf{U}\mathbf{a} + b_0 + b_1 t$$
#
# Try it on a delay of 1.8 s, eighteen times the one that broke the intervals.

# %%
pair = simulate.overlapped_pair(shift=1.8 / 60)
t, standard, sample = pair.sample.time, pair.standard.signal, pair.sample.signal

y = np.linalg.svd(standard)[2][0]
x, trace = CubicSpline(t, standard @ y), sample @ y
U = np.linalg.svd(sample - np.outer(trace, y))[0][:, :1]


def regress(delay):
    columns = np.column_stack([x(np.clip(t - delay / 60, t[0], t[-1])), U, np.ones_like(t), t])
    terms, loss, *_ = np.linalg.lstsq(columns, trace, rcond=None)
    return loss[0], C * terms[0], delay


_, by_hand, delay = min(regress(delay) for delay in np.arange(-3, 3, 0.01))
result = chemolib.quantify(pair.standard, pair.sample, C)
with warnings.catch_warnings(action="ignore"):
    plain = C * chemolib.gram(standard, sample, 2).ratio
print(f"GRAM {plain:.2f} mg/L; by hand {by_hand:.2f} mg/L at {delay:.2f} s")
print(f"quantify {result.concentration:.2f} mg/L at {60 * result.shift:.2f} s")
assert np.allclose([by_hand, result.concentration], 6, atol=0.1) and abs(plain - 6) > 0.5

# %% [markdown]
# The library also fits the width, counts the interferents and weights the channels. Its interval
# allows for the doubt in shift and width, and for any misfit beyond the noise. A search over shifts
# gives noise more chances to pass for a peak, so its decision limit is $3\,\sigma_0$. Test the
# interval as before, now with a random delay of up to 3 s in each experiment.

# %%
delays = np.random.default_rng(0).uniform(-3, 3, 40)
pairs = [simulate.overlapped_pair(shift=d / 60, seed=i) for i, d in enumerate(delays)]
results = [chemolib.quantify(p.standard, p.sample, C) for p in pairs]
centres, halves = np.array([(r.concentration, np.ptp(r.interval) / 2) for r in results]).T

figure, ax = panels()
coverage = plot_intervals(ax, centres, halves)
show(figure, SIMULATED)
assert coverage >= 0.85 and np.median(halves) < 0.2

# %% [markdown]
# The coverage is back. Forty experiments judge it only roughly: expect two misses, and do not be
# surprised by four.
#
# Some samples cannot be solved by any method. If an interferent has the analyte's profile, or its
# spectrum, the selectivity is zero. Then the right answer is a refusal, so always read `reliable`.

# %%
ideal = simulate.overlapped_pair(noise=0)
same_spectrum = simulate.add_noise(ideal.profiles @ ideal.spectra[:, [0, 0]].T, 0.2, seed=1)
cases = {
    "no analyte": simulate.overlapped_pair(ratio=0).sample,
    "same profile": simulate.overlapped_pair(resolution=0).sample,
    "same spectrum": replace(pair.sample, signal=same_spectrum),
}
verdicts = {name: chemolib.quantify(pair.standard, run, C) for name, run in cases.items()}
for name, verdict in verdicts.items():
    print(f"{name}: {verdict.summary}", *verdict.reasons, sep="\n    ")
assert [v.reliable for v in verdicts.values()] == [True, False, False]
assert not verdicts["no analyte"].detected

# %% [markdown]
# One case escapes every test: an interferent with the analyte's spectrum *and* its profile looks
# exactly like more analyte.
#
# ## Measured runs
#
# Back to the sum of two measured runs in [lesson 11](11_outliers.ipynb), where drift cost GRAM 8 %:
# benzaldehyde under 4-methoxybenzaldehyde, against a standard from another series. The sum is ours,
# but its noise, drift and peak shapes are the instrument's. The truth is the area of the
# benzaldehyde peak alone. In the last panel, the points should follow the line.

# %%
data = load_knoevenagel()
WINDOW, times = (0.785, 0.87), np.arange(0.76, 0.9, 1 / 600)


def measured(content, level=100, series="calibration2"):
    run, blank = (
        data.run(name, series=series, level=level).crop((0.74, 0.92), (220, 400))
        for name in (content, "blank")
    )
    signal = CubicSpline(run.time, run.signal)(times) - CubicSpline(blank.time, blank.signal)(times)
    return replace(run, signal=signal, time=times, name="")


def area(run):
    trace = run.crop(WINDOW, (240, 260)).signal.sum(axis=1)
    return trace.sum() - trace.size * trace[[0, -1]].mean()  # above a straight baseline


reference, other = measured("ba", series="calibration1"), measured("ome", 50)
c_reference = chemolib.datasets.knoevenagel_concentration("ba")
alone = {level: measured("ba", level) for level in (25, 50, 75, 100)}
sums = {level: replace(run, signal=run.signal + other.signal) for level, run in alone.items()}
real = {
    level: chemolib.quantify(reference, run, c_reference, window=WINDOW)
    for level, run in sums.items()
}
figure, ax = panels(size=(10.5, 3.6))
ax.remove()
show(plot_quantification(real[50], figure=figure), f"{data.label}, two of them added")

# %% [markdown]
# Now all four levels, in mM. "Prepared" is what the chemist meant to put in the vial.

# %%
print("prepared    area   found   95 % interval")
from_area, from_prepared = [], []
for level, outcome in real.items():
    prepared = chemolib.datasets.knoevenagel_concentration("ba", level)
    truth = c_reference * area(alone[level]) / area(reference)
    low, high = outcome.interval
    print(f"{prepared:8.4f}{truth:8.4f}{outcome.concentration:8.4f}   {low:.4f} to {high:.4f}")
    from_area.append(abs(outcome.concentration / truth - 1))
    from_prepared.append(abs(outcome.concentration / prepared - 1))
assert max(from_area) < 0.01 < max(from_prepared) or not data.measured

# %% [markdown]
# ## What the interval leaves out
#
# The results are within 1 % of the areas, but not of all the prepared values, and the interval
# does not promise that. It is about what reached the detector. Weighing, pipetting and injection
# scale a whole run, leave no residual, and so cannot be seen in one pair of runs. Measure them with
# independently prepared replicates, and add their relative deviation $u$ for each of the two runs:
#
# $$\sigma_\text{total}^2 = \sigma_c^2 + 2\,(u\,c)^2$$
#
# ## Exercises
#
# **1. A full budget.** Preparing and injecting a solution repeats to 1.5 %. What is the total
# standard error of `real[50]`, in mM?

# %% jupyter={"source_hidden": true}
one_run = 0.015 * real[50].concentration
exercise_1 = Exercise(
    np.hypot(real[50].standard_error, 2**0.5 * one_run),
    hint="Combine real[50].standard_error with 1.5 % of the concentration, twice.",
    mistakes=[(np.hypot(real[50].standard_error, one_run), "The standard was prepared too.")],
    lesson="Once the peaks are resolved this well, a better pipette helps more than a better fit.",
)

# %%
total = None
exercise_1.check(total)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# total = np.sqrt(real[50].standard_error ** 2 + 2 * (0.015 * real[50].concentration) ** 2)
# exercise_1.check(total)
# ```
# </details>
#
# **2. The wrong limit.** A colleague calls the analyte present only if the result exceeds the
# *detection* limit. What fraction of the samples in `faint`, which truly hold that much, is missed?

# %% jupyter={"source_hidden": true}
exercise_2 = Exercise(
    (faint < merit.detection_limit).mean(),
    hint="Compare faint with merit.detection_limit, and take the mean.",
    mistakes=[(wrong[1], "That is with the decision limit.")],
    lesson="Half, but for the bias. Judge a result by the decision limit.",
)

# %%
missed = None
exercise_2.check(missed)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# missed = (faint < merit.detection_limit).mean()
# exercise_2.check(missed)
# ```
# </details>
#
# ## What to remember
#
# - GRAM's standard error is the noise over the length of the net signal. α changes only the bias.
# - Interferents shorten the net signal, so each sample has its own detection limit.
# - White-noise intervals fail under a tiny shift. Test any interval by its coverage.
# - `quantify` fits the shift, includes model error, and says when it cannot solve a sample.
# - No interval from one pair of runs includes pipetting or injection.
#
# **Next:** [lesson 18](18_your_own_data.ipynb) runs `quantify` on your own files.
