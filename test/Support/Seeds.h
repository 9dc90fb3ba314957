//===- Seeds.h - The seeds that a random test runs on -----------*- C++ -*-===//

#ifndef TAKT_TEST_UNIT_SEEDS_H
#define TAKT_TEST_UNIT_SEEDS_H

#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringRef.h"

#include <cstdlib>

namespace takt::test {

/// `count` seeds from 0 on, or `TAKT_TEST_SCALE` times as many for a long run.
inline auto seeds(uint64_t count) {
  uint64_t scale = 1;
  llvm::StringRef(std::getenv("TAKT_TEST_SCALE")).getAsInteger(10, scale);
  return llvm::seq<uint64_t>(count * scale);
}

} // namespace takt::test

#endif // TAKT_TEST_UNIT_SEEDS_H
