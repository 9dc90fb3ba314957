//===- ArrangementSearch.h - Searches among a nest's orders -----*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_SEARCH_ARRANGEMENTSEARCH_H
#define TAKT_LIB_OPTIMIZE_SEARCH_ARRANGEMENTSEARCH_H

#include "Optimize/Polyhedral/Arrangement.h"
#include "Optimize/Search/SearchContext.h"

namespace takt {

/// The arrangement whose loops the scheduler runs fastest, of those tried.
/// Without a `search` nothing is scheduled, and it is the first legal proposal.
/// With `mustFuse`, all statements share the outermost loop. `runnerUp` gets
/// one with another outermost loop that is nearly as fast, if there is one.
std::optional<Arrangement>
searchArrangements(Nest &nest, const Target &target, SearchContext *search,
                   double spareBytes, bool mustFuse,
                   std::optional<Arrangement> *runnerUp = nullptr);

/// Takes the first legal proposal, where a search would schedule several. It
/// splits a nest as far as it can. Several loops are fused.
bool arrangeAtOnce(Draft &draft, Granularity granularity, bool hoists,
                   const Target &target, const Memories &memories);

/// The cycles that the busiest unit or port needs for `statements`.
double boundOf(const Nest &nest, llvm::ArrayRef<unsigned> statements,
               const Target &target);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_SEARCH_ARRANGEMENTSEARCH_H
