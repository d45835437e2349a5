# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 2. From RAFA to GRAM
#
# Your analyte elutes under the peak of something else. You do not know what that is, so you cannot
# buy it, calibrate for it or choose a wavelength that avoids it. You have two runs from a diode
# array: the sample, and one standard. That is enough to find the concentration, and the spectrum
# of the stranger as well.
#
# **You will be able to** quantify an analyte under an unknown interferent by rank annihilation
# factor analysis (RAFA), write the generalized rank annihilation method (GRAM) in a few lines,
# recognise its different formulations as one method, and say when its answer cannot be trusted.
#
# **Sources:** Faber, Buydens & Kateman, *J. Chemometrics* (1994), whose equation numbers we use,
# and Comas, doctoral thesis, Rovira i Virgili University (2004), section 2.6. We follow their
# accounts of the earlier work. **Builds on** [lesson 1](01_second_order_data.ipynb).
# **Time:** about 40 minutes.

# %%
import warnings

import numpy as np
import pandas as pd
from scipy import linalg

import chemolib
from chemolib import simulate
from chemolib.plot import COLOURS, plot_factors, plot_run
from chemolib.teaching import Exercise, claim, explore, load, panels, show, slider, start

start()

# %% [markdown]
# ## Subtract until the rank drops
#
# We begin with a simulation, where we know the answer: the sample holds 0.6 times as much analyte
# as the standard. Look for the analyte's spot from the left picture in the right one.

# %%
pair = simulate.overlapped_pair(ratio=0.6)
N, M = pair.standard.signal, pair.sample.signal
SIMULATED = "simulated HPLC-DAD runs"

figure, (left, right) = panels(2)
plot_run(pair.standard, ax=left)
plot_run(pair.sample, ax=right)
show(figure, SIMULATED)

# %% [markdown]
# It has merged with the interferent, in time and in wavelength. But each compound is a profile
# $\mathbf{x}$ times a spectrum $\mathbf{y}$, and adds one to the rank. The standard is
# $\mathbf{N} = \mathbf{x}_1\mathbf{y}_1^\mathsf{T}$. If the sample $\mathbf{M}$ holds $r$ times as
# much analyte, and we subtract $q$ times the standard, what remains is
#
# $$\mathbf{M} - q\mathbf{N} = (r - q)\,\mathbf{x}_1\mathbf{y}_1^\mathsf{T}
#   + \mathbf{x}_2\mathbf{y}_2^\mathsf{T}$$
#
# Too little leaves a peak and too much leaves a hole; either way the rank is two. Only at $q = r$
# is it one. This is the original RAFA of Ho and co-workers: a titration, with the standard as the
# titrant and the second singular value as the indicator. Find the end point.

# %%
trials = np.linspace(0, 1.2, 121)
sizes = np.array([np.linalg.svd(M - q * N, compute_uv=False)[:3] for q in trials])
end_point = trials[sizes[:, 1].argmin()]

figure, ax = panels()
ax.semilogy(trials, sizes, label=["first", "second", "third (noise)"])
ax.set(xlabel="standard subtracted, q", ylabel="singular value (mAU)")
ax.legend()
show(figure, SIMULATED)

floor = sizes[:, 1].min()
assert np.isclose(end_point, 0.6) and 0 < floor < 1.1 * sizes[:, 2].max()
claim(
    "comas2004",
    "2.6 Eq. 10",
    "demonstration",
    ours=f"The second singular value (the root of that eigenvalue) falls from {sizes[0, 1]:.0f} "
    f"to {floor:.1f} mAU at q = {end_point:.2f}.",
    holds=np.isclose(end_point, pair.ratio),
)

# %% [markdown]
# At 0.6 the second singular value drops to the noise: the analyte is *annihilated*. We used nothing
# about the interferent except that there is one: the second-order advantage of
# [lesson 0](00_start_here.ipynb).
#
# ## Lorber: the end point without the titration
#
# The search took 121 SVDs, and Lorber saw that one is enough. Keep $K$ factors of the sample,
# $\mathbf{M} \approx \mathbf{U\Theta V}^\mathsf{T}$. On these axes, $\mathbf{M} - q\mathbf{N}$
# shrinks to the $K \times K$ matrix $\mathbf{\Theta} - q\,\mathbf{U}^\mathsf{T}\mathbf{NV}$. A
# square matrix loses rank when its determinant is zero, and here that means
#
# $$\det\left(\mathbf{U}^\mathsf{T}\mathbf{NV\Theta}^{-1} - \tfrac{1}{q}\,\mathbf{I}\right) = 0$$
#
# This is the definition of an eigenvalue. With the eigenvalues $\pi$ on the diagonal of
# $\mathbf{\Pi}$, and the eigenvectors as the columns of $\mathbf{Z}^*$,
#
# $$\left(\mathbf{U}^\mathsf{T}\mathbf{NV\Theta}^{-1}\right)\mathbf{Z}^* = \mathbf{Z}^*\mathbf{\Pi},
#   \qquad r = 1/\pi \qquad (10)$$


