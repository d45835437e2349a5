# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 18. Your own data
#
# You have injected a pure standard and a few samples, and in the samples the analyte's peak has
# company. You want a concentration for each, and to know which of them you can sign.
#
# **You will be able to** take runs from your instrument to a report without writing code, act on
# a verdict of "not reliable", and repeat the analysis from Python or a terminal.
#
# **Source:** none; this lesson puts the course to work. Its example runs are simulated.
# **Builds on** [lesson 17](17_uncertainty.ipynb), but the workbench needs no earlier lesson: choose
# *Run → Run All Cells* and scroll down to it. **Time:** about 20 minutes.

# %%
from pathlib import Path

import numpy as np
from IPython.display import display

import chemolib
from chemolib.plot import COLOURS
from chemolib.teaching import Exercise, Workbench, explore, panels, slider, start

start()

# %% [markdown]
# ## Export the runs
#
# Export **all the spectra** of each run, as one file. A chromatogram at one wavelength, a peak
# table or a PDF report is not enough.
#
# | software | file |
# |---|---|
# | Agilent ChemStation | the `.uv` file in the run's `.D` folder, or the spectra exported as CSV |
# | Shimadzu LabSolutions | a text export that has the `[PDA 3D]` section |
# | Waters Empower | the 3D data exported as `.arw` |
# | Agilent OpenLab, and others | a text or `.xlsx` table: times down, wavelengths across |
#
# Run the standard and the samples by the same method, close together in time. Their time steps and
# wavelength ranges may differ. With a gradient, export a blank run too.
# [File formats](../docs/formats.md) has the details.
#
# ## The workbench
#
# It opens on a simulated standard of 10 mg/L and four simulated samples. Your first upload clears
# them.
#
# 1. Upload the standard and the samples. Type the standard's concentration, and press Enter.
# 2. Check that the shaded window holds the analyte's peak, with baseline on both sides. If the
#    standard has several peaks, choose the analyte's.
# 3. Read the verdicts, look at each picture, and download the table and the report.
#
# On Binder your files go to a public server, so work with confidential runs on your own computer.
# If a large upload never arrives, export a shorter stretch of time, or use the Python further down.

# %%
# NBVAL_IGNORE_OUTPUT
bench = Workbench(example=True)
display(bench)

# %% [markdown]
# ## Read the verdict
#
# The examples were made with known amounts, so for once we can mark the answers.

# %%
examples = Path("../data/examples")
standard = chemolib.read(examples / "standard.csv")
samples = [chemolib.read(examples / f"sample_{number}.csv") for number in (1, 2, 3, 4)]
results = [chemolib.quantify(standard, sample, 10) for sample in samples]
truths = [6.0, 2.5, 0.0, 6.0]  # mg/L

for sample, truth, found in zip(samples, truths, results, strict=True):
    print(f"{sample.name}, made with {truth} mg/L: {found.summary}")

assert [found.reliable for found in results] == [True, True, True, False]
assert np.allclose([found.concentration for found in results[:2]], truths[:2], rtol=0.02)
assert results[1].n_interferents == 2
assert not results[2].detected and "saturated" in results[3].reasons[0]

# %% [markdown]
# Samples 1 and 2 are within 2 % of the truth. Sample 3 has a peak, but none of it is analyte:
# report it as below its detection limit. Sample 4 saturated the detector, so its number cannot be
# trusted, however close it happens to come.
#
# Each result has a picture. In the **fit**, the residual should be flat. The **resolved peaks** and
# **spectra** show the analyte in blue and a sketch of its interferents. In the **net signal check**
# of [lesson 11](11_outliers.ipynb), the points should follow the line.
#
# A result that is not reliable comes with its reasons:
#
# | the reason says | what to do |
# |---|---|
# | the detector is saturated | Dilute, or leave out the strongest wavelengths (exercise 2). |
# | the peak is cut off | Widen the window, or export a longer stretch of the run. |
# | the standard's peak is not pure | Use a purer one. For a spiked sample, pass `spiked=True`. |
# | too few spectra across the peak | Raise the detector's data rate. |
# | not the standard's peak shape | Inject less, with a fresh standard. Else separate better. |
# | too far from the standard's peak | Run a fresh standard beside the sample. |
# | something elutes with the analyte | Check the standard's identity. Else separate a little. |
# | a dip where the analyte elutes | Run a fresh blank: this one may hold analyte. |
# | too weak to quantify | Concentrate the sample, or inject more of both it and the standard. |
#
# "Reliable" means that these checks found nothing. They cannot see a wrong dilution, a degraded
# standard, or a compound with both the analyte's spectrum and its retention time.
#
# ## The same in three lines
#
# A script records exactly what you did. Put your own paths in place of these.

# %%
standard = chemolib.read(examples / "standard.csv")
sample = chemolib.read(examples / "sample_2.csv")
chemolib.quantify(standard, sample, 10)

