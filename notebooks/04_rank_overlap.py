# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. Rank overlap: NBRA, RBL and a published table
#
# Three isomers of hydroxybenzaldehyde (2-, 3- and 4-HBA) go through flow injection analysis (FIA).
# There is no column, so nothing separates them. Instead the plug of sample meets a pH gradient, and
# each isomer turns from its acid into its base as it passes the diode array. You have one pure
# standard. How much of that isomer is in a mixture with another?
#
# GRAM assumed that each compound adds exactly one to the rank. Here that fails twice over.
#
# **You will be able to** recognise rank overlap, quantify in spite of it with non-bilinear rank
# annihilation (NBRA) and residual bilinearization (RBL), and reproduce a published table from the
# measurements behind it.
#
# **Source:** Reis, Gurden, Smilde & Ferreira, *Anal. Chim. Acta* (2000), sections 2–8. The
# measurements are by Nørgaard & Ridder, *Chemom. Intell. Lab. Syst.* 23 (1994) 107.
# **Builds on** lessons [2](02_rafa_to_gram.ipynb) and [3](03_complex_and_degenerate.ipynb).
# **Time:** about 35 minutes.

# %%
import warnings

import numpy as np

import chemolib
from chemolib import simulate
from chemolib.plot import COLOURS, plot_factors, plot_run, plot_singular_values
from chemolib.teaching import (
    Exercise,
    claim,
    compare,
    explore,
    load,
    panels,
    published,
    show,
    slider,
    start,
)

start()
fia = load("fia")
fia

# %% [markdown]
# ## One compound, two components
#
# The paper uses 254–450 nm and the six binary mixtures. We keep to that, and divide each standard
# by its concentration. A ratio of sample to standard is then a concentration in mM.

# %%
standards = [run.crop(channels=(254, 450)) for run in fia.standards]
unit_standards = [
    run.signal / c for run, c in zip(standards, fia.standard_concentrations, strict=True)
]
mixtures = [run.crop(channels=(254, 450)) for run in fia.runs[3:9]]
truth = fia.concentrations[3:9]  # mixture × isomer, in mM
print("mixtures 1–6, in mM of " + ", ".join(fia.analytes), truth, sep="\n")

# %% [markdown]
# Here is pure 2-HBA. Follow the picture from left to right, and watch the bands move.

# %%
figure, (left, right) = panels(2)
plot_run(standards[0], ax=left)
early, late = 19, 49
plot_factors(
    standards[0],
    standards[0].signal[[early, late]].T,
    "channels",
    labels=["20 s", "50 s"],
    ax=right,
)
right.set(ylabel="absorbance (AU)", title="two of its spectra")
show(figure, fia, source="reis2000", item="Fig. 2")

beyond_300 = standards[0].crop(channels=(300, None))
first_band, last_band = beyond_300.channels[beyond_300.signal[[early, late]].argmax(axis=1)]
assert last_band - first_band > 40
claim(
    "reis2000",
    "Fig. 2",
    fia,
    ours=f"The long-wave band moves from {first_band:.0f} to {last_band:.0f} nm.",
    holds=last_band > first_band,
)

# %% [markdown]
# The spectrum changes during the run: the acid comes first, the base later. So one pure compound
# is the sum of two bilinear terms, each a time profile $\mathbf{x}$ times a spectrum $\mathbf{y}$.
# The standard $\mathbf{N}$ has rank two:
#
# $$\mathbf{N} = \mathbf{x}_\text{acid}\,\mathbf{y}_\text{acid}^\mathsf{T}
#   + \mathbf{x}_\text{base}\,\mathbf{y}_\text{base}^\mathsf{T}$$
#
# ## Two plus two is three
#
# Two isomers should give rank four. But they travel in the same plug, so for both of them acid plus
# base follows one shape:
#
# $$\mathbf{x}_\text{acid} + \mathbf{x}_\text{base} \propto \mathbf{x}_\text{plug}$$
#
# Any three of the four profiles fix the fourth, and the sample $\mathbf{M}$ has rank three (the
# paper's eq. 6). This is **rank overlap**. Count the large singular values, first in an exact
# simulation and then in mixture 4, which holds 2-HBA and 4-HBA.

