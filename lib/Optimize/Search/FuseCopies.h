//===- FuseCopies.h - Fills a buffer where its values are made --*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_FUSECOPIES_H
#define TAKT_LIB_OPTIMIZE_SEARCH_FUSECOPIES_H

#include "Optimize/Search/SearchContext.h"

namespace takt {

/// Fuses each loop of `block` that only copies into an earlier one that writes
/// or copies the same memref, if that pays. The loops must have no barrier.
void fuseCopies(mlir::Block &block, SearchContext &search, Notes &notes);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_FUSECOPIES_H
