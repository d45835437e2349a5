# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 9. Time shifts: find the hidden peak, then move the window
#
# You inject a standard of benzo[*k*]fluoranthene, and then a sample in which it overlaps two other
# hydrocarbons. The pump and the injector are good, and the peak is less than a second late. GRAM
# needs the same profile in both runs, so even that spoils its answer. You could simply cut the
# sample's window a little later. But by how much, when you cannot see the analyte's peak?
#
# **You will be able to** resolve a single run by iterative target transformation factor analysis
# (ITTFA), measure a shift in three ways, and tell when no single shift will do.
#
# **Source:** Comas, doctoral thesis (2004), sections 2.4 and 3.2; the latter contains Comas et al.,
# *Anal. Chim. Acta* 470 (2002) 163. Its measurements are not public, so **we simulate them**, and
# then turn to measured runs. **Builds on** lessons [2](02_rafa_to_gram.ipynb) and
# [3](03_complex_and_degenerate.ipynb). **Time:** about 40 minutes.

# %%
import warnings

import numpy as np
import pandas as pd
from IPython.display import display
from scipy.interpolate import CubicSpline

from chemolib import Run, align_window, gram, ittfa
from chemolib.plot import COLOURS, plot_factors, plot_run
from chemolib.resolution import efa
from chemolib.simulate import pah_twin
from chemolib.teaching import (
    Exercise,
    claim,
    compare,
    explore,
    load_knoevenagel,
    panels,
    published,
    show,
    slider,
    start,
)

start()
SOURCE, TWIN = "comas2004", "simulated twin of three aromatic hydrocarbons"

# %% [markdown]
# ## Three peaks in one cluster
#
# A is benzo[*b*]fluoranthene, B benzo[*k*]fluoranthene and C benzo[*a*]pyrene, always at 1 mg/l,
# so every true ratio is 1. The thesis gives the axes, with one spectrum every 0.4 s (a **step**),
# and two windows of 40 and 50 steps. The spectra, retention times, peak shapes and noise are our
# assumptions. Look for a time, or a wavelength, at which B is alone.

# %%
pure = {key: pah_twin(key, noise=0) for key in "ABC"}
true_spectra = {key: run.signal[run.signal.sum(axis=1).argmax()] for key, run in pure.items()}
at_254 = np.column_stack([run.crop(channels=(254, 254)).signal for run in pure.values()])
standard = pah_twin("B")

figure, ax = panels()
plot_factors(standard, at_254, labels="ABC", linestyle=":", ax=ax)
ax.plot(standard.time, at_254[:, :2].sum(axis=1), "k--", label="A + B")
ax.plot(standard.time, at_254.sum(axis=1), "k", label="A + B + C")
ax.set(ylabel="absorbance at 254 nm (mAU)")
ax.legend()
show(figure, TWIN, source=SOURCE, item="3.2 Fig. 1", kind="twin")

spectra = np.column_stack(list(true_spectra.values()))
figure, ax = panels()
plot_factors(standard, spectra, "channels", labels="ABC", ax=ax).set(ylabel="absorbance (mAU)")
show(figure, TWIN, source=SOURCE, item="3.2 Fig. 2", kind="twin")

share = (at_254[:, 1] / at_254.sum(axis=1)).max()
weakest = (spectra / spectra.max(axis=0)).min()
for item, ours, holds in [
    ("3.2 Fig. 1", f"B is never more than {share:.0%} of the signal.", share < 0.9),
    ("3.2 Fig. 2", f"No spectrum falls below {weakest:.0%} of its maximum.", weakest > 0.02),
]:
    assert holds
    display(claim(SOURCE, item, "twin", ours=ours, holds=holds, note="The twin is built that way."))

# %% [markdown]
# There is none. Now the standard beside a sample of A and B that is one step late. Try to read
# that step off the pictures.

# %%
sample = pah_twin("AB", shift=1, seed=1)
figure, axes = panels(2)
for run, ax in zip((standard, sample), axes, strict=True):
    plot_run(run, ax=ax)