# %%
ideal = simulate.fia_twin(noise=0, ph_jitter=0)
ranks = [np.linalg.matrix_rank(run.signal) for run in (ideal.standards[0], ideal.runs[6])]
print("exact simulation: a standard has rank {}, a binary mixture {}".format(*ranks))
assert ranks == [2, 3]

figure, ax = panels()
plot_singular_values(standards[0], n=8, label="2-HBA standard", edge=False, ax=ax)
plot_singular_values(mixtures[3], n=8, label="mixture 4", edge=False, ax=ax)
show(figure, fia)

sizes = np.linalg.svd(mixtures[3].signal, compute_uv=False)
fourth = 100 * sizes[3] / sizes[0]
assert fourth < 1.5
claim(
    "reis2000",
    "Eq. 6",
    fia,
    ours=f"Rank {ranks[1]} in an exact simulation. In mixture 4 the third singular value is "
    f"{100 * sizes[2] / sizes[0]:.1f} % of the first, and the fourth {fourth:.1f} %.",
    holds=ranks[1] == 3 and sizes[2] > 3 * sizes[3],
)

# %% [markdown]
# The simulation is clear-cut; the measurements are not. The mixture's third value stands only a
# little above the standard's, and neither curve drops to a flat floor, because a real instrument
# adds small effects of its own. Like the authors, we take the rank from the chemistry: three for a
# mixture, two for an interferent.
#
# ## NBRA: one eigenvalue survives
#
# NBRA solves GRAM's eigenproblem for the sum $\mathbf{Q} = \mathbf{M} + \mathbf{N} \approx
# \mathbf{U}\mathbf{\Theta}\mathbf{V}^\mathsf{T}$ with three factors:
#
# $$\left(\mathbf{U}^\mathsf{T}\mathbf{M}\mathbf{V}\mathbf{\Theta}^{-1}\right)\mathbf{Z}^*
#   = \mathbf{Z}^*\mathbf{\Lambda}$$
#
# This is Sánchez and Kowalski's form, so $\lambda$ is the *sample's* share of a factor, and a ratio
# is $r = \lambda/(1-\lambda)$. Try it where we know the answer exactly.

# %%
N = ideal.standards[0].signal / ideal.standard_concentrations[0]
M = ideal.runs[6].signal  # 0.1 mM 2-HBA, with 4-HBA

U, theta, Vt = np.linalg.svd(M + N, full_matrices=False)
eigenvalues = np.sort(np.linalg.eigvals(U[:, :3].T @ M @ Vt[:3].T / theta[:3]))
print("eigenvalues:", eigenvalues)
print("as mM:      ", eigenvalues[:2] / (1 - eigenvalues[:2]))
assert np.allclose(eigenvalues[[0, 2]], [0.1 / 1.1, 1])

# %% [markdown]
# The eigenvalue 1 belongs to the interferent alone. Without overlap the other two would both give
# 0.1 mM, one for the acid and one for the base. Here the middle one is the shared plug profile, and
# the interferent has pushed it up. The smallest is untouched, and NBRA uses that one.
#
# ## RBL: subtract until the rest is simple
#
# RBL asks a least-squares question instead. How much standard must we take away so that the rest
# looks most like one interferent, a matrix $\mathbf{X}\mathbf{Y}^\mathsf{T}$ of rank two?
#
# $$\min_{r,\mathbf{X},\mathbf{Y}} \lVert \mathbf{M} - r\mathbf{N} - \mathbf{X}\mathbf{Y}^\mathsf{T}
#   \rVert^2$$
#
# For any $r$, the SVD gives the best $\mathbf{X}\mathbf{Y}^\mathsf{T}$, and the loss is the sum of
# the remaining squared singular values. The paper alternates: fit the interferent, regress what is
# left on the standard, and repeat. We do both on mixture 4.


# %%
def loss(N, M, r):
    return (np.linalg.svd(M - r * N, compute_uv=False)[2:] ** 2).sum()


def alternate(N, M, r):
    U, theta, Vt = np.linalg.svd(M - r * N, full_matrices=False)
    interferent = U[:, :2] * theta[:2] @ Vt[:2]
    return np.vdot(N, M - interferent) / np.vdot(N, N)


