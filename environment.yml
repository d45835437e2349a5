# conda env create && conda activate chemolib
# The dependencies are listed in pyproject.toml alone.
name: chemolib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -e .[dev]
