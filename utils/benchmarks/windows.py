#!/usr/bin/env python3
"""Reruns Tables 1 and 2 of Hanen, Munier Kordon and Pedersen. A cell is ours, and the paper's in brackets."""

import argparse
import itertools
import json
from collections import Counter
from dataclasses import dataclass

from common import Json, generate, in_parallel, mean, number, print_header, print_row, solve

RULES = ["strong-gj", "strong-lpp", "weak-gj", "weak-lpp"]
METRICS = ["instances modified", "tasks modified", "interval shrinkage", "pathwidth reduction"]
TABLE_1 = [(81, 81, 79, 79), (34.2, 34.1, 32.4, 32.4), (12.0, 12.0, 9.4, 9.5), (8.9, 8.9, 7.2, 7.2)]
TABLE_2 = [(98, 98, 97, 97), (52.8, 52.9, 52.1, 52.2), (18.7, 18.8, 16.9, 16.9), (13.6, 13.6, 12.9, 12.9)]


@dataclass
class Measure:
    tasks: int
    metrics: list[float]
    seconds: float


def windows(text: str, rule: str, length: int | None = None) -> Json:
    given = [] if length is None else [f"--length={length}"]
    return solve(text, "--emit=windows", "--releases=false", f"--rule={rule}", *given)


def length_by_due_dates(problem: Json, latest: Json) -> int:
    """The paper's upper bound: whenever a processor is free, it takes the ready task that is due first."""
    tasks = {task["name"]: task for task in problem["tasks"]}
    before = {name: [lag["from"] for lag in problem["lags"] if lag["to"] == name] for name in tasks}
    waiting = sorted(tasks, key=lambda name: latest[name]["latest"] + tasks[name].get("duration", 1))
    ends: dict[str, int] = {}
    length = now = 0
    while waiting:
        idle = problem["resources"][0].get("capacity", 1) - sum(end > now for end in ends.values())
        ready = (name for name in waiting if all(ends.get(other, now + 1) <= now for other in before[name]))
        for name in [name for name in ready if tasks[name].get("release", 0) <= now][:idle]:
            ends[name] = now + tasks[name].get("duration", 1)
            length = max(length, now + tasks[name].get("latency", ends[name] - now))
            waiting.remove(name)
        now += 1
    return length


def spans(problem: Json, found: Json) -> list[range]:
    """From each release to its deadline."""
    pairs = zip(problem["tasks"], found["tasks"].values(), strict=True)
    return [range(window["earliest"], window["latest"] + task.get("duration", 1)) for task, window in pairs]


def pathwidth(ranges: list[range]) -> int:
    return max(Counter(itertools.chain(*ranges)).values())


def measure(case: tuple[int, tuple[int, int, int, int, int]]) -> list[Measure]:
    """One for each rule, at the least length that it cannot refute. None if the two bounds meet."""
    seed, (tasks, longest, processors, halves, _) = case
    delta = halves * tasks // (2 * processors**3)
    text = generate("parallel", seed, tasks=tasks, longest=longest, processors=processors, delta=delta)
    problem, relaxed = json.loads(text), windows(text, "preemptive")
    if length_by_due_dates(problem, relaxed["tasks"]) == relaxed["length"]:
        return []
    measures = []
    for rule in RULES:
        length = windows(text, rule)["length"]
        reduced = windows(text, rule, length)
        after = spans(problem, reduced)
        before = [range(span.start, span.stop + length - relaxed["length"]) for span in spans(problem, relaxed)]
        modified = mean(old != new for old, new in zip(before, after, strict=True))
        shrinkage = 1 - sum(map(len, after)) / sum(map(len, before))
        metrics = [modified > 0, modified, shrinkage, 1 - pathwidth(after) / pathwidth(before)]
        measures.append(Measure(tasks, metrics, reduced["seconds"]))
    return measures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10, help="problems for each combination of parameters")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    cases = itertools.product(range(10, 51, 10), range(1, 6), range(1, 4), range(3), range(options.count))
    kept = [measures for measures in in_parallel(measure, enumerate(cases), options.jobs) if measures]
    largest = [measures for measures in kept if measures[0].tasks == 50]
    for title, paper, chosen in [("Table 1", TABLE_1, kept), ("Table 2", TABLE_2, largest)]:
        print_header(f"{title}, in percent over {len(chosen)} problems:", "", *RULES)
        columns = list(zip(*chosen, strict=True))
        for index, (name, figures) in enumerate(zip(METRICS, paper, strict=True)):
            ours = [100 * mean(one.metrics[index] for one in column) for column in columns]
            print_row(name, *(f"{our:.1f} ({their})" for our, their in zip(ours, figures, strict=True)))
        print_row("mean milliseconds", *(number(1000 * mean(one.seconds for one in column)) for column in columns))
        print_row("most milliseconds", *(number(1000 * max(one.seconds for one in column)) for column in columns))


if __name__ == "__main__":
    main()
