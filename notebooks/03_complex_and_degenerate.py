# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. Complex, degenerate and defective solutions
#
# You run GRAM on a crowded stretch of a chromatogram, and an eigenvalue comes back with an
# imaginary part. On the next sample every number is real, but a profile dips far below zero. No
# compound has an imaginary concentration or a negative peak. Must you repeat the injections?
#
# Sometimes. It depends on *whose* eigenvalue misbehaves, and all the cases have one cause: two
# eigenvalues that come too close.
#
# | word | meaning |
# |---|---|
# | complex | two eigenvalues form a pair $a \pm b\mathrm{i}$ |
# | degenerate | two eigenvalues are equal, and share a whole plane of eigenvectors |
# | defective | two eigenvalues are equal, and share a single eigenvector |
#
# **You will be able to** tell a harmless complex solution from a harmful one, make it real, read
# the flags of `chemolib.gram`, and choose a remedy that works.
#
# **Source:** Faber, Buydens & Kateman, *J. Chemometrics* (1994), "Characteristics of rank
# annihilation". That section argues without data, so we test each claim on a simulation of our own.
# **Builds on** [lesson 2](02_rafa_to_gram.ipynb). **Time:** about 40 minutes.

# %%
import warnings
from functools import partial

import numpy as np
from scipy.interpolate import CubicSpline

import chemolib
from chemolib import simulate
from chemolib.calibration import li_transform
from chemolib.plot import COLOURS, plot_factors, plot_singular_values
from chemolib.teaching import Exercise, claim, explore, panels, show, slider, start

start()

# %% [markdown]
# ## Three compounds
#
# A is the analyte, and B and C elute on its tail. `inject` simulates an HPLC-DAD run from their
# three amounts. An amount of 1 is a peak of about 100 mAU, and the noise is 0.2 mAU.

# %%
time, channels = np.linspace(4.7, 5.5, 81), np.arange(220.0, 361.0, 2)
bands = [[(225, 12, 55), (275, 18, 100)], [(250, 18, 100), (305, 22, 60)], [(320, 20, 100)]]
Y = np.column_stack([simulate.band_spectrum(channels, b) for b in bands])


def peaks(centres):
    return np.column_stack([simulate.gaussian_peak(time, c, 0.05) for c in centres])


def inject(amounts, seed=0, delay=0.0, noise=0.2):
    X = peaks(np.array([5.0, 5.08, 5.17]) + delay)
    return simulate.mixture(X, Y, amounts, noise=noise, seed=seed).signal


def solve(N, M, K):
    """Eq. 16 for Q = M + N, largest eigenvalue first. Profiles are UΘ @ T."""
    U, theta, Vt = np.linalg.svd(M + N, full_matrices=False)
    U, theta, V = U[:, :K], theta[:K], Vt[:K].T
    pi, T = np.linalg.eig(U.T @ N @ V / theta[:, None])
    order = np.lexsort([-pi.imag, -pi.real])
    return pi[order], T[:, order], U * theta, V


X = peaks([5.0, 5.08, 5.17])  # the true profiles; Y holds the true spectra

# %% [markdown]
# `solve` is eq. 16 of [lesson 2](02_rafa_to_gram.ipynb), with $\mathbf{M} + \mathbf{N} \approx
# \mathbf{U\Theta V}^\mathsf{T}$:
#
# $$\left(\mathbf{\Theta}^{-1}\mathbf{U}^\mathsf{T}\mathbf{N}\mathbf{V}\right)\mathbf{T}
#   = \mathbf{T\Pi}, \qquad \mathbf{X} = \mathbf{U\Theta T}, \qquad
#   \mathbf{Y}^\mathsf{T} = \mathbf{T}^{-1}\mathbf{V}^\mathsf{T}$$
#
# An eigenvalue $\pi$ is the standard's share of a compound, so the ratio of sample to standard is
# $r = 1/\pi - 1$. The matrix in brackets is real but **not symmetric**. Nothing forces its
# eigenvalues to be real.
#
# The folded cell holds small helpers. `match` scores each true shape by its best cosine with a
# column that we found, where 1 is perfect, and `overlay` draws found profiles over the true ones.