# %% [markdown]
# The fit shows one lumpy peak. It holds three compounds, and the net signal of the blue one follows
# the standard's. That curve dips below zero because baseline and interferents were projected out.
#
# `chemolib.quantify_many(standard, samples, 10)` gives a table for a whole sequence, and lists of
# standards and concentrations give a calibration line. In a terminal, from the project's folder:
#
# ```text
# cd data/examples
# chemolib quantify standard.csv sample_1.csv sample_2.csv --concentration 10 --report report.html
# ```
#
# ## Break it: a window that cuts the peak
#
# It is tempting to close the window before the interferent arrives. The slider begins there, for
# sample 1. Move it to the right, and watch the verdict and the interval.


# %%
def cut_window(end):
    found = chemolib.quantify(standard, samples[0], 10, window=(4.7, end))
    figure, (left, right) = panels(2)
    for run, name in ((standard, "standard"), (samples[0], "sample 1")):
        left.plot(run.time, run.signal.max(axis=1), label=name)
    left.axvspan(4.7, end, color=COLOURS[5], alpha=0.2, linewidth=0)
    left.set(xlabel="time (min)", ylabel="highest signal (mAU)", title="the window")
    left.legend()
    right.axvline(truths[0], color="black", linestyle=":", label="truth")
    colour = COLOURS[2] if found.reliable else COLOURS[1]
    right.plot(found.interval, [0, 0], "|-", color=colour, markersize=14, label="95 % interval")
    right.plot(found.concentration, 0, "o", color=colour)
    right.set(xlabel="concentration (mg/L)", yticks=[], title=found.summary)
    right.set_xlim(min(5.5, found.interval[0] - 0.1), max(6.5, found.interval[1] + 0.1))
    right.legend()
    return figure


# %%
# NBVAL_IGNORE_OUTPUT
explore(
    cut_window,
    "simulated example exports",
    end=slider("end of the window (min)", np.arange(5.02, 5.41, 0.02), 5.04),
)

# %%
cut, whole = (chemolib.quantify(standard, samples[0], 10, window=(4.7, end)) for end in (5.04, 5.4))
print(cut.reasons[0])
assert not cut.reliable and "cut off" in cut.reasons[0]
assert np.ptp(cut.interval) > 3 * np.ptp(whole.interval)
assert abs(cut.concentration / truths[0] - 1) < 0.05
assert whole.reliable and abs(whole.concentration / truths[0] - 1) < 0.02

# %% [markdown]
# The standard's profile is measured from the baseline on both sides of its peak. Cut one side off,
# and part of the peak can pass for baseline, while a shift looks like a change in height. On these
# clean runs the number stays near the truth, but the interval is several times wider and the
# verdict refuses it. So leave the interferent inside the window: removing it is the method's job.
#
# ## Exercises
#
# **1. Report a sample.** Sample 2 was made by diluting 5 mL of river water to 25 mL. What is the
# concentration in the river, in mg/L?

# %% jupyter={"source_hidden": true}
exercise_1 = Exercise(
    5 * results[1].concentration,
    hint="Take results[1].concentration, and undo the dilution.",
    mistakes=[
        (results[1].concentration, "That is the concentration in the vial."),
        (results[1].concentration / 5, "The river is stronger than the vial, not weaker."),
    ],
    lesson="The interval and the limits scale alike. The pipette's error comes on top of them.",
)

# %%
in_river = None
exercise_1.check(in_river)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# in_river = results[1].concentration * 25 / 5
# exercise_1.check(in_river)
# ```
# </details>
#
# **2. Rescue sample 4.** There is none left to dilute. Find the wavelengths at which it saturates,
# keep a range without them by `crop(channels=(low, high))`, and quantify again. Hand in the whole
# result.

# %% jupyter={"source_hidden": true}
exercise_2 = Exercise(
    lambda found: found.reliable and abs(found.concentration / truths[3] - 1) < 0.05,
    hint="Plot samples[3].signal.max(axis=0) against samples[3].channels, and keep what lies "
    "beyond the flat top. Pass the result of quantify itself.",
    lesson="The sample was made with 6 mg/L. The wavelengths that stayed in range were enough.",
)

# %%
rescued = None
exercise_2.check(rescued)

# %% [markdown]
# <details><summary>Solution</summary>
#
# ```python
# print(samples[3].channels[samples[3].signal.max(axis=0) > 2400])
# rescued = chemolib.quantify(standard, samples[3].crop(channels=(266, None)), 10)
# exercise_2.check(rescued)
# ```
# </details>
#
# ## What to remember
#
# - Export whole spectra, with baseline on both sides of the peak.
# - Let the window hold the analyte's whole peak, interferents and all.
# - Read the verdict before the number, and report the interval with it.
# - "Not detected" is a result. Report it with that sample's detection limit.
# - Before you rely on a new method, check it on a sample whose content you know.
#
# This is the last lesson. [The start page](00_start_here.ipynb) lists them all.
