#!/usr/bin/env python3
"""Holds each kernel under a folder against the comments that it begins with.

// target: NAME     for --takt-hls; else the file has one
// options: TEXT    more options of --takt-hls
// expect: TEXT     the scheduled IR has this text; `error` expects a located error instead
// cycles: N        takt-sim --check counts at most so many
"""

import argparse
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from common import print_header, print_row, run, simulated_cycles


class Miss(Exception):
    pass


def read_header(path: Path) -> dict[str, list[str]]:
    header = defaultdict(list)
    for line in path.read_text().splitlines():
        if line.strip() and not line.startswith("//"):
            break
        if found := re.fullmatch(r"// *(target|options|expect|cycles): *(.*?) *", line):
            header[found[1]].append(found[2])
    return header


def check(path: Path, header: dict[str, list[str]]) -> str:
    """What was measured. Raises Miss if the header wants something else."""
    options = " ".join([*(f"target={target}" for target in header["target"]), *header["options"]])
    command = ["takt-opt", str(path), f"--takt-hls={options}"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if "error" in header["expect"]:
        if done.returncode != 1 or not re.search(r":\d+:\d+: error: ", done.stderr):
            raise Miss(f"no located error, and the exit code {done.returncode}")
        return "an error"
    if done.returncode != 0:
        raise Miss(done.stderr.strip() or f"takt-opt exited with {done.returncode}")
    try:
        cycles = simulated_cycles(run("takt-sim", "--check", f"--against={path}", given=done.stdout))
    except RuntimeError as error:
        raise Miss(" ".join(str(error).splitlines()[1:2]) or str(error)) from error
    # "takt.ii = 1" must not match "takt.ii = 13".
    misses = [f"no '{text}'" for text in header["expect"] if not re.search(rf"{re.escape(text)}(?!\d)", done.stdout)]
    misses += [f"over {most}" for most in header["cycles"] if cycles > int(most)]
    measured = f"{cycles:,} cycles"
    if misses:
        raise Miss(", ".join([measured, *misses]))
    return measured


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    cases = {path: header for path in sorted(folder.rglob("*.mlir")) if (header := read_header(path))}
    if not cases:
        parser.error(f"{folder} has no .mlir file with a header")
    print_header("Cases", "File", "Verdict", "Found")
    met = 0
    for path, header in cases.items():
        try:
            print_row(path.relative_to(folder), "met", check(path, header))
            met += 1
        except Miss as miss:
            print_row(path.relative_to(folder), "MISSED", str(miss).splitlines()[0])
    print(f"\n{met} of {len(cases)} cases are met")
    sys.exit(met != len(cases))


if __name__ == "__main__":
    main()
