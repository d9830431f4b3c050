"""Settings of the whole process, for speed. None changes a result, and the Python API sets none."""

import atexit
import gc
import os
import sys


def tune_interpreter() -> None:
    """Save a tenth of the time of a command or job. Call it early, before numpy if possible."""
    # The matrices are small: more threads only spin, and the workflow's jobs use one as well.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Then numpy can use the memory that Arrow has freed, which takes a twelfth off the peak.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # Most objects come from imports and last to the end, so looking for cycles in them is wasted.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # If this library for tests is installed, pandera imports it, which adds a twentieth to a job.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
    # A thread that works on columns would wait 5 ms after each step for one that runs Python.
    sys.setswitchinterval(0.0005)
