#!/usr/bin/env python3
"""Measures our units on an LFE5U-85F, and writes the targets ecp5 and ecp5-hsla.

Each unit is routed behind block RAMs and multiplexers of four inputs, first at the latency that its estimate suggests,
until the least one is known that meets the period with its margin. A run that is stopped goes on from the figures in
its work folder.
"""

import argparse
import bisect
import json
import math
import re
import shutil
import statistics
import sys
import tempfile
import textwrap
from functools import cache
from pathlib import Path

import ecp5_probes
from common import Json, run
from ecp5_units import TARGETS, Unit

# The figures of a unit, by its latency.
Trials = dict[int, Json]
# The search gives up on a unit that misses the period so often.
MOST_MISSES = 8


def kernel_for(unit: Unit) -> str:
    """Its operands come from memories, and at least four operations share the unit."""
    arguments, body, results = [], "", []
    for number, sample in enumerate(unit.samples * math.ceil(4 / len(unit.samples))):
        kinds = sample.split(" : ")[1].split(" to ")
        for name in re.findall(r"%[abc]", sample):
            memref = f"memref<1024x{'i1' if 'select' in sample and name == '%c' else kinds[0]}>"
            arguments.append(f"{name}s{number}: {memref}")
            body += f"  {name}{number} = affine.load {name}s{number}[0] : {memref}\n"
        names = [f"%y{number}", f"%z{number}"][: 1 + ("_extended" in sample)]
        results += [(name, "i1" if re.match(r"arith.cmp|math.is", sample) else kinds[-1]) for name in names]
        body += f"  {', '.join(names)} = " + re.sub(r"%[abc]", rf"\g<0>{number}", sample) + "\n"
    values, types = (", ".join(column) for column in zip(*results, strict=True))
    return f"({', '.join(arguments)}) -> ({types}) {{\n{body}  return {values} : {types}\n}}\n"


def timing_of(unit: Unit, latency: int) -> str:
    return f"latency = {latency}" + (f", feed = {latency}" if unit.is_iterative else "")


def build(folder: str, name: str, unit: Unit, latency: int) -> dict[str, float]:
    """Writes a small design with the unit as `<name>_u`, and returns the estimates for that design."""
    numbers = "lns32" if unit.is_logarithmic else "ieee"
    source = f"""takt.target "probe" attributes {{numbers = "{numbers}"}} {{
      takt.unit "u" {{ops = {json.dumps(unit.ops.split())}, {timing_of(unit, latency)}, count = 1}}
      takt.memory "ram" {{ports = 2, read = 1, write = 1}}
    }}
    func.func @{name}{kernel_for(unit)}"""
    summary = run("takt-rtl", "-", "-o", folder, given=run("takt-opt", "--takt-hls", given=source))
    words = {"period": "ns", "luts": "LUT", "flip_flops": "flip-flop", "dsps": "DSP", "block_rams": "block RAM"}
    return {key: float(re.findall(rf"([\d.]+) {word}", summary.replace(",", ""))[0]) for key, word in words.items()}


