# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 13. GRAM, PARAFAC and MCR-ALS on a humic band
#
# To find a microgram of pesticide in a litre of river water, you first concentrate it on a sorbent.
# The sorbent also keeps the river's humic and fulvic acids, and these elute as one huge band with
# your analytes on its tail. Where is the baseline? And no two runs have quite the same timing.
#
# **You will be able to** build multivariate curve resolution by alternating least squares
# (MCR-ALS), say what it gains and loses against GRAM and PARAFAC, and compare the three fairly.
#
# **Source:** Comas (2004), section 4.3, also in *J. Chromatogr. A* 1035 (2004) 195. Its
# measurements are not public, so we use a simulated twin, and measured runs at the end.
# **Builds on** [lesson 6](06_parafac.ipynb), [lesson 9](09_time_shifts.ipynb) and
# [lesson 12](12_sulfonates.ipynb). **Time:** about 40 minutes.

# %%
import warnings
from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
from IPython.display import display
from scipy.interpolate import CubicSpline
from scipy.optimize import nnls

import chemolib
from chemolib import align_window, simulate
from chemolib.calibration import Replicates, compare_methods
from chemolib.plot import COLOURS, plot_factors, plot_run
from chemolib.teaching import (
    Exercise,
    claim,
    compare,
    explore,
    load_knoevenagel,
    not_reproduced,
    panels,
    published,
    show,
    slider,
    start,
)

start()
SOURCE, ANALYTES = "comas2004", ["resorcinol", "oxamyl", "methomyl", "phenol"]
river = simulate.humic_twin("river")
sewage = simulate.humic_twin("sewage", n_replicates=3)

# %% [markdown]
# The standard here is not pure: it is the same water with a larger spike, so it holds the band too.
# Spikes, time windows and peak areas come from the thesis. We assumed the spectra, the peak shapes,
# the size of the band, the noise, and a delay of each run with a deviation of 1.5 s.
#
# Look for resorcinol, the first analyte, and try to draw its baseline.


# %%
def at_240(run):
    return run.signal[:, np.abs(run.channels - 240).argmin()]


def twin_claim(item, ours, holds, key="claim", note=""):
    display(claim(SOURCE, f"4.3 {item}", "twin", ours=ours, holds=holds, key=key, note=note))


run = sewage.samples[0]
window = sewage.cut(run, "resorcinol")
figure, (left, right) = panels(2)
left.plot(run.time, at_240(run), color="black")
for colour, name in zip(COLOURS, ANALYTES, strict=False):
    left.axvspan(*sewage.windows[name], color=colour, alpha=0.3, linewidth=0, label=name)
left.set(xlabel="time (min)", ylabel="absorbance at 240 nm (mAU)")
left.legend()
plot_run(window, ax=right).set_title("the resorcinol window")
show(figure, sewage.label, source=SOURCE, item="4.3 Figs. 1 and 2", kind="twin")

top = run.time[at_240(run).argmax()]
twin_claim("Fig. 1", f"By design: the band peaks at {top:.1f} min.", 3 < top < 4)
twin_claim("Fig. 2", "{} times × {} wavelengths.".format(*window.shape), window.signal.ndim == 2)

# %% [markdown]
# It is a mere shoulder on a curved slope. We need its spectrum to tell it from the band.
#
# ## MCR-ALS by hand
#
# GRAM and PARAFAC give a compound one spectrum *and one profile* in all runs. MCR-ALS keeps only
# the common spectrum. Put the standard on top of the sample, and each gets profiles of its own:
#
# $$\begin{bmatrix}\mathbf{N}\\ \mathbf{M}\end{bmatrix} =
#   \begin{bmatrix}\mathbf{X}_N\\ \mathbf{X}_M\end{bmatrix}\mathbf{Y}^\mathsf{T} + \mathbf{E}$$
#
# The ratio $r$ is the area of the analyte's profile in $\mathbf{X}_M$ over that in $\mathbf{X}_N$.
# As in PARAFAC we alternate: profiles from spectra, then spectra from profiles, each by
# non-negative least squares. Take methomyl, in a sample that is 2 s late, and start from two
# measured spectra: the top of the standard's peak, and the end of the sample's window.


# %%
def fit_rows(basis, rows):
    return np.array([nnls(basis, row)[0] for row in rows])


