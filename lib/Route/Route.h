//===- Route.h - Places and routes a design for an ECP5 ---------*- C++ -*-===//

#ifndef TAKT_LIB_ROUTE_ROUTE_H
#define TAKT_LIB_ROUTE_ROUTE_H

#include "RTL/Design.h"

namespace takt::route {

/// An LFE5U, by its thousands of LUTs.
enum class Device : uint8_t { U12 = 12, U25 = 25, U45 = 45, U85 = 85 };

struct Settings {
  /// Holds the files of the design. All else goes to `route/<design>`.
  std::string folder;
  /// A name that no module of the design has.
  std::string harnessName;
  Device device;
  unsigned speedGrade, seed;
  /// The depth of a memory whose size only the run knows.
  int64_t unknownWords;
};

/// Shows its progress on the standard error stream, and prints the figures to
/// `os`. Fails with a diagnostic unless the design fits and meets its clock.
mlir::LogicalResult placeAndRoute(const rtl::Design &design,
                                  const Target &target,
                                  const Settings &settings,
                                  llvm::raw_ostream &os);

} // namespace takt::route

#endif // TAKT_LIB_ROUTE_ROUTE_H
