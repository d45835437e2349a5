# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 1. Second-order data: bilinearity and chemical rank
#
# A peak in your chromatogram looks a little too wide. Is it one compound, or two, or three? The
# diode array has recorded a spectrum at every moment, and those spectra hold the answer. You need
# no standard to get it, and most methods in this course will ask you for it.
#
# **You will be able to** write a run as profiles times spectra, explain why one run cannot tell you
# which profiles are the true ones, count compounds in three ways, and know when to doubt the count.
#
# **Source:** Comas, *Application of the generalized rank annihilation method (GRAM) to second-order
# liquid chromatographic data*, doctoral thesis, Rovira i Virgili University (2004), sections
# 2.2–2.3. The rules for counting are an addition to those sections.
# **Builds on** [lesson 0](00_start_here.ipynb). **Time:** about 35 minutes.

# %%
import numpy as np
from IPython.display import display
from scipy import ndimage, stats

import chemolib
from chemolib import simulate
from chemolib.plot import COLOURS, plot_factors, plot_run, plot_singular_values
from chemolib.teaching import Exercise, claim, explore, load, panels, show, slider, start

start()
pair = simulate.overlapped_pair(noise=0.2)  # mAU
standard, sample = pair.standard, pair.sample
DATA = "simulated HPLC-DAD runs"

N, M = standard.signal, sample.signal
print("times × wavelengths:", M.shape)

# %% [markdown]
# ## A number, a vector, a matrix
#
# The **order** of data is the number of indices that you need to pick out one value from the
# measurement of one sample. Follow the orange marks from right to left: a slice of the matrix is a
# chromatogram, and one point of the chromatogram is a peak height.

# %%
j = np.searchsorted(sample.channels, 276)
i = M[:, j].argmax()

figure, (left, middle, right) = panels(3, width_ratios=[1, 2, 2.4])
left.plot(["peak height"], M[i, j], "o", color=COLOURS[4], markersize=8)
left.set(ylabel="absorbance (mAU)", ylim=(0, 100), title="zero order: M[i, j]")
middle.plot(sample.time, M[:, j], color=COLOURS[4])
middle.plot(sample.time[i], M[i, j], "o", color=COLOURS[4], markersize=8)
middle.set(xlabel=sample.time_label, ylim=(0, 100), title="first order: M[:, j]")
plot_run(sample, ax=right).set(title="second order: M")
right.axhline(sample.channels[j], color=COLOURS[4])
show(figure, DATA, source="comas2004", item="2.2 Fig. 1", kind="schematic")

orders = M[i, j].ndim, M[:, j].ndim, M.ndim
for item, kind, ours in [
    ("2.2 Fig. 1", "schematic", f"A matrix of {M.size} values, a slice of {len(M)}, and a height."),
    ("2.2 Table 1", "demonstration", f"Height, chromatogram and run need {orders} indices."),
]:
    display(claim("comas2004", item, kind, ours=ours, holds=orders == (0, 1, 2)))

# %% [markdown]
# The chromatogram shows one peak, yet this sample holds two compounds. Each step up in order buys
# something, as the thesis sets out in its Tables 1 and 2:
#
# | order | examples | calibration | notices an unknown interferent | is right in spite of it |
# |---|---|---|---|---|
# | zero | pH meter, colorimeter | univariate | no | no |
# | first | UV or NIR spectrum, GC-FID | multivariate | yes | no |
# | second | HPLC-DAD, GC-MS, GC × GC | second-order | yes | yes |
#
# Put that to the test. At each order, scale the standard to fit the sample, and see what is left
# over. A residual well above the noise, 0.2 mAU, gives the interferent away.


# %%
def fit(known, found):
    ratio = np.vdot(known, found) / np.vdot(known, known)
    return ratio, np.sqrt(np.mean((found - ratio * known) ** 2))


fits = [fit(N[i, j], M[i, j]), fit(N[i], M[i]), fit(N, M)]
for name, (ratio, residual) in zip(["number", "spectrum", "matrix"], fits, strict=True):
    print(f"{name:9} ratio {ratio:.2f}   residual {residual:4.1f} mAU")
by_gram = chemolib.gram(standard, sample, 2).ratio
print(f"GRAM      ratio {by_gram:.2f}   truth {pair.ratio}")

