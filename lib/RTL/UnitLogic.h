//===- UnitLogic.h - What a unit computes, before its stages ----*- C++ -*-===//

#ifndef TAKT_LIB_RTL_UNITLOGIC_H
#define TAKT_LIB_RTL_UNITLOGIC_H

#include "RTL/Design.h"
#include "RTL/Operators.h"

namespace takt::rtl {

/// A `Logic` that serves a family of operations, such as sums and differences.
/// Those of a unit that have one family and the same types share a datapath.
struct SharedLogic {
  Results operator()(Operands operands, operators::Datapath &datapath) const {
    return build(operands, mode, datapath);
  }

  llvm::StringRef family;
  /// The constant that selects this operation. All of the family have its
  /// width.
  Net mode;
  std::function<Results(Operands, const Net &mode, operators::Datapath &)>
      build;
};

/// The results of the kind that `op` names.
llvm::SmallVector<Net> computeKinds(const Unit &unit, const Target &target,
                                    Module &module);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_UNITLOGIC_H
