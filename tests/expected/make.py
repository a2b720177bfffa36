"""Writes the expected values, from the Python peers and the oracle in ../shared. Run by `cargo xtask expected`.

Names on the command line pick some of the files.
"""

import json
import sys
from pathlib import Path

import make_clinical
import make_events
import make_files
import make_formats
import make_microstates
import make_models
import make_networks
import make_reading
import make_references
import make_signals
import make_sites
import make_sources
import make_statistics

HERE = Path(__file__).parent
SHARED = HERE.parents[2] / "shared"
sys.path.append(str(SHARED / "reference"))

if __name__ == "__main__":
    import reference

    fixtures, data = HERE.parent / "fixtures", SHARED / "data"
    makers = {
        "signals": lambda: make_signals.expected(reference, fixtures, data),
        "clinical": make_clinical.expected,
        "events": lambda: make_events.expected(fixtures, data),
        "formats": lambda: make_formats.expected(reference, fixtures / "formats", data / "formats"),
        "microstates": lambda: make_microstates.expected(fixtures, data),
        "models": lambda: make_models.expected(reference, data),
        "networks": lambda: make_networks.expected(reference, fixtures, data),
        "reading": lambda: make_reading.expected(fixtures, data),
        "references": lambda: make_references.expected(fixtures, data),
        "sites": make_sites.expected,
        "sources": make_sources.expected,
        "statistics": make_statistics.expected,
    }
    if not sys.argv[1:]:
        make_files.write(fixtures)
    for name in sys.argv[1:] or makers:
        values = makers[name]()
        text = json.dumps(values, default=lambda array: array.tolist())
        rounded = json.loads(text, parse_float=lambda n: float(f"{float(n):.11g}"), parse_constant=lambda _: None)
        (HERE / f"{name}.json").write_text(json.dumps(rounded, separators=(",", ":")).replace("},", "},\n") + "\n")
