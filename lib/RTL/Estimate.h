//===- Estimate.h - The area and the worst path of a design -----*- C++ -*-===//

#ifndef TAKT_LIB_RTL_ESTIMATE_H
#define TAKT_LIB_RTL_ESTIMATE_H

#include "Netlist/Area.h"
#include "Netlist/Paths.h"

#include <memory>

namespace takt::rtl {

/// By what takes them, such as "the unit 'fadd' (line 7)".
using Consumers = std::map<std::string, netlist::Resources>;

netlist::Resources totalOf(const Consumers &consumers);
/// "the unit 'fadd' (line 7)".
std::string describe(const netlist::PathEnd &end);

/// For a fabric like that of an ECP5, and without the memories outside.
struct Estimate {
  /// "1,200 LUTs, 900 flip-flops, 4 DSP blocks, 0 block RAMs".
  std::string describeResources() const;
  /// "8.4 ns, from ... to ...".
  std::string describeWorstPath() const;

  Consumers consumers = {};
  netlist::Path worstPath = {};
  /// The inputs of the multiplexers before shared units and memory ports.
  int64_t multiplexerBits = 0;
  /// Whether it has cores, modules of the user's, or models, which count
  /// nothing.
  bool omitsCores = false;
};

/// A unit is estimated again for each choice of constant operands.
struct UnitNetlist {
  UnitNetlist(std::string name, std::string heading)
      : module(std::move(name), std::move(heading)) {}

  netlist::Module module;
  std::map<netlist::FixedInputs, netlist::Resources> areas;
};

/// What a finished module adds to those that instantiate it.
struct ModuleEstimate {
  /// Lets all within it go by one name.
  void rename(const netlist::PathEnd &whole);

  Estimate sum;
  netlist::Paths paths;
  /// Only of a unit.
  std::shared_ptr<UnitNetlist> unit = nullptr;
};

struct Plan;

/// The modules that it instantiates must be in the plan. A region has only one
/// of them at a time.
ModuleEstimate estimateModule(netlist::Module &module, const Plan &plan,
                              bool isRegion);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_ESTIMATE_H
