"""Fetches the three.js that the checks draw with."""
import shutil, subprocess, sys
from pathlib import Path

VERSION = "0.180.0"


def three(folder: Path) -> Path:
    """Where the package lies, under `folder`. It is fetched only once."""
    prefix = folder / f"three-{VERSION}"
    # npm writes its lock file last.
    if not (prefix / "package-lock.json").is_file():
        npm = shutil.which("npm") or sys.exit("npm is not on PATH; `scripts/setup ci` installs it")
        flags = ["--prefix", str(prefix), "--ignore-scripts", "--no-audit", "--no-fund", "--package-lock", "--loglevel=error"]
        subprocess.run([npm, "install", *flags, f"three@{VERSION}"], stdout=sys.stderr, check=True)
    return prefix / "node_modules/three"
