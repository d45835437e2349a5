# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 11. Is this sample an outlier?
#
# You validated your GRAM method last month. Today's waste water gives a number, a smooth profile
# and a perfect spectrum. May you report it? GRAM builds a new model for every sample, so last
# month's success says little about today's. Each sample needs a check of its own.
#
# An unknown interferent does not make a sample an outlier here, since GRAM models it. An outlier
# is a sample whose analyte peak has another position or shape than the standard's.
#
# **You will be able to** compute a net analyte signal, read its regression plot, estimate the
# noise with and without a blank, and say which errors this test cannot see.
#
# **Source:** Comas, doctoral thesis, Universitat Rovira i Virgili (2004), sections 3.4.1 and 3.4.2.
# **Builds on** lessons [9](09_time_shifts.ipynb) and [10](10_how_many_factors.ipynb).
# **Time:** about 40 minutes.

# %%
import warnings

import numpy as np
from IPython.display import display
from scipy.interpolate import CubicSpline

from chemolib import Run, align_window, gram, net_noise, net_signal, simulate
from chemolib.plot import COLOURS, plot_net_signal, plot_run
from chemolib.teaching import (
    Exercise,
    claim,
    compare,
    explore,
    load_knoevenagel,
    not_reproduced,
    panels,
    show,
    slider,
    start,
)

start()
SOURCE = "comas2004"

# %% [markdown]
# ## A wrong answer that looks right
#
# The thesis simulates a standard with 1 µg/l of adenine, and a sample with 0.6 µg/l beside 5 µg/l
# of guanine. There are 75 steps of 0.4 s, and the peaks lie at steps 25 and 35 with σ = 4 steps.
# Three things are our assumptions: band models replace its spectra, its "1 %" noise is 1 % of the
# standard's profile height, and a broadened peak keeps its area.

# %%
RECIPE = "simulated adenine and guanine"
time, channels = 0.4 * np.arange(1, 76), np.linspace(220, 300, 201)
spectra = simulate.nucleobase_spectra(channels)


def profiles(shift=0.0, width=1.0):
    analyte = simulate.gaussian_peak(time, 10 + shift, 1.6 * width) / width
    return np.column_stack([analyte, simulate.gaussian_peak(time, 14 + shift, 1.6)])


def recipe(shift=0.0, width=1.0, noise=0.01):
    """Standard and sample. The sample is `shift` s late, its analyte `width` times as wide."""
    options = {"noise": noise, "seed": np.random.default_rng(0), "time": time, "channels": channels}
    standard = simulate.mixture(profiles(), spectra, [1, 0], **options)
    sample = simulate.mixture(profiles(shift, width), spectra, [0.6, 5], **options)
    return standard.signal, sample.signal


# %% [markdown]
# First, how much do a shift and a change of width cost? Each curve is one width.

# %%
shifts, widths = 0.4 * np.arange(-10, 11), np.linspace(0.8, 1.2, 9)
with warnings.catch_warnings(action="ignore"):  # we provoke failures on purpose
    ratios = np.array([[gram(*recipe(s, w), 2).ratio for s in shifts] for w in widths])
errors = 100 * (ratios / 0.6 - 1)
by_shift, by_width = errors[4], errors[:, 10]

figure, ax = panels()
ax.plot(shifts, errors.T, color="lightgrey", linewidth=1)
for row, colour in zip([0, 4, 8], COLOURS, strict=False):
    ax.plot(shifts, errors[row], color=colour, label=f"width × {widths[row]:.1f}")
ax.plot(shifts[[4, 10]], by_shift[[4, 10]], "ko", label="the two cases below")
ax.set(xlabel="shift of the sample (s)", ylabel="error (%)", ylim=(-50, 150))
ax.legend()
show(figure, RECIPE, source=SOURCE, item="3.4.1 Fig. 2", kind="same recipe")


def record(item, ours, holds, kind="twin", **options):
    display(claim(SOURCE, item, kind, ours=ours, holds=holds, **options))