show(figure, TWIN, source=SOURCE, item="3.2 Fig. 3", kind="twin")

apparent = sample.signal.sum(axis=1).argmax() - standard.signal.sum(axis=1).argmax()
error = 100 * (gram(standard, sample, 2).ratio - 1)
print(f"GRAM's error: {error:+.0f} %")
assert apparent < 0 and error > 10
ours = f"The top of the summed signal moves by {apparent:+d} steps, and B by +1."
for item, kind in ("3.2 Fig. 3", "twin"), ("3.2.3 Fig. 4", "demonstration"):
    display(claim(SOURCE, item, kind, ours=ours, holds=apparent != 1))

# %% [markdown]
# One step costs more than 10 %, and the top of the fused peak even points the wrong way, because A
# pulls it forward. We need B's own profile, from the sample alone. That task is called **curve
# resolution**.
#
# ## A first look: evolving factor analysis
#
# Take the SVD of the first two spectra, then of the first three, and so on. Each time a compound
# starts to elute, another singular value leaves the noise. The same walk from the far end shows
# where each one stops. This is evolving factor analysis (EFA).

# %%
wide = pah_twin("AB", shift=1, wide=True, seed=1)  # the same injection, 50 steps of it
evolving = efa(wide, 3)
figure, (left, right) = panels(2)
plot_factors(wide, evolving.forward, labels=["first", "second", "third"], ax=left)
plot_factors(wide, evolving.backward, linestyle="--", ax=left)
left.set(yscale="log", ylim=(0.1, None), ylabel="singular value (mAU)", title="dashed: backward")
plot_factors(wide, efa(wide, 2).profiles, labels="AB", ax=right)
right.set(ylabel="singular value (mAU)", title="rough profiles")
show(figure, TWIN)
assert evolving.forward[-1, 1] > 50 * evolving.forward[-1, 2]

# %% [markdown]
# Two values rise, and the third stays in the noise. If the first to come is also the first to go,
# each compound lies under one forward and one backward curve, as on the right. That tells us where
# a compound is present, but these are not peak shapes.
#
# ## ITTFA: ask the data about a needle
#
# With $\mathbf{M} \approx \mathbf{U\Theta V}^\mathsf{T}$, every true profile is a combination of
# the $K$ columns of $\mathbf{U}$. So we can test any guess $\mathbf{x}$, a **target**, by
# projecting it on them and measuring how far it moves:
#
# $$d = \lVert \mathbf{U}\mathbf{U}^\mathsf{T}\mathbf{x} - \mathbf{x} \rVert$$
#
# The plainest target is a **needle**: one at a single time, zero elsewhere. Try it at every time,
# with one, two and three factors, and count the maxima of $1 - d$.

# %%
U = np.linalg.svd(wide.signal, full_matrices=False)[0]
needles = np.eye(len(U))  # one in each column
curves = np.column_stack(
    [1 - np.linalg.norm(U[:, :k] @ U[:, :k].T @ needles - needles, axis=0) for k in (1, 2, 3)]
)
figure, axes = panels(3, sharey=True)
for k, ax in enumerate(axes):
    plot_factors(wide, curves[:, k], ax=ax).set(title=f"K = {k + 1}")
axes[0].set(ylabel="1 − d")
show(figure, TWIN, source=SOURCE, item="2.4 Fig. 2", kind="twin")

two = curves[:, 1]
tops = np.flatnonzero((two > np.roll(two, 1)) & (two > np.roll(two, -1)) & (two > two.max() / 2))
peaks = [pah_twin(key, 1, wide=True, noise=0).signal.sum(axis=1).argmax() for key in "AB"]
near = tops.size == 2 and np.abs(tops - peaks).max() <= 2
assert near
ours = f"Maxima at steps {tops.tolist()}; the peaks are at {np.array(peaks).tolist()}."
claim(SOURCE, "2.4 Fig. 2", "twin", ours=ours, holds=near)

