//===- InstallTarget.cpp - Puts a target into a module --------------------===//

#include "Passes/InstallTarget.h"

#include "Dialect/Attributes.h"
#include "Target/TargetFiles.h"

using namespace mlir;
using namespace takt;

FailureOr<TargetOp> takt::installTarget(ModuleOp module, StringRef target) {
  SmallVector<TargetOp> present(module.getOps<TargetOp>());
  std::string name = target.str();
  if (name.empty())
    name = getString(module, attr::target).value_or(defaultTarget);
  module->removeDiscardableAttr(attr::target);
  if (target.empty() && !present.empty())
    return present.front();

  OwningOpRef<TargetOp> loaded = loadTarget(name, module.getLoc());
  if (!loaded)
    return failure();
  for (TargetOp old : present)
    old.erase();
  module.getBody()->push_front(*loaded);
  return loaded.release();
}
