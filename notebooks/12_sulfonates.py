# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 12. Sulfonates in waste water
#
# Your HPLC method separates six aromatic sulfonates, dye-industry pollutants, in pure standards.
# Then water from a sewage plant arrives, and two of them come out under unknown peaks. A weaker
# eluent would free them, but the run would grow from 17 to 65 minutes, and the next water may need
# yet another eluent. GRAM could use the runs you already have. How do you convince your laboratory
# that its answer is as good?
#
# **You will be able to** take an overlapped peak through to a concentration with a standard
# deviation, test it against a reference method, and check a published table's statistics.
#
# **Source:** Comas, doctoral thesis (2004), section 4.2, also published as Comas et al.,
# *J. Chromatogr. A* 988 (2003) 277. Its measurements are not public, so **all runs here are
# simulated**. **Builds on** lessons [2](02_rafa_to_gram.ipynb) and [9](09_time_shifts.ipynb).
# **Time:** about 35 minutes.

# %%
import numpy as np
import pandas as pd
from IPython.display import display
from scipy import ndimage, stats

import chemolib
from chemolib import align_window, simulate
from chemolib.calibration import Replicates, compare_methods, pool_models, pooled_variance
from chemolib.plot import COLOURS, plot_factors, plot_run
from chemolib.teaching import (
    Exercise,
    claim,
    compare,
    explore,
    panels,
    published,
    show,
    slider,
    start,
)

start()
THESIS = "comas2004"
cases = [("A", 0.08), ("A", 0.15), ("B", 0.08), ("B", 0.15)]
twins = {f"{a} at {c}": simulate.sulfonate_twin(a, c, seed=k) for k, (a, c) in enumerate(cases)}
twin = twins["A at 0.08"]
twin

# %% [markdown]
# ## The water
#
# The analytes are A, 6-amino-1-hydroxy-3-naphthalenesulfonate, and B,
# 1-amino-6-naphthalenesulfonate. The water held neither, so it was spiked at 0.08 and at 0.15 ppm.
# The standard has 0.4 ppm of each. Everything is run three times.
#
# The twin takes these levels, its axes, its windows and a 4 % scatter of the extraction from the
# thesis. We assumed the spectra, the peak shapes, the noise, and that the water elutes about three
# steps of 0.4 s late. Look at what lies in the shaded windows, where the standards elute.

# %%
water, standard = twin.samples[0], twin.standards[0]
figure, ax = panels(size=(9, 3.6))
ax.plot(water.time, water.signal[:, ::20], color=COLOURS[0], linewidth=0.7)
offsets = {}
for name in "AB":
    case = twins[f"{name} at 0.08"]
    pure = case.cut(standard)
    expected = pure.time[pure.signal.sum(axis=1).argmax()]
    offsets[name] = align_window(pure, case.cut(water, margin=10), 2)
    ax.axvspan(*case.window, color="grey", alpha=0.15, linewidth=0)
    ax.axvline(expected, color=COLOURS[1], linestyle="--")
    ax.text(expected, 21, f"{name} ", ha="right")
    ax.plot(pure.time[[0, -1]], [-1.5, -1.5], color=COLOURS[1], linewidth=3)
    ax.plot(offsets[name].sample.time[[0, -1]], [-3, -3], color=COLOURS[2], linewidth=3)
ax.legend(ax.lines[-2:], ["standard's window", "water's window, aligned"], loc=(0.42, 0.75))
ax.set(xlabel="time (min)", ylabel="absorbance (mAU)", title="spiked water, 220–300 nm")
show(figure, twin.label, source=THESIS, item="4.2 Fig. 1", kind="twin")

ranks = [chemolib.estimate_rank(twins[f"{name} at 0.08"].cut(water)).rank for name in offsets]
late = [found.shift for found in offsets.values()]
assert ranks == [2, 2] and min(late) > 0
claim(
    THESIS,
    "4.2 Fig. 1",
    "twin",
    ours=f"Both windows have rank 2. A is found {late[0]:g} steps late, and B {late[1]:g}.",
    holds=min(ranks) > 1 and min(late) > 0,
    note="The twin is built that way; the rank and the shifts are estimated from its runs.",
)

# %% [markdown]
# Each window holds two compounds. Could a well-chosen wavelength still see A alone? Compare the
# pure peak with the water's.

