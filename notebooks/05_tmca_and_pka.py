# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 5. Why 2-HBA and 3-HBA defeat both methods
#
# In [lesson 4](04_rank_overlap.ipynb), NBRA and RBL did tolerably on every mixture that held 4-HBA.
# On 2-HBA with 3-HBA they failed, and resampling showed that noise was not the reason. Before you
# blame an algorithm, look inside the sample: what was each acid and each base doing as the plug
# went by?
#
# **You will be able to** extract time profiles with two-mode component analysis (TMCA), build rank
# overlap into the model, read a pH gradient from the profiles, and judge which pairs of solutes
# will be hard.
#
# **Source:** Reis, Gurden, Smilde & Ferreira, *Anal. Chim. Acta* (2000), sections 9–10, with the
# measurements of Nørgaard & Ridder.
# **Builds on** [lesson 4](04_rank_overlap.ipynb). **Time:** about 40 minutes.

# %%
import warnings

import numpy as np
from scipy.linalg import subspace_angles

import chemolib
from chemolib import simulate
from chemolib.plot import COLOURS, plot_factors
from chemolib.resolution import tmca
from chemolib.teaching import (
    Exercise,
    claim,
    explore,
    load,
    not_reproduced,
    panels,
    show,
    slider,
    start,
)

start()
fia = load("fia")
names, pKa = fia.analytes, np.array([8.37, 8.98, 7.61])  # the values that the paper quotes
standards = [run.crop(channels=(254, 450)) for run in fia.standards]
repeats = [run.crop(channels=(254, 450)) for run in fia.runs[:3]]  # each pure isomer once more
mixtures = [run.crop(channels=(254, 450)) for run in fia.runs[3:9]]
truth = fia.concentrations[3:9]  # mixture × isomer, in mM
unit_standards = [
    run.signal / c for run, c in zip(standards, fia.standard_concentrations, strict=True)
]
axes, time = standards[0], standards[0].time

# %% [markdown]
# ## Spectra first
#
# TMCA needs the spectrum of every acid and base. The authors had them from a separate experiment,
# which is not in the public file, so we take them from the standards. The front of the plug is
# acidic and its tail basic: average each end, and you have the *shapes* of the two spectra. The
# ends are faint, so we first reduce each standard to its two main factors and set the rest aside.
#
# With known spectra $\mathbf{Y}$ and concentrations on the diagonal of $\mathbf{D}$, the profiles
# $\mathbf{X}$ follow by least squares. That is TMCA as the paper uses it (eqs. 18 and 22):
#
# $$\min_\mathbf{X} \lVert \mathbf{M} - \mathbf{X}\mathbf{D}\mathbf{Y}^\mathsf{T} \rVert^2
#   \qquad\Rightarrow\qquad \mathbf{X} = \mathbf{M}\,(\mathbf{D}\mathbf{Y}^\mathsf{T})^+$$
#
# The $^+$ marks the pseudoinverse, `np.linalg.pinv`, which solves a least-squares problem.

# %%


def rank_two(N):
    U, theta, Vt = np.linalg.svd(N, full_matrices=False)
    return U[:, :2] * theta[:2] @ Vt[:2]


cleaned = [rank_two(N) for N in unit_standards]
leftovers = [N - two for N, two in zip(unit_standards, cleaned, strict=True)]
shapes = [np.column_stack([N[time <= 15].mean(0), N[time >= 65].mean(0)]) for N in cleaned]
unscaled = [N @ np.linalg.pinv(Y.T) for N, Y in zip(unit_standards, shapes, strict=True)]

# %% [markdown]
# The *sizes* are still open. Double a spectrum and halve its profile, and the fit is the same, but
# acid plus base is not. Chemistry settles it: all three isomers ride in one plug. We look for the
# six weights that make the three totals most alike, which is the last singular vector of their
# differences, and give the plug a height of one.

# %%
x2, x3, x4 = unscaled
zero = np.zeros_like(x2)
differences = np.block([[x2, -x3, zero], [zero, x3, -x4], [-x2, zero, x4]])
weights = np.abs(np.linalg.svd(differences)[2][-1]).reshape(3, 2)
weights /= (x2 @ weights[0]).max()