N, M = unit_standards[0], mixtures[3].signal
path = [np.vdot(N, M) / np.vdot(N, N)]  # the paper's start: all of the sample is analyte
for _ in range(800):
    path.append(alternate(N, M, path[-1]))

# %% [markdown]
# On the left, look for the bottom of the valley. On the right, count the steps to get there.

# %%
grid = np.linspace(0, 0.2, 81)
figure, (left, right) = panels(2)
left.plot(grid, [loss(N, M, r) for r in grid])
left.axvline(truth[3, 0], color="grey", linestyle=":", label="prepared")
left.set(xlabel="2-HBA subtracted (mM)", ylabel="loss (AU²)")
left.legend()
right.plot(path)
right.axhline(truth[3, 0], color="grey", linestyle=":")
right.set(xlabel="step of the alternation", ylabel="2-HBA (mM)")
show(figure, fia)

# %% [markdown]
# The minimum lies at the prepared concentration, but the alternation creeps towards it for
# hundreds of steps. The interferent's factors imitate most of the standard, so each step corrects
# only a little. With one unknown there is no need to creep: the library looks directly for the
# point where the slope is zero. Check both of its methods against our lines.

# %%
direct = chemolib.rbl(N, M, 2)
slow = chemolib.rbl(N, M, 2, method="alternating")
print(f"by hand      {path[-1]:.5f} mM after {len(path) - 1} steps")
print(f"alternating  {slow.ratio:.5f} mM after {slow.n_iter} steps")
print(f"direct       {direct.ratio:.5f} mM after {direct.n_iter} steps")
assert abs(direct.ratio - slow.ratio) < 1e-8 and abs(direct.ratio - path[-1]) < 1e-3

exact = chemolib.nbra(ideal.standards[0].signal / 0.15, ideal.runs[6], 3)
assert np.allclose(exact.eigenvalues, eigenvalues)

# %% [markdown]
# ## Table 1, from the authors' data
#
# Each mixture is calibrated twice, with either isomer as the analyte. The authors repeat every
# calibration on 16 submatrices, each without every fourth time and every fourth wavelength, and
# report the error of the mean.

# %%
errors, spreads = {}, {}
with warnings.catch_warnings(record=True) as caught:
    for name, method, rank in [("NBRA", chemolib.nbra, 3), ("RBL", chemolib.rbl, 2)]:
        for i, k in np.argwhere(truth > 0):
            seen = len(caught)
            found = chemolib.submatrix_validation(method, unit_standards[k], mixtures[i], rank)
            key = f"{name}, mixture {i + 1}, {fia.analytes[k]} (%)"
            errors[key] = 100 * (found.ratio / truth[i, k] - 1)
            spreads[key] = 100 * found.std / truth[i, k]
            if len(caught) > seen:
                print(f"{key.removesuffix(' (%)')}: {str(caught[-1].message).split(',')[0]}")

hard = {key: e for key, e in errors.items() if "mixture 5" in key or "mixture 6" in key}
easy = {key: e for key, e in errors.items() if key not in hard}

# %% [markdown]
# The library warned that some of NBRA's eigenvalues are complex, the sign of model error from
# [lesson 3](03_complex_and_degenerate.ipynb). The paper does not mention them. We use their real
# parts.
#
# Mixtures 1–4 all contain 4-HBA. The numbers are relative errors in percent.

# %%
table = compare("reis2000", "Table 1", easy, fia, atol=3)
assert table.agrees or not fia.measured
table

# %% [markdown]
# All sixteen agree within three percentage points, provided that one printed value, 12.47, has
# lost its minus sign. We get its size and the opposite sign, and NBRA errs low there too.
#
# Mixtures 5 and 6 hold 2-HBA with 3-HBA.

# %%
table = compare("reis2000", "Table 1", hard, fia, rtol=0.25)
assert table.agrees or not fia.measured
table

# %% [markdown]
# The failures reproduce as well. The digits differ more, as they do in any ill-conditioned
# problem when the input changes slightly, and ours does: the public file lacks 366 nm, so it has
# 98 wavelengths where the paper has 99.
#
# In the picture, points on the diagonal are perfect reproductions. Distance from zero is how badly
# the *method* did.