def alternate(stacked, Y, sweeps=30):
    for _ in range(sweeps):
        X = fit_rows(Y, stacked)  # each time's spectrum, as a mixture of the columns of Y
        Y = fit_rows(X, stacked.T)  # each chromatogram, as a mixture of the columns of X
    return X, Y


def area_ratio(X):
    in_standard, in_sample = np.split(X[:, 0], 2)
    return in_sample.sum() / in_standard.sum()


late = simulate.humic_twin(n_replicates=1, shift=2, jitter=0, recovery=0)
N, M = late.cut(late.standards[0], "methomyl"), late.cut(late.samples[0], "methomyl")
stacked = np.vstack([N, M])
first = np.column_stack([N.signal[at_240(N).argmax()], M.signal[-1]])
X, Y = alternate(stacked, first)
X, Y = X * np.linalg.norm(Y, axis=0), Y / np.linalg.norm(Y, axis=0)

figure, (left, right) = panels(2)
plot_factors(N, X[: len(N.time)], labels=["methomyl", "band"], ax=left)
plot_factors(M, X[len(N.time) :], linestyle="--", ax=left)
left.set(ylabel="profile (mAU)", title="standard (solid) and sample (dashed)")
plot_factors(N, Y, "channels", ax=right)
plot_factors(N, late.spectra["methomyl"], "channels", color="black", linestyle=":", ax=right)
right.set(ylabel="spectrum (length one)", title="resolved, and true methomyl (dotted)")
show(figure, late.label)

library = chemolib.mcr_als([N, M], 2, start=first)
loss = np.sum((stacked - X @ Y.T) ** 2)
print(f"by hand  r = {area_ratio(X):.3f}, loss {loss:.2f}   (true r = 0.2)")
print(f"library  r = {area_ratio(np.vstack(library.profiles)):.3f}, loss {library.loss:.2f}")
assert np.isclose(loss, library.loss, rtol=1e-3) and abs(area_ratio(X) - 0.2) < 0.003

# %% [markdown]
# Nobody told the model about the shift, and it simply drew the small peak 2 s later. Our lines and
# the library reach the same fit and the right ratio. But look again: the band has a hole under the
# peak, and the resolved spectrum is not methomyl's. It still holds some of the band.
#
# ## The price: rotational ambiguity
#
# For any invertible $\mathbf{T}$, the profiles $\mathbf{XT}$ and the spectra
# $\mathbf{YT}^{-\mathsf{T}}$ have the same product. For instance, add a part $t$ of the band's
# profile to the analyte's, and take as much of the analyte's spectrum out of the band's.

# %%
y = late.spectra["methomyl"]
model = chemolib.mcr_als([N, M], 2, known_spectra={0: y}, unimodal=[0])
X, Y = np.vstack(model.profiles), model.spectra
for t in (0, 0.05, 0.1):
    T = np.array([[1, 0], [t, 1]])
    X_t, Y_t = X @ T, Y @ np.linalg.inv(T).T
    loss = np.sum((stacked - X_t @ Y_t.T) ** 2)
    print(f"t = {t:.2f}: r = {area_ratio(X_t):.3f}, loss {loss:.2f}")
    assert X_t.min() >= 0 and Y_t.min() >= 0 and np.allclose(X_t @ Y_t.T, X @ Y.T)
assert abs(area_ratio(X) - 0.2) < 0.003 and area_ratio(X_t) > 0.3

# %% [markdown]
# All three are non-negative and fit equally well, yet the last is more than 50 % too high. **A good
# fit says nothing about which solution you have.** Only knowledge narrows the choice, and we gave
# the library two pieces of it. `known_spectra` fixes the analyte's spectrum. `unimodal` allows its
# profile one maximum in each run, so that it cannot first fall with the band and then rise.
#
# ## One harness for three methods
#
# Each method gets the same two matrices, number of factors and analyte spectrum, and returns a
# ratio and a spectrum. The thesis started from EFA, kept its reference spectra for checking, and
# made PARAFAC unimodal too. Like it, we align each window by ITTFA.


# %%
def by_gram(N, M, K, y):
    model = chemolib.gram(N, M, K, spectrum=y)
    return model.ratio, model.spectra[:, model.analyte]