ratios, residuals = np.transpose(fits)
holds = min(ratios) > 0.7 and residuals[0] < 1e-9 and min(residuals[1:]) > 2
assert holds and abs(by_gram - pair.ratio) < 0.005
claim(
    "comas2004",
    "2.2 Table 2",
    "demonstration",
    ours=f"For a true {pair.ratio}, a number gives {ratios[0]:.2f} with no residual, a spectrum "
    f"{ratios[1]:.2f} with a large one, and GRAM {by_gram:.2f}.",
    holds=holds,
)

# %% [markdown]
# One number always fits perfectly, so it can never warn you. The spectrum warns, but is wrong. And
# look at the third line: a plain fit of the whole matrix is wrong too. The advantage does not come
# from having more numbers. It comes from their structure, which GRAM uses.
#
# ## Bilinearity
#
# By Beer's law, the absorbance at time $i$ and wavelength $j$ is the concentration in the cell,
# $x_i$, times the absorptivity, $y_j$. One compound therefore gives the outer product
# $\mathbf{x}\mathbf{y}^\mathsf{T}$ of its **profile** and its **spectrum**. Absorbances add, so $K$
# compounds and some noise $\mathbf{E}$ give
#
# $$\mathbf{M} = \sum_{k=1}^{K} \mathbf{x}_k\mathbf{y}_k^\mathsf{T} + \mathbf{E}
#   = \mathbf{X}\mathbf{Y}^\mathsf{T} + \mathbf{E}$$
#
# Such data are **bilinear**. In the first two pictures, notice that every vertical slice is the
# same spectrum, only stronger or weaker.

# %%
X, Y = pair.profiles, pair.spectra
analyte, interferent = np.outer(X[:, 0], Y[:, 0]), np.outer(X[:, 1], Y[:, 1])
E = M - X @ Y.T
assert np.allclose(analyte + interferent + E, M) and abs(E.std() - 0.2) < 0.01

figure, axes = panels(3, sharey=True)
parts = {"analyte": analyte, "+ interferent": interferent, "+ noise = sample": M}
for ax, (name, part) in zip(axes, parts.items(), strict=True):
    mesh = ax.pcolormesh(sample.time, sample.channels, part.T, vmin=0, vmax=M.max())
    ax.set(xlabel=sample.time_label, title=name)
axes[0].set(ylabel=sample.channel_label)
figure.colorbar(mesh, ax=axes[2], label="absorbance (mAU)")
show(figure, DATA)

# %% [markdown]
# In the sum, the spectrum changes across the peak. That change is what reveals a second compound.
#
# The same equation serves other instruments (the thesis's Table 3). What matters is that a
# compound's shape along one axis does not depend on where you are along the other.
#
# | technique | $\mathbf{x}$ | $\mathbf{y}$ |
# |---|---|---|
# | HPLC-DAD, FIA-DAD, GC-IR | elution profile | absorption spectrum |
# | GC-MS, HPLC-MS | elution profile | mass spectrum |
# | GC × GC | profile on the first column | profile on the second |
# | fluorescence landscape | emission spectrum | excitation spectrum |
#
# Test it on one pure compound: how much of its signal can a single outer product describe? We try
# our standard, and the fluorescence of pure tryptophan. The best such product comes from the
# singular value decomposition, which we meet below.

# %%
amino = load("amino")
pure = [np.linalg.svd(run.signal, compute_uv=False) for run in (standard, amino.standards[0])]
shares = [100 * sizes[0] ** 2 / (sizes**2).sum() for sizes in pure]
assert min(shares) > 99.9
claim(
    "comas2004",
    "2.3 Table 3",
    "demonstration",
    ours=f"One outer product holds {shares[0]:.2f} % of the sum of squares of a simulated HPLC-DAD "
    f"standard, and {shares[1]:.2f} % of that of tryptophan ({amino.label}).",
    holds=min(shares) > 99,
    note="The HPLC-DAD run is bilinear by construction. The other techniques are not tested.",
)

