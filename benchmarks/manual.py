"""Time and peak memory of a manual of 2,000 marks, with a seal, QR codes and streets under every sketch.

Run as `python -m benchmarks.manual`. It reads Ohio's NGS file from ../shared.
"""

import json
import os
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.measuring import monuments, scratch_server

OHIO = Path(__file__).resolve().parents[2] / "shared/data/ngs-shapefiles/OH.ZIP"
MARKS = 2000
_CINCINNATI = "39.1,-84.5"


def street_grid(path: Path) -> Path:
    """Made-up streets 400 m apart, over 40 km around the city, in blocks as a city's layer has them."""
    across, up = np.arange(-84.75, -84.29, 0.0046).tolist(), np.arange(39.0, 39.36, 0.0036).tolist()
    blocks = [[(x + 0.0046, y), (x, y), (x, y + 0.0036)] for x in across for y in up]
    path.write_text(json.dumps({"type": "MultiLineString", "coordinates": blocks}))
    return path


def main() -> None:
    with scratch_server() as server, tempfile.TemporaryDirectory() as scratch:
        os.environ["MONUMENTS_DATABASE_URL"] = server.url()
        folder = Path(scratch)
        out, seal, streets = (
            folder / "manual.pdf",
            folder / "seal.png",
            street_grid(folder / "streets.geojson"),
        )
        Image.radial_gradient("L").save(seal)
        monuments("import", OHIO)
        monuments("settings", "--seal", seal, "--web-address", "https://control.example.org")
        for label, more in (("plain", ()), ("with streets", ("--streets", str(streets)))):
            cost = monuments("manual", out, "--near", _CINCINNATI, "--limit", str(MARKS), *more)
            print(
                f"{MARKS:,} marks, {label}: {cost.seconds:.1f} s ({cost.processor_seconds:.1f} s of processor), "
                f"{cost.megabytes:,.0f} MB at most, a file of {out.stat().st_size / 1e6:.0f} MB"
            )


if __name__ == "__main__":
    main()
