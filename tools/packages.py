"""Installs the system's packages that the tests need."""

import os
import shutil
import subprocess
from pathlib import Path


def is_root() -> bool:
    """Return whether packages can be installed without asking."""
    return hasattr(os, "geteuid") and os.geteuid() == 0


def is_debian() -> bool:
    """Return whether this is Debian itself."""
    release = Path("/etc/os-release")
    return release.exists() and "ID=debian" in release.read_text().split()


def install(*names: str) -> None:
    """Install through apt, with sudo if need be, or else through Homebrew."""
    if shutil.which("apt-get"):
        apt = [*["sudo"] * (not is_root()), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
        subprocess.run([*apt, "update", "-qq"], check=True)
        subprocess.run([*apt, "install", "-y", "-qq", *names], check=True)
    elif shutil.which("brew"):
        subprocess.run(["brew", "install", *(n.removesuffix("-server") for n in names)], check=True)
    else:
        raise SystemExit(f"Install {' and '.join(names)}, and try again.")
