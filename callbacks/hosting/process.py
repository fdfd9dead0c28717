"""Process-wide tuning for a server. Only entry points call it; an import never does."""

import ctypes
import gc
import os
import platform

M_ARENA_MAX = -8  # from glibc's malloc.h


def tune_process() -> None:
    """Call once the app is built, and before any thread serves it."""
    gc.freeze()  # what the imports made lives for ever, so collections need not visit it
    gc.enable()
    # glibc gives each thread an arena that stays at its peak size, about 30 MB in all.
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
