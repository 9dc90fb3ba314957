//===- Source.h - What writing a solution back needs ------------*- C++ -*-===//

#ifndef TAKT_LIB_FORMATS_SSP_SOURCE_H
#define TAKT_LIB_FORMATS_SSP_SOURCE_H

#include "takt/Model/Problem.h"

namespace takt {

struct SSPSource {
  /// A stretch of `text` that a list of properties replaces.
  using Slot = std::pair<size_t, size_t>;
  struct Operation {
    Slot slot;
    Time latency = 0;
    float incoming = 0;
    float outgoing = 0;
    /// The tasks whose values it takes within an iteration.
    llvm::SmallVector<TaskId, 2> sources = {};
  };

  std::string text;
  Slot instanceSlot;
  std::vector<Operation> operations;
  /// For a chaining problem, the tasks with every source before its users.
  std::vector<TaskId> order;
};

} // namespace takt

#endif // TAKT_LIB_FORMATS_SSP_SOURCE_H
