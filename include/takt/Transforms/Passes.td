//===- Passes.td - The passes of Takt ----------------------*- tablegen -*-===//

#ifndef TAKT_TRANSFORMS_PASSES_TD
#define TAKT_TRANSFORMS_PASSES_TD

include "mlir/Pass/PassBase.td"

class Takt_Pass<string name> : Pass<name, "::mlir::ModuleOp"> {
  let dependentDialects = ["::takt::TaktDialect"];
}

def TaktFrontEnd : Takt_Pass<"takt-front-end"> {
  let summary = "Turn what front ends write into loops over scalars";
  let description = [{
    Lowers TOSA, tensors, linalg, `memref.copy`, parallel loops, `cf`, `index`,
    `complex` and vectors; see [front-end.md](../front-end.md).
    It is the first step of `--takt-optimize`. It puts the target into the
    module, and changes nothing else if all can be scheduled as it is.
  }];
  let options = [
    Option<"target", "target", "std::string", /*default=*/"",
           "A built-in target or a file (default: the module's, else generic)">,
  ];
}

def TaktApproximateMath : Takt_Pass<"takt-approximate-math"> {
  let summary = "Let exp, log, tanh and their like become sums and products";
  let description = [{
    Marks the module `takt.approximate_math`. Lowering then treats each such
    function as if it had `fastmath<afn>`; see [units.md](../units.md#math-functions).
    In `--takt-hls` this is the option `approximate-math=true`.
  }];
}

def TaktOptimize : Takt_Pass<"takt-optimize"> {
  let summary = "Rearrange loops so that the target runs them in fewer cycles";
  let description = [{
    Proposes legal forms of each loop nest, schedules them, and keeps the
    fastest; see [optimizer.md](../optimizer.md). Results stay the same to the
    bit. It puts the target into the module, and leaves the operations in their
    upstream dialects. The limits apply to each nest.
  }];
  let dependentDialects = ["::takt::TaktDialect",
                           "::mlir::affine::AffineDialect",
                           "::mlir::memref::MemRefDialect",
                           "::mlir::scf::SCFDialect"];
  let options = [
    Option<"target", "target", "std::string", /*default=*/"",
           "A built-in target or a file (default: the module's, else generic)">,
    Option<"clockPeriod", "clock-period", "std::string", /*default=*/"",
           "Overrides the target's clock period, in nanoseconds">,
    Option<"solver", "solver", "std::string", /*default=*/"\"auto\"",
           "The solver that will schedule the result">,
    ListOption<"methods", "methods", "std::string",
               "The solver's methods to use instead of its usual ones">,
    Option<"effort", "effort", "std::string", /*default=*/"",
           "Limits the work, in about milliseconds (default: 500)">,
    Option<"timeLimit", "time-limit", "std::string", /*default=*/"",
           "Limits the wall time instead, in seconds">,
    Option<"pipeline", "pipeline", "bool", /*default=*/"true",
           "Whether innermost loops will be pipelined">,
    Option<"explain", "explain", "bool", /*default=*/"false",
           "Say in remarks what was done, and what keeps a loop slow">,
    Option<"warmStart", "warm-start", "bool", /*default=*/"true",
           "Start an exact solver from the list schedule and the bounds">,
    Option<"partitionArguments", "partition-arguments", "bool",
           /*default=*/"false",
           "Choose partitions for the arguments too, which changes the ports">,
    Option<"reassociate", "reassociate", "bool", /*default=*/"false",
           "Let every float sum be reordered, which changes its last bits">,
  ];
}

def TaktRewrite : Takt_Pass<"takt-rewrite"> {
  let summary = "Apply one rewrite of the optimiser, whether it pays or not";
  let description = [{
    Applies the rewrite wherever it is legal, and schedules nothing; see
    [optimizer.md](../optimizer.md#one-rewrite-alone) for the names. It takes and
    leaves the same IR as `--takt-optimize`.
  }];
  let dependentDialects = ["::takt::TaktDialect",
                           "::mlir::affine::AffineDialect",
                           "::mlir::memref::MemRefDialect",
                           "::mlir::scf::SCFDialect"];
  let options = [
    Option<"name", "name", "std::string", /*default=*/"", "The rewrite">,
    Option<"factor", "factor", "unsigned", /*default=*/"2",
           "The factor for unroll and unroll-and-jam">,
    Option<"target", "target", "std::string", /*default=*/"",
           "A built-in target or a file (default: the module's, else generic)">,
  ];
}

def TaktLowerToUnits : Takt_Pass<"takt-lower-to-units"> {
  let summary = "Bind operations to the units of a target";
  let description = [{
    Puts the target into the module, and turns each computing operation into a
    `takt.issue`. Memory and control operations stay as they are. An earlier
    lowering or schedule is undone first, so IR can be retargeted.
  }];
  let options = [
    Option<"target", "target", "std::string", /*default=*/"",
           "A built-in target or a file (default: the module's, else generic)">,
    Option<"clockPeriod", "clock-period", "std::string", /*default=*/"",
           "Overrides the target's clock period, in nanoseconds">,
  ];
}

def TaktSchedule : Takt_Pass<"takt-schedule"> {
  let summary = "Give every operation a start cycle and an instance";
  let description = [{
    Solves one problem for each block of lowered IR, innermost first, and writes
    the results as attributes. The limits apply to each block. The
    streams of the module make one more problem together.
  }];
  let options = [
    Option<"solver", "solver", "std::string", /*default=*/"\"auto\"",
           "The solver; see docs/solvers.md">,
    ListOption<"methods", "methods", "std::string",
               "The solver's methods to use instead of its usual ones">,
    Option<"effort", "effort", "std::string", /*default=*/"",
           "Limits the work, in about milliseconds (default: 500)">,
    Option<"timeLimit", "time-limit", "std::string", /*default=*/"",
           "Limits the wall time instead, in seconds">,
    Option<"pipeline", "pipeline", "bool", /*default=*/"true",
           "Pipeline innermost loops that have no takt.pipeline">,
    Option<"dumpProblems", "dump-problems", "std::string", /*default=*/"",
           "A folder for the problem and the result of each block">,
    Option<"dumpGraphs", "dump-graphs", "std::string", /*default=*/"",
           "A folder for the Graphviz graph of each block">,
    Option<"report", "report", "std::string", /*default=*/"",
           "A file for the schedules as a page of HTML">,
    Option<"explain", "explain", "bool", /*default=*/"false",
           "Say in remarks why each block is not faster">,
    Option<"warmStart", "warm-start", "bool", /*default=*/"true",
           "Start an exact solver from the list schedule and the bounds">,
    Option<"summary", "summary", "bool", /*default=*/"false",
           "Print each function's cycles, busy units and loops to stderr">,
    Option<"saveRegisters", "save-registers", "bool", /*default=*/"true",
           "Move operations within their slack so that fewer bits wait">,
  ];
}

def TaktWindows : Takt_Pass<"takt-windows"> {
  let summary = "Write each operation's earliest and latest start";
  let description = [{
    For lowered IR. Every schedule of a block that is no longer than its
    `takt.window_length` starts each operation from its `takt.earliest` to its
    `takt.latest`. That length is the block's own if it is scheduled, and else
    the least that the rule cannot refute. A pipelined loop keeps its interval.
    Streams are left alone.
  }];
  let options = [
    Option<"length", "length", "std::string", /*default=*/"",
           "The length of each function's own block instead">,
    Option<"slack", "slack", "unsigned", /*default=*/"0",
           "Cycles to add to every length">,
    Option<"rule", "rule", "std::string", /*default=*/"\"strong-lpp\"",
           "lags, preemptive, weak-gj, strong-gj, weak-lpp or strong-lpp">,
  ];
}

def TaktVerify : Takt_Pass<"takt-verify"> {
  let summary = "Check a schedule against the IR and the target";
  let description = [{
    Checks every start, instance, reconfiguration, length and cycle count, with
    no solver. It cannot tell whether a bound is true.
  }];
}

def TaktLift : Takt_Pass<"takt-lift"> {
  let summary = "Go back to upstream dialects, and keep the attributes";
  let description = [{
    Restores the meaning of each `takt.issue`, with its unit as `takt.unit`.
    Lags, loads of the region and the target's name become attributes, so tools
    that do not know the dialect can read the result.
  }];
}

#endif // TAKT_TRANSFORMS_PASSES_TD
