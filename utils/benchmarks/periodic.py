#!/usr/bin/env python3
"""Reruns Tables 2 to 4 of Grus, Hanen and Hanzálek.

A cell gives the percentage with a schedule and their mean degeneracy, and the paper's in brackets.
"""

import argparse
import json
from functools import partial
from pathlib import Path

from common import generate, in_parallel, mean, number, print_header, print_row, solve

COLUMNS = {
    "leftmost": "leftmost,local-search",
    "leftmost, packed": "packing,leftmost,local-search",
    "predecessor": "predecessor,local-search",
    "predecessor, packed": "packing,predecessor,local-search",
    "matheuristic": "predecessor,local-search,matheuristic",
    "default": "",
}
PAPER = {
    "GEN-1": ["21.4, 584", "100, 802", "0.1, 651", "85.9, 793", "642"],
    "GEN-0.98": ["100, 313", "89.4, 626", "100, 143", "73.3, 342", "128"],
    "GEN-0.96": ["100, 260", "98.3, 511", "100, 29.4", "83.7, 145", "32.3"],
    "GEN-0.94": ["100, 233", "99.1, 438", "100, 6.5", "86.4, 65.4", "6.4"],
    "GEN-0.9": ["100, 191", "100, 326", "100, 0.9", "87.4, 21.3", "0.9"],
    "TOP-L": ["69.1, 919", "100, 836", "23.7, 258", "82.8, 767", "586"],
    "TOP-L-L": ["100, 808", "85.3, 774", "100, 20.2", "75.8, 267", "23.8"],
    "TOP-R": ["69.0, 136", "99.9, 158", "64.2, 11.0", "98.0, 142", "55.8"],
    "TOP-R-L": ["100, 102", "92.0, 114", "100, 0", "91.2, 8.9", "0"],
}


def make(name: str, seed: int) -> str:
    if name.startswith("GEN"):
        return generate("chains", seed, utilization=round(100 * float(name[4:])))
    if name == "THEORY":
        return generate("network", seed, shape=["line", "tree"][seed % 2], scatter="true")
    shape = "line" if name.startswith("TOP-L") else ["star", "triangle", "bridge"][seed % 3]
    return generate("network", seed, shape=shape, full="false" if name.count("-") == 2 else "true")


def degeneracy(methods: str, limit: float, problem: str) -> int | None:
    chosen = [f"--methods={methods}"] if methods else []
    return solve(problem, "--solver=periodic", f"--time-limit={limit}", *chosen).get("objective")


def cell(name: str, methods: str, paper: str, options: argparse.Namespace) -> str:
    problems = [make(name, seed) for seed in range(options.count)]
    values = in_parallel(partial(degeneracy, methods, options.limit), problems, options.jobs)
    found = [value for value in values if value is not None]
    ours = f"{100 * len(found) // len(values)}, {number(mean(found))}" if found else "0"
    return ours + (f" ({paper})" if paper else "")


def run_folder(options: argparse.Namespace) -> None:
    """Files with one prefix before the last hyphen make one row."""
    print_header("Stored problems:", "group", "with a schedule", "of degeneracy 0", "mean degeneracy per chain")
    groups: dict[str, list[str]] = {}
    for path in sorted(options.folder.glob("*.json")):
        groups.setdefault(path.stem.rpartition("-")[0], []).append(path.read_text(encoding="utf-8"))
    for name, problems in groups.items():
        values = in_parallel(partial(degeneracy, "", options.limit), problems, options.jobs)
        pairs = zip(values, problems, strict=True)
        shares = [value / len(json.loads(text)["chains"]) for value, text in pairs if value is not None]
        print_row(name, f"{len(shares)} of {len(values)}", values.count(0), number(mean(shares)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=6, help="problems in each set")
    parser.add_argument("--limit", type=float, default=1, help="seconds for each solve")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--folder", type=Path, help="run the default methods on these problems instead")
    options = parser.parse_args()
    if options.folder:
        run_folder(options)
        return
    print_header("Tables 2 and 3:", "set", *COLUMNS)
    for name, figures in PAPER.items():
        pairs = zip(COLUMNS.values(), [*figures, ""], strict=True)
        print_row(name, *(cell(name, methods, paper, options) for methods, paper in pairs))
    print_header("Table 4:", "set", "predecessor, packed", "offsets")
    listed = cell("THEORY", COLUMNS["predecessor, packed"], "77.8, 236", options)
    print_row("THEORY", listed, cell("THEORY", "offsets", "90.1, 0", options))


if __name__ == "__main__":
    main()