def by_parafac(N, M, K, y):
    model = chemolib.parafac([N, M], K, non_negative=True, tol=1e-6, max_iter=100)
    k = (y @ model.spectra).argmax()
    return model.scores[1, k] / model.scores[0, k], model.spectra[:, k]


def by_mcr(N, M, K, y, **more):
    options = {"known_spectra": {0: y}, "unimodal": [0], "tol": 1e-4, "max_iter": 60} | more
    model = chemolib.mcr_als([N, M], K, **options)
    return model.scores[1, 0] / model.scores[0, 0], model.spectra[:, 0]


METHODS = {"GRAM": by_gram, "MCR-ALS": by_mcr, "PARAFAC": by_parafac}


def prepare(twin, name, i, j, aligned, **how):
    """N, M, K and y for standard i and sample j."""
    N, M, y = twin.cut(twin.standards[i], name), twin.cut(twin.samples[j], name), twin.spectra[name]
    K = chemolib.estimate_rank(np.vstack([N, M]), method="f_test").rank
    if aligned:
        wide = twin.cut(twin.samples[j], name, margin=15)
        M = align_window(N, wide, K, **(how or {"spectrum": y})).sample
    return N, M, K, y


def calibrate(twin, stages):
    """Every standard against every sample: one row for each analyte, method and stage."""
    rows, doubts, replicates = [], Counter(), range(len(twin.samples))
    for name, stage, i, j in product(ANALYTES, stages, replicates, replicates):
        with warnings.catch_warnings(record=True) as caught:
            N, M, K, y = prepare(twin, name, i, j, aligned=stage == "after")
        doubts[f"aligning {name}"] += bool(caught)
        for method, solve in METHODS.items():
            with warnings.catch_warnings(record=True) as caught:
                found = solve(N, M, K, y)[0] * twin.standard_concentrations[name]
            doubts[f"{method} {stage}"] += bool(caught)
            rows.append((name, method, stage, K, found, found / twin.concentrations[name] - 1))
    print("cases with a warning:", ", ".join(f"{what} {n}" for what, n in (+doubts).items()))
    return pd.DataFrame(rows, columns=["analyte", "method", "stage", "K", "found", "error"])


def summary(results, by):
    """Means and relative standard deviations, under the keys of the published tables."""
    ours = {}
    for key, found in results.groupby(by, sort=False)["found"]:
        ours[", ".join([*key, "mean (µg/l)"])] = found.mean()
        ours[", ".join([*key, "RSD (%)"])] = 100 * found.std() / found.mean()
    return ours


# %% [markdown]
# ## River water
#
# The thesis first injects five replicates. Watch the top of the resorcinol peak.

# %%
five = simulate.humic_twin(n_replicates=5)
peaks = [five.cut(run, "resorcinol") for run in five.standards]
figure, (left, right) = panels(2)
for run, peak in zip(five.standards, peaks, strict=True):
    left.plot(run.time, at_240(run), linewidth=0.8)
    right.plot(peak.time, at_240(peak))
left.set(xlabel="time (min)", ylabel="absorbance at 240 nm (mAU)")
right.set(xlabel="time (min)", title="resorcinol")
show(figure, five.label, source=SOURCE, item="4.3 Fig. 3", kind="twin")

span, scatter = np.ptp(five.shifts[:, 0]), 100 * np.std(np.log(five.recoveries[:, 0]), ddof=1)
ours = f"By design: times span {span:.1f} s, and heights scatter by {scatter:.1f} %."
twin_claim("Fig. 3", ours, span > 0.4 and scatter < 5)
display(not_reproduced(SOURCE, "4.3 Table 1", "An input: it sets the twin's areas and scatter."))
not_reproduced(SOURCE, "4.3 Table 2", "An input: the twin uses these windows.")

# %% [markdown]
# Two standards and two samples make four models for each analyte. We run them before and after
# aligning the sample's window. The samples hold 5 µg/l of resorcinol and 1 µg/l of the others. The
# picture shows every model's error; the table below it is the thesis's Table 3.

# %%
results = calibrate(river, ["before", "after"])
figure, axes = panels(2, sharey=True)
for ax, (stage, part) in zip(axes, results.groupby("stage", sort=False), strict=True):
    for k, (method, rows) in enumerate(part.groupby("method")):
        places = rows["analyte"].map(ANALYTES.index) + 0.2 * (k - 1)
        ax.plot(places, 100 * rows["error"], "os^"[k], alpha=0.7, label=method)
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(title=f"{stage} alignment", xticks=range(4), xticklabels=ANALYTES)
axes[0].set_ylabel("error (%)")
axes[1].legend()
show(figure, river.label, source=SOURCE, item="4.3 Table 3", kind="twin")