spectra = [Y / w for Y, w in zip(shapes, weights, strict=True)]  # per isomer: [acid, base]
profiles = [X * w for X, w in zip(unscaled, weights, strict=True)]
totals = np.column_stack([X.sum(axis=1) for X in profiles])
plug = totals.mean(axis=1)

# %% [markdown]
# The paper shows the spectra of 2-HBA. We add the other two: see which isomer is the odd one out.

# %%
figure, row = panels(3, sharey=True)
for ax, Y, name in zip(row, spectra, names, strict=True):
    plot_factors(axes, Y, "channels", labels=["acid", "base"], ax=ax).set(title=name)
row[0].set(ylabel="absorbance (AU/mM)")
show(figure, fia, source="reis2000", item="Fig. 3")


def angle(a, b):
    """The smallest angle, in degrees, between two vectors or two sets of columns."""
    return np.degrees(subspace_angles(np.c_[a], np.c_[b]).min())


apart = angle(*spectra[0].T)
assert apart > 30
claim("reis2000", "Fig. 3", fia, ours=f"They are {apart:.0f}° apart as vectors.", holds=apart > 30)

# %% [markdown]
# Every base absorbs further to the red than its acid. Notice also how alike 2-HBA and 3-HBA are,
# above all as acids; that will matter. Now the profiles. Look for the moment when each base
# overtakes its acid: there the pH equals the p$K_a$.


# %%
def crossing(X):
    """The time at which base overtakes acid, for profiles X = [acid, base]."""
    lead = X[:, 1] - X[:, 0]
    i = np.flatnonzero((lead > 0) & (time > 15))[0]
    return np.interp(0, lead[i - 1 : i + 1], time[i - 1 : i + 1])


acids, bases = np.transpose(profiles)  # each time × isomer
figure, (left, right) = panels(2, sharey=True)
plot_factors(axes, acids, labels=names, ax=left).set(title="acids", ylabel="relative concentration")
plot_factors(axes, bases, ax=right).set(title="bases")
show(figure, fia, source="reis2000", item="Fig. 4")

crossings = np.array([crossing(X) for X in profiles])
in_order = (crossings.argsort() == pKa.argsort()).all()
assert in_order
found = ", ".join(f"{crossings[k]:.0f} s (pKa {pKa[k]})" for k in pKa.argsort())
claim("reis2000", "Fig. 4", fia, ours=f"Base overtakes acid at {found}.", holds=in_order)

# %% [markdown]
# The isomers turn in the order of their p$K_a$ values, which we have not used so far. Add acid and
# base, and the differences should vanish.


# %%
def distance(found, reference):
    return 100 * np.linalg.norm(found - reference) / np.linalg.norm(reference)


figure, ax = panels()
plot_factors(axes, totals, labels=names, ax=ax).set(ylabel="acid + base (relative)")
show(figure, fia, source="reis2000", item="Fig. 5")

scatter = max(distance(total, plug) for total in totals.T)
assert scatter < 5
claim(
    "reis2000",
    "Fig. 5",
    fia,
    ours=f"Each total is within {scatter:.1f} % of their mean.",
    holds=scatter < 5,
    note="Partly by construction: we scaled the spectra to make the totals alike.",
)

# %% [markdown]
# They nearly do, but **we asked for that** when we chose the weights. Five free numbers cannot
# force three whole curves together, so the figure is some evidence, though weaker than the
# authors'. The same goes for the standards' curves in Figs. 6 and 7. The mixtures played no part in
# the spectra or the weights.
#
# ## Four profiles are one too many
#
# Mixture 6 was the worst case. Give eq. 22 its four spectra and both concentrations, check the
# library against our line, and compare each total with the standard's.

# %%
M, c = mixtures[5].signal, truth[5, :2]
Y = np.hstack(spectra[:2])
X = M @ np.linalg.pinv(np.diag(np.repeat(c, 2)) @ Y.T)

free = tmca(M, Y, c)
assert np.allclose(free.profiles, X)