early, late, worst = by_shift[4], by_shift[16], np.abs(by_width).max()
assert round(early) == 54 and early > abs(late) and by_shift[0] > 1000 and 10 < worst < 15
found = f"{early:+.0f} % at −2.4 s and {late:+.0f} % at +2.4 s."
record("3.4.1 Fig. 2", found, early > abs(late), "same recipe")
found, note = f"Up to {worst:.0f} % without a shift.", "We assume that a peak keeps its area."
record("3.4.1 Fig. 2", found, worst < 10, "same recipe", key="shape", note=note)
sizes = {"error at −2.4 s (%)": early, "error at −4 s (%)": by_shift[0]}
note = "At −4 s the stated recipe gives the interferent the standard's profile."
compare(SOURCE, "3.4.1 Fig. 2", sizes, "same recipe", rtol=0.25, note=note)

# %% [markdown]
# The trend is the thesis's, but our errors are larger. An early sample moves its guanine towards
# the place of the standard's adenine. At −4 s the recipe puts it exactly there, the two profiles
# cannot be told apart, and the error has no bound. We cannot get the printed 60 % from that recipe.
#
# Take the sample that is 2.4 s early, whose result is 54 % too high. Would you have noticed?

# %%
N, M = recipe(shift=-2.4)
model = gram(N, M, 2)
adenine = spectra[:, 0] / np.linalg.norm(spectra[:, 0])
estimate = model.spectra[:, model.analyte]

figure, (left, right) = panels(2)
left.plot(time, N[:, 0], label="standard")
left.plot(time, M[:, 0], label="sample")
parts = profiles(-2.4) * [0.6, 5] * spectra[0]
left.plot(time, parts, "--", color="grey", linewidth=1, label=["its two compounds", None])
left.set(xlabel="time (s)", ylabel="signal at 220 nm")
right.plot(channels, adenine, label="adenine")
right.plot(channels, estimate, "--", label="GRAM's estimate")
right.set(xlabel="wavelength (nm)", ylabel="spectrum of length one")
left.legend()
right.legend()
show(figure, RECIPE, source=SOURCE, item="3.4.1 Figs. 3 and 5", kind="same recipe")

share, dissimilarity = parts[:, 0].sum() / parts.sum(), np.sqrt(1 - (adenine @ estimate) ** 2)
assert dissimilarity < 0.0141 and not model.notes
record("3.4.1 Fig. 3", f"Adenine is {share:.0%} of the area.", share < 0.1, "same recipe")
record("3.4.1 Fig. 5", f"Dissimilarity {dissimilarity:.4f}.", dissimilarity < 0.0141, "same recipe")

# %% [markdown]
# Guanine hides the shift, and the spectrum is as good as any library match. **A right spectrum is
# no evidence of a right concentration**, because the fault lies along time.
#
# ## The net analyte signal
#
# Let $\mathbf{X}_-$ and $\mathbf{Y}_-$ be GRAM's profiles and spectra without the analyte's.
# Project away everything that they could explain, in both directions. What remains of a run is its
# **net analyte signal**:
#
# $$\mathbf{M}^* = \mathbf{P}_X\,\mathbf{M}\,\mathbf{P}_Y, \qquad
#   \mathbf{P}_X = \mathbf{I} - \mathbf{X}_-\mathbf{X}_-^+, \qquad
#   \mathbf{P}_Y = \mathbf{I} - \mathbf{Y}_-\mathbf{Y}_-^+$$
#
# The same projection of the *modelled* standard, divided by its concentration, is the **net
# sensitivity** $\mathbf{S}^*$. Ours has concentration 1.


# %%
def without_others(factors):
    others = np.delete(factors, model.analyte, axis=1)
    return np.eye(len(others)) - others @ np.linalg.pinv(others)


P_X, P_Y = without_others(model.profiles), without_others(model.spectra)
M_net = P_X @ M @ P_Y
S_net = P_X @ model.standard_profiles @ model.spectra.T @ P_Y