# %%
def svd(A, K):
    U, theta, Vt = np.linalg.svd(A, full_matrices=False)
    return U[:, :K], theta[:K], Vt[:K].T


def lorber(N, M, K):
    U, theta, V = svd(M, K)
    return np.linalg.eig(U.T @ N @ V / theta)  # dividing the columns is multiplying by Θ⁻¹


pi, _ = lorber(N, M, 2)
print("eigenvalues:", pi, f"  ratio: {1 / pi.max():.4f}")
assert abs(1 / pi.max() - 0.6) < 0.005 and abs(pi.min()) < 0.005

# %% [markdown]
# Each compound has an eigenvalue: its amount in the standard over its amount in the sample. The
# interferent's is zero, because the standard has none of it.
#
# ## Where Lorber's method fails
#
# To tell a fault of the method from noise, we switch the noise off. We also add a third compound,
# an impurity that may be in the standard, and try three pairs of runs. The amounts are in the
# order analyte, interferent, impurity.

# %%
time, channels = pair.sample.time, pair.sample.channels
names = ["analyte", "interferent", "impurity"]
X = np.column_stack([simulate.gaussian_peak(time, centre, 0.05) for centre in (5, 5.08, 4.95)])
Y = np.column_stack([pair.spectra, simulate.band_spectrum(channels, [(295, 25, 100)])])


def mix(*amounts):
    return X * amounts @ Y.T


cases = {  # standard, sample, true ratio
    "pure standard": (mix(1, 0, 0), mix(0.6, 1, 0), 0.6),
    "impure standard": (mix(1, 0, 0.5), mix(0.6, 1, 0), 0.6),
    "analyte absent": (mix(1, 0, 0), mix(0, 1, 0), 0.0),
}
found = {}
for case, (N, M, r) in cases.items():
    pi, _ = lorber(N, M, np.linalg.matrix_rank(M))
    found[case] = 1 / pi.max()
    print(f"{case:16} true {r:.1f}   found {found[case]:.3f}")

error = abs(found["pure standard"] - 0.6)
others = np.sort(np.abs(lorber(*cases["pure standard"][:2], 2)[0]))[0]
assert error < 1e-8 and others < 1e-8
assert found["impure standard"] < 0.55 and found["analyte absent"] > 1
claim(
    "faber1994",
    "Eq. 10",
    "demonstration",
    ours="With a pure standard the ratio is 0.6 and the other eigenvalue 0, both within 1e-8.",
    holds=max(error, others) < 1e-8,
)

# %% [markdown]
# The first answer is exact. The second is too low, and the third finds more analyte than the
# standard holds in a sample that has none. Both failures have one cause. $\mathbf{U}$ and
# $\mathbf{V}$ come from the sample, so they can describe only what the sample contains. Anything
# else in the standard is projected on those axes all the same, and its shadow is taken for a
# compound that is there. We can measure how much of the standard the axes miss.

# %%
missed = {}
for case, (N, M, _) in cases.items():
    U, _, V = svd(M, np.linalg.matrix_rank(M))
    missed[case] = np.linalg.norm(N - U @ U.T @ N @ V @ V.T) / np.linalg.norm(N)

holds = missed.pop("pure standard") < 1e-8 and min(missed.values()) > 0.1
assert holds
claim(
    "faber1994",
    "Eq. 10",
    "demonstration",
    key="limits",
    ours="The axes miss nothing of the standard in the case that works. "
    + " ".join(f"{case.capitalize()}: {100 * part:.0f} %." for case, part in missed.items()),
    holds=holds,
)

