"""The settings that NumPy reads from the environment on import, for the command and for worker processes."""

import os
import platform


def numpy_defaults() -> dict[str, str]:
    """elc needs no threads for BLAS, and the AVX-512 sort is the slower one on AMD."""
    defaults = {"OPENBLAS_NUM_THREADS": "1"}
    if platform.machine().lower() in ("x86_64", "amd64") and "NPY_ENABLE_CPU_FEATURES" not in os.environ:
        defaults["NPY_DISABLE_CPU_FEATURES"] = "X86_V4 AVX512_ICL AVX512_SPR"
    return defaults