# %% [markdown]
# If the data are trilinear, the two matrices differ only by a factor, the concentration. Compare
# the times of their peaks. The last panel lays three of their columns end to end.

# %%
figure, axes = panels(3)
for ax, matrix, name in zip(axes, [S_net, M_net], ["S*", "M*"], strict=False):
    plot_run(Run(matrix, time, channels, name=name), ax=ax)
    ax.set(xlabel="time (s)", ylabel="wavelength (nm)")
axes[2].plot(S_net[:, 100:103].T.ravel(), "--", label="S*")
axes[2].plot(M_net[:, 100:103].T.ravel(), label="M*")
axes[2].set(xlabel="element", ylabel="net signal", title="unfolded, near 260 nm", ymargin=0.2)
axes[2].legend(ncols=2, loc="upper center")
show(figure, RECIPE, source=SOURCE, item="3.4.1 Figs. 6–7", kind="same recipe")

guanine = np.outer(profiles(-2.4)[:, 1], spectra[:, 1])
left_over = np.linalg.norm(P_X @ guanine @ P_Y) / np.linalg.norm(guanine)
lag = time[S_net[:, 100].argmax()] - time[M_net[:, 100].argmax()]
assert left_over < 0.01 and lag > 0
found = f"{left_over:.2%} of the guanine is left. S* spans {S_net.min():.2f} to {S_net.max():.2f}."
record("3.4.1 Fig. 6", found, left_over < 0.01 and S_net.min() < 0, "same recipe")
record("3.4.1 Fig. 7", f"The sample's maxima come {lag:.1f} s early.", lag > 0, "same recipe")

# %% [markdown]
# The guanine is gone, and the shift is in plain view. The negative lobes are the price of being
# orthogonal to the interferent.
#
# ## GRAM is a straight line
#
# Now regress every element of $\mathbf{M}^*$ on the same element of $\mathbf{S}^*$:
#
# $$\operatorname{vec}\mathbf{M}^* = c\,\operatorname{vec}\mathbf{S}^* +
#   \operatorname{vec}\mathbf{E}^*$$

# %%
slope = np.vdot(S_net, M_net) / np.vdot(S_net, S_net)
shifted = net_signal(N, M, model)
print(f"by hand {slope:.10f}   net_signal {shifted.slope:.10f}   GRAM {model.ratio:.10f}")
gap = max(abs(slope - model.ratio), abs(shifted.slope - model.ratio))
assert gap < 1e-10 and np.allclose(shifted.residuals, M_net - slope * S_net)
record("3.4.1 Fig. 1", "Slope and prediction agree within 1e-10.", gap < 1e-10, "demonstration")

# %% [markdown]
# The slope *is* GRAM's prediction, right or wrong. So the eigenproblem hides an ordinary
# calibration line, and we can do what we do with any such line: look at the points around it.

# %%
trilinear = net_signal(*recipe(), 2)
figure, axes = panels(2, sharey=True)
plot_net_signal(trilinear, ax=axes[0]).set_title("no shift")
plot_net_signal(shifted, ax=axes[1]).set_title("2.4 s early")
show(figure, RECIPE, source=SOURCE, item="3.4.1 Figs. 4 and 8", kind="same recipe")

calm, looped = trilinear.residuals.std(), shifted.residuals.std()
assert abs(calm - 0.01) < 0.001 and looped > 0.02 and round(trilinear.correlation, 2) == 0.98
record("3.4.1 Fig. 4", f"Deviation {calm:.4f}; the noise is 0.01.", calm < 0.011, "same recipe")
record("3.4.1 Fig. 8", f"Loops, of deviation {looped:.4f}.", looped > 2 * calm, "same recipe")
found = f"Without a shift: correlation {trilinear.correlation:.3f}, error {by_shift[10]:.1f} %."
note = "Noise lowers the correlation too, and we had to assume what 1 % of noise means."
record("3.4.1 Fig. 8", found, abs(by_shift[10]) > 5, "same recipe", key="rule", note=note)
values = {"correlation": trilinear.correlation}
compare(SOURCE, "3.4.1 Fig. 4", values, "same recipe", atol=0.001, note=note)