# %% [markdown]
# Over 99.9 % in both.
#
# ### The course's notation
#
# Bold capitals are matrices, bold small letters are vectors, and italics are numbers. A run has
# times in its rows and channels (here, wavelengths) in its columns.
#
# | symbol | meaning | in the thesis |
# |---|---|---|
# | **N**, **M** | standard and sample | $\mathbf{R}_c$, $\mathbf{R}_t$ |
# | **Q** = **M** + α**N** | their weighted sum, from lesson 2 on | **Q** |
# | **X**, **Y** | profiles and spectra, one column for each component | **H**, **Y** |
# | **UΘV**ᵀ | a singular value decomposition | **USV**ᵀ |
# | **E**, σ | residual or noise; a standard deviation | |
# | *K* | number of factors | *K* |
# | *c*, *r* | concentration; its ratio, sample to standard | |
#
# ## One run, many explanations
#
# Given $\mathbf{M}$, can we get $\mathbf{X}$ and $\mathbf{Y}$ back? Not without help. Any
# invertible $K \times K$ matrix $\mathbf{T}$ gives another pair with the same product:
#
# $$\mathbf{X}\mathbf{Y}^\mathsf{T} = (\mathbf{X}\mathbf{T})(\mathbf{T}^{-1}\mathbf{Y}^\mathsf{T})$$
#
# A diagonal $\mathbf{T}$ only trades size between a profile and its spectrum, which is the
# **intensity ambiguity**. Other choices mix the shapes: the **rotational ambiguity**. Could you
# tell which of the two sets of curves below is the true one, without the legend? Where you see no
# dashes, the two sets coincide.

# %%
T = np.array([[1, 0], [0.4, 1]])
X_other, Y_other = X @ T, Y @ np.linalg.inv(T).T

figure, (left, right) = panels(2)
plot_factors(sample, X, labels=["true analyte", "true interferent"], ax=left)
plot_factors(sample, X_other, labels=["other analyte", "other interferent"], ls="--", ax=left)
plot_factors(sample, Y, "channels", ax=right)
plot_factors(sample, Y_other, "channels", ls="--", ax=right)
left.set(ylabel="relative concentration")
right.set(ylabel="absorbance (mAU)")
show(figure, DATA)

excess = 100 * (X_other[:, 0].sum() / X[:, 0].sum() - 1)
same = np.allclose(X_other @ Y_other.T, X @ Y.T)
assert same and min(X_other.min(), Y_other.min()) >= 0 and round(excess) == 67
assert np.allclose(Y_other[:, 0], Y[:, 0])
claim(
    "comas2004",
    "2.3 Eq. 2",
    "demonstration",
    ours=f"Two non-negative solutions give the same run, with areas {excess:.0f} % apart.",
    holds=same,
)

# %% [markdown]
# The dashed curves fit the data exactly as well. They are nowhere negative, each peak has one
# maximum, and the analyte even has its correct spectrum. Yet its area is 67 % too large. Chemical
# constraints narrow the choice of $\mathbf{T}$, but need not settle it. In
# [lesson 2](02_rafa_to_gram.ipynb) a second run, the standard, will.
#
# ## The SVD counts compounds
#
# One thing is the same in all these explanations: the number of columns. Without noise it is the
# rank of the matrix, and we call it the **chemical rank**. The singular value decomposition (SVD)
# brings it out:
#
# $$\mathbf{M} = \mathbf{U}\mathbf{\Theta}\mathbf{V}^\mathsf{T}
#   = \theta_1\mathbf{u}_1\mathbf{v}_1^\mathsf{T} + \theta_2\mathbf{u}_2\mathbf{v}_2^\mathsf{T}
#   + \dots$$
#
# This is a bilinear sum too. Each term, or **factor**, describes as much as it can of what the
# earlier ones left, and its singular value $\theta$ is its size. Look for the first factor that
# has no shape.

# %%
U, theta, Vt = np.linalg.svd(M, full_matrices=False)

figure, (left, right) = panels(2)
signs = np.sign(U[i, :3])  # the sign of a factor is arbitrary
labels = [f"factor {k + 1}, θ = {theta[k]:.0f} mAU" for k in range(3)]
plot_factors(sample, U[:, :3] * signs, labels=labels, ax=left).set(ylabel="u")
plot_factors(sample, Vt[:3].T * signs, "channels", ax=right).set(ylabel="v")
left.set(ylim=(-0.5, 0.65))
show(figure, DATA)

outside = np.linalg.norm(X - U[:, :2] @ U[:, :2].T @ X) / np.linalg.norm(X)
assert outside < 0.005 and np.linalg.matrix_rank(M) == 71
claim(
    "comas2004",
    "2.3 Eq. 3",
    "demonstration",
    ours=f"Two columns of U rebuild the true profiles to within {100 * outside:.2f} %.",
    holds=outside < 0.005,
)

