//===- Widths.h - The bits of an operator that matter -----------*- C++ -*-===//

#ifndef TAKT_LIB_TARGET_WIDTHS_H
#define TAKT_LIB_TARGET_WIDTHS_H

#include "takt/Dialect/Takt.h"

namespace takt {

/// The bits of its type, or fewer if constants, extensions, masks or the bounds
/// of a loop show that the others only repeat the sign.
int64_t realWidthOf(mlir::Value value);
/// The most for any of its operands and results.
int64_t realWidthOf(IssueOp op);

/// Whether `op` only picks, drops or repeats bits: a shift by a constant, a
/// mask with one, or a cast between integers.
bool isWire(IssueOp op);

/// For an `arith.cmpi`: true for `eq`, false for `ne`, and else nothing.
std::optional<bool> equalityOf(mlir::Operation *comparison);
/// If it only reads the sign of its first operand: whether it holds for
/// negative numbers.
std::optional<bool> signTestOf(mlir::Operation *comparison);

} // namespace takt

#endif // TAKT_LIB_TARGET_WIDTHS_H
