# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 0. Start here: the second-order advantage
#
# You need the concentration of a pesticide in river water. Its standard gives a clean peak on your
# HPLC with diode array detection. In the sample, something else elutes almost on top of it. You do
# not know what it is, and you have no standard for it.
#
# You could spend a week on a better separation. Or you could get the right answer from the two runs
# that you already have.
#
# **You will be able to** say why two familiar calibrations fail here and a third succeeds, and find
# your way through these notebooks. **Time:** about 10 minutes.
#
# **In a hurry, with runs of your own?** Go straight to [lesson 18](18_your_own_data.ipynb). It
# takes them from your instrument's files to a concentration, and needs no other lesson.
#
# Click on the cell below and press **Shift+Enter** to run it. Carry on that way down the page.

# %%
import numpy as np

import chemolib
from chemolib import simulate
from chemolib.plot import COLOURS, plot_factors, plot_run
from chemolib.teaching import Exercise, explore, panels, show, slider, start

start()
pair = simulate.overlapped_pair(ratio=0.6)
standard, sample = pair.standard, pair.sample
DATA = "simulated HPLC-DAD runs"

# %% [markdown]
# We simulate the runs, so that we know the truth: the standard holds 10 µg/L and the sample
# **6 µg/L**. Each run is a table of absorbances, with a whole spectrum at every moment. Look for
# what the sample has and the standard lacks.

# %%
c_standard, c_true = 10.0, 6.0  # µg/L
assert np.isclose(c_standard * pair.ratio, c_true)

figure, (left, right) = panels(2)
plot_run(standard, ax=left)
plot_run(sample, ax=right)
for ax in (left, right):
    ax.axhline(276, color="white", linestyle=":")
show(figure, DATA)

# %% [markdown]
# The interferent comes a little later and has other bands, but it also absorbs on the dotted line,
# where the analyte is strongest.
#
# ## One number: wrong, and no sign of it
#
# The usual calibration integrates the peak at that wavelength and compares the two areas.


# %%
def one_wavelength(standard, sample):
    j = np.searchsorted(standard.channels, 276)
    return c_standard * sample.signal[:, j].sum() / standard.signal[:, j].sum()


print(f"one wavelength: {one_wavelength(standard, sample):.1f} µg/L")
assert round(one_wavelength(standard, sample) / c_true) == 2

# %% [markdown]
# That is twice the truth. An area cannot say which compound it came from.
#
# ## One spectrum: wrong, but you can tell
#
# Use all the wavelengths, then. Average each run over time, and scale the standard's spectrum
# until it fits the sample's as well as it can. Compare the fit with the sample.


# %%
def one_spectrum(standard, sample):
    known, found = standard.signal.mean(axis=0), sample.signal.mean(axis=0)
    return c_standard * (known @ found) / (known @ known)  # least squares


c_fitted = one_spectrum(standard, sample)
print(f"one spectrum: {c_fitted:.1f} µg/L")
assert c_fitted > 2 * c_true

figure, ax = panels()
ax.plot(sample.channels, sample.signal.mean(axis=0), color="black", label="sample")
ax.plot(sample.channels, c_fitted / c_standard * standard.signal.mean(axis=0), label="best fit")
ax.set(xlabel=sample.channel_label, ylabel="mean absorbance (mAU)")
ax.legend()
show(figure, DATA)

# %% [markdown]
# The answer is no better, but the poor fit warns you that something else is there. To correct for
# it, a multivariate calibration such as partial least squares would need standards that contain the
# interferent.
#
# ## The whole table: right
#
# Both attempts added up the times, and so threw away the fact that the two compounds rise and fall
# at different moments. The generalized rank annihilation method, GRAM, keeps the table whole. We
# tell it only that there are two compounds. In the picture, compare its curves with the true ones.

# %%
result = chemolib.gram(standard, sample, n_factors=2)
print(f"GRAM: {c_standard * result.ratio:.2f} µg/L")
assert abs(c_standard * result.ratio - c_true) < 0.02

tops = result.spectra.max(axis=0)
figure, (left, right) = panels(2)
names = ["analyte", "interferent"]
plot_factors(sample, result.sample_profiles * tops, labels=names, ax=left)
plot_factors(sample, result.spectra / tops, "channels", ax=right)
plot_factors(sample, 100 * pair.profiles, ax=left, color="black", linestyle=":")
plot_factors(sample, pair.spectra / 100, "channels", ax=right, color="black", linestyle=":")
left.set(ylabel="absorbance at band maximum (mAU)", title="peaks found by GRAM (dotted: truth)")
right.set(ylabel="spectrum (height one)", title="spectra found by GRAM")
show(figure, DATA)
assert np.allclose(result.spectra / tops, pair.spectra / 100, atol=0.01)