# %% [markdown]
# The second factor adds a maximum, and the third adds only jitter. So there are two compounds, and
# we know roughly where. The thesis stops when the number of maxima stops growing. Jitter has maxima
# too, so the library first sets aside the factors that are within the noise.
#
# A projected needle lies in the right space, but it dips below zero, which no peak does. Cut off
# what is negative or rises again away from the top, project the rest, and repeat.


# %%
def one_peak(x):
    x, top = np.maximum(x, 0), x.argmax()
    x[top:] = np.minimum.accumulate(x[top:])
    x[top::-1] = np.minimum.accumulate(x[top::-1])
    return x / np.linalg.norm(x)


def refine(x, rounds):
    for _ in range(rounds):
        x = U[:, :2] @ U[:, :2].T @ one_peak(x.copy())
    return x / np.linalg.norm(x)


stages = np.column_stack([refine(needles[tops[1]], rounds) for rounds in (1, 3, 100)])
truth = pah_twin("B", 1, wide=True, noise=0).signal.sum(axis=1)
figure, ax = panels()
plot_factors(wide, stages, labels=["1 round", "3 rounds", "100 rounds"], ax=ax)
ax.plot(wide.time, truth / np.linalg.norm(truth), "k.", label="true B")
ax.set(ylabel="profile of length one")
ax.legend()
show(figure, TWIN)

# %% [markdown]
# The dip closes, and the needle becomes B's peak. With both profiles in $\mathbf{X}$, the spectra
# follow by least squares, $\mathbf{Y}^\mathsf{T} = \mathbf{X}^+\mathbf{M}$. The library does the
# same, and counts the compounds itself.

# %%
X = np.column_stack([refine(needles[top], 100) for top in tops])
Y = (np.linalg.pinv(X) @ wide.signal).T

resolved = ittfa(wide)
assert np.allclose(X[:, 1], truth / np.linalg.norm(truth), atol=0.01)
assert np.allclose(resolved.curves, curves)
assert np.allclose(resolved.spectra, Y / np.linalg.norm(Y, axis=0), atol=1e-3)
resolved

# %% [markdown]
# ## Three ways to measure the shift
#
# Slide a window of 40 steps along the wide sample, and ask at each place how well it fits the
# standard $\mathbf{N}$.
#
# 1. **ITTFA.** Resolve both runs, recognise the analyte by its spectrum, and make its two maxima
#    coincide. This is the thesis's own method.
# 2. **Bessel's inequality.** For the standard's profile $\mathbf{x}$, of length one, and the
#    window's $\mathbf{U}$, $\lVert\mathbf{U}^\mathsf{T}\mathbf{x}\rVert^2 \le 1$. Equality means
#    that the window contains that very profile.
# 3. **Prazen's residual variance.** Put the runs side by side, $[\mathbf{N}\;\mathbf{M}]$. Aligned,
#    the analyte takes one factor; shifted, it takes two. Look at what $K$ factors leave over.

# %%
x = np.linalg.svd(standard.signal)[0][:, 0]
shifts, bessel, prazen = np.arange(-5, 6), [], []
for shift in shifts:
    window = wide.signal[5 + shift : 45 + shift]
    bessel.append(np.sum((x @ np.linalg.svd(window)[0][:, :2]) ** 2))
    variances = np.linalg.svd(np.hstack([standard.signal, window]), compute_uv=False) ** 2
    prazen.append(100 * variances[2:].sum() / variances.sum())

found = {name: align_window(standard, wide, method=name) for name in ("ittfa", "bessel", "prazen")}
assert all(result.shift == 1 for result in found.values())
assert np.allclose(found["bessel"].criterion, bessel, atol=1e-3)
assert np.allclose(found["prazen"].criterion, prazen, atol=0.01)