# %% [markdown]
# ## Sánchez and Kowalski: add the runs
#
# We need axes that describe both runs, and the sum $\mathbf{Q} = \mathbf{M} + \mathbf{N}$ contains
# everything that either does. So decompose $\mathbf{Q} \approx \mathbf{U\Theta V}^\mathsf{T}$, with
# $K$ now counting the compounds in both runs together, and compare the sample with the sum:
#
# $$\left(\mathbf{U}^\mathsf{T}\mathbf{MV\Theta}^{-1}\right)\mathbf{Z}^*
#   = \mathbf{Z}^*\mathbf{\Lambda},
#   \qquad \lambda = \frac{c_M}{c_M + c_N}, \qquad r = \frac{\lambda}{1 - \lambda}$$
#
# This is GRAM, and it needs no new code. An eigenvalue is now the share of a compound that comes
# from the sample. Before you run the cell, predict it for each compound in the three cases.


# %%
def sanchez(N, M, K):
    return lorber(M, M + N, K)


shares = {
    "pure standard": [0.6 / 1.6, 1],
    "impure standard": [0, 0.6 / 1.6, 1],
    "analyte absent": [0, 1],
}
error = 0
for case, (N, M, _) in cases.items():
    lam = np.sort(sanchez(N, M, np.linalg.matrix_rank(M + N))[0])
    error = max(error, np.abs(lam - shares[case]).max())
    print(f"{case:16} λ =", lam.round(8) + 0)

assert error < 1e-8
claim(
    "faber1994",
    "Sum matrix",
    "demonstration",
    ours="In all three cases every eigenvalue is the true share, within 1e-8.",
    holds=error < 1e-8,
)

# %% [markdown]
# A compound of the standard alone gives 0, and one of the sample alone gives 1. The analyte gives
# 0.375, which is $r = 0.375/0.625 = 0.6$, or 0 when it is absent. Both failures are repaired.
#
# ## Which eigenvalue is the analyte?
#
# An eigenvalue carries no name, and with a real sample we do not know what to expect. The
# eigenvectors settle it, because they hold the profiles and spectra. Each comes with an
# arbitrary size and sign, so we compare shapes only.
#
# $$\mathbf{X} = \mathbf{UZ}^*, \qquad
#   \mathbf{Y}^\mathsf{T} = (\mathbf{Z}^*)^{-1}\mathbf{\Theta V}^\mathsf{T} \qquad (11)$$
#
# From here on we use the impure standard, so each run has a compound of its own. Compare the
# recovered spectra with the analyte's known one, drawn as dots.

# %%
N, M, _ = cases["impure standard"]
Q = M + N
U, theta, V = svd(Q, 3)
lam, Z = sanchez(N, M, 3)
profiles, spectra = U @ Z, (np.linalg.inv(Z) * theta @ V.T).T


def unit(A):
    """Columns of length one that point upwards; an eigenvector has no size or sign of its own."""
    return A / np.linalg.norm(A, axis=0) * np.sign(A.sum(axis=0))


cosines = unit(Y[:, 0]) @ unit(spectra)  # 1 means the same shape
analyte = cosines.argmax()
order = (unit(Y).T @ unit(spectra)).argmax(axis=1)  # the factor of each true compound

figure, (left, right) = panels(2)
labels = [f"λ = {abs(lam[k]):.3f}, cosine {cosines[k]:.2f}" for k in order]
plot_factors(pair.sample, unit(profiles)[:, order], ax=left)
plot_factors(pair.sample, unit(spectra)[:, order], "channels", labels=labels, ax=right)
right.plot(channels[::2], unit(Y[:, 0])[::2], "k.")
left.set(ylabel="profile (length one)")
right.set(ylabel="spectrum (length one)", ylim=(-0.01, 0.39))
show(figure, f"{SIMULATED}, without noise")


def mismatch(A, B):
    return np.abs(unit(A) - unit(B)).max()


error = max(mismatch(profiles[:, order], X), mismatch(spectra[:, order], Y))
assert error < 1e-8 and abs(lam[analyte] / (1 - lam[analyte]) - 0.6) < 1e-8
claim(
    "faber1994",
    "Eq. 11",
    "demonstration",
    ours="All three profiles and spectra are recovered within 1e-8, and the spectrum that "
    "matches the analyte's belongs to the ratio 0.6.",
    holds=error < 1e-8,
)

