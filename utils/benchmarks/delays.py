#!/usr/bin/env python3
"""Reruns the tables of Šůcha and Hanzálek. A cell is ours, and the paper's in brackets."""

import argparse
from collections.abc import Sequence
from functools import partial

from common import (
    Json,
    generate,
    in_parallel,
    is_proved,
    mean,
    number,
    print_header,
    print_row,
    require_agreement,
    solve,
)

BNB = "--solver=bnb --methods=basic"
COLUMNS = {
    "B&B0": BNB,
    "B&B1": BNB + ",critical-path",
    "B&B2": BNB + ",remaining-time",
    "B&B3": BNB + ",critical-path,remaining-time,makespan",
    "B&B.R": BNB + ",critical-path,remaining-time,makespan,one-processor",
    "ILP": "--solver=ilp",
    "learn": "--solver=learn",
}
# For each row and column: the paper's seconds and vertices.
Table = dict[int, list[tuple[float, int]]]
TABLE_1: Table = {
    12: [(0.0016, 516), (0.0008, 302), (0.0013, 338), (0.0005, 63), (0.0244, 137)],
    14: [(0.0237, 5605), (0.0081, 2344), (0.0112, 2696), (0.0022, 264), (0.1282, 868)],
    16: [(0.2229, 38490), (0.0443, 11038), (0.0637, 12805), (0.0116, 1183), (0.8583, 5355)],
    18: [(5.3345, 755950), (0.7934, 182970), (1.0605, 202190), (0.0835, 6120), (7.4887, 38740)],
    20: [(133.83, 15991000), (7.9255, 1396000), (12.030, 1669000), (0.7664, 51000), (51.015, 221000)],
}
TABLE_2A: Table = {
    1: [(0.084, 6120), (0.084, 6120), (7.489, 38740)],
    2: [(0.610, 50426), (0.266, 6620), (0.228, 1387)],
    3: [(1.251, 105420), (0.205, 4340), (0.086, 540)],
    4: [(2.000, 181230), (0.132, 2270), (0.029, 160)],
    5: [(3.838, 276620), (0.090, 1550), (0.018, 70)],
}
TABLE_2B: Table = {
    8: [(0.0686, 5193), (5.6610, 28765)],
    12: [(0.0440, 2896), (2.5917, 13343)],
    16: [(0.0298, 1888), (1.3459, 6763)],
    20: [(0.0129, 703), (0.3298, 669)],
    24: [(0.0043, 210), (0.1041, 478)],
}
# The failures and the mean errors of H0 and H1, in percent.
TABLE_3 = {
    4: (42.2, 15.6, 29.01, 24.98),
    6: (55.6, 23.5, 22.43, 17.12),
    8: (65.1, 30.3, 10.71, 10.70),
    10: (73.2, 32.4, 7.60, 8.30),
    12: (79.8, 33.7, 5.05, 6.42),
    14: (81.1, 35.3, 3.41, 4.52),
    16: (83.9, 38.7, 1.77, 3.06),
}


def solve_by_each(columns: Sequence[str], limit: float, problem: str) -> list[Json]:
    results = [
        solve(problem, *COLUMNS[name].split(), "--warm-start=false", f"--time-limit={limit}") for name in columns
    ]
    require_agreement(results)
    return results


def compare(title: str, varied: str, paper: Table, columns: list[str], options: argparse.Namespace) -> None:
    rows = {}
    for value in paper:
        problems = [generate("delays", seed, **{"tasks": 18, varied: value}) for seed in range(options.count)]
        rows[value] = in_parallel(partial(solve_by_each, columns, options.limit), problems, options.jobs)
    for place, (field, scale, unit) in enumerate([("seconds", 1000, "milliseconds"), ("vertices", 1, "vertices")]):
        print_header(f"{title}, mean {unit}:", varied, *columns)
        for value, results in rows.items():
            cells = []
            for index, column in enumerate(zip(*results, strict=True)):
                cut = "" if all(map(is_proved, column)) else ">"
                theirs = f" ({number(scale * paper[value][index][place])})" if index < len(paper[value]) else ""
                cells.append(cut + number(scale * mean(result[field] for result in column)) + theirs)
            print_row(value, *cells)


def error_of_list(backward: int, seed: int) -> tuple[bool, float | None]:
    """Whether a schedule exists, and by how many percent the one from `list` is too long."""
    problem = generate("delays", seed, tasks=18, backward=backward)
    best = solve(problem)
    if "objective" not in best:
        return False, None
    listed = solve(problem, "--solver=list")
    require_agreement([best, listed])
    return True, 100 * (listed["objective"] / best["objective"] - 1) if "objective" in listed else None


def compare_list(options: argparse.Namespace) -> None:
    print_header("Table III, in percent:", "backward", "feasible", "`list` fails (H0, H1)", "mean error (H0, H1)")
    for backward, paper in TABLE_3.items():
        outcomes = in_parallel(partial(error_of_list, backward), range(options.list_count), options.jobs)
        errors = [error for feasible, error in outcomes if feasible]
        failures = 100 * errors.count(None) / len(errors)
        average = mean(error for error in errors if error is not None)
        print_row(backward, len(errors), f"{failures:.1f} {paper[:2]}", f"{average:.2f} {paper[2:]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=50, help="problems in each row of Tables I and II")
    parser.add_argument("--list-count", type=int, default=500, help="problems in each row of Table III")
    parser.add_argument("--limit", type=float, default=2, help="seconds for each solve; > marks a mean that it cut")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    if options.count:
        compare("Table I", "tasks", TABLE_1, ["B&B0", "B&B1", "B&B2", "B&B3", "ILP", "learn"], options)
        compare("Table II(a)", "processors", TABLE_2A, ["B&B3", "B&B.R", "ILP", "learn"], options)
        compare("Table II(b)", "backward", TABLE_2B, ["B&B3", "ILP", "learn"], options)
    compare_list(options)


if __name__ == "__main__":
    main()
