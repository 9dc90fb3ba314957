//===- Flow.h - Runs Yosys and nextpnr --------------------------*- C++ -*-===//

#ifndef TAKT_LIB_ROUTE_FLOW_H
#define TAKT_LIB_ROUTE_FLOW_H

#include "Route/Route.h"

#include "llvm/Support/Error.h"

namespace takt::route {

/// What the tools have written.
struct Outputs {
  /// Of Yosys's `stat -json`.
  std::string cells;
  /// Of nextpnr. If that has failed there is no report, and `failure` says why.
  std::string log, report, failure;
};

/// Where the script, the logs and the reports of a design lie.
std::string routeFolder(const rtl::Design &design, const Settings &settings);

/// Writes the harness, the constraints and a script, and runs that.
llvm::Expected<Outputs> runFlow(const rtl::Design &design,
                                const Settings &settings, double megahertz);

} // namespace takt::route

#endif // TAKT_LIB_ROUTE_FLOW_H
