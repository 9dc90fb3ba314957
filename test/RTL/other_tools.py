#!/usr/bin/env python3
"""Gives the designs of scheduled IR to slang, or to Yosys for the named families."""

import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "kernels"))

from campaign import run
from hardware import check_in_slang, lint, register_bits, synthesise


def main(*tools):
    with tempfile.TemporaryDirectory() as folder:
        printed = run(["takt-rtl", "-", "-o", folder], sys.stdin.read())
        lint(folder, printed)
        for tool in tools:
            if tool == "slang":
                check_in_slang(folder)
                print("slang finds no error")
                continue
            for top in register_bits(printed):
                for outcome, count in sorted(synthesise(folder, top, tool).items()):
                    print(f"{top} on {tool}: {count} {outcome}")


if __name__ == "__main__":
    main(*sys.argv[1:])
