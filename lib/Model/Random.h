//===- Random.h - Seeded numbers that are the same everywhere ---*- C++ -*-===//

#ifndef TAKT_LIB_MODEL_RANDOM_H
#define TAKT_LIB_MODEL_RANDOM_H

#include <cstdint>
#include <iterator>
#include <utility>

namespace takt {

/// The SplitMix64 generator of Steele, Lea and Flood. The standard library's
/// distributions differ between implementations, and builds must not.
class Random {
public:
  explicit Random(uint64_t seed) : state(seed) {}

  uint64_t next() {
    uint64_t bits = state += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }
  /// From 0 to `count - 1`.
  uint64_t below(uint64_t count) {
    return uint64_t((__uint128_t(next()) * count) >> 64);
  }
  /// From `low` to `high`, both included.
  int64_t between(int64_t low, int64_t high) {
    return low + int64_t(below(high - low + 1));
  }
  /// From 0 up to, but not including, 1.
  double fraction() { return double(next() >> 11) * 0x1p-53; }
  bool chance(double probability) { return fraction() < probability; }

  template <typename Range>
  auto &pick(Range &range) {
    return range[below(std::size(range))];
  }
  template <typename Range>
  void shuffle(Range &range) {
    for (size_t size = std::size(range); size > 1; --size)
      std::swap(range[size - 1], range[below(size)]);
  }

private:
  uint64_t state;
};

} // namespace takt

#endif // TAKT_LIB_MODEL_RANDOM_H
