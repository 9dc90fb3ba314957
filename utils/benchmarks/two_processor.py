#!/usr/bin/env python3
"""Reruns Tables 2 to 4 of Manaa, Chu and Yalaoui for n = 10. A cell is ours, and the paper's in brackets."""

import argparse

from common import generate, is_proved, mean, number, print_header, print_row, require_agreement, solve

TYPES = [(10, 5, 5), (10, 10, 5), (10, 5, 10), (10, 10, 10), (5, 5, 10)]
# By alpha in percent, and by type: seconds, nodes, and the errors of the two heuristics.
PAPER = {
    50: [
        (11.84, 35003, 5.3, 9.2),
        (238.5, 129422, 1.3, 24.8),
        (26.49, 80857, 2.0, 16.4),
        (562.9, 204338, 2.6, 27.1),
        (0.05, 152, 2.8, 21.9),
    ],
    100: [
        (0.38, 998, 8.5, 4.6),
        (1.18, 1692, 2.9, 11.1),
        (0.34, 505, 1.5, 5.2),
        (4.43, 5544, 2.2, 13.0),
        (0.05, 138, 1.5, 5.9),
    ],
    150: [
        (0.08, 165, 6.7, 4.1),
        (0.66, 964, 1.9, 8.3),
        (0.15, 206, 1.0, 5.7),
        (23.71, 28954, 6.4, 17.9),
        (0.01, 48, 1.3, 7.3),
    ],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=50, help="problems in each row")
    count = parser.parse_args().count
    columns = ["alpha", "type", "mean ms", "most ms", "nodes", "error of H^p, %", "error of H^r, %"]
    print_header("Solver two-processor:", *columns)
    alone = ["--solver=two-processor", "--warm-start=false"]
    for spread, rows in PAPER.items():
        for kind, ((first, second, both), (seconds, nodes, *errors)) in enumerate(zip(TYPES, rows, strict=True), 1):
            exact, heuristics = [], []
            for seed in range(count):
                problem = generate("two-processor", seed, first=first, second=second, both=both, spread=spread)
                best = solve(problem, *alone)
                others = [solve(problem, *alone, f"--methods={method}") for method in ("hp", "hr")]
                require_agreement([best, *others])
                exact.append(best)
                heuristics.append([100 * (other["objective"] / best["objective"] - 1) for other in others])
            print_row(
                spread / 100,
                kind,
                f"{number(1000 * mean(result['seconds'] for result in exact))} ({number(1000 * seconds)})",
                ("" if all(map(is_proved, exact)) else ">") + number(1000 * max(result["seconds"] for result in exact)),
                f"{number(mean(result['vertices'] for result in exact))} ({number(nodes)})",
                *(f"{mean(row[index] for row in heuristics):.1f} ({errors[index]})" for index in range(2)),
            )


if __name__ == "__main__":
    main()