figure, axes = panels(3)
labels = ["distance of the maxima (steps)", "Bessel's sum", "residual variance (%)"]
for (name, result), label, ax in zip(found.items(), labels, axes, strict=True):
    ax.plot(result.shifts, result.criterion, "o-")
    ax.axvline(result.shift, color="grey", linestyle=":")
    ax.set(xlabel="shift (steps)", ylabel=label, title=name)
show(figure, TWIN)

left_over = dict(zip(shifts, prazen, strict=True))
assert left_over[-4] < 0.01 and left_over[1] < 0.01 < left_over[0]
ours = f"Two factors leave {left_over[0]:.2f} % before and {left_over[1]:.3f} % after alignment."
claim(SOURCE, "3.2.3 Fig. 5", "demonstration", ours=ours, holds=left_over[0] > 10 * left_over[1])

# %% [markdown]
# All three find the one step. But the last two have a second optimum at −4, just as good. There
# the standard's B lies on the sample's **A**, which has the same peak shape. These criteria compare
# shapes and never look at a spectrum. ITTFA does, and the library adds that check to the other two.
#
# Here is ITTFA's correction as the paper draws it. Watch B move under the standard.

# %%
aligned = found["ittfa"]
figure, ax = panels()
ax.plot(standard.time, ittfa(standard).profiles, color="grey", linewidth=4, label="standard")
plot_factors(wide, resolved.profiles, labels=["A, before", "B, before"], linestyle=":", ax=ax)
plot_factors(standard, ittfa(aligned.sample).profiles, labels=["A, after", "B, after"], ax=ax)
ax.set(ylabel="profile (mAU)")
show(figure, TWIN, source=SOURCE, item="3.2 Fig. 4", kind="twin")

match = np.corrcoef(resolved.spectra[:, 1], true_spectra["B"])[0, 1]
ours = f"Correlation {match:.4f}; {aligned.shift} step, or {aligned.delay:.1f} s."
claim(SOURCE, "3.2 Fig. 4", "twin", ours=ours, holds=match > 0.99 and aligned.shift == 1)

# %% [markdown]
# ## Table 1: six injections
#
# The paper injects each mixture three times. We give our injections its shifts, each with a random
# fraction of a step added, since a pump does not count in steps. Its last column skips GRAM and
# compares the areas of ITTFA's peaks. Errors are in percent, without their sign.


# %%
def percent(ratio):
    return 100 * abs(ratio - 1)


def beside(item, table):
    ours = {f"{row}, {column}": value for (row, column), value in table.stack().items()}
    return compare(SOURCE, item, ours, "twin")


rng, paper, rows = np.random.default_rng(0), published(SOURCE, "3.2 Table 1"), {}
for content in "AB", "ABC":
    for repeat in 1, 2, 3:
        name, K = f"{'+'.join(content)} {repeat}", len(content)
        drift = paper[f"{name}, shift"] + rng.uniform(-0.5, 0.5)
        run = pah_twin(content, drift, wide=True, seed=rng)
        narrow, result = run.crop(time=standard.time[[0, -1]]), align_window(standard, run)
        rows[name] = {
            "before (%)": percent(gram(standard, narrow, K).ratio),
            "shift": result.shift,
            "after (%)": percent(gram(standard, result.sample, K).ratio),
            "areas (%)": percent(
                ittfa(narrow).profiles[:, 1].sum() / ittfa(standard).profiles.sum()
            ),
        }
table_1 = pd.DataFrame(rows).T
before, _, after, areas = table_1.to_numpy().T
assert (after < before).all() and after.max() > 3 and areas.mean() > after.mean()
ours = f"The mean error falls from {before.mean():.1f} to {after.mean():.1f} %."
display(beside("3.2 Table 1", table_1))
display(claim(SOURCE, "3.2 Table 1", "twin", ours=ours, holds=(after < before).all()))
ours = f"Areas err by {areas.mean():.1f} % on average, and GRAM by {after.mean():.1f} %."
claim(SOURCE, "3.2 Table 1", "twin", key="areas", ours=ours, holds=areas.mean() > after.mean())