def show_totals(result, item):
    figure, row = panels(2, sharey=True)
    for k, ax in enumerate(row):
        ax.plot(time, totals[:, k], "--", color="grey", label="standard")
        ax.plot(time, result.totals[:, k], color=COLOURS[k], label="mixture 6")
        ax.set(xlabel="time (s)", title=names[k])
        ax.legend()
    row[0].set(ylabel="acid + base (relative)")
    show(figure, fia, source="reis2000", item=item)
    return [distance(result.totals[:, k], totals[:, k]) for k in (0, 1)]


off = show_totals(free, "Fig. 6")
assert min(off) > 2 * scatter or not fia.measured
text = "They lie {:.0f} % and {:.0f} % from the standards' totals."
claim("reis2000", "Fig. 6", fia, ours=text.format(*off), holds=min(off) > 2 * scatter)

# %% [markdown]
# No plug looks like that. Where 2-HBA has a dent, 3-HBA has a hump: the fit is handing signal from
# one isomer to the other. The mixture has rank three, so one of our four profiles is free to
# describe whatever else is there.
#
# The paper calls that noise. Two artificial mixtures can test it. One is the rank-two standards
# added up, with white noise as large as *everything* beyond rank three in the measurement. The
# other is the plain sum of the measured standards. We call that the **control**: in it each isomer
# is, by construction, exactly what it is in its standard.

# %%
controls = np.tensordot(truth, unit_standards, 1)  # one for each mixture
sigma = np.sqrt((np.linalg.svd(M, compute_uv=False)[3:] ** 2).sum() / M.size)
noisy = simulate.add_noise(np.tensordot(truth[5], cleaned, 1), sigma)
from_noise, from_control = (
    distance(tmca(run, Y, c).totals[:, 1], totals[:, 1]) for run in (noisy, controls[5])
)
beyond = [distance(two, N) for two, N in zip(cleaned, unit_standards, strict=True)]
assert (from_noise < off[1] / 5 and abs(from_control - off[1]) < 2) or not fia.measured
assert 2 < min(beyond) <= max(beyond) < 3 or not fia.measured
claim(
    "reis2000",
    "Fig. 6",
    fia,
    key="cause",
    ours=f"The total of 3-HBA is off by {off[1]:.1f} %. Simulated white noise gives "
    f"{from_noise:.1f} %, and the control {from_control:.1f} %.",
    holds=from_noise > off[1] / 2,
    note="The standards themselves depart from rank two, and not at random.",
)

# %% [markdown]
# Random noise falls far short, but the control is distorted just as much as the mixture. So the
# cause is already in the standards: **a pure isomer is not quite of rank two**. The `leftovers`
# that we set aside are 2–3 % of each standard, and they are systematic.
#
# ## Tell the model about the plug
#
# Let both isomers share one total, and write each acid as total minus base. Three profiles remain.
# With 2-HBA at the known concentration $c_2$ and 3-HBA at an unknown $c_3$:
#
# $$\mathbf{M} = \begin{bmatrix}\mathbf{x}_\text{plug} & \mathbf{x}_\text{base,2} &
#   \mathbf{x}_\text{base,3}\end{bmatrix}
#   \begin{bmatrix} c_2 & 0 & c_3 & 0 \\ -c_2 & c_2 & 0 & 0 \\ 0 & 0 & -c_3 & c_3 \end{bmatrix}
#   \mathbf{Y}^\mathsf{T} + \mathbf{E}$$
#
# This is the paper's eq. 26, except that we keep the second solute's base where it keeps the acid,
# and write $c_3$ for its α. For any $c_3$ it is the same regression as before, so try many and keep
# the best.


# %%
def misfit(c3):
    D = np.array([[c[0], 0, c3, 0], [-c[0], c[0], 0, 0], [0, 0, -c3, c3]])
    X = M @ np.linalg.pinv(D @ Y.T)
    return np.linalg.norm(M - X @ D @ Y.T)


c3 = min(np.arange(0.01, 0.15, 0.0005), key=misfit)
shared = tmca(M, Y, c[0], shared_total=True)  # needs no search: one SVD gives the minimum
print(f"3-HBA by hand {c3:.4f} mM, library {shared.concentrations[1]:.4f} mM, prepared {c[1]} mM")
print(f"residual: free {free.relative_residual:.1%}, shared {shared.relative_residual:.1%}")
assert abs(c3 - shared.concentrations[1]) < 0.0005
assert shared.relative_residual < 1.15 * free.relative_residual or not fia.measured

