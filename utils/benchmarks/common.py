"""Runs the tools, which must be on the PATH, and prints tables."""

import json
import re
import resource
import subprocess
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

Json = dict[str, Any]
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def run(*command: str, given: str | None = None, codes: Sequence[int] = (0,)) -> str:
    done = subprocess.run(command, input=given, capture_output=True, text=True, check=False)
    if done.returncode not in codes:
        raise RuntimeError(f"{' '.join(command)} exited with {done.returncode}:\n{done.stderr}")
    return done.stdout


def processor_seconds() -> float:
    """Of the programs that have ended. Unlike wall time, it does not depend on the machine's load."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def simulated_cycles(printed: str) -> int:
    """Of all the functions that takt-sim has run."""
    return sum(map(int, re.findall(r"^@.* (\d+) cycles$", printed, re.MULTILINE)))


def generate(family: str, seed: int, **options: int | str) -> str:
    return run("takt-gen", family, f"--seed={seed}", *(f"--{name}={value}" for name, value in options.items()))


def solve(problem: str, *options: str) -> Json:
    """The result of takt-sched for the text of a problem."""
    result: Json = json.loads(run("takt-sched", "-", "-o", "-", *options, given=problem, codes=(0, 2, 3)))
    return result


def is_proved(result: Json) -> bool:
    return result["status"] in ("optimal", "infeasible")


def require_agreement(results: Sequence[Json]) -> None:
    """Fails if one result for a problem contradicts another."""
    found = [(result.get("interval", 0), result["objective"]) for result in results if "objective" in result]
    for result in results:
        bound = (result.get("interval_bound", 0), result.get("bound", 0))
        if result.get("interval", 0) != bound[0]:
            bound = (bound[0], 0)
        if found and (result["status"] == "infeasible" or bound > min(found)):
            raise RuntimeError(f"contradiction: {[{**one, 'tasks': None} for one in results]}")


def in_parallel(work: Callable[[Item], Outcome], items: Iterable[Item], jobs: int) -> list[Outcome]:
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(work, items))


def mean(values: Iterable[float]) -> float:
    listed = list(values)
    return sum(listed) / len(listed) if listed else float("nan")


def number(value: float) -> str:
    """Three significant digits, without an exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:.6f}".rstrip("0").rstrip(".")


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print_row(*["---"] * len(columns))