# %% jupyter={"source_hidden": true}
DATA = "simulated HPLC-DAD runs"
axes = chemolib.Run(X @ Y.T, time=time, channels=channels)
COMPLEX, DEGENERATE, DEFECTIVE = (
    partial(claim, "faber1994", f"{word} solutions", "demonstration")
    for word in ("Complex", "Degenerate", "Defective")
)


def height_one(columns):
    return columns / columns[np.abs(columns).argmax(axis=0), np.arange(columns.shape[1])]


def match(truth, found):
    truth, found = (a / np.linalg.norm(a, axis=0) for a in (truth, found))
    return np.abs(truth.T @ found).max(axis=1)


def overlay(ax, found, truth, title):
    for k, column in enumerate(truth.T):
        ax.fill_between(time, column, color="0.5", alpha=0.18, lw=0, label=None if k else "true")
    found = height_one(found)
    plot_factors(axes, found[:, np.argsort(found.argmax(axis=0))], ax=ax)
    ax.set(xlabel="time (min)", ylabel="profile (height one)", title=title)
    ax.legend(loc="upper right")


def quiet_gram(*arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return chemolib.gram(*arguments, **options)


# %% [markdown]
# ## Complex, and harmless
#
# The standard is pure A. The sample holds 0.6 of A, with B and C. We expect the eigenvalues
# $1/1.6 = 0.625$, 0 and 0. Repeat the experiment 200 times, with nothing changed but the noise, and
# watch which eigenvalues leave the real axis. Mind the scale of the middle panel.

# %%
repeats = [(inject([1, 0, 0], 2 * i), inject([0.6, 1, 0.8], 2 * i + 1)) for i in range(200)]
values = np.array([solve(N, M, 3)[0] for N, M in repeats])
paired = np.abs(values[:, 1].imag) > 1e-6
N, M = repeats[paired.argmax()]  # the first complex case, for the next section
result = chemolib.gram(N, M, 3)

figure, (left, middle, right) = panels(3)
for ax, scale in [(left, 1), (middle, 1000)]:
    others = scale * values[:, 1:].ravel()
    ax.plot(others.real, others.imag, ".", color=COLOURS[1], alpha=0.5, label="B and C")
left.plot(values[:, 0].real, values[:, 0].imag, "o", color=COLOURS[0], label="A")
left.set(xlabel="real part of π", ylabel="imaginary part", ylim=(-0.2, 0.2), title="200 repeats")
left.legend()
middle.set(xlabel="real part × 1000", ylabel="imaginary part × 1000", title="close to zero")
overlay(right, result.profiles, X, "one complex case, from gram")
show(figure, DATA)

ratios = 1 / values[:, 0].real - 1
assert 0.1 < paired.mean() < 0.5 and match(X, result.profiles)[1:].min() < 0.99
COMPLEX(
    key="uncalibrated",
    ours=f"B and C form a complex pair in {paired.sum()} of 200 repeats.",
    holds=paired.any(),
)

# %%
unharmed = np.abs(values[:, 0].imag).max() < 1e-12 and np.abs(ratios - 0.6).max() < 0.01
assert unharmed and match(X, result.profiles)[0] > 0.9999
COMPLEX(
    key="calibrated",
    ours=f"A is real every time. Its ratio is {ratios[paired].mean():.3f} on average when the "
    f"others are complex, and {ratios[~paired].mean():.3f} when they are not.",
    holds=unharmed,
)

# %% [markdown]
# The standard says nothing about B and C, so both eigenvalues are zero and noise alone splits
# them: sometimes along the real axis, sometimes across it. Their profiles come out mixed. But the
# complex eigenvalues of a real matrix come in conjugate pairs, and **A has no partner nearby**. It
# stays real, and its profile is right.
#
# ## Back to real numbers: Li's two transformations
#
# A's spectrum needs $\mathbf{T}^{-1}$, and $\mathbf{T}$ is now complex. The paper describes two
# steps by Li, Hamilton and Gemperline. Each replaces $\mathbf{T}$ by $\mathbf{TW}$ and
# $\mathbf{\Pi}$ by $\mathbf{W}^{-1}\mathbf{\Pi W}$. This is a *similarity transformation*: the
# model of the data stays as it was.
#
# **First,** an eigenvector times any complex number is still an eigenvector, so a solver may return
# a real one in disguise. NumPy does not, so we apply the disguise ourselves. Dividing each column
# by its largest element takes it off.

# %%
pi, T, scores, V = solve(N, M, 3)
disguised = T * np.exp(1j * np.array([0.7, 2.0, -1.1]))

W1 = np.diag(1 / disguised[np.abs(disguised).argmax(axis=0), range(3)])
T1 = disguised @ W1

assert np.abs(disguised[:, 0].imag).max() > 0.3 and np.allclose(T1[:, 0].imag, 0)
COMPLEX(
    key="first transformation",
    ours="A's eigenvector, turned by 0.7 rad in the complex plane, is real again.",
    holds=np.allclose(T1[:, 0].imag, 0),
)

# %% [markdown]
# **Second,** the pair $\mathbf{t}, \bar{\mathbf{t}}$ spans the same plane as the two real vectors
# $\operatorname{Re}\mathbf{t} = (\mathbf{t} + \bar{\mathbf{t}})/2$ and
# $\operatorname{Im}\mathbf{t} = (\mathbf{t} - \bar{\mathbf{t}})/2\mathrm{i}$. Use those instead.
# The price is that $\mathbf{\Pi}$ is no longer diagonal: $a \pm b\mathrm{i}$ becomes the block
# $\begin{pmatrix} a & b \\ -b & a \end{pmatrix}$.

# %%
W2 = np.array([[1, 0, 0], [0, 0.5, -0.5j], [0, 0.5, 0.5j]])
T2, blocks = T1 @ W2, np.linalg.inv(W2) @ np.diag(pi) @ W2
print("1000 × the new Π:", (1000 * blocks.real).round(3) + 0, sep="\n")

library_blocks, library_T = li_transform(pi, disguised)
assert np.allclose(library_blocks, blocks) and np.allclose(library_T, T2)
COMPLEX(
    key="second transformation",
    ours="Both matrices are real, and equal to those from li_transform.",
    holds=np.allclose(T2.imag, 0) and np.allclose(blocks.imag, 0),
)

# %% [markdown]
# There are two other routes to A's spectrum. We can invert the complex $\mathbf{T}$ as it is. Or we
# can transpose both runs, so that the spectra take the place of the profiles and need no inverse.

# %%
pi_transposed, T_transposed, scores_transposed, _ = solve(N.T, M.T, 3)
routes = {
    "complex arithmetic": V @ np.linalg.inv(T).T,
    "transpose problem": scores_transposed @ T_transposed,
    "Li's transformation": V @ np.linalg.inv(T2.real).T,
}
gap = max(np.abs(height_one(y) - height_one(result.spectra))[:, 0].max() for y in routes.values())
assert gap < 1e-9 and np.allclose([pi[0], pi_transposed[0]], result.eigenvalues[0])
COMPLEX(
    key="three routes",
    ours=f"All give the ratio {result.ratio:.3f}, and gram's spectrum of A to nine decimals.",
    holds=gap < 1e-9,
)

# %% [markdown]
# `chemolib.gram` takes Li's route. It flags every factor and leaves a note, but it **warns only
# when the analyte is affected**. That is why it has been silent so far.

# %%
print("analyte: factor", result.analyte, "  is_complex:", result.is_complex)
print(*result.notes, sep="\n")
assert result.analyte == 0 and result.is_complex.tolist() == [False, True, True]
assert result.is_degenerate.tolist() == [False, True, True]  # both are zero within the noise

# %% [markdown]
# ## Break it: a retention shift
#
# Now give A a neighbour. The standard holds 1 of A and 1 of B, and the sample 0.6 and 1, so the
# eigenvalues are 0.625 and 0.5. Because the standard is a mixture, `spectrum=` tells `gram` which
# compound we want. Then let the sample elute early, which breaks the model.
#
# Start at zero and move the slider up. Watch the eigenvalues, and note how wrong the ratio is
# before the first warning appears. The peaks have σ = 3 s.

# %%
mixed = inject([1, 1, 0], seed=1)


def early(seconds):
    return inject([0.6, 1, 0], seed=2, delay=-seconds / 60)


shifts = np.linspace(0, 1.5, 31)
sweep = [quiet_gram(mixed, early(seconds), 2, spectrum=Y[:, 0]) for seconds in shifts]
track = np.array([found.eigenvalues for found in sweep]).ravel()


def draw(seconds):
    found = chemolib.gram(mixed, early(seconds), 2, spectrum=Y[:, 0])
    figure, (left, right) = panels(2)
    left.plot(track.real, track.imag, ".", color="0.8", label="other shifts")
    left.plot([0.625, 0.5], [0, 0], "k+", markersize=11, label="true")
    left.plot(found.eigenvalues.real, found.eigenvalues.imag, "o", color=COLOURS[3], markersize=8)
    left.set(xlabel="real part of π", ylabel="imaginary part")
    left.set_title(f"ratio of A: {found.ratio:.3f} (true 0.6)")
    left.legend(loc="upper left")
    overlay(right, found.profiles, X[:, :2], "profiles in real form")
    left.set(xticks=[0.5, 0.55, 0.6], yticks=[-0.05, 0, 0.05])
    right.set(xticks=[4.8, 5.1, 5.4], yticks=[-1, 0, 1], ylim=(-1.05, 1.1))
    return figure


explore(draw, DATA, seconds=slider("sample early by (s)", shifts, 1.0))

# %%
first = next(i for i, found in enumerate(sweep) if found.is_complex[found.analyte])
silent = max((f for f in sweep[:first] if not f.notes), key=lambda f: f.ratio)
print(f"largest ratio without a note or warning: {silent.ratio:.3f}")
assert not any(quiet_gram(mixed, early(-s), 2).is_complex.any() for s in shifts)
assert 0.3 < shifts[first] < 1 and silent.ratio > 1.05 * 0.6
assert sweep[first - 1].similarity < 0.95 and sweep[first - 1].analyte == 1
COMPLEX(
    key="model error",
    ours=f"A's eigenvalue is complex from a shift of {shifts[first]:.2f} s.",
    holds=all(found.is_complex.all() for found in sweep[first:]),
)

# %% [markdown]
# The eigenvalues approach, collide, and leave the axis as a pair, all within one second of shift.
# The ratio is more than 5 % high before any warning, so **a real eigenvalue does not prove that the
# model holds**. Just before the collision the spectra are so distorted that `gram` doubts which
# factor is A, and picks the other one.
#
# Why do they collide? An early B looks like less B plus a little A. An early A looks like more A
# *minus* a little B. The "less" and "more" move $\pi_A$ and $\pi_B$, here towards each other. The
# rest gives the eigenproblem off-diagonal elements of opposite sign, roughly
#
# $$\begin{pmatrix} \pi_A & \varepsilon \\ -\varepsilon & \pi_B \end{pmatrix}, \qquad
#   \pi = \frac{\pi_A + \pi_B}{2} \pm \sqrt{\left(\frac{\pi_A - \pi_B}{2}\right)^2
#   - \varepsilon^2}$$
#
# where $\varepsilon$ grows with the shift. The root turns imaginary once $\varepsilon$ exceeds half
# the gap. Compounds with similar ratios have a small gap, and go first. (A *late* sample would
# widen this gap instead, and its eigenvalues would stay real.)
#
# Does Li's transformation rescue the result? Try a shift of one second, and expect warnings.

# %%
broken = chemolib.gram(mixed, early(1.0), 2, spectrum=Y[:, 0])
assert np.isclose(*broken.ratios) and broken.ratio > 1.25 * 0.6
COMPLEX(
    key="rescue",
    ours=f"The transformed solution is real, but gives A and B the same ratio, {broken.ratio:.2f}. "
    "The truth is 0.6 and 1.",
    holds=abs(broken.ratio / 0.6 - 1) < 0.1,
    note="We take acceptable to mean within 10 %. The paper calls the step necessary, and does not "
    "promise that it is always enough. Here it is not, but we have not repeated Li's examples.",
)

# %% [markdown]
# It does not. Both diagonal elements of the block are $a$, so the two compounds get one ratio. A
# change of basis cannot remove an error in the data.
#
# The repair is to undo the shift. Aligned runs share two profiles, so side by side they have rank
# two. Slide the sample until the third singular value is smallest. This needs no knowledge of the
# true shift. [Lesson 9](09_time_shifts.ipynb) and [lesson 14](14_retention_drift.ipynb) develop the
# idea for real chromatograms.


# %%
def hold_back(run, seconds):
    return CubicSpline(time, run)(np.clip(time - seconds / 60, time[0], time[-1]))


def misfit(seconds):
    return np.linalg.svd(np.hstack([mixed, hold_back(early(1.0), seconds)]), compute_uv=False)[2]


best = min(np.linspace(-2, 2, 41), key=misfit)
repaired = chemolib.gram(mixed, hold_back(early(1.0), best), 2, spectrum=Y[:, 0])
print(f"shift found: {best:.1f} s   ratio of A: {repaired.ratio:.3f}   notes: {repaired.notes}")
assert abs(repaired.ratio - 0.6) < 0.005 and not repaired.notes

# %% [markdown]
# ## Degenerate: the right ratio, the wrong peaks
#
# Eigenvalues can also meet when the model is perfect. Let the standard hold 1 of each compound, and
# the sample 0.6, 0.6 and 1.5. A and B now change *together*, so GRAM cannot tell them from a single
# compound, and every mixture of their eigenvectors is an eigenvector too.
#
# To see it, take data without noise and the simplest of eigensolvers: multiply a vector by the
# matrix again and again. We start it from the chromatograms at two wavelengths.

# %%
N, M = inject([1, 1, 1], noise=0), inject([0.6, 0.6, 1.5], noise=0)
pi, T, scores, V = solve(N, M, 3)
matrix = np.linalg.pinv(scores) @ N @ V

starts = np.linalg.pinv(scores) @ M[:, np.isin(channels, [264, 284])]
vectors = np.linalg.matrix_power(matrix / 0.625, 100) @ starts
valid = np.allclose(matrix @ vectors, 0.625 * vectors)

figure, ax = panels()
overlay(ax, scores @ vectors, X, "two exact solutions for π = 0.625")
show(figure, DATA)

assert valid and np.allclose(pi, [0.625, 0.625, 0.4]) and match(X, scores @ vectors).max() < 0.99
DEGENERATE(
    key="not unique",
    ours="Two starts give two different exact eigenvectors. Neither is A or B.",
    holds=valid,
)

# %% [markdown]
# Both curves solve the eigenproblem exactly, and both are blends of A and B. The eigenvalue is
# right, so the ratio survives. What we lose is the means to say which compound it belongs to.
# With noise the two eigenvalues are never exactly equal, so `gram` flags those that agree within
# their uncertainty. This time the analyte is one of them, so it warns.

# %%
N, M = inject([1, 1, 1], seed=1), inject([0.6, 0.6, 1.5], seed=2)
tied = chemolib.gram(N, M, 3, spectrum=Y[:, 0])
print("ratios:", tied.ratios.round(2), "  is_degenerate:", tied.is_degenerate)
assert tied.is_degenerate.tolist() == [True, True, False] and abs(tied.ratio - 0.6) < 0.005

# %% [markdown]
# The paper offers three remedies.
#
# 1. **Another standard,** in which A and B have other proportions.
# 2. **Added noise,** to push the eigenvalues apart. We add 1 mAU, and try 200 times.
# 3. **Subtract what is resolved,** here C, and resolve the rest from its own shape. The front of
#    the remaining cluster is almost pure A and its tail almost pure B, which gives two spectra.
#    Least squares then gives the profiles. This is the simplest form of *curve resolution*, the
#    subject of [lesson 13](13_humic_band.ipynb).

# %%
second = chemolib.gram(inject([1, 2, 1], seed=3), M, 3, spectrum=Y[:, 0])

rng = np.random.default_rng(0)
shaken = [quiet_gram(*(simulate.add_noise(a, 1, seed=rng) for a in (N, M)), 3) for _ in range(200)]

rest = M + N - np.outer(tied.profiles[:, 2], tied.spectra[:, 2])
size = np.linalg.norm(rest, axis=1)
flanks = np.flatnonzero(size > 0.08 * size.max())[[0, -1]]
from_rest = rest @ np.linalg.pinv(rest[flanks])

figure, (left, middle, right) = panels(3, sharey=True)
overlay(left, second.profiles, X, "1. another standard")
overlay(middle, shaken[0].profiles, X, "2. added noise, first try")
overlay(right, from_rest, X[:, :2], "3. C subtracted")
show(figure, DATA)

worst = match(X, second.profiles).min()
assert worst > 0.999 and not second.notes
DEGENERATE(
    key="another standard",
    ours=f"The poorest of the three profiles has a cosine of {worst:.4f} with the truth.",
    holds=worst > 0.999,
)

# %%
split = sum(abs(f.eigenvalues[0] - f.eigenvalues[1]) > 1e-6 for f in shaken)
lucky = sum(match(X, f.profiles).min() > 0.99 for f in shaken)
assert split == 200 and lucky < 20
DEGENERATE(
    key="added noise",
    ours=f"The eigenvalues split in {split} of 200 tries. All profiles are right (cosine above "
    f"0.99) in {lucky}.",
    holds=split == 200 and lucky < 200,
    note="The authors also report good experience with this remedy. Our test does not support it.",
)

# %%
worst = match(X[:, :2], from_rest).min()
assert worst > 0.999
DEGENERATE(
    key="subtraction",
    ours=f"The poorer of the two profiles has a cosine of {worst:.4f} with the truth.",
    holds=worst > 0.999,
)

# %% [markdown]
# The first and third remedies bring in information: a new measurement, or the assumption of pure
# flanks. Noise brings none. It picks a blend at random, the right one in fewer than one try in ten,
# and the eigenvalues do not say which try that was.
#
# A second standard has another use. If the response is linear, every standard must give the same
# amount. Compare a weak and a strong one, on a good detector and on one that saturates
# ([lesson 7](07_beers_law.ipynb) has a repair for that).

# %%
disagreement = {}
for name, detector in [("linear", lambda a: a), ("saturating", lambda a: 400 * np.tanh(a / 400))]:
    sample = detector(inject([0.6, 1, 0], seed=4))
    weak, strong = (
        c * chemolib.gram(detector(inject([c, 0, 0], seed=5)), sample, 2).ratio for c in (0.5, 3)
    )
    disagreement[name] = 100 * abs(strong / weak - 1)

revealed = disagreement["linear"] < 1 and disagreement["saturating"] > 5
assert revealed
DEGENERATE(
    key="validation",
    ours="The standards disagree by {linear:.1f} % on the linear detector, and by "
    "{saturating:.0f} % on the saturating one.".format(**disagreement),
    holds=revealed,
)

# %% [markdown]
# ## Defective: one eigenvector for two
#
# The paper's last case is the matrix $\begin{pmatrix} a & 1 \\ 0 & b \end{pmatrix}$ as $b$
# approaches $a$. Follow the angle between its eigenvectors, and the condition number of
# $\mathbf{T}$, which says how much an inverse can magnify errors.

# %%
for gap in [1, 1e-2, 1e-4, 1e-6]:
    T = np.linalg.eig([[0.6, 1], [0, 0.6 + gap]])[1]
    angle, condition = np.degrees(np.arctan(abs(T[1, 1] / T[0, 1]))), np.linalg.cond(T)
    print(f"b − a = {gap:<7g} angle {angle:8.5f}°   condition number {condition:.1e}")

assert angle < 1e-3 and condition > 1e6
DEFECTIVE(
    key="limit",
    ours="The angle falls in step with b − a, and the condition number rises without limit.",
    holds=angle < 1e-3 and condition > 1e6,
)

# %% [markdown]
# You have passed such a point already: the collision under the slider, where the square root is
# zero but $\varepsilon$ is not. To land on one exactly, we build two runs around such a matrix. In
# them B's profile differs between standard and sample by a trace of A's, which is a model error.

# %%
jordan = np.array([[0.6, 0.2], [0, 0.6]])
N, M = (X[:, :2] @ part @ Y[:, :2].T for part in (jordan, np.eye(2) - jordan))
defective = quiet_gram(N, M, 2)
print("is_defective:", defective.is_defective, "|", defective.notes[-1])

pi, T, scores, V = solve(N, M, 2)
profile_match = match(X[:, :2], scores @ T)
pi, T, scores, V = solve(N.T, M.T, 2)  # T has no inverse, so take the transpose route
spectrum_match = match(Y[:, :2], scores @ T)
assert defective.is_defective
assert profile_match[0] > 0.9999 > 0.9 > profile_match[1]
assert spectrum_match[1] > 0.9999 > 0.9 > spectrum_match[0]
DEFECTIVE(
    key="recovery",
    ours="Only half of them. The cosines for A and B are {:.2f} and {:.2f} for the profiles, and "
    "{:.2f} and {:.2f} for the spectra.".format(*profile_match, *spectrum_match),
    holds=min(*profile_match, *spectrum_match) > 0.99,
    note="One eigenvector can give only one profile and one spectrum.",
)

# %% [markdown]
# Here we disagree with the paper. The direction is fixed, but there is only one: we get A's profile
# twice and B's spectrum twice, and neither compound whole.
#
# Could two nearly identical compounds lead to this? The paper says that they never get that far.
# Give A an isomer whose bands lie 1 nm higher. The standard holds 1 of each, and the sample 0.6 of
# A and 1.4 of the isomer. Count the singular values above the dotted noise edge, with the isomer
# 0.002 min behind A and then, on a better column, 0.1 min behind.

# %%
isomers = np.column_stack([Y[:, 0], simulate.band_spectrum(channels - 1, bands[0])])
figure, pair = panels(2, sharey=True)
outcomes = []
for ax, distance in zip(pair, [0.002, 0.1], strict=True):
    both = peaks([5, 5 + distance])
    N = simulate.mixture(both, isomers, [1, 1], noise=0.2, seed=1).signal
    M = simulate.mixture(both, isomers, [0.6, 1.4], noise=0.2, seed=2).signal
    rank = chemolib.estimate_rank(M + N).rank
    outcomes.append(chemolib.gram(N, M, rank, spectrum=Y[:, 0]))
    plot_singular_values(M + N, n=6, ax=ax)
    ax.set(title=f"{distance} min apart: rank {rank}", ylabel="singular value (mAU)")
show(figure, DATA)

merged, apart = outcomes
averaged = merged.ratios.size == 1 and abs(merged.ratio - 1) < 0.01
assert averaged and not merged.is_defective and not merged.notes
DEFECTIVE(
    key="merging",
    ours=f"One factor, not defective. Its ratio, {merged.ratio:.2f}, is the mean of 0.6 and 1.4.",
    holds=averaged,
)

# %%
resolved = np.allclose(apart.ratios, [0.6, 1.4], rtol=0.05)
assert resolved
DEFECTIVE(
    key="selectivity",
    ours="On the better column the ratios are {:.2f} and {:.2f}.".format(*apart.ratios),
    holds=resolved,
)

# %% [markdown]
# The merged case is the most dangerous one in this lesson. Its answer is real, plausible and wrong,
# and no flag is raised, because the data look just like one compound. Only better chemistry helps.
#
# ## Exercises
#
# **1. Predict the collision.** A standard holds 1 of A and 1 of B, and a sample 0.6 and 0.7. In the
# 2 × 2 model of a shift, at what $\varepsilon$ do the eigenvalues turn complex? Keep $\pi_A$ and
# $\pi_B$ at their true values.

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    (1 / 1.6 - 1 / 1.7) / 2,
    hint="Turn each ratio into π = 1/(1 + r), and set the square root to zero.",
    mistakes=[
        (0.05, "That is half the gap between the ratios. Use the eigenvalues."),
        (1 / 1.6 - 1 / 1.7, "That is the whole gap. Look under the square root again."),
    ],
    lesson="The slider's sample would need 0.0625. Closer ratios tolerate less shift.",
    rtol=0.03,
)
assert np.isclose((1 / 1.6 - 1 / 2) / 2, 0.0625)