# %% [markdown]
# A shift draws loops, one for each wavelength: the early peak is too high on the way up, and too
# low on the way down.
#
# The thesis offers a correlation of 0.999 as a rough limit. Our faultless sample reaches only 0.98,
# because noise lowers a correlation too. The residuals must be held against the noise.
#
# ## How large is the noise?
#
# **Method 1** takes a stretch $\mathbf{B}$ without the analyte, and projects it like the sample:
# $\mathbf{B}^* = \mathbf{P}_X\mathbf{B}\mathbf{P}_Y$.
#
# **Method 2** needs no blank. A shift spoils the columns of $\mathbf{M}^*$, but every row is still
# a multiple of the net spectrum. Regress the rows on that spectrum, and only noise is left.
# Regress the columns on the net profile, and noise plus misfit is left.

# %%
x, y = shifted.profile, shifted.spectrum  # of length one; S* is a multiple of their product
along_channels = M_net - np.outer(M_net @ y, y)
along_time = M_net - np.outer(x, x @ M_net)
print(f"along the channels {along_channels.std():.4f}, along time {along_time.std():.4f}")

verdict = net_noise(shifted)
assert np.allclose(verdict.noise, along_channels) and np.allclose(verdict.residuals, along_time)
assert abs(verdict.noise_sd - 0.01) < 0.0003
assert verdict.outlier and not net_noise(trilinear).outlier
display(not_reproduced(SOURCE, "3.4.2 Fig. 1", "Two lines of numpy take the drawing's place."))
verdict

# %% [markdown]
# The rows return the 0.01 that we put in, shift or no shift. The thesis compares the two by eye.
# The library adds a rule of its own: `misfit` is what the residuals hold beyond noise, as a part
# of the net signal. A sample is an `outlier` if the misfit is significant in an F test *and*
# exceeds 4.5 %, which is what a correlation of 0.999 means without noise.
#
# ## Three pollutants in water
#
# The thesis's measurements are not public, so these are twins, with assumed spectra, peak shapes
# and noise. The waste water holds 0.089 units of a sulfonate and is about three steps late, by
# assumption. The river water holds 5 µg/l of resorcinol and 1 µg/l of phenol and is one step late,
# as in the thesis; its standard is the same water with a higher spike.

# %%
WATERS = "simulated twins of the waste water and the river water"
waste = simulate.sulfonate_twin("B", 0.089, n_replicates=1)
river = simulate.humic_twin(n_replicates=1, shift=0.4, jitter=0)
phenols = [river.windows[name] for name in ("resorcinol", "phenol")]

figure, axes = panels(2)
for ax, twin, nm, blanks, windows in [
    (axes[0], waste, 230, [waste.blank_window], [waste.window]),
    (axes[1], river, 250, [(3.45, 4.12), (6.8, 7.47)], phenols),
]:
    for run, name in [(twin.standards[0], "standard"), (twin.samples[0], "sample")]:
        ax.plot(run.time, run.signal[:, np.abs(run.channels - nm).argmin()], label=name, lw=1)
    for spans, colour in [(blanks, "grey"), (windows, COLOURS[2])]:
        for span in spans:
            ax.axvspan(*span, color=colour, alpha=0.15, linewidth=0)
    ax.set(xlabel="time (min)", ylabel=f"absorbance at {nm} nm (mAU)")
axes[0].set_title("waste water: analyte green, blank grey")
axes[1].set(title="river water: resorcinol, then phenol", xlim=(2, 9))
axes[0].legend()
show(figure, WATERS, source=SOURCE, item="3.4.1 Figs. 9 and 12, 3.4.2 Fig. 2", kind="twin")