# %% [markdown]
# Two factors are smooth and the third is noise. The second goes negative, so it is no compound: the
# factors are *mixtures* of the true curves, one more choice of $\mathbf{T}$.
#
# Noise makes all 71 singular values positive, so the mathematical rank is 71. We need a rule for
# where the chemistry ends. Here are three.
#
# ### The noise edge
#
# An $I \times J$ matrix of independent noise with standard deviation $\sigma$ has a surprisingly
# predictable largest singular value:
#
# $$\theta_\text{edge} \approx \sigma\left(\sqrt{I} + \sqrt{J}\right)$$
#
# Anything clearly above this edge is more than noise. Test the formula on 200 blanks (left), then
# use it on the sample (right).

# %%
rows, columns = M.shape
edge = 0.2 * (np.sqrt(rows) + np.sqrt(columns))
blanks = np.random.default_rng(0).normal(0, 0.2, (200, rows, columns))
largest = np.linalg.svd(blanks, compute_uv=False)[:, 0]
by_edge = (theta > 1.05 * edge).sum()  # a margin, since noise sometimes passes the edge

figure, (left, right) = panels(2)
left.hist(largest, bins=20, color="grey")
left.axvline(edge, color="black", linestyle=":")
left.set(xlabel="largest singular value of a blank (mAU)", ylabel="blanks")
plot_singular_values(sample, label="sample", edge=False, ax=right)
plot_singular_values(standard, label="standard", edge=False, ax=right)
right.axhline(edge, color="black", linestyle=":")
show(figure, DATA)
assert (np.linalg.svd(N, compute_uv=False) > 1.05 * edge).sum() == 1
assert by_edge == 2 and np.allclose(largest, edge, rtol=0.1) and round(edge / 0.2) == 17

# %% [markdown]
# Every blank lands within 10 % of the edge, which is 17 times σ: a singular value gathers noise
# from the whole matrix. Two of the sample's values stand clear of it, and one of the standard's.
#
# ### Malinowski's F-test
#
# Often you do not know σ. Then let the small eigenvalues $\lambda_k = \theta_k^2$ speak for the
# noise. Those of pure noise fall off roughly like the weights $w_k = (I-k+1)(J-k+1)$, so
# $\lambda_k / w_k$ is about level. Compare each one with the pool of all that follow it:
#
# $$F_k = \frac{\lambda_k / w_k}{\sum_{l>k}\lambda_l \,/ \sum_{l>k} w_l}$$
#
# With $J$ as the shorter side, the test has 1 and $J-k$ degrees of freedom. The rank is the last
# $k$ that is significant.

# %%
eigenvalues = theta**2
weights = (rows - np.arange(columns)) * (columns - np.arange(columns))
k = np.arange(1, columns)
rest = np.array([eigenvalues[n:].sum() for n in k])
rest_weights = np.array([weights[n:].sum() for n in k])

F = (eigenvalues / weights)[:-1] / (rest / rest_weights)
p_values = stats.f.sf(F, 1, columns - k)
by_f_test = k[p_values < 0.05].max()

# %% [markdown]
# ### Malinowski's indicator
#
# The *real error* RE estimates σ from what $k$ factors leave behind. It drops steeply while the
# factors remove chemistry, and slowly afterwards. Dividing by $(J-k)^2$ turns that bend into a
# minimum. This is a rule from experience, with no significance level to choose.
#
# $$\text{RE}_k = \sqrt{\frac{\sum_{l>k}\lambda_l}{I\,(J-k)}}, \qquad
#   \text{IND}_k = \frac{\text{RE}_k}{(J-k)^2}$$
#
# On the left, find the last point above the dotted line. On the right, find the lowest point.

# %%
real_error = np.sqrt(rest / (rows * (columns - k)))
indicator = real_error / (columns - k) ** 2
by_indicator = k[indicator.argmin()]

figure, (left, right) = panels(2)
left.semilogy(k[:20], F[:20], "o-")
left.plot(k[:20], stats.f.isf(0.05, 1, columns - k[:20]), ":", color="black", label="5 % level")
left.set(xlabel="factor", ylabel="F", xticks=k[1:20:2])
left.legend()
right.semilogy(k[:20], indicator[:20], "o-")
right.set(xlabel="number of factors", ylabel="IND (mAU)", xticks=k[1:20:2])
show(figure, DATA)
assert round(real_error[1], 1) == 0.2

