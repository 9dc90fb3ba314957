//===- Reports.h - Reads what Yosys and nextpnr report ----------*- C++ -*-===//

#ifndef TAKT_LIB_ROUTE_REPORTS_H
#define TAKT_LIB_ROUTE_REPORTS_H

#include "llvm/ADT/StringRef.h"

#include <optional>
#include <string>
#include <vector>

namespace takt::route {

/// One kind of cell.
struct Usage {
  /// In the plural.
  llvm::StringRef name;
  /// `used` includes the harness.
  int64_t used, available, harness;
};

/// LUTs, flip-flops, DSP blocks and block RAMs, from Yosys's count of the
/// harness's cells and from nextpnr's log.
std::optional<std::vector<Usage>> readUsage(llvm::StringRef cells,
                                            llvm::StringRef log);

struct RoutedClock {
  /// A net or a cell on the worst path, and the nanoseconds after the clock.
  struct Point {
    std::string name;
    double time;
  };

  double megahertz;
  std::vector<Point> path;
};

/// From nextpnr's `--report`.
std::optional<RoutedClock> readClock(llvm::StringRef report);

} // namespace takt::route

#endif // TAKT_LIB_ROUTE_REPORTS_H
