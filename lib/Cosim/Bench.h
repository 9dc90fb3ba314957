//===- Bench.h - The test bench of a design ---------------------*- C++ -*-===//

#ifndef TAKT_LIB_COSIM_BENCH_H
#define TAKT_LIB_COSIM_BENCH_H

#include "Cosim/Cosim.h"
#include "Cosim/GeneratedFiles.h"
#include "Cosim/MemoryMap.h"
#include "Netlist/Printer.h"
#include "RTL/Expr.h"

namespace takt::cosim {

/// A test bench while it is written. It reports to `obj/outcome.txt`, in lines
/// of a name and hexadecimal numbers.
struct Bench {
  /// Declares the wire for a port of the design, and returns its name.
  std::string connect(llvm::StringRef port, unsigned width);
  /// An expression whose bits change in every cycle, or in Icarus are unknown.
  static std::string garbage(unsigned width);
  /// A word of a memory, within the design or outside of it.
  static std::string wordOf(const rtl::Memory &memory, llvm::StringRef index);
  /// Lets `output` show in `latency` cycles what the result is assigned now.
  std::string delay(llvm::StringRef output, unsigned width, Time latency);
  /// Adds an assertion, and returns the statement that makes it fail.
  std::string failWith(mlir::Location place, const std::string &text);
  /// Asserts that `signal` has no X or Z in a cycle in which `condition` holds.
  /// Only Icarus has such bits.
  void requireKnown(llvm::StringRef signal, llvm::StringRef condition = "1");
  /// Fills the array `name` from a file.
  void load(llvm::StringRef name, llvm::ArrayRef<llvm::APInt> rows);

  const rtl::Design &design;
  const Recording &recording;
  const MemoryMap &memoryMap;
  const Settings &settings;

  /// Declarations, and the statements for the start and for each clock edge.
  /// `atEnd` follows `atEdge`, and so sees what that has written to memory.
  /// `checks` come before both, in each cycle after the reset.
  std::string declarations = {}, atStart = {}, checks = {}, atEdge = {},
              atEnd = {};
  std::vector<std::string> ports = {};
  std::vector<std::pair<mlir::Location, std::string>> assertions = {};
  Files files = {};
};

/// The wire of a field of a link, or else `otherwise` if it has no such field.
std::string wireOf(const rtl::Link &link, llvm::StringRef field,
                   llvm::StringRef otherwise = "");

/// Adds a model of each external memory, and watches the RAMs within.
void modelMemories(Bench &bench);
/// Adds models of the units outside of the design, which answer as recorded.
mlir::LogicalResult modelUnits(Bench &bench, const Target &target);
/// Adds the design and its arguments, and puts the module into `files`. `gaps`
/// has the cycles from each `done` to the next `start`.
void finishBench(Bench &bench, llvm::ArrayRef<Time> gaps, Time lastCycle);

/// The cycles from `start` to `done`.
struct ExpectedTime {
  /// Those in which `start` waits for the regions, and the others.
  Time wait, cycles;
};

/// Compares the outcome with the recording, and with the times of the runs
/// unless there are none.
mlir::LogicalResult checkOutcome(const Bench &bench, llvm::StringRef outcome,
                                 llvm::ArrayRef<ExpectedTime> times,
                                 llvm::raw_ostream &os);

} // namespace takt::cosim

#endif // TAKT_LIB_COSIM_BENCH_H
