//===- OpNames.cpp - What messages call an operation ----------------------===//

#include "Scheduling/OpNames.h"

#include "Dialect/OpKinds.h"

using namespace mlir;
using namespace takt;

std::string takt::nameWithLine(Operation *op) {
  std::string name = displayName(op).str();
  // Searching a location is slow, and most need no search.
  auto place = dyn_cast<FileLineColLoc>(op->getLoc());
  if (!place)
    place = op->getLoc()->findInstanceOf<FileLineColLoc>();
  return place ? name + " at line " + std::to_string(place.getLine()) : name;
}

std::string OpNames::next(Operation *op) {
  if (op->hasAttr(attr::id))
    return displayName(op).str();
  std::string name = nameWithLine(op);
  unsigned number = ++uses[name];
  // A bare name is left to `takt.id`.
  if (number > 1 || name == displayName(op))
    name += " (" + std::to_string(number) + ")";
  return name;
}