# %%
N, M = twin.pair()
figure, (left, right) = panels(2)
plot_run(N, ax=left)
plot_run(M, ax=right)
show(figure, twin.label, source=THESIS, item="4.2 Fig. 2", kind="twin")

usable = N.signal.sum(axis=0) > 0.1 * N.signal.sum(axis=0).max()
by_area = M.signal.sum(axis=0)[usable] / N.signal.sum(axis=0)[usable]
best = 100 * (by_area.min() / twin.ratios[0, 0] - 1)
assert best > 10
claim(
    THESIS,
    "4.2 Fig. 2",
    "twin",
    ours=f"At the best wavelength, the peak area still overstates A by {best:.0f} %.",
    holds=best > 10,
)

# %% [markdown]
# No wavelength will do.
#
# ## One model: align, then GRAM
#
# The recipe has three steps. Cut the water's window ten steps wider on each side, align it on the
# analyte, and run GRAM with two factors. The thesis moves by whole steps, and so do we.


# %%
def model(twin, i=0, j=0, **options):
    """GRAM for standard i and sample j, after alignment."""
    standard, wide = twin.pair(i, j, margin=10)
    return chemolib.gram(standard, align_window(standard, wide, 2, **options).sample, 2)


before, after = chemolib.gram(N, M, 2), model(twin)
print(f"not aligned  {0.4 * before.ratio:.4f} ppm")
print(f"aligned      {0.4 * after.ratio:.4f} ppm")
print(f"injected     {0.4 * twin.ratios[0, 0]:.4f} ppm")

# %% [markdown]
# With real water you would not know the last line. Do the resolved spectra tell you which answer
# to trust? The dotted references are the pure standard and the water before spiking.


# %%
def main_spectrum(run):
    spectrum = np.linalg.svd(run.signal, full_matrices=False)[2][0]
    return spectrum * np.sign(spectrum.sum())


def resolved(result):
    return result.spectra[:, [result.analyte, 1 - result.analyte]]


def correlations(result):
    return np.corrcoef(resolved(result).T, references.T).diagonal(2)


references = np.column_stack([main_spectrum(N), main_spectrum(twin.cut(twin.unspiked))])
figure, axes = panels(2, sharey=True)
for ax, result, title in zip(axes, (before, after), ("not aligned", "aligned"), strict=True):
    plot_factors(N, resolved(result), "channels", labels=["A", "interferent"], ax=ax)
    plot_factors(N, references, "channels", color="black", linestyle=":", ax=ax)
    ax.set(title=title)
axes[0].set(ylabel="absorbance (unit length)")
show(figure, twin.label, source=THESIS, item="4.2 Fig. 3", kind="twin")

(a_before, other_before), (a_after, other_after) = correlations(before), correlations(after)
assert min(a_before, a_after) > 0.9999 and other_before < 0.995 < other_after
text = f"Correlation {a_before:.4f} before and {a_after:.4f} after."
display(claim(THESIS, "4.2 Fig. 3", "twin", key="analyte", ours=text, holds=a_before > 0.996))
text = f"Correlation {other_before:.4f} before and {other_after:.4f} after."
claim(THESIS, "4.2 Fig. 3", "twin", key="interferent", ours=text, holds=other_after > other_before)

# %% [markdown]
# As in [lesson 11](11_outliers.ipynb), A's spectrum is perfect even when its concentration is
# wrong. Only the interferent gives the shift away: it has taken up some of A's band at 250 nm.
#
# ## Nine models from six runs
#
# Three standards and three samples can be paired in nine ways. Rows are standards, and columns are
# samples.


# %%
def nine_models(twin, **options):
    ratios = [[model(twin, i, j, **options).ratio for j in range(3)] for i in range(3)]
    return twin.standard_concentration * np.array(ratios)


tables = {name: nine_models(case) for name, case in twins.items()}
table = tables["A at 0.08"]
table

# %% [markdown]
# These are not nine independent results: an extraction that recovered too much raises a whole
# column. The thesis therefore forms three groups, within which no run is used twice. They are the
# diagonals of the table, wrapped round. Each group $g$ of $n_g$ models gives an honest standard
# deviation $s_g$, and the **pooled variance** averages their squares:
#
# $$s^2 = \frac{\sum_g (n_g - 1)\,s_g^2}{\sum_g (n_g - 1)}$$
#
# The thesis takes the denominator, six, as the degrees of freedom. We keep to that for now, with
# `nominal_dof=True`, and test it later.

