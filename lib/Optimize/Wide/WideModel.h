//===- WideModel.h - Proposes the widenings of a band -----------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_WIDE_WIDEMODEL_H
#define TAKT_LIB_OPTIMIZE_WIDE_WIDEMODEL_H

#include "Optimize/Wide/Widening.h"
#include "Target/Target.h"

namespace takt {

struct WideLimits {
  bool partitionsArguments = false;
  int64_t spareBytes = 0;
  /// The cycles of all that a run of the band is part of. A band that is a
  /// small share of that gets less hardware.
  double context = 0;
};

struct WideProposal {
  Widening widening;
  /// As counted, without a schedule.
  double cycles;
  int64_t interval;
  /// The share by which its size counts against it.
  double penalty;

  /// Lower is better: `real` cycles, and what the size is worth in cycles.
  double score(double real, const WideLimits &limits) const {
    return real + std::max(real, limits.context) * penalty;
  }
};

/// The `count` most promising forms of `band`, the best first.
std::vector<WideProposal> proposeWidenings(const Band &band,
                                           const Target &target,
                                           const WideLimits &limits,
                                           size_t count);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_WIDE_WIDEMODEL_H
