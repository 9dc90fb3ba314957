#!/usr/bin/env python3
"""Lists the ports of modules as Verilator understands them, so that the layout of their text does not matter."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path


def ports_of(folder, module):
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--cc", "--Mdir", scratch, "--prefix", "Vtop", "--top-module", module]
        subprocess.run(["verilator", *options, *Path(folder).glob("*.sv")], check=True, stdout=subprocess.DEVNULL)
        header = Path(scratch, "Vtop.h").read_text()
    found = re.findall(r"VL_(IN|OUT)\w*\(&?(\w+),(\d+),(\d+)", header)
    return sorted((name, side.lower(), int(high) - int(low) + 1) for side, name, high, low in found)


def main(folder, *modules):
    for module in modules:
        for port in ports_of(folder, module):
            print(module, *port)


if __name__ == "__main__":
    main(*sys.argv[1:])
