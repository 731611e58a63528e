"""Installs what the tests need from the system, saying so first. `scripts/test` runs it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from registry.errors import StoreError
from registry.resources import is_root
from registry.store.programs import require_programs

# Debian's packages, by a program or a folder that each provides.
PACKAGES = {
    "chromium": "chromium",
    "chromium-headless-shell": "chromium-headless-shell",
    "ogr2ogr": "gdal-bin",
    "pdftotext": "poppler-utils",
    "/usr/share/fonts/truetype/dejavu": "fonts-dejavu-core",
}


def announce(command, missing="PostGIS"):
    print(f"The tests need {missing}. Installing with:\n  {command}", file=sys.stderr)
    return True


def install_tools():
    missing = " ".join(
        name for sign, name in PACKAGES.items() if not (shutil.which(sign) or Path(sign).is_dir())
    )
    if not missing:
        return
    if not shutil.which("apt-get"):
        print(
            f"Some tests need what Debian calls {missing}. Install the like on this system.", file=sys.stderr
        )
        return
    sudo = "" if is_root() else "sudo "
    command = f"{sudo}apt-get update -q; {sudo}apt-get install -qy --no-install-recommends {missing}"
    announce(command, missing)
    subprocess.run(command, shell=True, check=True, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})


if __name__ == "__main__":
    try:
        require_programs(None, announce)
    except StoreError as error:
        sys.exit(str(error))
    install_tools()
