//===- Harness.h - Registers and RAMs around a design -----------*- C++ -*-===//

#ifndef TAKT_LIB_ROUTE_HARNESS_H
#define TAKT_LIB_ROUTE_HARNESS_H

#include "Cosim/GeneratedFiles.h"
#include "Route/Route.h"

namespace takt::route {

/// The name of the design's instance in the harness.
inline constexpr llvm::StringLiteral designInstance = "dut";

/// The depth that a memory has on the device.
int64_t wordsOf(const rtl::Memory &memory, const Settings &settings);

/// A module with four pins, in which each path into and out of the design
/// begins and ends at a register or a RAM.
cosim::Files buildHarness(const rtl::Design &design, const Settings &settings);

} // namespace takt::route

#endif // TAKT_LIB_ROUTE_HARNESS_H