# %% [markdown]
# A whole profile less, and the residual grows only a little. Have the dent and the hump gone?

# %%
off = show_totals(shared, "Fig. 7")
bent = max(angle(shared.totals[:, k], totals[:, k]) for k in (0, 1))
assert bent < 2 and max(off) < 4 and abs(shared.concentrations[1] / c[1] - 1) < 0.05
claim(
    "reis2000",
    "Fig. 7",
    fia,
    ours=f"The shapes agree within {bent:.1f}°; the curves are up to {max(off):.0f} % apart.",
    holds=bent < 2,
    note="The model forces the mixture's two totals to be equal, but not to match the standards'.",
)

# %% [markdown]
# The plug has its shape back, and $c_3$ is within 5 % of the prepared concentration. Now that
# the totals make sense, compare the two bases, in the standards and in the mixture. Watch their
# rising edges.

# %%
figure, (left, right) = panels(2, sharey=True)
plot_factors(axes, bases[:, :2], labels=names[:2], ax=left)
left.set(title="bases in the standards", ylabel="relative concentration")
plot_factors(axes, shared.profiles[:, 1::2], ax=right).set(title="bases in mixture 6")
show(figure, fia, source="reis2000", item="Fig. 8")

before, after = angle(*bases.T[:2]), angle(*shared.profiles.T[1::2])
assert max(after, before) < 10 or not fia.measured
text = f"They are {after:.1f}° apart, against {before:.1f}° in the standards."
claim("reis2000", "Fig. 8", fia, ours=text, holds=after < 10)


# %%
def shifts_in(run, present, amounts, **options):
    """How much later each of two isomers turns than in its standard, in seconds."""
    fit = tmca(run, np.hstack([spectra[k] for k in present]), amounts, **options)
    return [crossing(X) for X in np.hsplit(fit.profiles, 2)] - crossings[present]


moved, mimicked = (shifts_in(run, [0, 1], c, shared_total=True)[1] for run in (M, controls[5]))
assert mimicked < moved < -1 or not fia.measured
claim(
    "reis2000",
    "Fig. 8",
    fia,
    key="shift",
    ours=f"Its crossing moves by {moved:+.1f} s.",
    holds=abs(moved) > 1,
    note=f"In the control, where nothing has moved, TMCA finds {mimicked:+.1f} s.",
)

# %% [markdown]
# Both of the paper's observations reproduce: the bases are nearly parallel, and 3-HBA turns more
# than a second earlier than in its standard. The paper traces both to the p$K_a$ values. Keep in
# mind that the control shows the shift too, and that the bump near 20 s, a base before its time,
# cannot be real.
#
# ## Suspect one: collinear profiles
#
# Both isomers feel the same pH. Eliminate it from their two equilibria (eqs. 27–30), and the basic
# fraction $f$ of one fixes that of the other. This is eq. 31, divided by the total:
#
# $$f = \frac{1}{1 + 10^{\,\mathrm{p}K_a - \mathrm{pH}}} \qquad\Rightarrow\qquad
#   f_3 = \frac{f_2}{f_2 + (1 - f_2)\,10^{\,\Delta\mathrm{p}K_a}}$$
#
# With no gap $\Delta\mathrm{p}K_a$, the profiles are identical. The curve below predicts the angle
# between two bases from the profile of 2-HBA alone. The points are the other two standards.


# %%
def partner(gap):
    f = np.clip(bases[:, 0] / totals[:, 0], 0, 1)
    return totals[:, 0] * f / (f + (1 - f) * 10**gap)


gaps = np.linspace(-1.5, 1.5, 61)
in_time = [angle(bases[:, 0], bases[:, k]) for k in (1, 2)]
in_spectrum = [angle(spectra[0], spectra[k]) for k in (1, 2)]

figure, ax = panels()
ax.plot(gaps, [angle(bases[:, 0], partner(gap)) for gap in gaps], color="grey", label="eq. 31")
for k in (1, 2):
    ax.plot(pKa[k] - pKa[0], in_time[k - 1], "o", color=COLOURS[k], ms=7, label=names[k])
ax.set(xlabel="p$K_a$ minus that of 2-HBA", ylabel="angle to the base of 2-HBA (°)")
ax.legend()
show(figure, fia)