# %% [markdown]
# The correction helps every time, as published. Our errors are larger than the paper's: their size
# depends on the peak width and overlap, which we had to assume. ITTFA's areas need no alignment,
# but are less accurate: a profile can take in a little of its neighbour and still be one peak.
# That hardly moves its maximum, which is all that the correction uses.
#
# ## Break it: a drift between two steps
#
# Move the drift, and compare the window cut at a whole step with one that is interpolated
# (`fractional=True`). Then raise the noise.


# %%
def corrections(drift, noise):
    N = pah_twin("B", noise=noise)
    run = pah_twin("AB", drift, wide=True, noise=noise, seed=1)
    windows = {
        "none": run.crop(time=N.time[[0, -1]]),
        "whole\nsteps": align_window(N, run, 2).sample,
        "fractions,\nITTFA": align_window(N, run, 2, fractional=True).sample,
        "fractions,\nBessel": align_window(N, run, 2, method="bessel", fractional=True).sample,
    }
    return {name: 100 * (gram(N, M, 2).ratio - 1) for name, M in windows.items()}


def draw(drift, noise):
    errors = corrections(drift, noise)
    figure, ax = panels()
    ax.bar_label(ax.bar(list(errors), list(errors.values()), color=COLOURS[0]), fmt="%.1f")
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(xlabel="correction", ylabel="error in B (%)", ylim=(-25, 55))
    return figure


explore(
    draw,
    TWIN,
    drift=slider("drift (steps)", np.linspace(-2, 2, 21), 1.4),
    noise=slider("noise (mAU)", [0.01, 0.03, 0.1, 0.3, 1], 0.03),
)

# %%
_, whole, by_ittfa, by_bessel = np.abs(list(corrections(1.4, 0.03).values()))
assert whole > 5 and max(by_ittfa, by_bessel) < 1
*_, by_ittfa, by_bessel = np.abs(list(corrections(1.4, 1).values()))
assert by_bessel < by_ittfa

# %% [markdown]
# At 1.4 steps the published correction leaves more than 5 %, and fractions leave less than 1 %.
# In heavy noise Bessel's criterion does better than ITTFA. The dip that ITTFA must close sinks into
# the noise, and the resolved maximum is then a little off.
#
# ## Table 2: align one analyte, and lose the other
#
# Now the standard holds A and B, and the sample all three. In the paper A had not moved while B
# had, so we keep A in place and let B, and by assumption C, drift. `spectrum=` says which analyte
# to align, and which ratio to report.
#
# Both true ratios are 1, so the eigenvalues are close to degenerate, and the spectra get mixed
# ([lesson 3](03_complex_and_degenerate.ipynb)). GRAM warns of that; we collect its warnings.

# %%
paper, rows, models = published(SOURCE, "3.2 Table 2"), {}, {}
with warnings.catch_warnings(record=True) as caught:
    for i, j in np.ndindex(3, 2):
        name = f"standard {i + 1} sample {j + 1}"
        drift = paper[f"{name}, shift"] + rng.uniform(-0.5, 0.5)
        both = pah_twin("AB", seed=rng)
        run = pah_twin("ABC", [0, drift, drift], wide=True, seed=rng)
        on_a, on_b = (align_window(both, run, spectrum=true_spectra[key]) for key in "AB")
        assert on_a.shift == 0  # so aligning A changes nothing, as in the paper
        rows[name] = {"shift": on_b.shift}
        for stage, result in ("before", on_a), ("after", on_b):
            for key in "AB":
                models[stage, key] = gram(both, result.sample, 3, spectrum=true_spectra[key])
                rows[name][f"{key} {stage} (%)"] = percent(models[stage, key].ratio)
print(f"{len(caught)} warnings, such as: {caught[0].message}")

