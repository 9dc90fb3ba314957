//===- Pipeline.h - Cuts the logic of a unit into stages --------*- C++ -*-===//

#ifndef TAKT_LIB_OPERATORS_PIPELINE_H
#define TAKT_LIB_OPERATORS_PIPELINE_H

#include "Netlist/Delay.h"
#include "Operators/Datapath.h"

namespace takt::operators {

/// Gives `results`, which are logic on the module's inputs, `latency` enabled
/// cycles later and straight from registers. The slowest stage is as fast as
/// the cells allow.
///
/// If the module's feed is above 1, only the cycles with `valid` have results.
/// Then a recurrence reuses its hardware, and a register keeps a value for as
/// many cycles as the feed.
Nets pipeline(netlist::Module &module, llvm::ArrayRef<Net> results,
              unsigned latency, const Net &valid = netlist::yes,
              const netlist::DelayModel &model = {});

} // namespace takt::operators

#endif // TAKT_LIB_OPERATORS_PIPELINE_H