# %% [markdown]
# GRAM finds the concentration, both peaks, and the spectrum of a compound that it was never shown.
# Quantifying in spite of an uncalibrated interferent is called the **second-order advantage**.
#
# ## Try it
#
# Drag the slider to change the amount of interferent, and watch which bars leave the dotted line.


# %%
def three_answers(interferent):
    pair = simulate.overlapped_pair(ratio=0.6, interferent=interferent)
    runs = pair.standard, pair.sample
    n_compounds = 2 if interferent else 1
    by_gram = c_standard * chemolib.gram(*runs, n_compounds).ratio
    return pair, np.array([one_wavelength(*runs), one_spectrum(*runs), by_gram])


def draw(interferent):
    pair, answers = three_answers(interferent)
    figure, (left, right) = panels(2)
    parts = pair.profiles * pair.spectra[np.searchsorted(sample.channels, 276)]
    left.plot(sample.time, parts.sum(axis=1), color="black", label="their sum")
    plot_factors(sample, parts, labels=names, linestyle="--", ax=left)
    left.set(ylabel="absorbance at 276 nm (mAU)", ylim=(0, 220), yticks=[0, 100, 200])
    left.set(xticks=[4.8, 5.0, 5.2, 5.4])
    methods = ["one wavelength", "one spectrum", "GRAM"]
    right.bar_label(right.bar(methods, answers, color=["grey", "grey", COLOURS[0]]), fmt="%.1f")
    right.axhline(c_true, color="black", linestyle=":")
    right.set(ylabel="found (µg/L)", ylim=(0, 39), yticks=[0, 6, 20, 30])
    return figure


amounts = np.linspace(0, 3, 13)
explore(draw, DATA, interferent=slider("interferent (standard = 1)", amounts, 1))

assert np.allclose(three_answers(0)[1], c_true, atol=0.05)
assert all(abs(three_answers(amount)[1][2] - c_true) < 0.05 for amount in amounts)

# %% [markdown]
# With no interferent, all three are right. As it grows, only GRAM stays right.
#
# The advantage has conditions. The compounds must differ in both peak and spectrum, their signals
# must add up, and the analyte must have the same peak position and shape in both runs. Much of this
# course is about noticing when a condition fails, and what to do then.
#
# ## Exercises
#
# Replace `None` with your answer and run the cell. Run the folded cell above it too: it holds the
# check.
#
# **1. An unknown.** The run `unknown` is another sample. How much analyte does it hold, in µg/L?

# %% jupyter={"source_hidden": true}
unknown = simulate.overlapped_pair(ratio=0.35, interferent=2, seed=1).sample
exercise_1 = Exercise(
    3.5,
    hint="Call chemolib.gram with standard, unknown and two factors, and use its ratio.",
    mistakes=[
        (0.35, "That is the ratio of sample to standard. Multiply it by c_standard."),
        (10 / 0.35, "The runs are swapped. The standard comes first."),
    ],
    lesson=f"One wavelength would have given {one_wavelength(standard, unknown):.1f} µg/L.",
    rtol=0.02,
)

# %%
concentration = None
exercise_1.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# concentration = c_standard * chemolib.gram(standard, unknown, 2).ratio
# exercise_1.check(concentration)
# ```
# </details>
#
# **2. Break a condition.** The run `late` is our 6 µg/L sample again, but it elutes 0.02 min late.
# What does GRAM find now?

# %% jupyter={"source_hidden": true}
late = simulate.overlapped_pair(ratio=0.6, shift=0.02).sample
c_late = c_standard * chemolib.gram(standard, late, 2).ratio
assert abs(c_late / c_true - 1) > 0.05
exercise_2 = Exercise(
    c_late,
    hint="Do as in exercise 1, with late as the sample.",
    mistakes=[(c_true, "That is the truth. Run GRAM and see whether it agrees.")],
    lesson=f"A delay of about a second has caused an error of {100 * (c_late / c_true - 1):+.0f} "
    "%. Real runs must be aligned first, as in lesson 9.",
)