predicted = [angle(bases[:, 0], partner(gap)) for gap in pKa[1:] - pKa[0]]
assert np.allclose(np.divide(in_time, predicted), 0.5, atol=0.1) or not fia.measured
assert np.allclose(pKa[1:] - pKa[0], [0.61, -0.76]) and round(10 ** (pKa[1] - pKa[2])) == 23
assert (np.ptp(in_time) < 0.5 and in_spectrum[1] > 3 * in_spectrum[0]) or not fia.measured
claim(
    "reis2000",
    "Eq. 31",
    fia,
    ours="In time, 2-HBA is {:.1f}° from 3-HBA and {:.1f}° from 4-HBA. ".format(*in_time)
    + "Their spectra come within {:.0f}° and {:.0f}°.".format(*in_spectrum),
    holds=in_time[0] < 0.75 * in_time[1],
    note="The easy pair is as collinear in time. Only its spectra set it apart.",
)

# %% [markdown]
# The measured bases are closer still, at roughly half the predicted angle. More important,
# **collinearity in time does not single out the hard pair**. By that measure 2-HBA is
# as close to 4-HBA as to 3-HBA, and that pair calibrates well. The paper compares differences of
# $K_a$, which make 4-HBA look remote. Yet only their ratio enters the equation, and the gaps of
# 0.61 and 0.76 in p$K_a$ are much alike. What sets 4-HBA apart is its spectra, more than three
# times as far away. The hard pair is alike in *both* directions.
#
# ## Suspect two: a gradient that does not repeat
#
# The sample S sits between an acidic carrier C and a basic reagent R, and the gradient forms as
# they mix. If the length of its zone varies, so does the gradient.

# %%
figure, ax = panels(size=(6, 1.9))
for label, width in [("injection 2", 1.0), ("injection 1", 1.5)]:
    zones = ax.barh(label, [3, width, 4 - width], left=[0, 3, 3 + width], height=0.7)
    for zone, colour in zip(zones, (COLOURS[4], "lightgrey", COLOURS[5]), strict=True):
        zone.set_color(colour)
    ax.bar_label(zones, ["R, pH 11.4", "S", "C, pH 4.5"], label_type="center")
ax.set(xticks=[], xlabel="flow to the detector →")
show(figure, "none, and not to scale", source="reis2000", item="Fig. 9", kind="schematic")
claim("reis2000", "Fig. 9", "schematic", ours="Drawn from the paper's description.", holds=True)

# %%
not_reproduced("reis2000", "Fig. 1", "A drawing without data. Our Fig. 9 shows the three zones.")

# %% [markdown]
# The paper illustrates the two gradients. We can estimate them, because every isomer is a pH
# indicator. Turn eq. 34 round:
#
# $$\mathrm{pH} = \mathrm{p}K_a + \log_{10}(\mathbf{x}_\text{base} / \mathbf{x}_\text{acid})$$
#
# An indicator is readable only while it holds a fair share of both forms. On the left, each isomer
# reports from its standard and from a second pure injection. On the right is their difference.


# %%
def ph_from(X, pKa):
    readable = (X.min(axis=1) > 0.1 * X.sum(axis=1)) & (time > 15)
    return pKa + np.log10(X[:, 1] / X[:, 0], where=readable, out=np.full(len(X), np.nan))


again = [tmca(repeats[k], spectra[k], fia.concentrations[k, k]).profiles for k in range(3)]
first = np.column_stack([ph_from(X, p) for X, p in zip(profiles, pKa, strict=True)])
second = np.column_stack([ph_from(X, p) for X, p in zip(again, pKa, strict=True)])

figure, (left, right) = panels(2, sharex=True)
plot_factors(axes, first, labels=names, ax=left)
plot_factors(axes, second, linestyle="--", ax=left)
left.set(ylabel="pH", title="standard (solid) and repeat (dashed)")
plot_factors(axes, second - first, ax=right).set(ylabel="repeat − standard (pH)")
right.axhline(0, color="grey", linewidth=0.8)
show(figure, fia, source="reis2000", item="Fig. 10")