table_3 = summary(results, ["analyte", "method", "stage"])
compare(SOURCE, "4.3 Table 3", table_3, "twin")

# %%
errors = 100 * results["error"].abs().groupby([results["method"], results["stage"]]).mean()
errors = errors.unstack()[["before", "after"]].rename_axis(columns="mean error (%)")
display(errors.round(1))
assert (errors["after"] < errors["before"])[["GRAM", "PARAFAC"]].all()

counts = sorted(set(results["K"]))
twin_claim("Table 2", f"The F test finds {counts} factors.", set(counts) <= {2, 3}, "factors")
means = results.groupby(["stage", "analyte", "method"])["error"].mean()
gap = 100 * np.ptp(means["after"].unstack(), axis=1).max()
twin_claim("Table 3", f"Their means lie within {gap:.0f} %.", gap < 10, "agreement")
pairs = [f"{name}, {method}" for name in ANALYTES for method in ("GRAM", "PARAFAC")]
fell = sum(table_3[f"{p}, after, RSD (%)"] < table_3[f"{p}, before, RSD (%)"] for p in pairs)
note = "These four runs happen to lie within about a second of each other."
twin_claim("Table 3", f"The RSD falls in {fell} of 8 cases.", fell > 4, "scatter", note)
change = (errors["before"] - errors["after"]).abs()
ours = ", ".join(f"{method} {points:.1f}" for method, points in change.items())
twin_claim("Table 3", f"Points of error: {ours}.", change.idxmin() == "MCR-ALS", "robust")
assert np.abs(river.shifts).max() < 1.3 and errors["after"].max() < 5

# %% [markdown]
# After alignment the three agree, and what is left is mostly the 2 % scatter of the extraction.
# Before it, PARAFAC fails for resorcinol and oxamyl: their windows have a third factor, which it
# can spend on the shift. GRAM suffers far less than in the thesis, because these four runs happen
# to lie within about a second of each other. So its scatter has little room to fall, and this draw
# is a weak test of which method is the most robust. The slider below is a better one. On the
# steep part of the band ITTFA warns that it cannot resolve a pure peak. Its windows serve anyway.
#
# Next the thesis compares the resolved spectra. A fixed spectrum would prove nothing, so here we
# release MCR-ALS's and let it go on from where it stopped.

# %%
N, M, K, y = prepare(river, "resorcinol", 0, 0, aligned=True)
fixed = chemolib.mcr_als([N, M], K, known_spectra={0: y}, unimodal=[0], tol=1e-4)
spectra = np.column_stack(
    [
        by_gram(N, M, K, y)[1],
        by_mcr(N, M, K, y, known_spectra=None, start=fixed.spectra)[1],
        by_parafac(N, M, K, y)[1],
    ]
)
figure, ax = panels()
for method, spectrum, style in zip(METHODS, spectra.T, ["-", "--", ":"], strict=True):
    ax.plot(N.channels, spectrum, style, label=method)
ax.set(xlabel="wavelength (nm)", ylabel="spectrum (length one)")
ax.legend()
show(figure, river.label, source=SOURCE, item="4.3 Fig. 4", kind="twin")
lowest = np.corrcoef(spectra.T).min()
twin_claim("Fig. 4", f"The lowest correlation is {lowest:.4f}.", lowest > 0.999)

# %% [markdown]
# ## The chemical way out, and where it ends
#
# Sodium sulfite suppresses the band in river water, so the thesis can check its results with plain
# peak areas. In sewage water it does not work. The twin takes both facts over.

# %%
treated = {w: simulate.humic_twin(w, n_replicates=3, sulfite=True) for w in ("river", "sewage")}
figure, axes = panels(2)
remains = {}
for ax, plain, water in zip(axes, [river, sewage], treated, strict=True):
    without, added = plain.samples[0], treated[water].samples[0]
    ax.plot(without.time, at_240(without), label="as it is")
    ax.plot(added.time, at_240(added), ":", label="with sulfite")
    ax.set(xlabel="time (min)", ylabel="absorbance at 240 nm (mAU)", title=f"{water} water")
    remains[water] = 100 * at_240(added).max() / at_240(without).max()
