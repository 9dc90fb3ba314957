//===- Summarizer.h - Sums up scheduled functions ---------------*- C++ -*-===//

#ifndef TAKT_LIB_PASSES_SUMMARIZER_H
#define TAKT_LIB_PASSES_SUMMARIZER_H

#include "Passes/Outputs.h"
#include "Report/Summary.h"

namespace takt {

/// One summary for each function of a module that is wholly scheduled. Rows
/// refer to sections by their place in `blocks`. Warns of designs that will not
/// fit the device or meet the clock.
std::vector<FunctionSummary>
summarizeFunctions(const ModuleContext &context,
                   llvm::ArrayRef<NamedBlock> blocks);

/// Without a summary, warns only of what shows without building a design.
void warnOfPlainExcesses(const ModuleContext &context);

} // namespace takt

#endif // TAKT_LIB_PASSES_SUMMARIZER_H