foreign = waste.cut(waste.unspiked).signal.sum() / waste.cut(waste.samples[0]).signal.sum()
record("3.4.1 Fig. 9", f"By design: {foreign:.0%} of the window is interferent.", foreign > 0.1)
band = np.interp([3.8, 4.16, 4.83, 8.3], river.unspiked.time, river.unspiked.signal[:, 75])
found = f"By design: it falls from {band[1]:.0f} to {band[2]:.0f} mAU across the window."
record("3.4.1 Fig. 12", found, band[1] > band[2])
found = f"By design: {band[0]:.0f} mAU in the early blank, {band[3]:.0f} mAU under phenol."
record("3.4.2 Fig. 2", found, band[0] > band[1] > band[3])

# %% [markdown]
# We test each analyte as measured, and again after aligning it by whole steps, as in
# [lesson 9](09_time_shifts.ipynb). In the river water we use Bessel's criterion, because the humic
# band is no peak for ITTFA to resolve. The numbers of factors are the thesis's, and two for phenol,
# where it gives none.


# %%
def blank_for(net, twin, begin):
    return twin.samples[0].crop(time=(begin, None)).signal[: len(net.sample)]


def river_net(name, K, aligned):
    N, y = river.cut(river.standards[0], name), river.spectra[name]
    M = river.cut(river.samples[0], name, margin=10 * aligned)
    if aligned:
        M = align_window(N, M, K, method="bessel", spectrum=y).sample
    model = gram(N, M, K, spectrum=y)
    return net_signal(N, M, model, concentration=river.standard_concentrations[name])


def plot_noise(test, ax, labels=("residuals", "net blank")):
    """Every fifth element of both matrices, with the smaller set on top."""
    sets = zip([test.residuals, test.noise], labels, [COLOURS[0], COLOURS[4]], strict=True)
    for matrix, label, colour in sorted(sets, key=lambda item: -item[0].std()):
        values = matrix.T.ravel()
        ax.plot(np.arange(values.size)[::5], values[::5], ".", ms=1.5, color=colour, label=label)
    ax.set(xlabel="element", ylabel="net signal (mAU)", ymargin=0.25)
    ax.legend(ncols=2, markerscale=5, loc="upper center")


def before_and_after(nets, twin, begin, item):
    tests = [net_noise(net, blank_for(net, twin, begin)) for net in nets]
    figure, axes = panels(2, 2, sharey="row")
    for k, title in enumerate(["as measured", "aligned"]):
        plot_net_signal(nets[k], ax=axes[0, k]).set_title(title)
        plot_noise(tests[k], axes[1, k])
    show(figure, twin.label, source=SOURCE, item=item, kind="twin")
    assert [test.outlier for test in tests] == [True, False]
    return [test.residual_sd / test.noise_sd for test in tests]


standard, sample = waste.pair()
moved = align_window(*waste.pair(margin=10), 2).sample
sulfonate = [
    net_signal(standard, sample, 3, concentration=0.4),
    net_signal(standard, moved, 2, concentration=0.4),
]
excess = before_and_after(sulfonate, waste, 6.4, "3.4.1 Figs. 10–11")

raw, aligned = (100 * (net.slope / 0.089 - 1) for net in sulfonate)
assert abs(raw) > 15 and abs(aligned) < 5
record("3.4.1 Fig. 10", f"Error {raw:+.0f} %, then {aligned:+.0f} %.", abs(aligned) < abs(raw))
found = "Residuals are {:.2f} times the noise, then {:.2f} times.".format(*excess)
note = "The thesis's third factor, which the twin does not need, takes up most of the misfit."
record("3.4.1 Fig. 11", found, excess[0] > 2 and excess[1] < 2, note=note)
values = {"concentration, raw": sulfonate[0].slope, "concentration, aligned": sulfonate[1].slope}
compare(SOURCE, "3.4.1 Fig. 10", {"correlation, raw": sulfonate[0].correlation} | values, "twin")

# %% [markdown]
# The sample is an outlier as measured, and passes once it is aligned. Before the correction its
# residuals barely exceed the noise, unlike the thesis's: a third factor, which this twin does not
# need, takes much of the net signal with it. Relative to what is left, the misfit is still large.
# Two factors show it plainly, as the next section will.
#
# Resorcinol is only one step late, and lies on the humic band.