ax.legend()
show(figure, "simulated twins of both waters", source=SOURCE, item="4.3 Figs. 5 and 6", kind="twin")
twin_claim("Fig. 5", f"By design: {remains['river']:.0f} % remains.", remains["river"] < 20)
twin_claim("Fig. 6", f"By design: {remains['sewage']:.0f} % remains.", remains["sewage"] > 80)


# %%
def univariate(twin, name):
    """Each sample's concentration, from its area above a straight baseline at 240 nm."""
    traces = np.array([at_240(twin.cut(run, name)) for run in twin.standards + twin.samples])
    standards, samples = np.split(traces.mean(axis=1) - traces[:, [0, -1]].mean(axis=1), 2)
    return twin.standard_concentrations[name] * samples / standards.mean()


print("resorcinol without sulfite (µg/l):", univariate(river, "resorcinol"))
assert (univariate(river, "resorcinol") < 0).all()
rows = [(name, "univariate", c) for name in ANALYTES for c in univariate(treated["river"], name)]
table_4 = summary(pd.DataFrame(rows, columns=["analyte", "method", "found"]), ["analyte", "method"])
assert table_4["resorcinol, univariate, mean (µg/l)"] < 4.5
compare(SOURCE, "4.3 Table 4", table_4, "twin")

# %% [markdown]
# Without sulfite the straight baseline is useless: the curve of the band costs more area than the
# peak has, and the concentration is negative. With sulfite, resorcinol is still over 10 % low. The
# twin scatters much less than the thesis, since it never has to judge where a peak begins.
#
# The thesis's own statistics can be worked out again from its printed tables. We count a
# second-order mean as two determinations, since its four models share two samples, with three
# degrees of freedom. A univariate mean has three determinations.

# %%
printed = pd.concat([published(SOURCE, "4.3 Table 3"), published(SOURCE, "4.3 Table 4")])


def replicates(key, n, dof=None):
    mean = printed[f"{key}, mean (µg/l)"]
    return Replicates(mean, mean * printed[f"{key}, RSD (%)"] / 100, n, dof)


def recomputed(item, key, ours, holds, note=""):
    display(claim(SOURCE, f"4.3 {item}", "recomputed", ours=ours, holds=holds, key=key, note=note))


tests = {
    (name, method): compare_methods(
        replicates(f"{name}, {method}, after", 2, dof=3),
        replicates(f"{name}, univariate", 3),
        equal_var=False,
    )
    for name, method in product(ANALYTES, METHODS)
}
p = min(test.p_mean for test in tests.values())
low, high = tests["resorcinol", "GRAM"].interval
assert p > 0.05 and low < -3
ours = (
    f"Welch's p is at least {p:.2f}. Resorcinol, GRAM − univariate: {low:.1f} to {high:.1f} µg/l."
)
recomputed("Table 4", "t test", ours, p > 0.05)

before, after, plain = (
    printed.filter(like=f"{stage}, RSD").to_numpy() for stage in ("before", "after", "univariate")
)
middle = np.median(after), np.median(plain)
ours = f"Medians {middle[0]:.1f} and {middle[1]:.1f} %; means {after.mean():.1f} and "
recomputed("Table 4", "abstract", f"{ours}{plain.mean():.1f} %.", after.mean() < plain.mean() / 2)
stayed = int((after > 0.75 * before).sum())
assert stayed == 4 and (after > 0.75 * before)[1::3].sum() == 3
ours = f"In {stayed} of 12 cases it falls by less than a quarter, or rises."
recomputed("Table 3", "every RSD", ours, stayed == 0, "Three of them belong to MCR-ALS.")

# %% [markdown]
# The t tests pass, but look at the interval: a difference of 3 µg/l in a spike of 5 would have
# gone unseen. Of the four RSDs that hardly fall, three belong to MCR-ALS, as they should.
#
# ## Sewage water
#
# Three standards and three samples make nine models, all aligned. The spikes are 20 µg/l of
# resorcinol, on top of the water's own 47, and 5 µg/l of the others. An unknown compound elutes
# with methomyl.