# %%
groups = np.array([[table[i, (i + g) % 3] for i in range(3)] for g in range(3)])
deviations = groups.std(axis=1, ddof=1)
s = np.sqrt((2 * deviations**2).sum() / 6)

by_gram = pool_models(table, nominal_dof=True)
assert np.isclose(by_gram.std, s) and np.isclose(by_gram.mean, table.mean())
by_gram

# %% [markdown]
# Here is the thesis's Table 1 beside the twin's. Compare the three means, then the deviations.

# %%
ours = {f"group {g + 1}, mean (ppm)": groups[g].mean() for g in range(3)}
ours |= {f"group {g + 1}, deviation (ppm)": deviations[g] for g in range(3)}
ours |= {"grand mean (ppm)": by_gram.mean, "pooled deviation (ppm)": by_gram.std}
display(compare(THESIS, "4.2 Table 1", ours, "twin"))

span, contrast = np.ptp(groups.mean(axis=1)), deviations.max() / deviations.min()
assert span < 0.5 * s and contrast < 2
text = f"The means span {span:.4f} ppm."
display(claim(THESIS, "4.2 Table 1", "twin", key="means", ours=text, holds=span < 0.5 * s))
text = f"They span a factor of {contrast:.1f}."
note = "In the twin the samples scatter more than the standards, so no pairing cancels it."
claim(THESIS, "4.2 Table 1", "twin", key="deviations", ours=text, holds=contrast > 5, note=note)

# %% [markdown]
# The group means agree closely, and that proves nothing: every group contains the same six runs.
# The thesis's deviations are far more uneven than ours. That can happen when standards and samples
# scatter equally, so that one pairing cancels their errors; in the twin the samples dominate.
#
# ## Against the slow method
#
# The reference is the 65-minute separation with a calibration line at 250 nm, also in triplicate.
# We compare with it and not with the spike, because both methods share the extraction's losses.
# There are two questions. Is one method more precise? The **F test** takes the larger variance over
# the smaller. Do the means differ? The **t test** divides their difference by its standard error:
#
# $$t = \frac{\bar c_1 - \bar c_2}{s_p\sqrt{1/n_1 + 1/n_2}}, \qquad
#   s_p^2 = \frac{\nu_1 s_1^2 + \nu_2 s_2^2}{\nu_1 + \nu_2}$$
#
# Here $\nu$ stands for degrees of freedom. GRAM's $n$ is three, not nine, since its mean rests on
# three samples.

# %%
slow = twin.univariate
s_p = np.sqrt((6 * by_gram.std**2 + 2 * slow.var(ddof=1)) / 8)
t = (by_gram.mean - slow.mean()) / (s_p * np.sqrt(1 / 3 + 1 / 3))
p = 2 * stats.t.sf(abs(t), 8)

test = compare_methods(by_gram, slow)
assert np.allclose([test.t, test.p_mean], [t, p])
test

# %% [markdown]
# `p_mean` is the chance of so large a difference if the methods truly agree. Below 0.05, we call
# the difference significant. Now do all four cases, with and without alignment.

# %%
tests, ours, errors = {}, {}, {}
figure, ax = panels()
for k, (name, case) in enumerate(twins.items()):
    raw = 0.4 * np.array([chemolib.gram(*case.pair(i, j), 2).ratio for i, j in np.ndindex(3, 3)])
    results = {"not aligned": raw, "aligned": tables[name].ravel(), "univariate": case.univariate}
    for m, (label, values) in enumerate(results.items()):
        place, percent = np.full(values.size, k + 0.2 * (m - 1)), 100 * values / case.concentration
        ax.plot(place, percent, "xos"[m], color=COLOURS[m], label=None if k else label)
    injected = 0.4 * case.ratios.ravel()
    errors[name] = [100 * np.abs(x / injected - 1).mean() for x in (raw, results["aligned"])]

    pooled = pool_models(tables[name], nominal_dof=True)
    tests[name] = compare_methods(pooled, case.univariate)
    ours[f"{name}, GRAM mean (ppm)"] = pooled.mean
    ours[f"{name}, GRAM deviation (ppm)"] = pooled.std
    ours[f"{name}, univariate mean (ppm)"] = case.univariate.mean()
    ours[f"{name}, univariate deviation (ppm)"] = case.univariate.std(ddof=1)
    ours[f"{name}, t"] = abs(tests[name].t)