# %%
resorcinol = [river_net("resorcinol", 3, aligned) for aligned in (False, True)]
excess = before_and_after(resorcinol, river, 6.8, "3.4.1 Figs. 13–14")

change = abs(resorcinol[0].slope / resorcinol[1].slope - 1)
assert change < 0.01
record("3.4.1 Fig. 13", f"It changes by {change:.1%}.", change < 0.05)
found = "Residuals are {:.1f} times the noise, then {:.1f} times.".format(*excess)
record("3.4.1 Fig. 14", found, excess[1] < excess[0])
values = {"concentration, raw": resorcinol[0].slope, "concentration, aligned": resorcinol[1].slope}
compare(SOURCE, "3.4.1 Fig. 13", values, "twin")

# %% [markdown]
# A single step is flagged, although it moves the result by less than 1 %. The test measures
# misfit, not error: a flag means "align and look again".
#
# ## When the blank is not blank
#
# Section 3.4.2 sets the two methods side by side. Its river blank holds a background that is also
# under resorcinol, but not under phenol. In the twin that describes the early grey window, where
# fulvic acids still elute. Compare the middle column with the right one, row by row.

# %%
cases = {
    "sulfonate, as measured": (net_signal(*waste.pair(), 2, concentration=0.4), waste, 6.4),
    "resorcinol, aligned": (resorcinol[1], river, 3.45),
    "phenol, aligned": (river_net("phenol", 2, aligned=True), river, 3.45),
}
figure, axes = panels(3, 3)
tests = []
for row, (name, (net, twin, begin)) in zip(axes, cases.items(), strict=True):
    tests.append((net_noise(net, blank_for(net, twin, begin)), net_noise(net)))
    plot_net_signal(net, ax=row[0]).set(title=name, ylabel="net signal (mAU)", ymargin=0.2)
    plot_noise(tests[-1][0], row[1])
    plot_noise(tests[-1][1], row[2], ("along time", "along channels"))
axes[0, 1].set_title("method 1: a blank")
axes[0, 2].set_title("method 2: both directions")
show(figure, WATERS, source=SOURCE, item="3.4.2 Figs. 3–8", kind="twin")

verdicts = [[test.outlier for test in pair] for pair in tests]
expected = [[True, True], [False, False], [None, False]]
assert verdicts == expected
first, second, third = (net for net, *_ in cases.values())
found = f"Correlations {first.correlation:.4f} and {second.correlation:.4f}."
record("3.4.2 Fig. 3", found, first.correlation < second.correlation)
for k, item in enumerate(["3.4.2 Fig. 4", "3.4.2 Fig. 6", "3.4.2 Fig. 8"]):
    one, two = (f"{test.residual_sd:.3f} against {test.noise_sd:.3f} mAU" for test in tests[k])
    record(item, f"Residuals and noise: {one} by method 1, {two} by 2.", verdicts[k] == expected[k])
display(compare(SOURCE, "3.4.2 Fig. 5", {"concentration": second.slope}, "twin"))
note = "The twin holds 1 µg/l, the spike of section 4.3."
compare(SOURCE, "3.4.2 Fig. 7", {"concentration": third.slope}, "twin", note=note)

# %% [markdown]
# The methods agree on the first two rows. For phenol the net blank dwarfs the residuals: the model
# never met the fulvic spectrum, so the projection cannot remove it. Against such "noise" any sample
# would pass. The library warned, and gave no verdict. Method 2 is unaffected.
#
# ## Three slips in the text
#
# Eq. 3 of 3.4.1 transposes GRAM's matrix, which keeps the eigenvalues but spoils the profiles that
# the projections need. The stated resolution and two percentages do not follow from the text's own
# numbers either.