def estimate(unit: Unit, latency: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:
        return build(scratch, "probe", unit, latency)


@cache
def estimate_latency(unit: Unit, goal: float) -> int:
    """The least at which the netlist's own estimate meets the goal, or else is as good as it gets."""
    if unit.is_combinational:
        return 0
    periods = {}
    for enough in (2**power for power in range(9)):
        periods[enough] = estimate(unit, enough)["period"]
        if periods[enough] <= goal:
            break
    else:
        enough, goal = min(periods.items(), key=lambda item: item[1])
    fewer = range(enough // 2 + 1, enough)
    return fewer.start + bisect.bisect_left(fewer, True, key=lambda latency: estimate(unit, latency)["period"] <= goal)


def write_unit(folder: Path, name: str, unit: Unit, latency: int) -> None:
    """Writes the probe `name`, and the files of the unit as takt-rtl builds it."""
    with tempfile.TemporaryDirectory() as scratch:
        build(scratch, name, unit, latency)
        for path in Path(scratch).glob(f"{name}_u.sv*"):
            shutil.copy(path, folder)
    text = (folder / f"{name}_u.sv").read_text()
    (folder / f"{name}.sv").write_text(ecp5_probes.write_probe(name, f"{name}_u", text, behind_ram=latency > 0))


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.period: float = options.period
        self.goal: float = options.period - options.margin
        self.file = options.work / f"grade{options.grade}-{options.period:g}ns.json"
        self.known: Json = json.loads(self.file.read_text()) if self.file.exists() else {}

    @staticmethod
    def key(unit: Unit) -> str:
        return ("lns_" if unit.is_logarithmic else "ieee_") + unit.name

    def trials(self, unit: Unit) -> Trials:
        return {int(latency): figures for latency, figures in self.known.get(self.key(unit), {}).items()}

    def least(self, unit: Unit) -> int | None:
        """Of the latencies that are known to meet the period."""
        return min((at for at, found in self.trials(unit).items() if found["period"] <= self.goal), default=None)

    def next_latency(self, unit: Unit) -> int | None:
        trials, least = self.trials(unit), self.least(unit)
        if not trials:
            return estimate_latency(unit, self.goal)
        missed = max((latency for latency in trials if least is None or latency < least), default=0)
        if unit.is_combinational or least == missed + 1 or (least is None and len(trials) >= MOST_MISSES):
            return None
        if least is not None and missed:
            return (missed + least) // 2
        # A stage takes about as much longer as there are fewer of them.
        nearest = least or missed
        scaled = nearest * float(trials[nearest]["period"]) / self.goal
        if least is not None:
            return max(min(math.floor(scaled), least - 1), 1)
        # But an iterative unit gains nothing until it does fewer steps in a cycle, so the steps double.
        return max(math.ceil(scaled), missed + (1 << (len(trials) - 1)))

    def measure(self, batch: list[tuple[Unit, int]]) -> None:
        folder = self.options.work / "last"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for unit, latency in batch:
            write_unit(folder, self.key(unit), unit, latency)
        names = [self.key(unit) for unit, _ in batch]
        found = ecp5_probes.route(folder, names, 1000 / self.period, self.options.grade)
        for name, (_, latency), figures in zip(names, batch, found, strict=True):
            self.known.setdefault(name, {})[str(latency)] = figures
            print(f"{name} at latency {latency}: {figures['period']:.2f} ns", file=sys.stderr)
        self.file.write_text(json.dumps(self.known, indent=1))

    def search(self, units: list[Unit]) -> None:
        for _ in range(self.options.routes):
            wanted = [(unit, latency) for unit in units if (latency := self.next_latency(unit)) is not None]
            if wanted:
                self.measure(wanted[: ecp5_probes.MOST_PROBES])

    def median(self, figure: str, behind_ram: bool) -> float:
        """Over the routes of all units that came near the period. Each gives its slowest bit."""
        return float(
            statistics.median(
                found[figure]
                for trials in self.known.values()
                for latency, found in trials.items()
                if (latency != "0") == behind_ram and found["period"] <= self.period
            )
        )


def entry(comment: str, name: str, fields: str) -> str:
    def wrap(text: str, first: str, others: str) -> str:
        return textwrap.fill(text.replace(" = ", "\0=\0"), 116, initial_indent=first, subsequent_indent=others)

    text = wrap(comment, "  // ", "  // ") + "\n" + wrap(f'takt.unit "{name}" {{{fields}}}', "  ", "    ")
    return text.replace("\0", " ") + "\n"


def fit_line(delays: dict[int, float]) -> str:
    """A line over the widths that no delay lies above."""
    if len(delays) == 1:
        return f"delay = {max(delays.values()):.2f}"
    slope = round(max(statistics.linear_regression(list(delays), list(delays.values())).slope, 0), 3)
    return f"delay = {max(delay - slope * bits for bits, delay in delays.items()):.2f}, delay_per_bit = {slope:.3f}"


def area_of(cells: dict[str, float]) -> float:
    return cells["luts"] + cells["flip_flops"] / 2 + 200 * (cells["dsps"] + cells["block_rams"])


def describe_unit(bench: Bench, unit: Unit) -> str:
    fields = f"ops = {json.dumps(unit.ops.split())}, "
    fields += f"types = [{', '.join(unit.types.split())}], " if unit.types else ""
    count = "" if unit.is_combinational else ", count = 1"
    trials = bench.trials(unit)
    tried = ", ".join(f"{trials[at]['period']:.2f} ns at {at}" for at in sorted(trials))
    latency = 0 if trials and unit.is_combinational else bench.least(unit)
    if latency is None:
        latency = max(estimate_latency(unit, bench.goal), max(trials, default=-1) + 1)
        comment = "Estimated: " + (f"no route met the period; {tried}." if trials else "it has not been routed.")
        # The most that a first stage can take behind a block RAM.
        delay = max(bench.goal - bench.median("operands", behind_ram=True), 0)
        fields += f"{timing_of(unit, latency)}, delay = {delay:.2f}{count}"
        return entry(comment, unit.name, f"{fields}, area = {area_of(estimate(unit, latency)):g}")
    found = trials[latency]
    sizes = {"LUT": "luts", "FF": "flip_flops", "DSP": "dsps", "RAM": "block_rams"}
    comment = f"On {unit.samples[0].split(' : ')[1]}: "
    comment += ", ".join(f"{found[key]} {name}" for name, key in sizes.items() if found[key])
    comment += f"; {tried}." if latency else "."
    comment += " Fewer cycles may do." if bench.next_latency(unit) is not None else ""
    delays = {bits: at[latency]["delay"] for bits, one in unit.by_width().items() if (at := bench.trials(one))}
    fields += f"{timing_of(unit, latency)}, {fit_line(delays)}"
    if unit.other_widths:
        comment += " Delays: " + ", ".join(f"{delays[bits]:.2f} ns at {bits} bits" for bits in sorted(delays)) + "."
    fields += f", output_delay = {found['clock_to_output']:.2f}" if latency else ""
    return entry(comment, unit.name, f"{fields}{count}, area = {area_of(found):g}")


TARGET = """\
// Lattice ECP5 LFE5U-85F of speed grade {grade} at {period:g} ns, with one of each unit{logarithms}.
// Written by `utils/benchmark.sh characterize`, which routes each unit behind block RAMs and multiplexers. A comment
// gives the period reached at each latency that was tried. An area is LUTs + flip-flops / 2 + 200 for each block.
takt.target "{name}" attributes {{
    clock_period = {period}, clock_uncertainty = {margin}, control_cycles = 1, mux_delay = {mux:.2f},{numbers}
    lut_inputs = 4, register_area = 0.5,
    capacity = {{luts = 83640, flip_flops = 83640, dsps = 156, block_rams = 208, block_ram_bits = 18432}}}} {{
{units}
  // Wires, and one inverter that joins the next LUT.
  takt.unit "wire" {{
    ops = ["arith.bitcast", "arith.extsi", "arith.extui", "arith.trunci", "arith.negf", "math.absf", "math.copysign"],
    latency = 0, area = 0}}
  // Assumed. These have no logic, but only a model: use approximate-math=true, or give this unit a module of yours.
  takt.unit "function" {{ops = ["arith.remf", "math.*"], latency = 40, count = 1, area = 0}}

  // The delays are medians over all routes, with the wires. `spare` is a choice: 32 of the 208 blocks.
  takt.memory "bram" {{
    ports = 2, read = 1, write = 1, input_delay = {into_ram:.2f}, output_delay = {from_ram:.2f},
    spare = 65536, area = 200}}
  takt.resource "bus"
}}
"""


def describe_target(bench: Bench, name: str) -> str:
    units = TARGETS[name]
    mux = bench.median("operands", behind_ram=False) - bench.median("clock_to_output", behind_ram=True)
    return TARGET.format(
        **vars(bench.options),
        name=name,
        logarithms=" and logarithmic numbers" if units[0].is_logarithmic else "",
        numbers=' numbers = "lns32",' if units[0].is_logarithmic else "",
        mux=mux,
        units="".join(describe_unit(bench, unit) for unit in units),
        into_ram=bench.median("into_ram", behind_ram=True),
        from_ram=bench.median("operands", behind_ram=True) - mux,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the folder for the two targets")
    parser.add_argument("--period", type=float, default=10.0, help="in nanoseconds")
    parser.add_argument("--margin", type=float, default=0.5, help="the nanoseconds left for a larger design's wires")
    parser.add_argument("--grade", type=int, choices=(6, 7, 8), default=8)
    parser.add_argument("--work", type=Path, default=Path("build/characterize"), help="delete it when a unit changes")
    parser.add_argument("--only", default="", help="route the units that match, such as 'ieee_fadd|lns_'")
    parser.add_argument("--routes", type=int, default=100, help="stop after so many, and estimate what is left")
    options = parser.parse_args()
    if not 0 <= options.margin < options.period:
        parser.error("the margin must be less than the period, and not negative")
    bench = Bench(options)
    units = dict.fromkeys(one for units in TARGETS.values() for unit in units for one in unit.by_width().values())
    bench.search([unit for unit in units if re.search(options.only, bench.key(unit))])
    options.output.mkdir(parents=True, exist_ok=True)
    try:
        for name in TARGETS:
            (options.output / f"{name}.mlir").write_text(describe_target(bench, name))
    except statistics.StatisticsError:
        sys.exit("error: a target needs a combinational and a pipelined unit that meet the period")


if __name__ == "__main__":
    main()
