//===- Notes.cpp - What the optimiser tells the user ----------------------===//

#include "Optimize/Notes.h"

#include "Dialect/OpKinds.h"

#include "mlir/IR/Diagnostics.h"
#include "llvm/Support/FormatVariadic.h"

#include <cmath>

using namespace mlir;
using namespace takt;

LogicalResult takt::report(const Notes &notes, bool explain) {
  LogicalResult result = success();
  for (const Note &note : notes) {
    if (note.kind == Note::Error)
      result = emitError(note.location, note.text);
    else if (note.kind == Note::Fault)
      emitWarning(note.location, note.text);
    else if (explain || note.kind == Note::Constraint)
      emitRemark(note.location, note.text);
  }
  return result;
}

std::string takt::describeGain(double before, double after) {
  if (std::isinf(before))
    return llvm::formatv("it had no schedule, and now takes {0:N} cycles",
                         std::llround(after));
  return llvm::formatv("{0:N} cycles become {1:N}", std::llround(before),
                       std::llround(after));
}

std::string takt::nameLine(Location location) {
  FileLineColLoc place = placeOf(location);
  return place ? "line " + std::to_string(place.getLine()) : "an unknown line";
}

std::string takt::nameLoop(Location location) {
  return "the loop at " + nameLine(location);
}