readable = np.isfinite(first[:, 0])
slope = np.polyfit(time[readable], first[readable, 0], 1)[0]  # pH per second
wobble, offset = np.sqrt(np.nanmean((second - first) ** 2)), np.nanmean(first[:, 1] - first[:, 2])
assert (wobble < 0.1 and 0.5 < offset < 0.8) or not fia.measured
text = f"Repeats differ by {wobble:.2f} pH (rms), on a slope of {slope:.2f} pH per second."
claim("reis2000", "Fig. 10", fia, ours=text, holds=0 < wobble < 0.2)

# %% [markdown]
# All three report a steady rise, and a repeat differs by less than 0.1 pH on average. The
# indicators disagree with each other by more, over half a unit, so do not trust the absolute scale.
# The quoted constants are for water and these solutions contain ethanol, and our spectra are
# imperfect too.
#
# Equation 35 adds a small error $\delta$ to $[\mathrm{H_3O^+}]$:
#
# $$f = \frac{1}{1 + 10^{\,\mathrm{p}K_a - \mathrm{pH}} + \delta\,10^{\,\mathrm{p}K_a}}$$
#
# The same $\delta$ weighs 23 times more for 3-HBA than for 4-HBA, so the paper expects 3-HBA to
# move most. That assumes an equal $\delta$ at every pH; a gradient that simply arrives late would
# move all isomers equally. Mixtures 1–4 can test it, since there two isomers meet the very same
# gradient. We count twice: as the shifts appear, and after subtracting what the control shows.

# %%
apparent, false = [], []
for i in range(4):
    present = np.flatnonzero(truth[i])  # the isomer of higher pKa, then 4-HBA
    apparent.append(shifts_in(mixtures[i], present, truth[i, present]))
    false.append(shifts_in(controls[i], present, truth[i, present]))
raw, net = np.abs(apparent), np.abs(np.subtract(apparent, false))
wins = (net[:, 0] > net[:, 1]).sum()
alone = np.array([crossing(X) for X in again]) - crossings
assert (wins == 1 and net.max() < 1 and np.ptp(np.abs(alone)) < 0.1) or not fia.measured
claim(
    "reis2000",
    "Eq. 35",
    fia,
    ours=f"The isomer of higher pKa moves more in {(raw[:, 0] > raw[:, 1]).sum()} of 4 mixtures "
    f"as they appear, and in {wins} of 4 after the control.",
    holds=wins >= 3,
    note="The pure repeats move by {:+.2f}, {:+.2f} and {:+.2f} s.".format(*alone),
)

# %% [markdown]
# Seven runs are thin evidence, but they show no trend with p$K_a$, and every net shift is under a
# second. There is a sharper test. If a changing gradient spoils the calibration, then NBRA and RBL
# should succeed on the controls, whose analyte *is* the standard.

# %%
hard = [(4, 0), (4, 1), (5, 0), (5, 1)]  # mixture and analyte


def report(columns, table, rows=tuple(f"mixture {i + 1}, {names[k]}" for i, k in hard)):
    print(" " * 26, *(f"{column:>13}" for column in columns))
    for label, errors in zip(rows, table, strict=True):
        print(f"{label:<26}", *(f"{round(error):11d} %" for error in errors))


def errors_of(method, rank, runs):
    with warnings.catch_warnings(action="ignore"):  # complex eigenvalues, as in lesson 4
        found = [method(unit_standards[k], runs[i], rank).ratio / truth[i, k] for i, k in hard]
    return 100 * (np.array(found) - 1)


both = [(chemolib.nbra, 3), (chemolib.rbl, 2)]
verdict = np.column_stack([errors_of(*m, runs) for m in both for runs in (mixtures, controls)])
report(["NBRA", "NBRA, control", "RBL", "RBL, control"], verdict)
assert np.abs(verdict[:, ::2] - verdict[:, 1::2]).max() < 15 or not fia.measured
claim(
    "reis2000",
    "Section 11",
    fia,
    ours="NBRA errs by {:.0f} % on the mixture and {:.0f} % on the control; "
    "RBL by {:.0f} % and {:.0f} %.".format(*verdict[3]),
    holds=abs(verdict[3, 3]) < abs(verdict[3, 2]) / 2,
    note="The control is a sum of standards, and fails alike.",
)