# %% [markdown]
# One spectrum runs through the dots, and its eigenvalue is the analyte's. We also have the spectra
# of two compounds that were never measured alone. That is a piece of luck: two interferents would
# both have $\lambda = 1$ and stay mixed with each other, though the analyte would still be right.
#
# ## Two more ways to write it
#
# You will meet two other eigenproblems under the name GRAM.
#
# **Wilson, Sánchez and Kowalski** do not add the runs. They take time axes $\mathbf{F}$ from the
# two matrices side by side, and wavelength axes $\mathbf{G}$ from one stacked on the other. Both
# runs shrink to $K \times K$, as in $\mathbf{N}_{FG} = \mathbf{F}^\mathsf{T}\mathbf{NG}$, and
#
# $$\mathbf{N}_{FG}\,\mathbf{Z}_G = \mathbf{M}_{FG}\,\mathbf{Z}_G\mathbf{\Pi} \qquad (13)$$
#
# The QZ algorithm solves this without inverting anything. It returns each eigenvalue as a pair,
# $\pi = a/b$, and leaves the division to us. Look for the zeros.

# %%
F, _, _ = svd(np.hstack([N, M]), 3)
_, _, G = svd(np.vstack([N, M]), 3)
(a, b), Z_G = linalg.eig(F.T @ N @ G, F.T @ M @ G, homogeneous_eigvals=True)

wilson_order = (unit(Y).T @ unit(G @ np.linalg.inv(Z_G).T)).argmax(axis=1)  # spectra by eq. 14b
a, b, Z_G = a.real[wilson_order], b.real[wilson_order], Z_G[:, wilson_order]
for name, top, bottom in zip(names, np.abs(a), np.abs(b), strict=True):
    print(f"{name:12} |a| = {top:6.1f}   |b| = {bottom:6.1f}")

error = max(abs(b[0] / a[0] - 0.6), abs(a[1] / b[1]), abs(b[2] / a[2]))
assert error < 1e-8
claim(
    "faber1994",
    "Eq. 13",
    "demonstration",
    ours="Within 1e-8, b/a = 0.6 for the analyte, a = 0 for the interferent and b = 0 for the "
    "impurity.",
    holds=error < 1e-8,
)

# %% [markdown]
# The impurity's eigenvalue is infinite, and as a pair it does no harm.
#
# **Faber, Buydens and Kateman** start from the rotational ambiguity of
# [lesson 1](01_second_order_data.ipynb). The SVD has the right space but the wrong axes, so some
# $K \times K$ matrix $\mathbf{T}$ must turn its factors into the real ones:
# $\mathbf{X} = \mathbf{U\Theta T}$ and
# $\mathbf{Y}^\mathsf{T} = \mathbf{T}^{-1}\mathbf{V}^\mathsf{T}$. Any invertible $\mathbf{T}$ fits
# $\mathbf{Q}$ equally well, which is why one run has no unique answer. But the standard is made of
# the same profiles and spectra, each scaled by its share:
# $\mathbf{N} = \mathbf{X\Pi Y}^\mathsf{T} = \mathbf{U\Theta T\Pi T}^{-1}\mathbf{V}^\mathsf{T}$.
# Move the known matrices to the left:
#
# $$\left(\mathbf{\Theta}^{-1}\mathbf{U}^\mathsf{T}\mathbf{NV}\right)\mathbf{T} = \mathbf{T\Pi}
#   \qquad (16)$$
#
# **The second run chooses the rotation.** Like the library, we keep $\mathbf{N}$ in the bracket, so
# $\pi = 1 - \lambda$ is the *standard's* share of the sum, and $r = 1/\pi - 1$. (When the paper
# uses the sum, it puts $\mathbf{M}$ there and gets $\lambda$.)


# %%
def faber(N, M, K):
    U, theta, V = svd(M + N, K)
    pi, T = np.linalg.eig(U.T @ N @ V / theta[:, None])  # now we divide the rows
    return pi, T, U * theta @ T, V @ np.linalg.inv(T).T


pi, T, profiles, spectra = faber(N, M, 3)
faber_order = (unit(Y).T @ unit(spectra)).argmax(axis=1)
pi, T, profiles, spectra = (A[..., faber_order] for A in (pi, T, profiles, spectra))

error = max(abs(1 / pi[0] - 1 - 0.6), mismatch(profiles, X), mismatch(spectra, Y))
assert error < 1e-8
claim(
    "faber1994",
    "Eq. 16",
    "demonstration",
    ours="T gives the true profiles and spectra, and π the ratio 0.6, within 1e-8.",
    holds=error < 1e-8,
)

