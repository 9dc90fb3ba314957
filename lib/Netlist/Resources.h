//===- Resources.h - What logic takes of an FPGA ----------------*- C++ -*-===//

#ifndef TAKT_LIB_NETLIST_RESOURCES_H
#define TAKT_LIB_NETLIST_RESOURCES_H

#include <algorithm>
#include <cstdint>
#include <map>

namespace takt::netlist {

/// LUTs have four inputs, and include those of carry chains and of distributed
/// RAM. A DSP block multiplies 18 by 18 bits.
struct Resources {
  /// Calls that nest can double a count at each level, so sums stop here.
  static constexpr int64_t most = int64_t(1) << 60;

  Resources &operator+=(const Resources &other) {
    return *this = {std::min(luts + other.luts, most),
                    std::min(flipFlops + other.flipFlops, most),
                    std::min(dsps + other.dsps, most),
                    std::min(blockRams + other.blockRams, most)};
  }
  bool operator==(const Resources &) const = default;

  int64_t luts = 0, flipFlops = 0, dsps = 0, blockRams = 0;
};

/// By the line of the source, where 0 stands for none.
using ResourcesByLine = std::map<unsigned, Resources>;

} // namespace takt::netlist

#endif // TAKT_LIB_NETLIST_RESOURCES_H
