"""Routes units for an ECP5, several at a time, and times each of them by nextpnr's delays."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from shutil import which
from subprocess import DEVNULL, call

from common import Json

# Each probe has a clock of its own, so that the placer works on its worst path. More would be slower to place.
MOST_PROBES = 8

# As in a design, each input has a signal that picks it. Left whole, it would become one function of nine LUTs a bit.
MULTIPLEXER = """
(* keep_hierarchy *)
module {name}_half #(W = 1) (input [1:0] pick, input [W-1:0] a, b, output [W-1:0] y);
  assign y = (pick[0] ? a : '0) | (pick[1] ? b : '0);
endmodule

(* keep_hierarchy *)
module {name}_mux #(W = 1) (input [3:0] pick, input [W-1:0] a, b, c, d, output [W-1:0] y);
  logic [W-1:0] first, second;
  {name}_half #(W) half0 (pick[1:0], a, b, first), half1 (pick[3:2], c, d, second);
  assign y = first | second;
endmodule
"""
OPERAND = """
  logic [{top}:0] {port}, {port}_data;
  {name}_mux #({width}) mux_{port} (state[3:0], {port}_data, {width}'(held), state[{at} +: {width}],
    state[{at} + 1 +: {width}], {port});
"""
FROM_RAM = """
  (* no_rw_check, ram_style = "block" *) logic [{top}:0] ram_{port} [0:1023];
  always @(posedge clk) begin
    if (state[4]) ram_{port}[state[{at} +: 10]] <= {width}'({{64{{y}}}});
    {port}_data <= ram_{port}[state[{at} + 10 +: 10]];
  end
