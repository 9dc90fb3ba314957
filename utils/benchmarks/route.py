#!/usr/bin/env python3
"""Places and routes each kernel of a folder, as written and optimised, and prints its time at the routed clock.

A design whose files are those of the last run in the work folder is not routed again.
"""

import argparse
import hashlib
import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from common import in_parallel, number, print_header, print_row, run
from kernel_folder import folder_parser, kernels_of
from kernels import cycles_of

RESOURCES = {"LUTs": "LUT", "Flip-flops": "flip-flop", "DSP blocks": "DSP block", "Block RAMs": "block RAM"}


@dataclass
class Routed:
    megahertz: float
    meets_clock: bool
    cycles: int
    used: list[int]
    estimates: list[int | None]
    stray_multipliers: int

    def cells(self) -> list[object]:
        pairs = zip(self.used, self.estimates, strict=True)
        return [
            f"{self.megahertz:.1f}",
            f"{self.cycles:,}",
            number(self.cycles / self.megahertz),
            *(f"{used:,}" + ("" if estimate is None else f" ({estimate:,})") for used, estimate in pairs),
            self.stray_multipliers or "none",
        ]


def counts_in(text: str) -> list[int | None]:
    found = (re.search(rf"([\d,]+) {word}", text) for word in RESOURCES.values())
    return [int(one[1].replace(",", "")) if one else None for one in found]


def count_stray_multipliers(folder: Path) -> int:
    """The DSP blocks outside of the units. Only a subscript or a bound can need one."""
    units = [path.name for path in folder.glob("*.sv") if "\n// The unit '" in path.read_text()]
    return sum(
        not any(unit in name + cell["attributes"].get("src", "") for unit in units)
        for netlist in folder.glob("route/*/netlist.json")
        for module in json.loads(netlist.read_text())["modules"].values()
        for name, cell in module.get("cells", {}).items()
        if cell["type"] == "MULT18X18D"
    )


def route_once(scheduled: str, folder: Path, seed: int) -> str:
    """What takt-rtl --route prints, now or when it last routed this design."""
    design = b"".join(path.read_bytes() for path in sorted(folder.glob("*.sv*")))
    clock = re.findall(r"clock_period = [^ ,}]+", scheduled)
    record = folder / f"routed-{hashlib.sha256(design + repr((clock, seed)).encode()).hexdigest()[:16]}.txt"
    if not record.exists():
        for old in folder.glob("routed-*.txt"):
            old.unlink()
        command = ["takt-rtl", "-", "-o", str(folder), "--route", f"--route-seed={seed}"]
        done = subprocess.run(command, input=scheduled, capture_output=True, text=True, check=False)
        if " MHz on an " not in done.stdout:
            raise RuntimeError(done.stderr)
        record.write_text(done.stdout)
    return record.read_text()


def measure(kernel: Path, target: str, optimize: bool, options: argparse.Namespace) -> Routed:
    folder = options.work / Path(target).stem / f"{kernel.stem}-{'optimised' if optimize else 'written'}"
    hls = f"target={target} optimize={str(optimize).lower()} {options.options}"
    scheduled = run("takt-opt", str(kernel), f"--takt-hls={hls}", "--mlir-print-debuginfo")
    summary = run("takt-rtl", "-", "-o", str(folder), given=scheduled)
    (folder / "scheduled.mlir").write_text(scheduled)
    clocks = re.findall(
        r": ([\d.]+) MHz on an .* which (\w+) .*\n  design: (.*)", route_once(scheduled, folder, options.seed)
    )
    if len(clocks) != 1:
        raise RuntimeError("error: the file has several designs")
    megahertz, verdict, cells = clocks[0]
    used = [count or 0 for count in counts_in(cells)]
    strays = count_stray_multipliers(folder)
    return Routed(float(megahertz), verdict == "meets", cycles_of(scheduled), used, counts_in(summary), strays)


def print_totals(routed: list[Routed], designs: int) -> None:
    print(f"\n{sum(one.meets_clock for one in routed)} of {designs} designs meet their clock")
    if not routed:
        return
    print(f"The slowest reaches {min(one.megahertz for one in routed):.1f} MHz")
    print(f"{sum(one.stray_multipliers > 0 for one in routed)} have a DSP block outside of their units")
    for column, (name, tolerance) in enumerate(zip(RESOURCES, (0.2, 0.2, 0, 0), strict=True)):
        pairs = [(one.used[column], guess) for one in routed if (guess := one.estimates[column]) is not None]
        close = sum(abs(guess - used) <= tolerance * used for used, guess in pairs)
        if pairs:
            print(f"{name}: {close} of {len(pairs)} estimates are {'within 20%' if tolerance else 'exact'}")


def main() -> None:
    parser = folder_parser(__doc__)
    parser.add_argument("--options", default="approximate-math=true", help="more options of --takt-hls")
    parser.add_argument("--seed", type=int, default=1, help="of the placer")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--work", type=Path, default=Path("build/routed"), help="for the designs and their reports")
    options = parser.parse_args()
    kernels = kernels_of(parser, options)

    def attempt(job: tuple[Path, str, bool]) -> Routed | str:
        outcome: Routed | str
        try:
            outcome = measure(*job, options)
        except RuntimeError as error:
            outcome = next(iter(re.findall(r"error: .*", str(error))), str(error).partition("\n")[0])
        shown = outcome if isinstance(outcome, str) else f"{outcome.megahertz:.1f} MHz"
        print(f"{job[0].stem}{', optimised' * job[2]}: {shown}", file=sys.stderr)
        return outcome

    failed = False
    for target in (options.targets or "ecp5").split(","):
        jobs = [(kernel, target, optimize) for kernel in kernels for optimize in (False, True)]
        outcomes = in_parallel(attempt, jobs, options.jobs)
        columns = ["Kernel", "Form", "MHz", "Cycles", "Microseconds", *RESOURCES, "DSP blocks for subscripts"]
        print_header(f"Routed on {target}, with estimates in brackets", *columns)
        for (kernel, _, optimize), outcome in zip(jobs, outcomes, strict=True):
            cells = [outcome] if isinstance(outcome, str) else outcome.cells()
            print_row(kernel.stem, "optimised" if optimize else "as written", *cells)
        routed = [outcome for outcome in outcomes if isinstance(outcome, Routed)]
        print_totals(routed, len(jobs))
        failed |= len(routed) < len(jobs)
    sys.exit(failed)


if __name__ == "__main__":
    main()
