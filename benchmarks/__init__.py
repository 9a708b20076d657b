"""Speed and memory, as ratios to a baseline that is timed in the same run."""

import os

# Before NumPy loads: one core for each side, as in a worker.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
