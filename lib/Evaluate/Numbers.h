//===- Numbers.h - What the bits of an f32 mean -----------------*- C++ -*-===//

#ifndef TAKT_LIB_EVALUATE_NUMBERS_H
#define TAKT_LIB_EVALUATE_NUMBERS_H

#include "mlir/IR/Types.h"
#include "llvm/ADT/APFloat.h"

namespace takt {

/// A target's `numbers`. Types other than `f32` are the same in both.
enum class Numbers : uint8_t { IEEE, Logarithmic };

inline bool isLogarithmic(mlir::Type type, Numbers numbers) {
  return numbers == Numbers::Logarithmic && type.isF32();
}

/// What a scalar becomes that the IR or the user gives as `bits`.
llvm::APInt heldAs(Numbers numbers, mlir::Type type, llvm::APInt bits);

/// What the `bits` of a float stand for. A logarithmic number gives a double.
llvm::APFloat floatOf(const llvm::APInt &bits, mlir::Type type,
                      Numbers numbers);

} // namespace takt

#endif // TAKT_LIB_EVALUATE_NUMBERS_H
