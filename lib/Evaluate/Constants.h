//===- Constants.h - Reads constants into bits ------------------*- C++ -*-===//

#ifndef TAKT_LIB_EVALUATE_CONSTANTS_H
#define TAKT_LIB_EVALUATE_CONSTANTS_H

#include "Evaluate/Numbers.h"

#include "mlir/IR/BuiltinAttributeInterfaces.h"
#include "mlir/IR/Operation.h"
#include "llvm/Support/Error.h"

namespace takt {

/// Whether `op` is an `undef` or a `poison`.
bool isUndefined(mlir::Operation *op);

/// The value of an operation without operands whose result is a scalar. Nothing
/// if it is of a kind that we do not know.
std::optional<llvm::APInt> constantOf(mlir::Operation *op, Numbers numbers);

/// Gives an element by its number in row-major order.
using ElementReader = std::function<llvm::APInt(size_t)>;
llvm::Expected<ElementReader> readerOf(mlir::ElementsAttr elements,
                                       Numbers numbers = Numbers::IEEE);

} // namespace takt

#endif // TAKT_LIB_EVALUATE_CONSTANTS_H
