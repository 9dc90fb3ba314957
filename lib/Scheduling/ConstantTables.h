//===- ConstantTables.h - The elements of constant globals ------*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_CONSTANTTABLES_H
#define TAKT_LIB_SCHEDULING_CONSTANTTABLES_H

#include "Evaluate/Constants.h"
#include "Target/Target.h"

namespace takt {

/// Serves as `ConstantValues::read`, so that a bound may come from a table.
class ConstantTables {
public:
  explicit ConstantTables(const Target &target) : target(target) {}

  /// Nothing if the global may change, or has no such element.
  std::optional<int64_t> operator()(mlir::Value global,
                                    llvm::ArrayRef<int64_t> subscripts);

private:
  const Target &target;
  /// Empty for a global that gives no constants.
  llvm::DenseMap<mlir::Value, ElementReader> readers;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_CONSTANTTABLES_H