# %%
epsilon = None
exercise_1.check(epsilon)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# epsilon = (1 / 1.6 - 1 / 1.7) / 2
# exercise_1.check(epsilon)
# ```
# </details>
#
# **2. Design a standard.** The sample `M` below is degenerate against a standard of `[1, 1, 1]`. A
# colleague proposes `[2, 2, 1]`. Give three amounts, each between 0.2 and 3, for which GRAM
# resolves all three profiles.


# %% jupyter={"source_hidden": true}
def resolves(amounts):
    found = quiet_gram(inject(amounts, seed=1), inject([0.6, 0.6, 1.5], seed=2), 3)
    allowed = min(amounts) >= 0.2 and max(amounts) <= 3
    return allowed and not found.is_degenerate.any() and match(X, found.profiles).min() > 0.99


exercise_2 = Exercise(
    resolves,
    hint="Give three amounts from 0.2 to 3, so that the three ratios to the sample clearly differ.",
    mistakes=[
        ([2, 2, 1], "A and B still share one ratio, now 0.3."),
        ([1, 0.4, 1], "That frees A, but now B and C share the ratio 1.5."),
    ],
    lesson="What counts is that no two compounds have the same ratio of sample to standard.",
)
assert not resolves([2, 2, 1]) and not resolves([1, 0.4, 1])

