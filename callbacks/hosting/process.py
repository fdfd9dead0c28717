"""Process-wide tuning for a server. Only entry points call it; an import never does."""

import ctypes
import gc
import os
import platform

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8  # from glibc's malloc.h
KEPT_FREE_BYTES, MAPPED_FROM_BYTES = 32 << 20, 4 << 20


def tune_process() -> None:
    """Call once the app is built, and before any thread serves it."""
    gc.freeze()  # what the imports made lives for ever, so collections need not visit it
    gc.enable()
    if platform.libc_ver()[0] != "glibc" or any(name.startswith("MALLOC_") for name in os.environ):
        return
    set_option = ctypes.CDLL(None).mallopt
    # glibc gives each thread an arena that stays at its peak size, about 30 MB in all.
    set_option(M_ARENA_MAX, 1)
    # It would also return a request's arrays to the system, and fault them in again for the next.
    set_option(M_TRIM_THRESHOLD, KEPT_FREE_BYTES)
    set_option(M_MMAP_THRESHOLD, MAPPED_FROM_BYTES)