# %% [markdown]
# ## They are one method
#
# Equations 10 and 16 differ in the side on which $\mathbf{\Theta}^{-1}$ stands, and Wilson's
# axes span the same space as $\mathbf{U}$ and $\mathbf{V}$. Each is a change of coordinates, which
# keeps the eigenvalues and converts the eigenvectors:
#
# $$\mathbf{T} = \mathbf{\Theta}^{-1}\mathbf{Z}^*
#   = \left(\mathbf{G}^\mathsf{T}\mathbf{V}\right)^{-1}\mathbf{Z}_G \qquad (17)$$
#
# We put all four on one scale, the standard's share, and give Lorber's equation the sum to work on.

# %%
lorber_pi, lorber_Z = lorber(N, Q, 3)
same = np.abs(pi[:, None] - lorber_pi).argmin(axis=1)
by_hand = {  # π and T from each formulation
    "lorber": (lorber_pi[same], lorber_Z[:, same] / theta[:, None]),
    "sanchez": (1 - lam[order], Z[:, order] / theta[:, None]),
    "wilson": (a / (a + b), np.linalg.solve(G.T @ V, Z_G)),
    "faber": (pi, T),
}
error = 0
for name, (values, vectors) in by_hand.items():
    print(f"{name:8} π =", values.round(8) + 0, "  analyte's column of T:", unit(vectors)[:, 0])
    error = max(error, np.abs(values - [1 / 1.6, 0, 1]).max(), mismatch(vectors, T))

assert error < 1e-8
claim(
    "faber1994",
    "Eq. 17",
    "demonstration",
    ours="All four give the true shares and, with columns of length one, the same T within 1e-8.",
    holds=error < 1e-8,
)

# %% [markdown]
# The library has all four. It decomposes $\mathbf{Q} = \mathbf{M} + \alpha\mathbf{N}$, with
# $\alpha = 1$ by default; `alpha=0` is Lorber's method as published. It identifies the analyte by
# the standard's spectrum, or by `spectrum=` when the standard is not pure. Check it against our
# lines, and then see whether noise separates the methods.

# %%
for name, (values, _) in by_hand.items():
    result = chemolib.gram(N, M, 3, formulation=name, spectrum=Y[:, 0])
    assert np.allclose(result.eigenvalues, np.sort(values)[::-1], rtol=0, atol=1e-8)
    assert abs(result.ratio - 0.6) < 1e-8

runs = pair.standard, pair.sample  # the noisy pair from the start
noisy = {
    "RAFA, iterative": chemolib.rafa(*runs, 2, method="iterative").ratio,
    "RAFA, Lorber": chemolib.rafa(*runs, 2).ratio,
    "GRAM, alpha=0": chemolib.gram(*runs, 2, alpha=0, formulation="lorber").ratio,
} | {f"GRAM, {name}": chemolib.gram(*runs, 2, formulation=name).ratio for name in by_hand}
for name, ratio in noisy.items():
    print(f"{name:16} {ratio:.6f}")

direct = 1 / lorber(pair.standard.signal, pair.sample.signal, 2)[0].max()
assert np.allclose([noisy["RAFA, Lorber"], noisy["GRAM, alpha=0"]], direct, rtol=1e-10)
assert np.ptp([noisy[f"GRAM, {name}"] for name in ("lorber", "sanchez", "faber")]) < 1e-10
assert np.ptp(list(noisy.values())) < 1e-3

# %% [markdown]
# The three that share the SVD of the sum stay identical. The others take their axes from other
# matrices and so keep slightly different noise, but all seven lie within 0.001.
#
# ### If you read the sources
#
# Some formulas cannot be used as they stand in our copies, which are text made from scans, so a
# fault may be the scan's. In Faber's paper the right side of eq. 16 must be $\mathbf{T\Pi}$, not
# $\mathbf{\Pi\Pi}$, and Wilson's second matrix must be $\mathbf{N}$ stacked on $\mathbf{M}$. Two
# slips in the thesis are more dangerous, because they run without an error message.

# %%
as_printed, corrected = pi[0] / (1 - pi[0]), lam[analyte] / (1 - lam[analyte])
assert np.isclose(as_printed, 1 / 0.6) and np.isclose(corrected, 0.6)
claim(
    "comas2004",
    "2.6 Eq. 13",
    "demonstration",
    ours=f"As printed the ratio is {as_printed:.3f}, the inverse of the truth. With the sample in "
    f"eq. 13 it is {corrected:.3f}.",
    holds=np.isclose(as_printed, 0.6),
    note="A probable misprint: eq. 13 needs the sample, Rt, in place of the standard, Rc.",
)