# %%
concentration = None
exercise_2.check(concentration)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# concentration = c_standard * chemolib.gram(standard, late, 2).ratio
# exercise_2.check(concentration)
# ```
# </details>
#
# ## How to use the notebooks
#
# - **Cells.** Run them from the top, and change whatever you like. If you get lost, choose
#   *Kernel → Restart Kernel and Run All Cells*. For help on a function, run `chemolib.gram?`.
# - **Assertions.** An `assert` line checks a statement in the text. If one fails after you change
#   a number, you have found where that statement stops being true.
# - **Sliders** redraw when you let go. They need a running notebook; on GitHub you see a still.
# - **Exercises** check themselves and give hints. Try before you unfold the solution.
# - **Captions** are part of each picture, and say whether its data are measured or simulated. If
#   measured data cannot be downloaded, a lesson tells you so and goes on with a simulation.
#
# The lessons reproduce figures and tables from the literature. Each reproduction names its kind,
# which tells you how much agreement to expect.
#
# | kind | what it stands on | what to expect |
# |---|---|---|
# | same data | the authors' own measurements | their numbers, or a reason why not |
# | same recipe | their simulation, rebuilt as they state it | their numbers, roughly |
# | twin | our simulation of an experiment whose data we lack | the effect, never the digits |
# | demonstration | our example of a claim made without data | a test of the claim |
# | recomputed | the numbers that they print | their statistics, within rounding |
# | schematic | a drawing | the idea |
#
# ## Map of the course
#
# You need some numpy and matrix multiplication. A lesson takes 20 to 40 minutes.
#
# **Part I. One standard, one sample.** Everything else builds on lessons 1 and 2.
#
# | lesson | the question it answers |
# |---|---|
# | [1. Second-order data](01_second_order_data.ipynb) | How many compounds are in this peak? |
# | [2. From RAFA to GRAM](02_rafa_to_gram.ipynb) | How did GRAM do what you just saw? |
# | [3. Complex and degenerate](03_complex_and_degenerate.ipynb) | What do odd eigenvalues mean? |
#
# **Part II. Compounds that share a profile.** Flow injection, on the authors' own measurements.
#
# | lesson | the question it answers |
# |---|---|
# | [4. Rank overlap](04_rank_overlap.ipynb) | What if two plus two is three? |
# | [5. TMCA and pKa](05_tmca_and_pka.ipynb) | Why do some pairs of isomers defeat calibration? |
#
# **Part III. Many runs, and signals that bend.**
#
# | lesson | the question it answers |
# |---|---|
# | [6. PARAFAC](06_parafac.ipynb) | Can one model use all the runs at once? |
# | [7. Beer's law deviations](07_beers_law.ipynb) | Can I use a peak that is too tall? |
# | [8. Choosing the cut-off](08_choosing_the_cutoff.ipynb) | Which values should I leave out? |
#
# **Part IV. Chromatography in practice.** You can come here straight from lesson 3; lesson 13 also
# needs lesson 6.
#
# | lesson | the question it answers |
# |---|---|
# | [9. Time shifts](09_time_shifts.ipynb) | How do I align a peak that I cannot see? |
# | [10. How many factors?](10_how_many_factors.ipynb) | Does my model have the right size? |
# | [11. Outliers](11_outliers.ipynb) | Can I trust the answer for this sample? |
# | [12. Sulfonates](12_sulfonates.ipynb) | Does GRAM match a full separation? |
# | [13. A humic band](13_humic_band.ipynb) | GRAM, PARAFAC or curve resolution? |
#
# **Part V. Instruments that drift.** Rank annihilation corrects the runs themselves.
#
# | lesson | the question it answers |
# |---|---|
# | [14. Retention drift](14_retention_drift.ipynb) | What if the time axis stretches? |
# | [15. The lamp change](15_lamp_change.ipynb) | What if the spectral axis moves? |
# | [16. Cell position](16_cell_position.ipynb) | What does a small offset do to a fit? |
#
# **Part VI. Reporting a result.**
#
# | lesson | the question it answers |
# |---|---|
# | [17. Uncertainty](17_uncertainty.ipynb) | How sure is it, and how low can I go? |
# | [18. Your own data](18_your_own_data.ipynb) | What is in my sample? |
#
# ## What to remember
#
# - One number cannot reveal an interferent. A spectrum can reveal it, but cannot correct for it.
# - The whole table can, with one standard: the second-order advantage.
# - It needs compounds that differ in peak and spectrum, signals that add, and runs that line up.
#
# **Next:** [lesson 1](01_second_order_data.ipynb) looks at what makes these tables special.
