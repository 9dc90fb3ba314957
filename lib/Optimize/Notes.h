//===- Notes.h - What the optimiser tells the user --------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_NOTES_H
#define TAKT_LIB_OPTIMIZE_NOTES_H

#include "mlir/IR/Location.h"

#include <string>
#include <vector>

namespace takt {

/// What the user is told with `explain`.
struct Note {
  mlir::Location location;
  std::string text;
  /// One of a constraint is shown even without `explain`, and one of a fault in
  /// the optimiser is a warning.
  enum Kind : uint8_t { Gain, Obstacle, Constraint, Fault, Error } kind = Gain;
};
using Notes = std::vector<Note>;

/// Emits the notes as diagnostics. Fails if one is an error.
mlir::LogicalResult report(const Notes &notes, bool explain);

/// Such as "21,120 cycles become 1,620".
std::string describeGain(double before, double after);

/// Such as "the loop at line 7".
std::string nameLoop(mlir::Location location);
std::string nameLine(mlir::Location location);

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_NOTES_H