ax.axhline(100, color="grey", linewidth=0.8)
ax.set_xticks(range(4), [f"{name} ppm" for name in twins])
ax.set(ylabel="found (% of the spike)")
ax.legend(loc="upper left")
show(figure, twin.label, source=THESIS, item="4.2 Table 2", kind="twin")

unaligned, aligned = np.array(list(errors.values())).T
assert (aligned < unaligned / 2).all()
claim(
    THESIS,
    "4.2 Fig. 3",
    "twin",
    key="error",
    ours=f"Mean errors of {unaligned.min():.0f}–{unaligned.max():.0f} % fall to "
    f"{aligned.min():.1f}–{aligned.max():.1f} % with alignment.",
    holds=(unaligned > 2 * aligned).all(),
    note="The effect is judged, not its size: that depends on the shift, which we had to assume.",
)

# %% [markdown]
# Without alignment A comes out low and B high. In the twin, A's interferent elutes after it and
# B's before it, so the same delay has opposite effects. With alignment, GRAM's results come close
# to the reference's. Here are the numbers and the tests.

# %%
display(compare(THESIS, "4.2 Table 2", ours, "twin"))


def verdicts(tests, kind):
    for key, field in [("precision", "p_variance"), ("means", "p_mean")]:
        p = np.array([getattr(test, field) for test in tests.values()])
        text = "p = " + ", ".join(f"{value:.2f}" for value in p)
        holds = p.min() > 0.05
        note = "" if holds else "One draw, and a test that counts too many degrees of freedom."
        display(claim(THESIS, "4.2 Table 2", kind, key=key, ours=text, holds=holds, note=note))


verdicts(tests, "twin")
assert not any(test.variances_differ for test in tests.values())
assert [name for name, test in tests.items() if test.means_differ] == ["B at 0.15"]

# %% [markdown]
# As in the thesis, the precisions do not differ, and nor do the means in three cases. But B at
# 0.15 ppm just fails the t test, although both methods were given the same water. Chance does that
# now and then. We shall also see that six degrees of freedom make the test too eager.
#
# ## Do the printed statistics follow?
#
# A twin cannot check digits, but the thesis prints enough to check its own. No simulation enters
# this section. First pool the three deviations of Table 1.

# %%
first = published(THESIS, "4.2 Table 1")
s_table_1 = np.sqrt(pooled_variance(first.filter(regex="group.*deviation"), 3))
assert round(s_table_1, 4) == 0.0046 and round(s_table_1 / np.sqrt(3), 3) == 0.003
compare(
    THESIS,
    "4.2 Table 1",
    {
        "grand mean (ppm)": first.filter(regex="group.*mean").mean(),
        "pooled deviation (ppm)": s_table_1,
    },
    "recomputed",
    atol=0.0005,
    note="The printed deviation may be the standard error of the mean.",
)

# %% [markdown]
# The thesis's own formula gives 0.0046 ppm, not 0.003. Dividing by √3 would give 0.003, so the
# printed value may be the standard error of the mean. We cannot tell.
#
# Next, the t values of Table 2. The thesis does not say which $n$ it used for GRAM, so try both.
# Its inputs are rounded to 0.001 ppm, which alone can move t a good deal: the last two columns
# give the range for $n = 3$.

# %%
second = published(THESIS, "4.2 Table 2")


def from_print(name, n=3, dof=6, gap=0.0, scatter=0.0):
    """The test from the printed row, with its difference and deviations widened as asked."""
    mean_1, s_1, mean_2, s_2 = second.filter(like=name).iloc[:4]
    difference = max(abs(mean_1 - mean_2) + gap, 0)
    return compare_methods(
        Replicates(difference, s_1 + scatter, n, dof), Replicates(0, s_2 + scatter, 3)
    )


t_values = pd.DataFrame(
    {
        name: {
            "printed": second[f"{name}, t"],
            "n = 3": from_print(name).t,
            "n = 9": from_print(name, n=9).t,
            "lowest": from_print(name, gap=-0.001, scatter=0.0005).t,
            "highest": from_print(name, gap=0.001, scatter=-0.0005).t,
        }
        for name in twins
    }
).T
assert t_values["printed"].between(t_values["lowest"], t_values["highest"]).all()
assert from_print("B at 0.08", n=9).means_differ
t_values.round(2)

