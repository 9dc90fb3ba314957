//===- Passes.td - The passes of Takt ----------------------*- tablegen -*-===//

#ifndef TAKT_TRANSFORMS_PASSES_TD
#define TAKT_TRANSFORMS_PASSES_TD

include "mlir/Pass/PassBase.td"

class Takt_Pass<string name> : Pass<name, "::mlir::ModuleOp"> {
  let dependentDialects = ["::takt::TaktDialect"];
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
    the results as attributes. The limits apply to each block.
  }];
  let options = [
    Option<"solver", "solver", "std::string", /*default=*/"\"auto\"",
           "The solver; see docs/solvers.md">,
    Option<"effort", "effort", "std::string", /*default=*/"",
           "Limits the work, in about milliseconds (default: 500)">,
    Option<"timeLimit", "time-limit", "std::string", /*default=*/"",
           "Limits the wall time instead, in seconds">,
    Option<"pipeline", "pipeline", "bool", /*default=*/"true",
           "Pipeline innermost loops that have no takt.pipeline">,
    Option<"dumpProblems", "dump-problems", "std::string", /*default=*/"",
           "A folder for the problem and the result of each block">,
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
