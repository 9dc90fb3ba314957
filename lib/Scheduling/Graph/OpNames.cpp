//===- OpNames.cpp - What messages call an operation ----------------------===//

#include "Scheduling/Graph/OpNames.h"

#include "Dialect/OpKinds.h"
#include "Model/NameHash.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;

std::string takt::nameWithLine(Operation *op) {
  SmallString<64> name = displayName(op);
  if (FileLineColLoc place = placeOf(op->getLoc()))
    name.append({" at line ", llvm::utostr(place.getLine())});
  return std::string(name);
}

std::string OpNames::next(Operation *op) {
  if (op->getDiscardableAttr(attr::id))
    return displayName(op).str();
  std::string name = nameWithLine(op);
  unsigned number = ++uses[nameHash(name)];
  // A bare name is left to `takt.id`.
  if (number > 1 || name == displayName(op))
    name += " (" + std::to_string(number) + ")";
  return name;
}