# %%
untransposed = V @ np.linalg.inv(T)
assert mismatch(untransposed, Y) > 0.05 and mismatch(spectra, Y) < 1e-8
claim(
    "comas2004",
    "2.6 Eq. 14",
    "demonstration",
    ours="As printed the spectra are mixtures. With the inverse transposed they are exact.",
    holds=mismatch(untransposed, Y) < 1e-8,
    note="A probable misprint: the transpose is missing.",
)

# %% [markdown]
# Test any formula that you copy on noise-free data, with a ratio that is not 1.
#
# ## Measured data: three amino acids
#
# Nothing in GRAM needs a column, so we return to the fluorescence landscapes of
# [lesson 1](01_second_order_data.ipynb). Runs 0–2 are pure tryptophan, tyrosine and phenylalanine,
# and runs 3 and 4 are mixtures of all three. For each analyte we use its own standard only, and
# treat the other two as unknown. First, does GRAM find the analyte's excitation spectrum (dots) in
# the mixture?

# %%
amino = load("amino")

figure, axes = panels(3, sharey=True)
for name, standard, ax in zip(amino.analytes, amino.standards, axes, strict=True):
    result = chemolib.gram(standard, amino.runs[3], 3)
    reference = unit(svd(standard.signal, 1)[2])
    plot_factors(standard, result.spectra[:, result.analyte], "channels", ax=ax)
    ax.plot(standard.channels[::3], reference[::3], "k.")
    ax.set(title=f"{name}, cosine {result.similarity:.4f}", ylabel="")
    assert result.similarity > 0.999
axes[0].set(ylabel="spectrum (length one)")
show(figure, amino)

# %% [markdown]
# It does, all three times. Now the concentrations: a ratio times the standard's concentration. As
# a yardstick we add classical least squares (CLS), which fits the mixture with all three standards
# and so knows every interferent.

# %%
everything = np.column_stack([standard.signal.ravel() for standard in amino.standards])
rows = {}
for i in (3, 4):
    sample = amino.runs[i]
    cls = np.linalg.lstsq(everything, sample.signal.ravel(), rcond=None)[0]
    for k, standard in enumerate(amino.standards):
        c, prepared = amino.standard_concentrations[k], amino.concentrations[i, k]
        by_gram = c * chemolib.gram(standard, sample, 3).ratio
        rows[f"run {i}", amino.analytes[k]] = {
            "prepared (µM)": prepared,
            "GRAM (µM)": by_gram,
            "GRAM error (%)": 100 * (by_gram / prepared - 1),
            "RAFA error (%)": 100 * (c * chemolib.rafa(standard, sample, 3).ratio / prepared - 1),
            "CLS error (%)": 100 * (c * cls[k] / prepared - 1),
        }
table = pd.DataFrame(rows).T

errors = table["GRAM error (%)"].to_numpy().reshape(2, 3)
cls_errors = table["CLS error (%)"].to_numpy().reshape(2, 3)
assert np.abs(errors[:, :2]).max() < 5
assert errors[:, 2].round().tolist() == [13, 12] or not amino.measured
assert cls_errors[:, 2].min() > 10 or not amino.measured
table.round(2)

# %% [markdown]
# Tryptophan and tyrosine are within 5 %, from one standard each. RAFA works too, since the
# standards are pure and the analytes present. Phenylalanine is 12–13 % too high, but CLS is also
# more than 10 % high. So the unknown interferents are not to blame: the mixtures give more
# phenylalanine signal than their stated concentrations predict, and these five runs cannot tell us
# why. **The second-order advantage removes an interferent's signal. It cannot correct a wrong
# standard, or an analyte that responds differently in the sample.**
#
# ## Break it: too few factors, too little difference
#
# We go back to the noisy simulation, and make the interferent's spectrum adjustable. At a
# difference of 1 it is the spectrum that we have used so far; at 0 it is the analyte's. The figure
# starts broken, with one factor. Try 2, then 5. Then return to 2 and lower the difference, keeping
# an eye on the second singular value.