# %%
paper = published("reis2000", "Table 1")
figure, ax = panels(size=(6, 4.2))
for name, marker in [("NBRA", "o"), ("RBL", "s")]:
    keys = [key for key in errors if key.startswith(name)]
    ax.plot(paper[keys], [errors[key] for key in keys], marker, label=name)
ax.plot([-30, 400], [-30, 400], color="grey", linewidth=0.8, zorder=0)
doubtful = "RBL, mixture 4, 4-HBA (%)"
ax.annotate("  doubtful sign", (paper[doubtful], errors[doubtful]), va="center")
ticks = [-20, -10, 0, 10, 20, 100, 300]
ax.set_xscale("symlog", linthresh=20)
ax.set_yscale("symlog", linthresh=20)
ax.set_xticks(ticks, ticks)
ax.set_yticks(ticks, ticks)
ax.set(xlabel="published error (%)", ylabel="reproduced error (%)")
ax.legend()
show(figure, fia, source="reis2000", item="Table 1")

# %% [markdown]
# Is noise to blame for the large errors? The spread over the 16 submatrices answers that.

# %%
worst = [f"{name}, mixture 6, 3-HBA (%)" for name in ("NBRA", "RBL")]
others = [spread for key, spread in spreads.items() if key not in worst]
assert all(spreads[key] < 0.1 * hard[key] for key in hard) or not fia.measured
compare(
    "reis2000",
    "Section 8",
    {"smallest deviation (%)": min(others), "largest deviation but two (%)": max(others)}
    | {key: spreads[key] for key in worst},
    fia,
    rtol=0.25,
    note="Standard deviations, as a percentage of the prepared concentration.",
)

# %% [markdown]
# We find the same two calibrations to be the least stable, but the spreads themselves reproduce
# only roughly, and NBRA's is several times the printed one. Part of that may be a convention: the
# paper could be dividing by the predicted concentration, which is almost four times the prepared
# one here. Either way, in mixtures 5 and 6 the spread is under a tenth of the error. All
# submatrices are wrong together, so the cause is not noise, and **a small resampling spread is no
# proof of a right answer**.
#
# ## Break it: the size of the standard
#
# We divided each standard by its concentration, which looked like a mere convenience. On exact
# data it is. Move the slider to change the weight $\alpha$ in $\mathbf{M} + \alpha\mathbf{N}$; it
# is divided out again afterwards. At 1 the standard counts as 1 mM, as in Table 1. At 0.1
# it is about as strong as the sample.


# %%
def nbra_errors(weight):
    return np.array(
        [
            chemolib.nbra(weight * unit_standards[k], mixtures[i], 3).ratio * weight / truth[i, k]
            for i, k in np.argwhere(truth[:4] > 0)
        ]
    ) * 100 - 100  # fmt: skip


cases = [f"{i + 1}\n{fia.analytes[k]}" for i, k in np.argwhere(truth[:4] > 0)]
rbl_errors = [error for key, error in easy.items() if key.startswith("RBL")]


def draw(weight):
    figure, ax = panels()
    ax.bar(cases, nbra_errors(weight), color=COLOURS[0], label="NBRA")
    ax.plot(cases, rbl_errors, "s", color=COLOURS[1], label="RBL")
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(xlabel="mixture and analyte", ylabel="error (%)", ylim=(-30, 50))
    ax.legend(ncols=2)
    return figure


explore(draw, fia, weight=slider("standard counts as (mM)", np.geomspace(0.001, 10, 17), 0.01))

# %%
change = np.abs(nbra_errors(0.01) - nbra_errors(1)).max()
with warnings.catch_warnings(action="ignore"):  # the slider has shown them
    drowned = np.abs(nbra_errors(10) - nbra_errors(1)).max()
rbl_change = abs(0.01 * chemolib.rbl(0.01 * N, M, 2).ratio - direct.ratio)
print(f"NBRA moves by up to {change:.1f} points from 0.01 to 1, and {drowned:.0f} from 1 to 10")
assert rbl_change < 1e-8
assert (change > 10 and drowned > 100) or not fia.measured