# %% [markdown]
# They fail just the same, to within 15 points in every case. **The gradient is not the main
# culprit here.** What the controls share with the mixtures is the leftovers. These data do not tell
# us where those come from; a departure from Beer's law or a background from the buffer would do it.
#
# ## Break it: a small gap and a late gradient
#
# A simulation can switch each cause on by itself. We keep our plug and spectra, and use a straight
# gradient of the slope just found. The analyte is 0.05 mM 3-HBA, with 0.1 mM of an interferent like
# 2-HBA, as in mixture 6. Set the delay to zero; then bring it back and close the gap. Last, with no
# delay, mix in the standards' leftovers.
#
# The bottom bar is the repair. With a shared total, TMCA lets every base turn when it likes, and
# the area under the total gives the concentration.


# %%
def by_tmca(sample, Y):
    """The concentration of every solute, from its total's area over that of the plug."""
    fit = tmca(sample, Y, 1, shared_total=True)  # any first concentration: it cancels
    return fit.concentrations * fit.totals.sum(axis=0) / plug.sum()


def forms(pKa_solute, delay):
    ph = np.clip(pKa[0] + slope * (time - delay - crossings[0]), 4.5, 11.4)
    f = 1 / (1 + 10 ** (pKa_solute - ph))
    return plug[:, None] * np.column_stack([1 - f, f])


def simulated_errors(gap, delay, flaw, other=0):
    Y = np.hstack([spectra[1], spectra[other]])
    N = forms(pKa[1], 0) @ spectra[1].T + flaw * leftovers[1]
    M = np.hstack([0.05 * forms(pKa[1], delay), 0.1 * forms(pKa[1] - gap, delay)]) @ Y.T
    M = simulate.add_noise(M + flaw * (0.05 * leftovers[1] + 0.1 * leftovers[other]), 3e-4)
    found = chemolib.nbra(N, M, 3).ratio, chemolib.rbl(N, M, 2).ratio, by_tmca(M, Y)[0]
    return 100 * (np.array(found) / 0.05 - 1)


def draw(gap, delay, flaw):
    errors = simulated_errors(gap, delay, flaw)
    figure, ax = panels(size=(6, 2.4))
    ax.barh([f"{m}: {round(e)} %" for m, e in zip(methods, errors, strict=True)], errors)
    ax.axvline(0, color="grey", linewidth=0.8)
    ax.set(xlabel="error in 3-HBA (%)", xlim=(-110, 250), xticks=[-100, 0, 100, 200])
    ax.invert_yaxis()
    return figure


methods = ["NBRA", "RBL", "TMCA"]
explore(
    draw,
    "simulated, with plug, spectra and leftovers taken from the standards",
    gap=slider("pKa gap", np.arange(0, 2.01, 0.1), 0.6),
    delay=slider("delay of the gradient (s)", np.arange(-3, 3.1, 0.5), 1.5),
    flaw=slider("share of the leftovers", np.arange(0, 1.01, 0.1), 0),
)

# %%
settings = {
    "gap 0.6": (0.6, 0, 0),
    "gap 0.6, 1.5 s late": (0.6, 1.5, 0),
    "gap 2, 1.5 s late": (2, 1.5, 0),
    "gap 0.6, leftovers": (0.6, 0, 1),
    "the same, but like 4-HBA": (0.6, 0, 1, 2),
}
with warnings.catch_warnings(action="ignore"):  # the slider shows them
    table = np.array([simulated_errors(*setting) for setting in settings.values()])
report(methods, table, settings)
exact, late, wide, flawed, unlike = np.abs(table[:, :2])
assert exact.max() < 1 and np.abs(table[:3, 2]).max() < 1
assert (np.allclose(late, 20, atol=3) and wide.max() < 3) or not fia.measured
assert (flawed[0] > 150 and (flawed > 5 * unlike).all()) or not fia.measured

# %% [markdown]
# A small gap alone does no harm. But to first order, a delayed profile is the original plus a
# little of its slope, and so is the profile of a solute with a slightly different p$K_a$. A delay
# of 1.5 s therefore blurs analyte and interferent, and costs about 20 %; with a gap of 2 it costs
# under 3 %. So the paper's mechanism is real. The leftovers do more damage, though, and over five
# times more beside an interferent with similar spectra than beside one like 4-HBA.
#
# Does the repair survive real data? Since the interferent is not quite of rank two, we also try
# RBL with a third factor.