# %%
M = inject([0.6, 0.6, 1.5], seed=2)
amounts = None
exercise_2.check(amounts)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# amounts = [2, 0.6, 0.5]  # ratios of 0.3, 1 and 3
# exercise_2.check(amounts)
# ```
# </details>
#
# **3. A shift that gives no sign.** Calibrate `early(1.0)` against pure A, `inject([1, 0, 0])`,
# with two factors. Will A's eigenvalue be complex? Predict it, then give the ratio.

# %% jupyter={"source_hidden": true}
pure = quiet_gram(inject([1, 0, 0]), early(1.0), 2)
assert not pure.notes and abs(pure.ratio / 0.6 - 1) > 0.05
exercise_3 = Exercise(
    pure.ratio,
    hint="Call chemolib.gram with the standard first, and take its ratio.",
    mistakes=[(0.6, "That is the truth. What does GRAM say?")],
    lesson="Real, unflagged and wrong. A pure standard has rank one, so only one eigenvalue is far "
    "from zero, and it has no partner to collide with.",
)

# %%
ratio = None
exercise_3.check(ratio)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# ratio = chemolib.gram(inject([1, 0, 0]), early(1.0), 2).ratio
# exercise_3.check(ratio)
# ```
# </details>
#
# ## What to remember
#
# | `gram` reports | likely cause | the analyte's ratio | what to do |
# |---|---|---|---|
# | a flag on other factors only | compounds that the standard lacks | sound | ignore their shapes |
# | `is_complex` on the analyte | model error | suspect | align the runs |
# | `is_degenerate` on the analyte | equal ratios | sound, if aligned | use another standard |
# | `is_defective` | model error, at a collision | suspect | align the runs |
# | nothing | all is well, or a shift, or merged compounds | unproven | check alignment and rank |
#
# - Trouble starts when two eigenvalues meet. Choose a standard that keeps them apart.
# - Li's transformations make a solution real. They do not make it right.
# - Added noise splits eigenvalues, but it does not resolve compounds.
#
# **Next:** so far each compound has added one to the rank. In [lesson 4](04_rank_overlap.ipynb)
# one compound adds two, and two compounds share a profile.