# %%
N, M = recipe(noise=0)
U, theta, Vt = np.linalg.svd(M + N, full_matrices=False)
matrix = U[:, :2].T @ M @ Vt[:2].T / theta[:2, None]
true = profiles() / np.linalg.norm(profiles(), axis=0)
cosines = []
for version in (matrix.T, matrix):
    X = U[:, :2] * theta[:2] @ np.linalg.eig(version)[1]
    cosines.append(np.abs(true.T @ X / np.linalg.norm(X, axis=0)).max(axis=1).min())
assert cosines[0] < 0.99 and np.isclose(cosines[1], 1)
found = "The worse profile has cosine {:.2f} with the truth; untransposed, {:.2f}.".format(*cosines)
record("3.4.1 Eq. 3", found, cosines[0] > 0.99, "demonstration", note="A probable misprint.")
resolution = (35 - 25) / (4 * 4)
found, note = f"10 ÷ 4σ is {resolution}.", "From the stated positions and widths."
record("3.4.1 Text", found, resolution < 0.2, "recomputed", key="resolution", note=note)
printed = {"sulfonate error, raw (%)": 0.065, "sulfonate error, aligned (%)": 0.086}
recomputed = {key: 100 * (1 - c / 0.089) for key, c in printed.items()}
compare(SOURCE, "3.4.1 Text", recomputed, "recomputed", atol=1, note="The reference is 0.089.")

# %% [markdown]
# ## Break it: an outlier without loops
#
# Back to adenine. Move the sample earlier step by step, and watch the loops, the error and the
# verdict. Go all the way to −4 s. Then raise the noise at a small shift.


# %%
def draw(shift, noise):
    net = net_signal(*recipe(shift, noise=noise), 2)
    test = net_noise(net)
    figure, ax = panels()
    plot_net_signal(net, ax=ax).set_title(
        f"error {net.slope / 0.6 - 1:+.0%}, misfit {test.misfit:.0%}: "
        + {True: "outlier", False: "passes", None: "no verdict"}[test.outlier]
    )
    return figure


explore(
    draw,
    RECIPE,
    shift=slider("shift of the sample (s)", shifts, -1.2),
    noise=slider("noise", [0.001, 0.003, 0.01, 0.03, 0.1], 0.01),
)

# %%
with warnings.catch_warnings(action="ignore"):
    verdicts = [net_noise(net_signal(*recipe(s), 2)).outlier for s in shifts]
    assert net_noise(net_signal(*recipe(-0.4, noise=0.1), 2)).outlier is False
assert verdicts == [None] + [True] * 9 + [False] + [True] * 10

# %% [markdown]
# Every shift leaves a misfit except the worst. At −4 s the sample's guanine has the standard's
# profile, and the projection removes the standard along with it. The net sensitivity shrinks
# into the noise, and what remains fits a line of absurd slope. The residuals alone would pass it,
# so the library checks the size of the standard's net signal too, and refuses a verdict. Strong
# noise hides a small shift without any warning. For both, align *before* you test.
#
# ## Measured runs
#
# Two of lesson 9's benzaldehyde runs, made hours apart, serve as standard and sample. To the sample
# we add a run of 4-methoxybenzaldehyde, and from each run we subtract the blank gradient of its
# series. The truth is the ratio of the two benzaldehyde areas. Nobody added a shift, but the
# instrument drifts. We slide the sample's window, and watch misfit and error.

# %%
data = load_knoevenagel()
grid = np.arange(0.785, 0.87, 1 / 600)


def reader(content, level=100, series="calibration2"):
    run = data.run(content, series=series, level=level).crop((0.75, 0.9), (220, 400))
    return CubicSpline(run.time, run.signal)


high, its_blank = (reader(content, series="calibration1") for content in ("ba", "blank"))
low, other, blank = reader("ba", 50), reader("ome", 50), reader("blank")
N = high(grid) - its_blank(grid)
truth = (low(grid) - blank(grid)).sum() / N.sum()


def measured(delay):
    t = grid + delay / 60
    return net_signal(N, low(t) + other(t) - 2 * blank(t), 2)