# %%
def lookalike(difference, noise=0.2, seed=0):
    rng = np.random.default_rng(seed)
    y = np.column_stack([Y[:, 0], (1 - difference) * Y[:, 0] + difference * Y[:, 1]])
    return [
        simulate.mixture(
            X[:, :2], y, amounts, noise=noise, seed=rng, time=time, channels=channels, unit="mAU"
        )
        for amounts in ([1, 0], [0.6, 1])
    ]


def draw(K, difference):
    standard, sample = lookalike(difference)
    result = chemolib.gram(standard, sample, K)
    figure, (left, right) = panels(2)
    sizes = np.linalg.svd(sample.signal + standard.signal, compute_uv=False)[:6]
    left.bar(range(1, 7), np.log10(sizes), color=[COLOURS[0]] * K + ["lightgrey"] * (6 - K))
    left.set(
        xlabel="factor of Q (blue: kept)", ylabel="log₁₀(singular value / mAU)", yticks=range(5)
    )
    k = result.analyte
    right.plot(time, result.sample_profiles[:, k] * result.spectra[:, k].max(), label="found")
    right.plot(time[::2], 60 * X[::2, 0], "k.", label="true")
    right.set(xlabel="time (min)", ylabel="analyte in the sample (mAU)", xticks=[4.8, 5, 5.2, 5.4])
    right.set_title(f"ratio {result.ratio:.3f} (true 0.6)")
    right.legend(loc="upper right")
    return figure


explore(
    draw,
    SIMULATED,
    K=slider("number of factors", range(1, 6), 1),
    difference=slider("difference of the spectra", [0, 0.003, 0.01, 0.03, 0.1, 0.3, 1], 1),
)

# %% [markdown]
# One draw of noise can be lucky, so here is the median ratio of 15 draws for each setting. The last
# column has a tenth of the noise.


# %%
def median_ratio(K, difference, noise=0.2):
    draws = [lookalike(difference, noise, seed) for seed in range(15)]
    with warnings.catch_warnings(action="ignore"):  # the slider shows them
        return np.median([chemolib.gram(*runs, K).ratio for runs in draws])


differences = pd.Index([1, 0.1, 0.01, 0], name="difference")
medians = pd.DataFrame(
    {f"K = {K}": [median_ratio(K, d) for d in differences] for K in (1, 2, 5)}
    | {"K = 2, less noise": [median_ratio(2, d, 0.02) for d in differences]},
    index=differences,
)
bias = (medians / 0.6 - 1).abs()
assert (medians["K = 1"] > 0.9).all() and bias.loc[1, "K = 5"] < 0.01
assert bias.loc[0.1, "K = 2"] < 0.02 and bias.loc[0.01, "K = 2"] > 0.1
assert bias.loc[0.01, "K = 2, less noise"] < 0.02 and bias.loc[0].min() > 0.5
with warnings.catch_warnings(action="ignore"):
    assert chemolib.gram(*lookalike(0), 1).similarity > 0.9999
medians.round(3)

# %% [markdown]
# **Too few factors** is fatal. The interferent has no factor of its own, so it is counted as
# analyte. **Too many** does little harm here, because the spare factors take up noise. The repair
# is to count the factors of $\mathbf{Q}$, as in [lesson 1](01_second_order_data.ipynb), and to
# check that the ratio stays put when you add one more. [Lesson 10](10_how_many_factors.ipynb) gives
# a sharper test.
#
# **A look-alike** breaks GRAM even with the right count. The second singular value measures what
# sets the two compounds apart. As it sinks towards the noise, its axis turns into noise, and the
# ratio drifts up towards the one-factor answer. A tenth of the noise repairs a difference of 0.01.
# Nothing repairs a difference of 0: the rank is then truly one, and the spectrum matches the
# standard's perfectly while the ratio is wrong. Only the profile, too wide and too late, gives it
# away. You need another wavelength range, another detector or a better separation.
#
# ## Exercises
#
# **1. Read the eigenvalues.** The standard is 8.0 µM. Equation 16, with the standard in the bracket
# and the SVD of the sum, gives $\pi$ = 0.998, 0.250 and 0.001. The analyte is in both runs. What is
# its concentration in the sample, in µM?

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    8 * (1 / 0.25 - 1),
    hint="π is the standard's share of the sum. Which one belongs to a compound in both runs?",
    mistakes=[
        (8 / 3, "That treats π as the sample's share, which is the slip in the thesis."),
        (32, "That is standard and sample together. Take the standard away."),
        (3, "That is the ratio. Multiply by the standard's concentration."),
    ],
    lesson="The other two are an impurity of the standard (near 1) and an interferent (near 0).",
)

