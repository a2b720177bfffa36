"""Writes the expected values, from the Python peers and the oracle in ../shared. Run by `cargo xtask expected`."""

import json
import sys
from pathlib import Path

import make_clinical
import make_files
import make_formats
import make_models
import make_reading
import make_references
import make_signals
import make_sites
import make_statistics

HERE = Path(__file__).parent
SHARED = HERE.parents[2] / "shared"
sys.path.append(str(SHARED / "reference"))

if __name__ == "__main__":
    import reference

    make_files.write(HERE.parent / "fixtures")
    for name, values in [
        ("signals", make_signals.expected(reference, HERE.parent / "fixtures", SHARED / "data")),
        ("clinical", make_clinical.expected()),
        ("formats", make_formats.expected(reference, HERE.parent / "fixtures/formats", SHARED / "data/formats")),
        ("models", make_models.expected(reference, SHARED / "data")),
        ("reading", make_reading.expected(HERE.parent / "fixtures", SHARED / "data")),
        ("references", make_references.expected(HERE.parent / "fixtures", SHARED / "data")),
        ("sites", make_sites.expected()),
        ("statistics", make_statistics.expected()),
    ]:
        text = json.dumps(values, default=lambda array: array.tolist())
        rounded = json.loads(text, parse_float=lambda n: float(f"{float(n):.11g}"), parse_constant=lambda _: None)
        (HERE / f"{name}.json").write_text(json.dumps(rounded, separators=(",", ":")).replace("},", "},\n") + "\n")