table_2 = pd.DataFrame(rows).T
_, a_before, b_before, a_after, b_after = table_2.mean()
holds = b_after < b_before and a_after > a_before
assert holds
display(beside("3.2 Table 2", table_2))
ours = f"On average B goes from {b_before:.1f} to {b_after:.1f} %, "
ours += f"and A from {a_before:.1f} to {a_after:.1f} %."
claim(SOURCE, "3.2 Table 2", "twin", ours=ours, holds=holds)

# %% [markdown]
# A window moves everything in it, so what B gains, A loses. The remedy is one window, and one GRAM
# model, for each analyte. The profiles of the last pair show the damage without any known
# concentration. Look for negative parts.

# %%
figure, axes = panels(2, 2)
dips, likeness = {}, {}
for stage, (left, right) in zip(("before", "after"), axes, strict=True):
    model, columns = models[stage, "B"], [models[stage, key].analyte for key in "AB"]
    columns += [k for k in range(3) if k not in columns]
    profiles = model.profiles[:, columns]
    plot_factors(both, profiles, labels="ABC", ax=left)
    left.set(ylabel="profile (mAU)", title=f"{stage} aligning B")
    plot_factors(both, model.spectra[:, columns], "channels", ax=right)
    right.plot(both.channels, true_spectra["B"] / np.linalg.norm(true_spectra["B"]), "k:")
    right.set(ylabel="spectrum of length one", title="dotted: true B")
    dips[stage] = -profiles.min(axis=0) / np.ptp(profiles, axis=0)
    likeness[stage] = model.similarity
show(figure, TWIN, source=SOURCE, item="3.2 Fig. 5", kind="twin")

holds = dips["after"][1] < dips["before"][1] and dips["after"][0] > dips["before"][0]
assert holds and likeness["after"] < likeness["before"]
ours = "; ".join(f"{stage}: A {d[0]:.0%}, B {d[1]:.0%}" for stage, d in dips.items())
display(claim(SOURCE, "3.2 Fig. 5", "twin", ours=f"Range below zero, {ours}.", holds=holds))
ours = "Cosine {before:.3f} before and {after:.3f} after.".format(**likeness)
holds = likeness["after"] > likeness["before"]
note = "Two eigenvalues are nearly equal, so their spectra mix."
claim(SOURCE, "3.2 Fig. 5", "twin", key="spectrum", ours=ours, holds=holds, note=note)

# %% [markdown]
# The negative lobe passes from B to A, as in the paper. B's spectrum does not improve in our twin,
# though. With two eigenvalues so close, the aligned factor takes up some of its neighbour's
# spectrum. Judge an alignment by the profiles.
#
# ## Measured runs, real drift
#
# Three benzaldehydes elute within about a second of each other (Haas et al., 2023). We add their
# pure runs from one calibration series to make a sample, and take the standards from another. The
# drift is thus real, and each pure run tells us the true ratio and shift. Every run has its own
# time grid, so we interpolate, and we subtract a straight baseline, which ITTFA would take for a
# peak.

# %%
data = load_knoevenagel()
grid = np.arange(0.775, 0.88, 1 / 600)  # steps of 0.1 s


def measured(content, **which):
    run = data.run(content, **which).crop(time=(0.7, 0.95), channels=(230, 400))
    signal = CubicSpline(run.time, run.signal)(grid)
    return Run(signal - np.linspace(signal[0], signal[-1], grid.size), grid, run.channels)


names = {"ba": "benzaldehyde", "ome": "4-methoxy-", "nme2": "4-dimethylamino-"}
parts = {key: measured(key, series="calibration2", level=50) for key in names}
standards = {key: measured(key).crop(time=grid[[6, -7]]) for key in names}
fused = Run(sum(part.signal for part in parts.values()), grid, parts["ba"].channels)

resolved = ittfa(fused)
alone = np.hstack([ittfa(part, 1).profiles for part in parts.values()])
figure, (left, right) = panels(2)
plot_factors(fused, resolved.curves[:, :3], labels=["K = 1", "K = 2", "K = 3"], ax=left)
left.set(ylabel="1 − d")
plot_factors(fused, resolved.profiles, labels=list(names.values()), ax=right)
plot_factors(fused, alone, linestyle=":", ax=right)
right.set(ylabel="profile (mAU)", title="dotted: each run alone")
show(figure, data)
assert resolved.n_factors == 3 or not data.measured