"""
FROM_REGISTER = "  assign {port}_data = state[{at} + 2 +: {width}];\n"
PROBE = """
(* keep_hierarchy *)
module {name}_unit (input clk, input [15:0] control, {inputs}, output [{top}:0] y);
  {unit} unit (.clk, .rst(control[0]), .enable(1'b1), .valid(control[1]), {connections});
endmodule

module {name} (input clk, serial, output last);
  logic [{bits}:0] state;
  logic [{top}:0] y, held;
  always @(posedge clk) {{state, held}} <= {{state[{bits} - 1:0], serial, y}};
  assign last = held[0];
{operands}
  {name}_unit unit (clk, state[20:5], {ports}, y);
endmodule
"""


def write_probe(name: str, unit: str, text: str, behind_ram: bool) -> str:
    """The module `name`, in which a multiplexer of four inputs gives the module `unit` each operand."""
    widths = {port: int(top or 0) + 1 for top, port in re.findall(r"put +logic (?:\[(\d+):0\] )?(\w+)", text)}
    inputs = [port for port in widths if re.fullmatch(r"a\d+", port)]
    connections = [f".{port}" for port in inputs] + [
        f".op(control[2 +: {widths['op']}])" for _ in widths.keys() & {"op"}
    ]
    result_bits, at, operands = 0, 21, ""
    for port in (port for port in widths if re.fullmatch(r"y\d+", port)):
        connections.append(f".{port}(y[{result_bits} +: {widths[port]}])")
        result_bits += widths[port]
    for port in inputs:
        pattern = OPERAND + (FROM_RAM if behind_ram else FROM_REGISTER)
        operands += pattern.format(name=name, port=port, width=widths[port], top=widths[port] - 1, at=at)
        at += max(widths[port] + 2, 20)
    return MULTIPLEXER.format(name=name) + PROBE.format(
        name=name,
        unit=unit,
        inputs=", ".join(f"input [{widths[port] - 1}:0] {port}" for port in inputs),
        connections=", ".join(connections),
        top=result_bits - 1,
        bits=at,
        operands=operands,
        ports=", ".join(inputs),
    )


class Delays:
    """The graph of an SDF file, in nanoseconds. A pin is `cell/port`."""

    def __init__(self, text: str) -> None:
        def slowest(triples: str) -> float:
            return max(map(float, re.findall(r"-?[\d.]+", triples))) / 1000

        text = text.replace("\\", "")
        self.sources: dict[str, list[tuple[str, float]]] = defaultdict(list)
        self.after_clock: dict[str, float] = {}
        self.setup: dict[str, float] = {}
        self.kinds: dict[str, str] = {}
        for source, sink, times in re.findall(r"\(INTERCONNECT (\S+) (\S+) (.*)", text):
            self.sources[sink].append((source, slowest(times)))
        for block in text.split("(CELLTYPE ")[2:]:
            kind, cell = re.findall(r'"(\w+)"\)\s*\(INSTANCE (.*)\)', block)[0]
            self.kinds[cell] = kind
            for source, sink, times in re.findall(r"\(IOPATH (\S+) (\S+) (.*)", block):
                if "CLK" in source or source == "WCK":
                    self.after_clock[f"{cell}/{sink}"] = slowest(times)
                else:
                    self.sources[f"{cell}/{sink}"].append((f"{cell}/{source}", slowest(times)))
            for port, times in re.findall(r"\(SETUPHOLD \(\w+ (\S+)\) \(.*?\) (\S+)", block):
                self.setup[f"{cell}/{port}"] = slowest(times)

    def latest(self, ends: str, through: str = "", is_setup: bool = False) -> float:
        """The longest path to the pins whose names begin with `ends`, of those that pass such a pin of `through`."""

        @cache
        def arrival(pin: str, must_pass: bool) -> float:
            must_pass = must_pass and not pin.startswith(through)
            own = -float("inf") if must_pass else self.after_clock.get(pin, -float("inf"))
            return max([own, *(arrival(source, must_pass) + time for source, time in self.sources.get(pin, ()))])

        pins = self.setup if is_setup else dict.fromkeys([*self.sources, *self.after_clock], 0.0)
        return max([0, *(arrival(pin, True) + time for pin, time in pins.items() if pin.startswith(ends))])

    def figures(self, probe: str) -> Json:
        unit, mux, ram = (f"{probe}.{part}" for part in ("unit.", "mux_", "ram_"))
        cells = Counter(kind for cell, kind in self.kinds.items() if cell.startswith(unit))
        period, operands = self.latest(f"{probe}.", is_setup=True), self.latest(mux)
        first_stage = self.latest(unit, through=mux, is_setup=True)
        outside = (sources for pin, sources in self.sources.items() if not pin.startswith(unit))
        results = [pin for sources in outside for pin, _ in sources if pin.startswith(unit)]
        wires_to_ram = [
            wire + setup
            for pin, setup in self.setup.items()
            if pin.startswith(ram)
            for source, wire in self.sources.get(pin, ())
            if source.startswith(unit)
        ]
        return {
            "period": period,
            "operands": operands,
            "delay": max((first_stage or period) - operands, 0),
            "clock_to_output": max([0, *(self.after_clock.get(pin, 0) for pin in results)]),
            "into_ram": max(wires_to_ram, default=0),
            "luts": cells["TRELLIS_COMB"],
            "flip_flops": cells["TRELLIS_FF"],
            "dsps": cells["MULT18X18D"],
            "block_rams": cells["DP16KD"],
        }


def tool(name: str) -> str:
    found = which(name) or which(f"yowasp-{name}")
    if not found:
        sys.exit(f"error: this needs {name}; run 'pip install yowasp-{name}'")
    return found


def route(folder: Path, probes: Sequence[str], megahertz: float, grade: int) -> list[Json]:
    """The figures of the modules `probes`, which lie in `folder` with all that they need."""
    sys.setrecursionlimit(100_000)
    top = f"module top (input [{len(probes) - 1}:0] clk, serial, output [{len(probes) - 1}:0] last);\n"
    top += "".join(f"  {name} p{n} (clk[{n}], serial[{n}], last[{n}]);\n" for n, name in enumerate(probes))
    (folder / "top.sv").write_text(top + "endmodule\n")
    sources = " ".join(sorted(path.name for path in folder.glob("*.sv")))
    script = f"read_verilog -sv {sources}; synth_ecp5 -abc9 -top top -run :check; "
    # Without its last step, synthesis leaves the name of each cell's instance in front.
    script += "rename -wire t:TRELLIS_FF; blackbox =A:whitebox; write_json top.json"
    place = f"--85k --package CABGA381 --speed {grade} --seed 1 --freq {megahertz} --timing-allow-fail"
    for command in (
        [tool("yosys"), "-l", "yosys.log", "-p", script],
        [tool("nextpnr-ecp5"), "-q", "-l", "nextpnr.log", *place.split(), "--json", "top.json", "--sdf", "top.sdf"],
    ):
        if call(command, cwd=folder, stdout=DEVNULL, stderr=DEVNULL):
            sys.exit(f"error: {command[0]} failed; its log is in {folder}")
    delays = Delays((folder / "top.sdf").read_text())
    return [delays.figures(f"p{n}") for n in range(len(probes))]
