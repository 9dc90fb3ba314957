#!/usr/bin/env python3
"""Runs Takt and OR-Tools CP-SAT in turn on every problem below each folder, and verifies both."""

import argparse
import csv
import json
import math
import tempfile
from functools import partial
from pathlib import Path

import matplotlib
import ortools
from common import Json, in_parallel, is_proved, mean, number, print_header, print_row, require_agreement, run, solve
from cp_sat_model import solve_with_cp_sat
from matplotlib.figure import Figure

SIDES = ("Takt", "CP-SAT")
Pair = tuple[Json, Json]


def published(path: Path) -> list[Json]:
    """What an optimum.csv beside the problem says of it: a value, low..high, or unsat."""
    table = path.with_name("optimum.csv")
    values = dict(csv.reader(table.read_text(encoding="utf-8").splitlines())) if table.exists() else {}
    if path.name not in values:
        return []
    if values[path.name] == "unsat":
        return [{"status": "infeasible"}]
    low, _, high = values[path.name].partition("..")
    return [{"status": "feasible", "bound": int(low), "objective": int(high or low)}]


def race(options: argparse.Namespace, path: Path) -> Pair | None:
    text = run("takt-sched", str(path), "--emit=json")
    source = json.loads(text)
    if "chains" in source:
        return None
    ours = solve(text, f"--time-limit={options.limit}", f"--threads={options.threads}")
    theirs = solve_with_cp_sat(source, options.limit, options.threads)
    for result in (ours, theirs):
        with tempfile.NamedTemporaryFile("w") as stored:
            json.dump(result, stored)
            stored.flush()
            run("takt-sched", "-", f"--check={stored.name}", given=text, codes=(0, 2, 3))
        result.pop("tasks", None)
        result["seconds"] = min(result["seconds"], options.limit) if is_proved(result) else options.limit
    require_agreement([ours, theirs, *published(path)])
    return ours, theirs


def gap(results: tuple[Json, ...]) -> str:
    """Over the problems left open, where one without a schedule counts as 100%."""
    rest = [1 - one["bound"] / one["objective"] if one.get("objective") else 1 for one in results if not is_proved(one)]
    return f"{100 * mean(rest):.1f}%" if rest else "-"


def print_summary(name: str, pairs: list[Pair]) -> None:
    shift = 0.001
    ratio = math.exp(mean(math.log((theirs["seconds"] + shift) / (ours["seconds"] + shift)) for ours, theirs in pairs))
    sides = list(zip(*pairs, strict=True))
    print_row(name, len(pairs), *(sum(map(is_proved, side)) for side in sides), *map(gap, sides), number(ratio))


def plot(pairs: list[Pair], path: Path) -> None:
    matplotlib.rcParams["svg.fonttype"] = "none"
    figure = Figure(figsize=(6.5, 3.6), layout="constrained")
    axes = figure.subplots()
    for name, side in zip(SIDES, zip(*pairs, strict=True), strict=True):
        times = sorted(result["seconds"] for result in side if is_proved(result))
        axes.step(range(1, len(times) + 1), times, label=f"{name}: {len(times)} of {len(pairs)}")
    axes.set(yscale="log", xlabel="problems proved", ylabel="seconds for each")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each solve")
    parser.add_argument("--threads", type=int, default=1, help="for each solver")
    parser.add_argument("--jobs", type=int, default=1, help="problems at a time")
    parser.add_argument("--plot", type=Path, help="write a cactus plot there")
    parser.add_argument("--record", type=Path, help="write both results for each problem there, as JSON")
    options = parser.parse_args()
    title = f"OR-Tools {ortools.__version__}, {options.limit:g} s, threads: {options.threads}"
    columns = [f"{side} {what}" for what in ("proved", "gap") for side in SIDES]
    print_header(title, "set", "problems", *columns, "times faster")
    everything: dict[str, Pair] = {}
    for folder in options.folders:
        paths = sorted(
            path for path in folder.rglob("*") if path.is_file() and path.suffix not in (".csv", ".md", ".xml")
        )
        raced = zip(paths, in_parallel(partial(race, options), paths, options.jobs), strict=True)
        pairs = {path: pair for path, pair in raced if pair}
        families = sorted({path.relative_to(folder).parts[0] for path in pairs if path.parent != folder})
        for family in families:
            print_summary(
                f"{folder.name}/{family}", [pair for path, pair in pairs.items() if folder / family in path.parents]
            )
        print_summary(folder.name, list(pairs.values()))
        everything |= {str(path): pair for path, pair in pairs.items()}
    if options.plot:
        plot(list(everything.values()), options.plot)
    if options.record:
        options.record.write_text(json.dumps(everything, indent=1), encoding="utf-8")


if __name__ == "__main__":
    main()