# %%
dirty = calibrate(sewage, ["after"])
display(compare(SOURCE, "4.3 Table 5", summary(dirty, ["analyte", "method"]), "twin"))
worst = 100 * dirty["error"].abs().groupby([dirty["analyte"], dirty["method"]]).mean().unstack()
ours = "Mean error for methomyl: " + ", ".join(
    f"{m} {e:.0f} %" for m, e in worst.T.methomyl.items()
)
twin_claim("Table 5", ours, worst.mean(axis=1).idxmax() == "methomyl")
assert worst.loc["methomyl"].idxmax() == "MCR-ALS" and worst.loc["methomyl"].min() > 20

spiked, unspiked = published(SOURCE, "4.3 Table 5")[
    ["resorcinol, GRAM, mean (µg/l)", "unspiked resorcinol, GRAM (µg/l)"]
]
expected = 20 * 80 / (80 + unspiked)
ours = (
    f"GRAM's results differ by {spiked - unspiked:.2f} µg/l. If the standard was counted as its "
    f"spike of 80 µg/l but held another {unspiked}, they should differ by {expected:.1f}."
)
note = "The sum is right. The thesis does not say how it allowed for the standard's own content."
holds = abs(spiked - unspiked - 20) < 2
claim(SOURCE, "4.3 Table 5", "recomputed", ours=ours, holds=holds, key="native", note=note)

# %% [markdown]
# Methomyl is the hard case in the thesis and, by design, here. All three methods are over 20 %
# out, for two different reasons. ITTFA warned that it could not isolate the peak, and GRAM and
# PARAFAC pay for its slightly wrong window; exercise 1 repairs that. MCR-ALS is the worst: with an
# interferent under the peak in both runs, many non-negative, unimodal solutions fit about as well.
# Some of the iterative fits also stopped at our limit on sweeps.
#
# ## Break it: a late sample
#
# Back to methomyl in river water, now with no other error than noise. Slide the sample in time,
# without alignment, and see which bar stays put.

# %%
steady = simulate.humic_twin(n_replicates=1, jitter=0, recovery=0)


def shifted(seconds):
    N = steady.cut(steady.standards[0], "methomyl")
    M = steady.cut(steady.samples[0], "methomyl", offset=-round(seconds / 0.4))
    ratios = np.array([solve(N, M, 2, steady.spectra["methomyl"])[0] for solve in METHODS.values()])
    return N, M, 100 * (ratios / 0.2 - 1)


def draw(seconds):
    N, M, errors = shifted(seconds)
    figure, (left, right) = panels(2)
    left.plot(N.time, at_240(N), color="black", label="standard")
    left.plot(N.time, at_240(M), "--", color="grey", label="sample")
    left.set(xlabel="time (min)", ylabel="absorbance at 240 nm (mAU)")
    left.legend()
    right.bar_label(right.bar(list(METHODS), errors, color=COLOURS[:3]), fmt="%.1f")
    right.axhline(0, color="grey", linewidth=0.8)
    right.set(ylabel="error (%)", ylim=(-110, 30))
    return figure


explore(draw, steady.label, seconds=slider("sample is late by (s)", 0.4 * np.arange(-10, 11), 2))
gram_error, mcr_error, parafac_error = np.abs(shifted(2)[2])
assert mcr_error < 2 and min(gram_error, parafac_error) > 10

# %% [markdown]
# At 2 s, less than the peak's standard deviation, GRAM and PARAFAC are more than 10 % out. One
# profile cannot be in two places, so part of the late peak goes uncounted. MCR-ALS does not ask
# where the peak is, as long as it stays inside the window. For the other two, the repair is
# alignment.
#
# ## Measured runs
#
# We make the sample of [lesson 9](09_time_shifts.ipynb) again: three benzaldehydes in one fused
# peak, with their real drift. The truth is the area of the analyte's own run. The same three
# functions serve, with one pure standard at a time.

# %%
data = load_knoevenagel()
grid = np.arange(0.77, 0.885, 1 / 600)
inner = slice(6, -6)


def measured(content, **which):
    run = data.run(content, **which).crop(time=(0.7, 0.95), channels=(230, 400))
    signal = CubicSpline(run.time, run.signal)(grid)
    return signal - np.linspace(signal[0], signal[-1], len(grid))