# %%
recomputed = {f"{name}, t": t_values.loc[name, "n = 3"] for name in twins}
rounding = (t_values["highest"] - t_values["lowest"]).min() / 2
note = "That is half of the narrowest range that rounding allows."
check = compare(THESIS, "4.2 Table 2", recomputed, "recomputed", atol=round(rounding, 2), note=note)
assert check.agrees
display(check)
verdicts({name: from_print(name) for name in twins}, "recomputed")

# %% [markdown]
# With $n = 3$ the t values follow, and so do both conclusions. The choice matters: with $n = 9$, B
# at 0.08 ppm would differ significantly.
#
# The table's last column, "minimal alpha", is defined as the level at which the tabulated t just
# exceeds the calculated one. We read that as a confidence level, $100(1 - p)$, and compute it from
# the printed t.

# %%
t_printed = t_values["printed"]
one_sided = 100 * stats.t.cdf(t_printed, 8)
two_sided = 2 * one_sided - 100
keys = [f"{name}, minimal alpha (%)" for name in twins]
assert two_sided[0] < 1 and round(one_sided[0]) == 50
assert (np.abs(second[keys] - [*one_sided]) > 1).all()
assert (np.abs(second[keys] - [*two_sided]) > 1).all()
compare(
    THESIS,
    "4.2 Table 2",
    dict(zip(keys, two_sided, strict=True)),
    "recomputed",
    atol=1,
    note="One-sided, they would be " + ", ".join(f"{x:.0f}" for x in one_sided) + ".",
)

# %% [markdown]
# This column does not follow, with one tail or two. A t of 0.01 corresponds to under 1 %, or to
# 50 % with one tail, and not to 62 %. The conclusions do not rest on it.
#
# ## Are there really six degrees of freedom?
#
# Pooling assumes that the groups are independent of each other, but they share their runs. Test
# the test: draw many validations in which both methods are exactly right, with the twin's 4 %
# scatter between samples and 1 % between standards. A 95 % interval should miss the truth in 5 %
# of them.

# %%
rng = np.random.default_rng(0)
draws = rng.normal(1, 0.04, (2000, 1, 3)) / rng.normal(1, 0.01, (2000, 3, 1))
misses = {}
for label, nominal in [("six degrees of freedom", True), ("the library's default", False)]:
    found = [pool_models(draw, nominal_dof=nominal) for draw in draws]
    mean, std, dof = np.array([(x.mean, x.std, x.dof) for x in found]).T
    misses[label] = 100 * np.mean(abs(mean - 1) > stats.t.isf(0.025, dof) * std / np.sqrt(3))
    print(f"{label}: misses {misses[label]:.1f} %, median dof {np.median(dof):.1f}")
assert misses["six degrees of freedom"] > 10 and 4 < misses["the library's default"] < 8

retest = compare_methods(pool_models(tables["B at 0.15"]), twins["B at 0.15"].univariate)
print(f"the twin's B at 0.15 ppm with the default: p = {retest.p_mean:.3f}")
assert not retest.means_differ
assert not any(from_print(name, dof=2).means_differ for name in twins)

# %% [markdown]
# With six, the interval misses over twice as often as it should. When the samples cause most of
# the scatter, each group measures the same three samples again, and there are hardly more than two
# degrees of freedom. By default `pool_models` estimates the number from the table itself
# (Satterthwaite's approximation). The twin's one significant difference then falls just short of
# significance. The thesis's own four t tests find no difference with two degrees of freedom either.
#
# ## Break it: a good spectrum and a wrong answer
#
# The thesis warns that late peaks may change shape between runs, and suggests that the analyte's
# resolved spectrum will usually show it. Try that. One slider moves the water's window away from
# alignment, and the other broadens the water's peaks, as an ageing column would.


# %%
def spoiled(misalignment, broadening):
    sample = twin.cut(water, margin=20, offset=round(offsets["A"].shift) + misalignment).signal
    if broadening:
        sample = ndimage.gaussian_filter1d(sample, broadening, axis=0)
    result = chemolib.gram(N, sample[20:-20], 2)
    return result, 100 * (result.ratio / twin.ratios[0, 0] - 1)


def draw(misalignment, broadening):
    result, error = spoiled(misalignment, broadening)
    figure, ax = panels()
    plot_factors(N, resolved(result), "channels", labels=["A", "interferent"], ax=ax)
    plot_factors(N, references, "channels", color="black", linestyle=":", ax=ax)
    title = f"error {error:+.0f} %, correlation of A {correlations(result)[0]:.4f}"
    ax.set(ylabel="absorbance (unit length)", ylim=(-0.05, 0.2), title=title)
    return figure


