//===- Inputs.h - Seeded inputs for a run -----------------------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_INPUTS_H
#define TAKT_LIB_SIM_INPUTS_H

#include "Model/Random.h"
#include "Sim/Data.h"
#include "Sim/Simulator.h"

#include "mlir/Interfaces/FunctionInterfaces.h"

namespace takt::sim {

/// How large the made-up inputs are.
struct Profile {
  /// The size of each dynamic dimension.
  int64_t dynamicSize;
  /// The least and the greatest integer, for arguments and in memory.
  std::pair<int64_t, int64_t> arguments;
  std::pair<int64_t, int64_t> elements;
  /// Off where a root or a logarithm would turn everything into NaNs.
  bool negativeFloats = true;
  /// If not 0, the integers in memory count up to this again and again. As
  /// subscripts they then keep a `takt.distance` of that size.
  int64_t period = 0;
  /// Inputs are the same IEEE values in both, and then converted.
  Numbers numbers = Numbers::IEEE;

  /// To be tried in turn, until a run stays within its memrefs.
  static llvm::ArrayRef<Profile> all();

  llvm::APInt draw(mlir::Type type, bool isArgument, Random &random) const;
  /// Draws all scalars that `view` reaches, except constants.
  void fill(const View &view, Random &random) const;
  /// If the elements of `view` are ranked memrefs, gives each a buffer and a
  /// bank of its own, named after `name`. False if they exceed `bytes` in all.
  bool populate(const View &view, const std::string &name,
                int64_t bytes = mostBytes) const;
};

/// The same arguments for the same seed. Reports an error for one that the user
/// gave wrongly, or that cannot be simulated.
mlir::FailureOr<Data> makeArguments(mlir::FunctionOpInterface function,
                                    const Profile &profile,
                                    const SimOptions &options);

} // namespace takt::sim

#endif // TAKT_LIB_SIM_INPUTS_H
