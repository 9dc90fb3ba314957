"""Takes scheduled IR through takt-rtl, and its designs through Verilator, Icarus, slang and Yosys."""

import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from campaign import Failure, run

# The cells of each family's block RAM, and how many of their ports can write.
BLOCK_RAMS = {"ecp5": ("*16KD", 2), "ice40": ("SB_RAM40_4K*", 1), "xilinx": ("RAMB*", 2)}
# Synthesis rightly builds a smaller array from look-up tables.
LARGE_WORDS, LARGE_BITS = 512, 16384


def modules_in(folder):
    return sorted(map(str, Path(folder).glob("*.sv")))


def register_bits(printed):
    """What takt-rtl says of each top module."""
    return {top: int(bits) for top, bits in re.findall(r": module (\w+), (\d+) register bits", printed)}


def lint(folder, printed):
    for top in register_bits(printed):
        run(["verilator", "--lint-only", "-Wall", "--top-module", top, *modules_in(folder)], "")


def cosimulate(scheduled, folder, options=()):
    """Fails unless each design agrees with the simulator, and has nothing for the linter."""
    printed = run(["takt-rtl", "-", "-o", str(folder), "--cosim", *options], scheduled)
    if not 0 < printed.count(" agrees with the") == len(register_bits(printed)):
        raise Failure(f"a design did not run:\n{printed}")
    lint(folder, printed)
    return printed


def models_in(folder):
    """The modules that call into C."""
    return [Path(source).stem for source in modules_in(folder) if 'import "DPI-C"' in Path(source).read_text()]


def messages_for(scheduled):
    """All that takt-rtl prints while it writes the designs."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["takt-rtl", "-", "-o", folder]
        done = subprocess.run(command, input=scheduled, capture_output=True, text=True, check=True)
    return done.stdout + done.stderr


def check_in_slang(folder):
    """Fails if slang, which holds closest to the standard, finds an error."""
    # Only some callers have it.
    from pyslang import DiagnosticEngine, SourceManager, analysis, ast, syntax

    sources, compilation = SourceManager(), ast.Compilation()
    for source in modules_in(folder):
        compilation.addSyntaxTree(syntax.SyntaxTree.fromFile(source, sources))
    found = list(compilation.getAllDiagnostics())
    compilation.freeze()
    # Two drivers of one variable show only in this analysis.
    drivers = analysis.AnalysisManager()
    drivers.analyze(compilation)
    if errors := [one for one in [*found, *drivers.getDiagnostics()] if one.isError()]:
        raise Failure(f"slang says:\n{DiagnosticEngine.reportAll(sources, errors)[:3000]}")


def rams_in(folder, top):
    """The text of each RAM and ROM, by the name of its instance."""
    instances = re.findall(r"^  (\w+) (\w+) \($", Path(folder, f"{top}.sv").read_text(), re.MULTILINE)
    texts = {label: Path(folder, f"{module}.sv").read_text() for module, label in instances}
    return {label: text for label, text in texts.items() if re.search(r"^// A R[AO]M of ", text, re.MULTILINE)}


def excuse_for(ram, family):
    """Why it need not become block RAM, if there is a reason."""
    words, width = map(int, re.search(r"M of (\d+) x (\d+) bits", ram).groups())
    ports, writers = ram.count("always @"), ram.count("] <= ")
    if "<= words[" not in ram:
        return "never read"
    if words < LARGE_WORDS or words * width < LARGE_BITS:
        return "small"
    # With one writer, each reader can have a copy.
    return "too many ports" if writers > 1 and ports > BLOCK_RAMS[family][1] else None


def synthesise(folder, top, family, whole=False):
    """Fails unless Yosys puts each large array into block RAM. Counts the arrays by what became of them.

    Unless `whole`, it checks all modules, but then takes the units out and stops once the memories are mapped.
    """
    rams, listing = rams_in(folder, top), Path(folder, "block-rams.txt")
    others = [Path(source).stem for source in modules_in(folder) if Path(source).read_text() not in rams.values()]
    models = models_in(folder)
    for model in models:
        head = Path(folder, f"{model}.sv").read_text().partition("\n);")[0]
        Path(folder, f"{model}.stub").write_text(f"{head}\n);\nendmodule\n")
    sources = [re.sub(r"sv$", "stub", one) if Path(one).stem in models else one for one in modules_in(folder)]
    script = [f"read_verilog -sv {' '.join(sources)}", f"hierarchy -check -top {top}", "proc -noopt", "check -assert"]
    if not whole:
        script += [f"blackbox {module}" for module in others if module != top]
    if whole or rams:
        script += [f"synth_{family} -top {top} {'-flatten' * (family == 'xilinx')} -run :map_ffram"]
    script += [f"tee -q -o {listing} select -list t:{BLOCK_RAMS[family][0]}"]
    if whole:
        script += [f"synth_{family} -top {top} -run map_ffram:"]
    run(["yosys", "-q", "-p", "; ".join(script)], "")

    outcomes = Counter()
    for label, ram in rams.items():
        outcome = "block RAM" if f"/{label}.words." in listing.read_text() else excuse_for(ram, family)
        if not outcome:
            raise Failure(f"Yosys builds {label} of {top} without block RAM for {family}")
        outcomes[outcome] += 1
    return outcomes
