"""Process-wide tuning for a server. Only entry points call it; an import never does."""

import ctypes
import gc
import os
import platform

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8  # from glibc's malloc.h
MALLOC_SETTINGS = {
    # glibc gives each thread an arena that stays at its peak size, about 30 MB in all.
    "MALLOC_ARENA_MAX": (M_ARENA_MAX, 1),
    # It would also return a slider move's arrays to the system, and fault them in at the next.
    "MALLOC_MMAP_THRESHOLD_": (M_MMAP_THRESHOLD, 2**20),
    "MALLOC_TRIM_THRESHOLD_": (M_TRIM_THRESHOLD, 2**23),
}


def tune_process() -> None:
    """Call once the app is built, and before any thread is started."""
    gc.freeze()  # what the imports made lives for ever, so collections need not visit it
    gc.enable()
    if platform.libc_ver()[0] == "glibc":
        for variable, setting in MALLOC_SETTINGS.items():
            if variable not in os.environ:
                ctypes.CDLL(None).mallopt(*setting)
