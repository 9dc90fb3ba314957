//===- Cosim.h - Holds a design against the simulator -----------*- C++ -*-===//

#ifndef TAKT_LIB_COSIM_COSIM_H
#define TAKT_LIB_COSIM_COSIM_H

#include "RTL/Design.h"
#include "Sim/Simulator.h"

namespace takt::cosim {

/// Icarus Verilog is slower, but knows which bits are unknown.
enum class Simulator : uint8_t { Verilator, Icarus };

struct Settings {
  llvm::StringRef simulatorName() const {
    return simulator == Simulator::Icarus ? "Icarus" : "Verilator";
  }

  SimOptions inputs;
  /// Holds the files of the design. The test bench goes to `cosim/<design>`.
  std::string folder;
  /// A name that no module of the design has.
  std::string benchName;
  /// The processor and declared functions answer this many cycles late.
  unsigned lateAnswers = 0;
  Simulator simulator = Simulator::Verilator;
};

/// Says how to install what `cosimulate` needs, if something is missing.
llvm::Error findTools(Simulator simulator);

/// If the unit is a module of the user's, that must lie beside the design.
/// `option` is the one that needs it.
mlir::LogicalResult findUserModule(const rtl::Unit &unit,
                                   const std::string &folder,
                                   llvm::StringRef option);

/// Runs the design in a test bench. Prints to `os` that it agrees with our own
/// simulator, or reports the differences as diagnostics.
mlir::LogicalResult cosimulate(const rtl::Design &design, const Target &target,
                               const Settings &settings, llvm::raw_ostream &os);

} // namespace takt::cosim

#endif // TAKT_LIB_COSIM_COSIM_H