delays = 0.02 * np.arange(-10, 21)
with warnings.catch_warnings(action="ignore"):
    nets = [measured(delay) for delay in delays]
tests = [net_noise(net) for net in nets]
misfits = 100 * np.array([test.misfit for test in tests])
errors = 100 * (np.array([net.slope for net in nets]) / truth - 1)
best, as_is = misfits.argmin(), 10

figure, axes = panels(3)
for ax, k, title in [(axes[0], as_is, "as measured"), (axes[1], best, "at the least misfit")]:
    plot_net_signal(nets[k], ax=ax).set(title=title, ymargin=0.2)
    print(f"{title}: moved {delays[k]:+.2f} s, misfit {misfits[k]:.1f} %, error {errors[k]:+.1f} %")
axes[2].plot(delays, misfits, label="misfit")
axes[2].plot(delays, errors, label="error")
axes[2].axhline(4.5, color="grey", linestyle=":", label="tolerance")
axes[2].set(xlabel="window moved by (s)", ylabel="%")
axes[2].legend()
show(figure, f"sums of {data.label}")

assert (tests[as_is].outlier and not tests[best].outlier) or not data.measured
assert (round(errors[as_is]) == -8 and abs(errors[best]) < 2) or not data.measured
assert np.isclose(delays[best], 0.2) or not data.measured
assert tests[best].p_value < 0.001 or not data.measured

# %% [markdown]
# A real drift of 0.2 s makes the result 8 % too low. These peaks span few scans, so the loops show
# as a fan, with one ray for each scan. At the least misfit, which we found without knowing the
# truth, the fan closes and the error is under 2 %.
#
# Even the best fit fails the F test, since a real detector's residuals are never white noise. That
# is why the verdict also asks whether the misfit is large.
#
# ## Exercises
#
# **1. A broader peak.** An ageing column widens the analyte's peak by a fifth, without moving it:
# `recipe(width=1.2)`. What is the misfit?

# %% jupyter={"source_hidden": true}
broad = net_noise(net_signal(*recipe(width=1.2), 2))
assert broad.outlier
exercise_1 = Exercise(
    broad.misfit,
    hint="Pass the two runs and two factors to net_signal, and its result to net_noise.",
    mistakes=[(100 * broad.misfit, "Give it as a fraction, as the library does.")],
    lesson="The sample is an outlier, and no shift correction can repair this one.",
)

# %%
misfit = None
exercise_1.check(misfit)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# misfit = net_noise(net_signal(*recipe(width=1.2), 2)).misfit
# exercise_1.check(misfit)
# ```
# </details>
#
# **2. A bad injection.** An air bubble lets only 70 % of the unshifted sample reach the column.
# Predict the verdict, then compute it. Is the answer `"outlier"` or `"passes"`?

# %% jupyter={"source_hidden": true}
N, M = recipe()
assert not net_noise(net_signal(N, 0.7 * M, 2)).outlier
exercise_2 = Exercise(
    "passes",
    hint="Take N, M = recipe(), and test N against 0.7 * M.",
    mistakes=[("outlier", "The test looks at the peak's place and shape. Has either changed?")],
    lesson="The result is 30 % low and perfectly trilinear. It takes an internal standard to see.",
)

# %%
answer = None
exercise_2.check(answer)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# N, M = recipe()
# answer = "outlier" if net_noise(net_signal(N, 0.7 * M, 2)).outlier else "passes"
# exercise_2.check(answer)
# ```
# </details>
#
# ## What to remember
#
# - A matching spectrum does not vouch for the concentration.
# - GRAM's prediction is the slope of the sample's net signal on the net sensitivity. Loops around
#   that line mean a shift or a changed shape.
# - Hold the residuals against the noise. A blank works only if the model knows its background; the
#   residuals along the channels need no blank.
# - A flag does not give the size of the error, and a pass does not exclude one.
#
# **Next:** [lesson 12](12_sulfonates.ipynb) takes the whole procedure to sulfonates in waste water.
