//===- Attributes.h - Reads and writes the takt attributes ------*- C++ -*-===//

#ifndef TAKT_LIB_DIALECT_ATTRIBUTES_H
#define TAKT_LIB_DIALECT_ATTRIBUTES_H

#include "takt/Dialect/Takt.h"

namespace takt {

inline std::optional<int64_t> getNumber(mlir::Operation *op,
                                        llvm::StringRef name) {
  return getWholeNumber(op->getDiscardableAttr(name));
}

inline std::optional<llvm::StringRef> getString(mlir::Operation *op,
                                                llvm::StringRef name) {
  auto text =
      llvm::dyn_cast_or_null<mlir::StringAttr>(op->getDiscardableAttr(name));
  return text ? std::optional(text.getValue()) : std::nullopt;
}

mlir::IntegerAttr makeNumber(mlir::MLIRContext *context, int64_t value);
void setNumber(mlir::Operation *op, llvm::StringRef name, int64_t value);
void setString(mlir::Operation *op, llvm::StringRef name, llvm::StringRef text);

/// The strings of an array that may be null.
llvm::SmallVector<llvm::StringRef> getStrings(mlir::Attribute array);

inline bool isStream(mlir::Operation *function) {
  return function->hasAttr(attr::period);
}

/// Whether the user has named `op` or constrained its start.
bool hasTimingConstraint(mlir::Operation *op);

/// Removes all that scheduling writes, from `root` and everything in it.
void eraseSchedule(mlir::Operation *root);

} // namespace takt

#endif // TAKT_LIB_DIALECT_ATTRIBUTES_H