# %%
repaired = [100 * (by_tmca(mixtures[i], Y)[k] / truth[i, k] - 1) for i, k in hard]
real = np.column_stack([verdict[:, 2], errors_of(chemolib.rbl, 3, mixtures), repaired])
report(["RBL", "RBL, rank 3", "TMCA"], real)
worst = np.abs(real).max(axis=0)
assert (60 < worst[0] < worst[1] and worst[2] < 5) or not fia.measured

# %% [markdown]
# The extra factor makes the worst case worse. TMCA brings all four errors under 5 %, at a price: it
# needs the interferent's spectra, so the second-order advantage is gone. What cannot be told apart
# in the data has to be supplied as knowledge.
#
# ## Exercises
#
# **1. Equation 31.** At the moment when 2-HBA is half base, what fraction of 3-HBA is base?

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    1 / (1 + 10 ** (pKa[1] - pKa[0])),
    hint="At that moment the pH equals the pKa of 2-HBA.",
    mistakes=[(1 / (1 + 10 ** (pKa[0] - pKa[1])), "That is the acid. 3-HBA turns later.")],
    lesson="The two transitions overlap: 3-HBA is well on its way.",
    rtol=0.02,
)

# %%
fraction = None
exercise_1.check(fraction)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# fraction = 0.5 / (0.5 + 0.5 * 10 ** (pKa[1] - pKa[0]))
# exercise_1.check(fraction)
# ```
# </details>
#
# **2. Three solutes.** `fia.runs[9]` holds 0.05 mM 2-HBA and both other isomers. Fit it with a
# shared total. What concentration does it give for 4-HBA, in mM?

# %% jupyter={"source_hidden": true}
ternary = fia.runs[9].crop(channels=(254, 450))
exercise_2 = Exercise(
    tmca(ternary, np.hstack(spectra), 0.05, shared_total=True).concentrations[2],
    hint="Pass all six spectra, np.hstack(spectra), and take the last of the concentrations.",
    mistakes=[(fia.concentrations[9, 2], "That is the prepared value. What does tmca find?")],
    lesson=f"The prepared value is {fia.concentrations[9, 2]} mM. Every result is relative to the "
    "first solute, and inherits its error.",
)

# %%
ternary = fia.runs[9].crop(channels=(254, 450))
concentration = None
exercise_2.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# concentration = tmca(ternary, np.hstack(spectra), 0.05, shared_total=True).concentrations[2]
# exercise_2.check(concentration)
# ```
# </details>
#
# **3. Mind the scale.** Suppose that our spectrum of the base of 2-HBA were twice too large. By how
# many pH units would the gradient read from 2-HBA change? Mind the sign.

# %% jupyter={"source_hidden": true}
exercise_3 = Exercise(
    -np.log10(2),
    hint="Call tmca on standards[0] with spectra[0] * [1, 2], and pass its profiles to ph_from.",
    mistakes=[(np.log10(2), "A larger spectrum needs a smaller profile.")],
    lesson="The fit is just as good, so no residual warns you. A wrong scale mimics a wrong pKa.",
)

# %%
change = None
exercise_3.check(change)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# wrong = tmca(standards[0], spectra[0] * [1, 2], fia.standard_concentrations[0])
# change = np.nanmean(ph_from(wrong.profiles, pKa[0]) - first[:, 0])
# exercise_3.check(change)
# ```
# </details>
#
# ## What to remember
#
# - With known spectra, profiles are one regression away. The sizes of the spectra matter too.
# - Fit no more profiles than the data have rank. A shared total builds rank overlap into the model.
# - A small p$K_a$ gap makes profiles collinear, but that alone does not make a pair hard. 2-HBA and
#   3-HBA also have similar spectra.
# - Collinearity amplifies whatever the model leaves out. A late gradient can do it; in these data
#   it is mostly the few percent of each isomer that lie beyond rank two.
# - Test an explanation on a control. The sum of the standards costs no laboratory time.
#
# **Next:** [lesson 6](06_parafac.ipynb) leaves pairs of runs behind, and fits many samples at once.