# %% [markdown]
# Real data hold more than three factors, and the SVD keeps the three largest. The weight decides
# whose imperfections are thrown away, the standard's or the sample's, and NBRA's answer moves by
# more than ten points. At a weight of 10 the standard's own imperfections outgrow the interferent
# and take the third factor, and some concentrations turn negative. The paper leaves this choice
# implicit.
#
# The repair is to fix the weight and report it, or to use RBL. Its loss contains only the product
# $r\mathbf{N}$, so the weight cancels exactly. In [lesson 10](10_how_many_factors.ipynb) this
# dependence on $\alpha$ becomes a test of the model.
#
# ## Exercises
#
# **1. Count before you measure.** `fia.runs[9]` holds all three isomers in one plug. What is its
# chemical rank?

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    np.linalg.matrix_rank(ideal.runs[9].signal),
    hint="Count the independent time profiles: one plug, and what else?",
    mistakes=[
        (6, "That would hold without overlap. All three isomers share the plug profile."),
        (5, "The third isomer rides in the same plug too, so it adds only one."),
        (3, "That counts the isomers, but each has two forms."),
    ],
    lesson="One plug profile, and one base profile for each isomer.",
)

# %%
rank = None
exercise_1.check(rank)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# rank = 1 + 3  # the plug, and each isomer's base; its acid is the difference
# exercise_1.check(rank)
# ```
# </details>
#
# **2. Beyond the paper.** Use RBL to find the concentration of 4-HBA, in mM, in that ternary
# mixture. Think about the rank of the *interferents* together.

# %% jupyter={"source_hidden": true}
ternary = fia.runs[9].crop(channels=(254, 450))
exercise_2 = Exercise(
    chemolib.rbl(unit_standards[2], ternary, 3).ratio,
    hint="Call chemolib.rbl with unit_standards[2], ternary and the rank of 2-HBA plus 3-HBA.",
    mistakes=[(chemolib.rbl(unit_standards[2], ternary, 2).ratio, "Rank 2 is one interferent.")],
    lesson=f"The prepared concentration is {fia.concentrations[9, 2]} mM.",
    rtol=1e-3,
)

# %%
ternary = fia.runs[9].crop(channels=(254, 450))
concentration = None
exercise_2.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# concentration = chemolib.rbl(unit_standards[2], ternary, 3).ratio  # two isomers overlap: rank 3
# exercise_2.check(concentration)
# ```
# </details>
#
# **3. A false minimum.** Plot `loss` from 0 to 0.25 mM for 3-HBA in mixture 5
# (`unit_standards[1]` and `mixtures[4].signal`). What does RBL return, in mM, if you pass
# `start=0.2`?

# %% jupyter={"source_hidden": true}
exercise_3 = Exercise(
    chemolib.rbl(unit_standards[1], mixtures[4], 2, start=0.2).ratio,
    hint="Call chemolib.rbl for two factors with start=0.2, and take its ratio.",
    mistakes=[
        (chemolib.rbl(unit_standards[1], mixtures[4], 2).ratio, "That is without start=0.2.")
    ],
    lesson="On the measured data this is a second valley, and the paper's own start lies on the "
    "ridge between the two. That is why the library also starts from zero.",
)

# %%
concentration = None
exercise_3.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# grid = np.linspace(0, 0.25, 101)
# figure, ax = panels()
# ax.plot(grid, [loss(unit_standards[1], mixtures[4].signal, r) for r in grid])
# ax.set(xlabel="3-HBA subtracted (mM)", ylabel="loss (AU²)")
# show(figure, fia)
#
# concentration = chemolib.rbl(unit_standards[1], mixtures[4], 2, start=0.2).ratio
# exercise_3.check(concentration)
# ```
# </details>
#
# ## What to remember
#
# - A compound with two forms has rank two. Compounds that share a profile have less rank together
#   than apart: rank overlap.
# - NBRA takes the smallest eigenvalue. RBL subtracts the standard until the rest has the
#   interferent's rank. On exact data both are exact.
# - On measured data NBRA depends on the weight of the standard, and RBL does not.
# - Resampling measures noise. It cannot see an error that the whole run shares.
#
# **Next:** [lesson 5](05_tmca_and_pka.ipynb) draws the paper's remaining figures and finds out why
# 2-HBA and 3-HBA defeat both methods.
