//===- OnePipeline.h - Searches that make a nest one pipeline ---*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_ONEPIPELINE_H
#define TAKT_LIB_OPTIMIZE_SEARCH_ONEPIPELINE_H

#include "Optimize/Search/Strategies.h"

namespace takt {

/// Tries to sink the code around inner loops into them, and to unroll small
/// ones whole. Returns whether that has replaced `best`, a form of one nest.
/// Only that nest accesses `privateArrays`.
bool makeOnePipeline(PricedDraft &best,
                     const llvm::DenseSet<mlir::Value> &privateArrays,
                     SearchContext &search);

/// Makes one block of a `body` whose loops are all small, if that is faster
/// than what `optimizeNests` makes of them.
void makeOneBlock(mlir::Block &body, SearchContext &search, Notes &notes);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_ONEPIPELINE_H