# %% [markdown]
# ITTFA counts three compounds and puts each peak in its place. Now the shifts, in steps, and GRAM's
# errors, in percent.

# %%
steps, errors = {}, {}
for key, N in standards.items():
    own = align_window(N, parts[key], 1, fractional=True)
    truth = np.vdot(own.sample.signal, N.signal) / np.vdot(N.signal, N.signal)
    results = {name: align_window(N, fused, 3, method=name, fractional=True) for name in found}
    steps[names[key]] = {"alone": own.shift} | {name: r.shift for name, r in results.items()}
    windows = {"none": fused.crop(time=grid[[6, -7]]), "whole": align_window(N, fused, 3).sample}
    windows |= {name: result.sample for name, result in results.items()}
    errors[names[key]] = {k: 100 * (gram(N, M, 3).ratio / truth - 1) for k, M in windows.items()}
steps, errors = pd.DataFrame(steps).T, pd.DataFrame(errors).T

worst = errors.abs().max()
assert steps.sub(steps["alone"], axis=0).abs().max().max() < 0.1 or not data.measured
assert (worst["none"] > 10 and worst[list(found)].max() < 3) or not data.measured
assert (errors["none"].abs() > 1).sum() == 1 or not data.measured
assert np.ptp(steps["alone"]) > 2 or not data.measured
print(f"Data: {data.label}.")
pd.concat({"shift (steps)": steps.round(2), "error (%)": errors.round(1)}, axis=1)

# %% [markdown]
# All three methods find each hidden shift to within a tenth of a step, a hundredth of a second.
# The worst error falls from over 10 % to under 3 %. Only the most shifted compound was in
# trouble. The shifts differ by two steps between the compounds, here because each comes from its
# own injection, so each needs its own window.
#
# ## Exercises
#
# **1. Count.** How many compounds does ITTFA find in `unknown`?

# %% jupyter={"source_hidden": true}
unknown = pah_twin("BC", -2.3, wide=True, seed=9)
exercise_1 = Exercise(
    2,
    hint="Look at n_factors of ittfa(unknown).",
    mistakes=[(1, "The sum looks like one peak, but the needle search finds another maximum.")],
    lesson="They are B and C.",
)

# %%
count = None
exercise_1.check(count)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# count = ittfa(unknown).n_factors
# exercise_1.check(count)
# ```
# </details>
#
# **2. Measure.** By how many seconds is B delayed in `unknown`, compared with `standard`? Be more
# exact than a step.

# %% jupyter={"source_hidden": true}
exercise_2 = Exercise(
    -2.3 * 0.4,
    hint="Call align_window with fractional=True, and take its delay.",
    mistakes=[
        (-0.8, "That is a whole number of steps."),
        (-2.3, "That is in steps."),
        (2.3 * 0.4, "Mind the sign: does B come after the standard's peak, or before it?"),
    ],
    lesson="A negative delay: the sample is early.",
    atol=0.04,
)

# %%
delay = None
exercise_2.check(delay)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# delay = align_window(standard, unknown, fractional=True).delay
# exercise_2.check(delay)
# ```
# </details>
#
# ## What to remember
#
# - A shift of one step can cost GRAM more than 10 %, and a fused peak hides it.
# - EFA shows where compounds come and go. ITTFA turns needles into their profiles, from one run.
# - Bessel's and Prazen's criteria compare shapes, and an interferent can fool them. ITTFA knows the
#   analyte by its spectrum, but suffers more from noise.
# - When peaks are only a few steps wide, correct fractions of a step.
# - A window aligns one analyte. Cut a new one for the next.
#
# **Next:** [lesson 10](10_how_many_factors.ipynb) asks how many factors GRAM should use.
