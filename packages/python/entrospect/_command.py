"""The command line in a process of its own, so that Python gets its very results and Ctrl-C stops it at once."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from tqdm.auto import tqdm

SOME_FAILED = 3


class EntrospectWarning(UserWarning):
    """Some recordings gave no results, or a signal or a band is not quite the one that was asked for."""


def flags(options: Mapping[str, Any]) -> list[str]:
    """``sampling_rate=128`` as ``--sampling-rate=128``. A list repeats its flag."""
    words = []
    for key, given in options.items():
        flag = "--" + key.replace("_", "-")
        for value in given if isinstance(given, (list, tuple)) else [given]:
            if value is not None and value is not False:
                words.append(flag if value is True else f"{flag}={value}")
    return words


def with_keywords(message: str) -> str:
    """Says how Python spells each flag that the message names."""
    named = dict.fromkeys(re.findall(r"(?<![\w-])--(?!help)([a-z][a-z-]*)", message))
    spelt = ", ".join(f"--{flag} is {flag.replace('-', '_')}=" for flag in named)
    return f"{message} (In Python, {spelt}.)" if named else message


def show_progress(lines: Iterable[str], is_wanted: bool) -> None:
    """Of lines such as ``3 121 recordings``."""
    bar = None
    try:
        for done, total, steps in (line.strip().split(" ", 2) for line in lines):
            if bar is None or bar.desc != steps:
                if bar is not None:
                    bar.close()
                bar = tqdm(desc=steps, total=int(total), disable=not is_wanted, unit="")
                bar.desc = steps
            bar.update(max(0, int(done) - bar.n))
    finally:
        if bar is not None:
            bar.close()


def call(
    command: str, paths: Sequence[Path], options: Mapping[str, Any], progress: bool = False
) -> tuple[list[str], bool]:
    """Gives what it said, and whether some recordings failed. Raises ValueError with its words if nothing was done."""
    # The child must find this very package, wherever that was imported from, and not one in the working folder.
    start = "import sys; sys.path[:] = sys.argv.pop(1).split(chr(10)); from entrospect.__main__ import main; main()"
    search = "\n".join([str(Path(__file__).parents[1]), *filter(None, sys.path)])
    words = [sys.executable, "-c", start, search, command, *flags(options), "--", *map(str, paths)]
    environment = {**os.environ, "ENTROSPECT_PROGRESS_LINES": "1", "NO_COLOR": "1"}
    with tempfile.TemporaryFile("w+", encoding="utf-8") as said:
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=said, env=environment, encoding="utf-8") as child:
            try:
                show_progress(child.stdout or [], progress)
                child.wait()
            finally:
                child.kill()
        said.seek(0)
        messages = said.read().splitlines()
    if child.returncode == 1 and messages:
        raise ValueError(with_keywords(messages[-1]))
    if child.returncode not in (0, SOME_FAILED):
        kind = ValueError if child.returncode == 2 else RuntimeError
        raise kind(
            with_keywords("\n".join(messages).split("\nUsage:")[0].split("\nFor more")[0].strip())
            or f"Entrospect ended with status {child.returncode}."
        )
    return messages, child.returncode == SOME_FAILED