compounds = {"ba": "benzaldehyde", "ome": "4-methoxy-", "nme2": "4-dimethylamino-"}
parts = {key: measured(key, series="calibration2", level=50) for key in compounds}
wide, found = sum(parts.values()), {}
for key, name in compounds.items():
    N = measured(key)[inner]
    y = np.abs(np.linalg.svd(N, full_matrices=False)[2][0])
    truth = (parts[key][inner] @ y).sum() / (N @ y).sum()
    stages = {"before": wide[inner], "after": align_window(N, wide, 3, spectrum=y).sample.signal}
    for (method, solve), (stage, M) in product(METHODS.items(), stages.items()):
        found.setdefault((method, stage), {})[name] = 100 * (solve(N, M, 3, y)[0] / truth - 1)
found = pd.DataFrame(found)
trilinear, mcr = found[[("GRAM", "after"), ("PARAFAC", "after")]].values, found["MCR-ALS"].values
assert np.abs(trilinear).max() < 3.5 or not data.measured
assert (mcr[0].min() > 20 and np.abs(mcr[1:]).max() < 1) or not data.measured
print(f"Errors in %. Data: {data.label}.")
found.round(1)

# %% [markdown]
# Benzaldehyde drifted the most, and it tells the whole story. Alignment brings GRAM and PARAFAC
# to about 3 %. MCR-ALS does not notice the shift, and is over 20 % too high both times: the peaks
# overlap so much that its constraints leave room for a wrong answer. For the other two compounds
# it is within 1 %. Being robust to a shift is not the same as being right.
#
# ## Exercises
#
# **1. A better window.** Align methomyl in sewage water by Prazen's criterion instead, to a
# fraction of a step; `prepare` passes its options on to `align_window`. What does GRAM find for
# the first standard and sample, in µg/l? The standard holds 20 µg/l. The library will warn that
# this criterion aligns all peaks at once. In the twin they all move together, so that does no harm.

# %% jupyter={"source_hidden": true}
with warnings.catch_warnings(action="ignore"):
    case = prepare(sewage, "methomyl", 0, 0, True, method="prazen", fractional=True)
repaired = 20 * by_gram(*case)[0]
assert abs(repaired / 5 - 1) < 0.1
exercise_1 = Exercise(
    repaired,
    hint='Call prepare with method="prazen" and fractional=True, and give its result to by_gram.',
    mistakes=[(repaired / 20, "That is the ratio. The standard holds 20 µg/l.")],
    lesson="The spike was 5 µg/l. Under a close interferent, a single step of 0.4 s matters.",
    rtol=0.03,
)

# %%
concentration = None
exercise_1.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# case = prepare(sewage, "methomyl", 0, 0, True, method="prazen", fractional=True)
# concentration = 20 * by_gram(*case)[0]
# exercise_1.check(concentration)
# ```
# </details>
#
# **2. The water's own resorcinol.** The harness was told what the sewage standard really holds. In
# practice you know only the spikes, 80 µg/l in the standard and 20 in the sample. From the ratio
# `r` below, how much resorcinol did the water hold before spiking?

# %% jupyter={"source_hidden": true}
with warnings.catch_warnings(action="ignore"):
    r = by_gram(*prepare(sewage, "resorcinol", 0, 0, True, method="prazen"))[0]
exercise_2 = Exercise(
    (80 * r - 20) / (1 - r),
    hint="Both runs hold the unknown c, so r = (c + 20) / (c + 80).",
    mistakes=[(80 * r - 20, "The standard is the same water, so it holds more than 80 µg/l.")],
    lesson="The twin holds 47 µg/l. This is standard addition, which magnifies an error in r.",
)

# %%
print(f"r = {r:.4f}")
own = None
exercise_2.check(own)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# own = (80 * r - 20) / (1 - r)  # from r = (c + 20) / (c + 80)
# exercise_2.check(own)
# ```
# </details>
#
# ## What to remember
#
# - MCR-ALS shares only the spectra between runs, so a time shift hardly affects it.
# - It pays with rotational ambiguity. Constraints narrow that, and the fit cannot reveal it.
# - GRAM and PARAFAC have a unique answer for the analyte, but only aligned runs make it right.
# - Run both kinds. If they disagree after alignment, trust neither until you know why.
#
# **Next:** [lesson 14](14_retention_drift.ipynb) aligns runs whose time axis is stretched as well
# as shifted.