# %% [markdown]
# Both say two, though the indicator's minimum is shallow. RE at two factors also recovers the noise
# that we put in, 0.2 mAU. The library has all three rules, and estimates σ for the edge if you do
# not give it. Check it against our lines.


# %%
def three_ranks(run):
    methods = ("noise_edge", "f_test", "indicator")
    return [chemolib.estimate_rank(run, method=method).rank for method in methods]


estimate = chemolib.estimate_rank(sample)
assert np.allclose(estimate.p_values, p_values) and np.allclose(estimate.indicator, indicator)
assert three_ranks(sample) == [by_edge, by_f_test, by_indicator] == [2, 2, 2]
estimate

# %% [markdown]
# ## Break it: smooth the noise
#
# All three rules assume *white* noise: independent from point to point, and equally large
# everywhere. A detector's filter makes neighbouring times alike, and so does the smoothing that
# makes a chromatogram look nice. The slider sets the width of such a filter. There are always two
# compounds. Watch the floor on the right, and the counts above it.


# %%
def smooth(width):
    return ndimage.gaussian_filter1d(M, width, axis=0) if width else M


def draw(width):
    smoothed = smooth(width)
    found = chemolib.estimate_rank(smoothed)
    figure, (left, right) = panels(2)
    left.plot(sample.time, smoothed[:, -1])
    left.set(xlabel=sample.time_label, ylabel="absorbance at 360 nm (mAU)", ylim=(-0.7, 3.3))
    right.plot(np.arange(1, 41), np.log10(found.singular_values[:40]), "o")
    right.axhline(np.log10(found.threshold), color="black", linestyle=":")
    title = "noise edge: {}    F-test: {}    indicator: {}".format(*three_ranks(smoothed))
    right.set(xlabel="factor", ylabel="log₁₀ (singular value / mAU)", ylim=(-2, 3.6), title=title)
    return figure


explore(draw, DATA, width=slider("filter width (time steps)", np.linspace(0, 2, 9), 1.5))

# %% [markdown]
# The cleaner the chromatogram, the worse the count. Smoothing hardly touches the slow wiggles of
# the noise and wipes out the fast ones, so the floor becomes a slope. The rules judge the noise by
# the small singular values, and the top of the slope then looks like chemistry.
#
# The repair is to count before you smooth. If the instrument did the smoothing, measure the edge:
# take the largest singular value of a blank that went through the same filter, and add a margin.

# %%
smoothed_blank = ndimage.gaussian_filter1d(blanks[0], 1.5, axis=0)
measured_edge = 1.5 * np.linalg.svd(smoothed_blank, compute_uv=False)[0]
repaired = (np.linalg.svd(smooth(1.5), compute_uv=False) > measured_edge).sum()
print("the three rules:", three_ranks(smooth(1.5)), "  against a blank:", repaired)
assert min(three_ranks(smooth(1.5))) > 10 and repaired == 2

# %% [markdown]
# ## Measured data: three amino acids
#
# Now the fluorescence landscape of a mixture of tryptophan, tyrosine and phenylalanine.
# Emission takes the place of time. The chemical rank should be three.

# %%
landscape = amino.runs[3]
U, theta, Vt = np.linalg.svd(landscape.signal, full_matrices=False)
residual = landscape.signal - U[:, :3] * theta[:3] @ Vt[:3]
print("noise edge, F-test, indicator:", three_ranks(landscape))
assert three_ranks(landscape) == [11, 4, 4] or not amino.measured

# %% [markdown]
# On the measured run the rules say 11, 4 and 4. When they disagree with the chemistry, look at what
# three factors leave behind. White noise would be an even speckle.

# %%
figure, (left, middle, right) = panels(3, width_ratios=[3, 2, 3])
plot_run(landscape, ax=left)
plot_singular_values(landscape, n=15, ax=middle)
limit = 4 * residual.std()
mesh = right.pcolormesh(
    landscape.time, landscape.channels, residual.T, cmap="RdBu_r", vmin=-limit, vmax=limit
)
right.set(xlabel=landscape.time_label, title="left after three factors")
figure.colorbar(mesh, ax=right, label="residual")
show(figure, amino)

beyond_scatter = landscape.crop(time=(315, None))
print("emission from 315 nm:", three_ranks(beyond_scatter))
assert theta[2] > 10 * theta[3]
assert three_ranks(beyond_scatter) == [11, 3, 3] or not amino.measured

