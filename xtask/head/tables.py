"""The files in src/sources. Each is a line of JSON and then any whole numbers, compressed with zlib."""

import json
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

FOLDER = Path(__file__).parents[2] / "src" / "sources"


def write(name: str, description: dict, numbers: ArrayLike = ()) -> None:
    # Small numbers of either sign become small ones without a sign. Their low bytes come first, and then their high
    # ones, which are nearly all zero.
    signed = np.asarray(numbers)
    unsigned = np.where(signed < 0, -2 * signed - 1, 2 * signed).astype("<u2")
    tail = unsigned.view(np.uint8).reshape(-1, 2).T.tobytes()
    packed = zlib.compress(json.dumps(description, separators=(",", ":")).encode() + b"\n" + tail, 9)
    (FOLDER / name).write_bytes(packed)
    print(f"{name}: {len(packed)} bytes")


def read(name: str) -> tuple[dict, NDArray[np.int64]]:
    line, tail = zlib.decompress((FOLDER / name).read_bytes()).split(b"\n", 1)
    low, high = np.frombuffer(tail, np.uint8).reshape(2, -1).astype(np.int64)
    return json.loads(line), ((low + 256 * high) >> 1) ^ -(low & 1)


def lead_field_at(names: list[str]) -> NDArray[np.float64]:
    """As it is stored, with a row for each of these 10-5 sites."""
    head, numbers = read("lead_field.bin")
    sites, columns = len(head["sites"]), 3 * len(head["dipoles"])
    patterns, weights = np.split(numbers, [len(numbers) // (sites + columns) * sites])
    rows = patterns.reshape(-1, sites).T[[head["site_names"].index(name.lower()) for name in names]]
    return rows @ weights.reshape(-1, columns) * np.repeat([dipole["gain"] for dipole in head["dipoles"]], 3)