# %%
concentration = None
exercise_1.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# concentration = 8.0 * (1 / 0.250 - 1)  # one part from the standard, three from the sample
# exercise_1.check(concentration)
# ```
# </details>
#
# **2. A true blank.** The pure tryptophan run, `amino.runs[0]`, holds no tyrosine. How much
# tyrosine, in µM, does GRAM find in it? Use `amino.standards[1]`, and count the factors with care.
# Then see what `chemolib.rafa` makes of it, with the sample's one factor.

# %% jupyter={"source_hidden": true}
blank = chemolib.gram(amino.standards[1], amino.runs[0], 2).ratio
assert abs(blank) < 0.01
with warnings.catch_warnings(action="ignore"):
    assert chemolib.rafa(amino.standards[1], amino.runs[0], 1).ratio > 1
exercise_2 = Exercise(
    blank * amino.standard_concentrations[1],
    hint="K counts the compounds in both runs together. Multiply the ratio by "
    "amino.standard_concentrations[1].",
    mistakes=[
        (blank, "That is the ratio. Multiply by the standard's concentration."),
        (0, "That is the truth. Run GRAM, and see how near it comes."),
    ],
    lesson="That is under 1 % of the standard. RAFA finds more than the standard holds, and warns.",
    atol=0.001,
)

# %%
concentration = None
exercise_2.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# tyrosine, c = amino.standards[1], amino.standard_concentrations[1]
# print("RAFA:", c * chemolib.rafa(tyrosine, amino.runs[0], 1).ratio)
# concentration = c * chemolib.gram(tyrosine, amino.runs[0], 2).ratio  # one compound in each run
# exercise_2.check(concentration)
# ```
# </details>
#
# **3. A mixture as the standard.** GRAM needs no pure standard. Use `amino.runs[3]`, whose
# concentrations are `amino.concentrations[3]`, to find the tryptophan in `amino.runs[4]`, in µM.
# Identify it by the spectrum below. Then look at the result's other two `ratios` and its `notes`.

# %% jupyter={"source_hidden": true}
mixed = chemolib.gram(*amino.runs[3:5], 3, spectrum=svd(amino.standards[0].signal, 1)[2][:, 0])
assert np.ptp(np.delete(mixed.ratios, mixed.analyte)) < 0.01 or not amino.measured
exercise_3 = Exercise(
    mixed.ratio * amino.concentrations[3, 0],
    hint="Call chemolib.gram with three factors and spectrum=, and multiply the ratio by "
    "amino.concentrations[3, 0].",
    mistakes=[
        (mixed.ratio, "That is the ratio. Multiply by the tryptophan in run 3."),
        (amino.concentrations[3, 0] / mixed.ratio, "The runs are swapped. Run 3 comes first."),
    ],
    lesson=f"The prepared concentration is {amino.concentrations[4, 0]:.3f} µM. The other two "
    "compounds have almost the same ratio, and GRAM cannot tell them apart. Lesson 3 explains why.",
)

# %%
tryptophan = svd(amino.standards[0].signal, 1)[2][:, 0]
concentration = None
exercise_3.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# result = chemolib.gram(amino.runs[3], amino.runs[4], 3, spectrum=tryptophan)
# print(result.ratios, result.notes)
# concentration = result.ratio * amino.concentrations[3, 0]
# exercise_3.check(concentration)
# ```
# </details>
#
# ## What to remember
#
# - Subtracting the right amount of standard lowers the rank by one. An eigenvalue finds that amount
#   without a search.
# - Lorber's RAFA takes its axes from the sample, so the sample must hold all that the standard
#   does. GRAM takes them from both runs, and $K$ counts the compounds in both.
# - The formulations are one method in different coordinates. Always check whose share an eigenvalue
#   is.
# - Eigenvalues say how much, and eigenvectors say of what. Look at the spectrum and the profile
#   before you believe the ratio.
# - The interferent may be unknown, but it must differ from the analyte in both directions, by more
#   than the noise.
#
# **Next:** so far each compound kept its profile from run to run, and the analyte had a ratio of
# its own. [Lesson 3](03_complex_and_degenerate.ipynb) takes both away, and the eigenvalues turn
# complex or coincide.