explore(
    draw,
    twin.label,
    misalignment=slider("misalignment (steps)", range(-5, 6), 0),
    broadening=slider("broadening, σ (steps)", range(7), 5),
)

# %%
result, error = spoiled(0, 5)
assert abs(error) > 10 and correlations(result)[0] > 0.9999
claim(
    THESIS,
    "4.2 Validation",
    "twin",
    ours=f"Broadening causes an error of {error:+.0f} %, yet the spectra correlate at "
    f"{correlations(result)[0]:.4f}.",
    holds=correlations(result)[0] < 0.996,
    note="A pure standard fixes the analyte's spectrum, whatever the sample does.",
)

# %% [markdown]
# A's spectrum never moves. A pure standard has rank one, so the only factor with a share in it must
# carry its spectrum, whatever the sample does. The correlation tells you which factor is the
# analyte, and nothing about its amount.
#
# The repair for a shift is alignment. For a change of shape, run a fresh standard next to the
# sample. To notice either, use the α scan of [lesson 10](10_how_many_factors.ipynb) or the net
# signal residuals of [lesson 11](11_outliers.ipynb).
#
# ## Exercises
#
# **1. Unequal groups.** One of your models failed, so three groups have 3, 3 and 2 members. Their
# deviations are 0.002, 0.003 and 0.008 ppm. What is the pooled standard deviation?

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    np.sqrt(pooled_variance([0.002, 0.003, 0.008], [3, 3, 2])),
    hint="Weight each variance by its group's size minus one, and take the root at the end.",
    mistakes=[
        (0.013 / 3, "Average the variances, not the deviations."),
        (1.8e-5, "That is the variance. Take its root."),
    ],
    lesson="The small group counts half as much, yet its square still dominates.",
)

# %%
deviation = None
exercise_1.check(deviation)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# deviation = np.sqrt((2 * 0.002**2 + 2 * 0.003**2 + 1 * 0.008**2) / 5)
# exercise_1.check(deviation)
# ```
# </details>
#
# **2. Not different is not the same.** For A at 0.08 ppm the thesis finds 0.065 ppm by both
# methods. How large a bias could still hide there? Give the upper end of the 95 % interval of the
# difference, as a percentage of 0.065 ppm. Start from `from_print("A at 0.08")`.

# %% jupyter={"source_hidden": true}
exercise_2 = Exercise(
    100 * from_print("A at 0.08").interval[1] / 0.065,
    hint="The result has an interval, in ppm. Divide its upper end by 0.065.",
    mistakes=[(from_print("A at 0.08").interval[1] / 0.065, "Give it in percent.")],
    lesson="Triplicates cannot exclude a bias of about a tenth. Report the interval, not only p.",
)

# %%
hidden_bias = None
exercise_2.check(hidden_bias)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# hidden_bias = 100 * from_print("A at 0.08").interval[1] / 0.065
# exercise_2.check(hidden_bias)
# ```
# </details>
#
# **3. Beyond the thesis.** Whole steps leave up to half a step of misalignment. Repeat the nine
# models of `twin` with `fractional=True`. What is their pooled standard deviation, in ppm?

# %% jupyter={"source_hidden": true}
exercise_3 = Exercise(
    pool_models(nine_models(twin, fractional=True)).std,
    hint="nine_models passes its options on to align_window. Give its table to pool_models.",
    lesson=f"Whole steps gave {by_gram.std:.4f} ppm. The amounts injected alone scatter by "
    f"{pool_models(0.4 * twin.ratios).std:.4f} ppm, and no alignment can remove that.",
)

# %%
deviation = None
exercise_3.check(deviation)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# deviation = pool_models(nine_models(twin, fractional=True)).std
# exercise_3.check(deviation)
# ```
# </details>
#
# ## What to remember
#
# - Cut a wide window, align it on the analyte, then run GRAM. One standard and one sample suffice.
# - With a pure standard, the analyte's resolved spectrum looks right even when the answer is wrong.
# - Nine models from six runs are three determinations, with fewer than six degrees of freedom.
# - F compares precisions and t compares means. "No significant difference" is only as strong as
#   the interval of the difference is narrow.
#
# **Next:** in [lesson 13](13_humic_band.ipynb) the interferent is a broad hump of humic acids, and
# GRAM competes with PARAFAC and MCR-ALS.
