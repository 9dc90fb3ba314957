"""Schedules a kernel in MLIR."""

import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from . import _native
from ._errors import Diagnostic, Error
from ._notebook import framed

_NAME = "<kernel>"


@dataclass(frozen=True)
class ScheduledKernel:
    """What `schedule` made. `print` shows the summary, and a notebook the Gantt charts."""

    ir: str = field(repr=False)
    """The scheduled MLIR."""
    summary: str = field(repr=False)
    """The cycles of each function, and a table of its loops."""
    diagnostics: list[Diagnostic]
    """Warnings and remarks, with their notes."""
    html: str | None = field(repr=False)
    """A whole page with the charts, unless `report` was False."""

    def __str__(self) -> str:
        return self.summary.rstrip("\n")

    def _repr_html_(self) -> str | None:
        return self.html and framed(self.html)


def _spell(option: str, value: object) -> str:
    """One option, as MLIR's parser of pass options takes it. That has no escapes."""
    text = os.fspath(value) if isinstance(value, os.PathLike) else str(value)
    quote = "'" if '"' in text else '"'
    if quote in text or "\0" in text:
        raise Error(f"{option} cannot hold a null character, or both kinds of quotation mark")
    return f"{option.replace('_', '-')}={quote}{text}{quote}"


def schedule(
    kernel: str | os.PathLike[str],
    *,
    target: str | os.PathLike[str] | None = None,
    optimize: bool = False,
    partition_arguments: bool = False,
    reassociate: bool = False,
    approximate_math: bool = False,
    clock_period: float | None = None,
    solver: str = "auto",
    methods: str | Sequence[str] = (),
    effort: int | None = None,
    time_limit: float | None = None,
    warm_start: bool = True,
    pipeline: bool = True,
    save_registers: bool = True,
    explain: bool = False,
    summary: bool = True,
    report: bool | str | os.PathLike[str] = True,
    dump_problems: str | os.PathLike[str] | None = None,
    dump_graphs: str | os.PathLike[str] | None = None,
) -> ScheduledKernel:
    """Lowers, schedules and verifies a kernel, as `takt-opt --takt-hls` does.

    Other threads run meanwhile. Ctrl-C ends the work and raises `KeyboardInterrupt`.

    Args:
        kernel: MLIR text, or a `pathlib.Path` to it.
        target: The name of a built-in target, or a target file. By default the kernel's own, or else `generic`.
        optimize: Whether to rewrite the loops for the target first.
        partition_arguments: Whether `optimize` may partition the arguments too, which changes the design's ports.
        reassociate: Whether `optimize` may reorder every float sum, which changes its last bits.
        approximate_math: Whether `exp`, `log`, `tanh` and their like become sums and products.
        clock_period: In nanoseconds, instead of the target's.
        solver: As for `solve`, like `methods` and `warm_start`.
        effort: Limits the work on each block, in about milliseconds. With no limit given, 500.
        time_limit: Limits the wall time for each block, in seconds.
        pipeline: Whether loops are pipelined by default.
        save_registers: Whether to move operations so that values wait less.
        explain: Whether to say in remarks why each block is not faster.
        summary: Whether to write the summary.
        report: Whether to draw the charts, which solves variants of each block; or a file to write them to as well.
        dump_problems: A folder for the problem and the result of each block.
        dump_graphs: A folder for the graph of each block, for Graphviz.

    Raises:
        Error: The kernel or an option is wrong, or no schedule meets the kernel's constraints.
    """
    with tempfile.TemporaryDirectory(prefix="takt-") as folder:
        if isinstance(kernel, str):
            name, path = _NAME, Path(folder, "kernel.mlir")
            path.write_bytes(kernel.encode())
        else:
            name, path = os.fspath(kernel), Path(kernel)
        page = Path(folder, "report.html") if report is True else Path(report).absolute() if report else None
        options = {
            "target": target,
            "optimize": optimize,
            "partition_arguments": partition_arguments,
            "reassociate": reassociate,
            "approximate_math": approximate_math,
            "clock_period": clock_period,
            "solver": solver,
            "effort": effort,
            "time_limit": time_limit,
            "warm_start": warm_start,
            "pipeline": pipeline,
            "save_registers": save_registers,
            "explain": explain,
            "summary": summary,
            "report": page,
            "dump_problems": dump_problems,
            "dump_graphs": dump_graphs,
        }
        given = [(option, value) for option, value in options.items() if value not in (None, "")]
        given += [("methods", method) for method in (methods.split(",") if isinstance(methods, str) else methods)]
        try:
            ir, text, said = _native.schedule(os.fsencode(path), name, " ".join(_spell(*pair) for pair in given))
        except _native.InputError as error:
            raise Error(str(error).replace(str(path), name)) from None
        diagnostics = [Diagnostic(*fields) for fields in said]
        if ir is None:
            raise Error("\n".join(map(str, diagnostics)), diagnostics)
        return ScheduledKernel(ir, text, diagnostics, page.read_text("utf-8") if page else None)
