//===- Pinning.h - A fixed region for each config ---------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LIST_PINNING_H
#define TAKT_LIB_SOLVERS_LIST_PINNING_H

#include "Analysis/Network.h"

namespace takt {

/// For each config, the region that its tasks take if they list it.
using Pinning = std::vector<ResourceId>;

/// First those that put all into a single region, and then up to `most` others,
/// with the least loading and the most even work first.
std::vector<Pinning> proposePinnings(const Network &network, size_t most);

/// The problem with each task in one region, and each region an ordinary
/// resource with changeovers. Its loads hold nothing, so a schedule for it may
/// not suit the original. Every task in a region must have a duration.
Problem pin(const Problem &problem, const Pinning &pinning);

} // namespace takt

#endif // TAKT_LIB_SOLVERS_LIST_PINNING_H
