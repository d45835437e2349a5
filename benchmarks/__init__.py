"""Speed, memory and accuracy, each as ratios in one run: python -m benchmarks.NAME"""

import os

# One thread for every contestant. This must happen before numpy is imported.
for _name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(_name, "1")
