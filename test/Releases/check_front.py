#!/usr/bin/env python3
"""Checks a stored front: each point's target must open and give a kernel that is no slower, and no field may go."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def run(*command, text=None):
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def fields_of(value, path=""):
    if isinstance(value, list):
        return {field for element in value for field in fields_of(element, path)}
    if isinstance(value, dict):
        return {field for key, member in value.items() for field in fields_of(member, f"{path}.{key}")}
    return {path}


def main(kernel, stored, new):
    front = json.loads(Path(stored).read_text())
    if missing := fields_of(front) - fields_of(json.loads(Path(new).read_text())):
        sys.exit(f"a front no longer has {sorted(missing)}")
    for point in front["points"]:
        with tempfile.NamedTemporaryFile("w", suffix=".mlir") as target:
            target.write(point["target"])
            target.flush()
            scheduled = run("takt-opt", kernel, f"--takt-hls=target={target.name} optimize=true")
        cycles = int(re.search(r"(\d+) cycles", run("takt-sim", f"--against={kernel}", text=scheduled))[1])
        if cycles > point["cycles"]:
            sys.exit(f"{point['device']} takes {cycles} cycles instead of {point['cycles']}")
    print(len(front["points"]), "points hold")


if __name__ == "__main__":
    main(*sys.argv[1:])