# %% [markdown]
# The residual shows two things. The red patch at the top, where emission and excitation are both
# near 300 nm, is Rayleigh scatter. Scatter follows the line on which the two are equal, so it is
# not bilinear. And the speckle is stronger where the signal is strong, so the noise is not equally
# large everywhere.
#
# Cut the scatter away, and both of Malinowski's rules find three. The noise edge, the most
# sensitive of the rules, still counts the uneven noise. Your eye does well here: the third singular
# value is more than ten times the fourth.
#
# ## Exercises
#
# **1. Count them.** How many compounds are in the simulated run `mystery`? Plot it and guess first.

# %% jupyter={"source_hidden": true}
mystery = simulate.mixture(
    np.transpose([simulate.gaussian_peak(sample.time, t, 0.05) for t in (5, 5.05, 5.1, 5.16)]),
    np.transpose(
        [simulate.band_spectrum(sample.channels, [(nm, 22, 100)]) for nm in (250, 290, 265, 275)]
    ),
    [1, 0.5, 0.8, 0.2],
    noise=0.05,
    time=sample.time,
    channels=sample.channels,
    unit="mAU",
)
assert three_ranks(mystery) == [4, 4, 4]
exercise_1 = Exercise(
    4,
    hint="Try plot_singular_values(mystery), or three_ranks(mystery).",
    mistakes=[(71, "That is the mathematical rank, which counts the noise too.")],
    lesson="The singular values show compounds that the picture hides.",
)

# %%
rank = None
exercise_1.check(rank)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# rank = chemolib.estimate_rank(mystery).rank
# exercise_1.check(rank)
# ```
# </details>
#
# **2. Perfect coelution.** `simulate.overlapped_pair(resolution=0).sample` holds two compounds with
# different spectra and the same profile. Predict its chemical rank from the bilinear equation.

# %% jupyter={"source_hidden": true}
exercise_2 = Exercise(
    chemolib.estimate_rank(simulate.overlapped_pair(resolution=0).sample).rank,
    hint="Write the sum of two outer products with the same x, and factor x out.",
    mistakes=[(2, "There are two compounds, but does the spectrum change across the peak?")],
    lesson="One profile times the sum of two spectra. Rank one does not prove that a peak is pure.",
)

# %%
rank = None
exercise_2.check(rank)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# rank = 1  # x y₁ᵀ + x y₂ᵀ = x (y₁ + y₂)ᵀ
# exercise_2.check(rank)
# ```
# </details>
#
# **3. How ambiguous?** We put 0.4 into $\mathbf{T}$. How large can that element be before a
# spectrum in `Y_other` turns negative? Two decimals are enough.

# %% jupyter={"source_hidden": true}
furthest = (Y[:, 1] / Y[:, 0]).min()
exercise_3 = Exercise(
    furthest,
    hint="With a in place of 0.4, the second spectrum is Y[:, 1] - a * Y[:, 0].",
    mistakes=[
        ((Y[:, 1] / Y[:, 0]).max(), "By then every wavelength is negative. Find the first."),
        ((Y[:, 0] / Y[:, 1]).min(), "The ratio is upside down: Y[:, 0] is the one subtracted."),
    ],
    lesson=f"Non-negativity allows an area up to {100 * furthest / pair.ratio:.0f} % too large. A "
    "wavelength at which only the analyte absorbs would bring that down to zero.",
    atol=0.01,
)

# %%
element = None
exercise_3.check(element)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# element = (Y[:, 1] / Y[:, 0]).min()  # the first wavelength to reach zero sets the limit
# exercise_3.check(element)
# ```
# </details>
#
# ## What to remember
#
# - In bilinear data each compound is a profile times a spectrum, and the compounds add.
# - One run fixes the number of factors, but not their shapes: rotational ambiguity.
# - The chemical rank counts what differs along *both* axes. Compounds that coelute exactly count
#   as one, and scatter or a baseline counts too.
# - The noise edge, the F-test and the indicator assume white noise. On measured data they tend to
#   count too many, so look at the singular values and at the residual.
#   [Lesson 10](10_how_many_factors.ipynb) adds a test that uses the standard too.
#
# **Next:** [lesson 2](02_rafa_to_gram.ipynb) turns counting into calibration: subtract the standard
# until the rank drops by one.
