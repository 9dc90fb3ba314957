//===- Takt.h - The takt dialect --------------------------------*- C++ -*-===//

#ifndef TAKT_DIALECT_TAKT_H
#define TAKT_DIALECT_TAKT_H

#include "mlir/Bytecode/BytecodeOpInterface.h"
#include "mlir/IR/BuiltinOps.h"
#include "mlir/IR/Dialect.h"
#include "mlir/Interfaces/SideEffectInterfaces.h"

namespace takt {

/// The names of the dialect's attributes; docs/ir.md explains them.
namespace attr {
// On input.
inline constexpr llvm::StringLiteral id = "takt.id";
inline constexpr llvm::StringLiteral release = "takt.release";
inline constexpr llvm::StringLiteral deadline = "takt.deadline";
inline constexpr llvm::StringLiteral due = "takt.due";
inline constexpr llvm::StringLiteral weight = "takt.weight";
inline constexpr llvm::StringLiteral uses = "takt.uses";
inline constexpr llvm::StringLiteral bank = "takt.bank";
inline constexpr llvm::StringLiteral memory = "takt.memory";
inline constexpr llvm::StringLiteral partition = "takt.partition";
inline constexpr llvm::StringLiteral distance = "takt.distance";
inline constexpr llvm::StringLiteral pipeline = "takt.pipeline";
inline constexpr llvm::StringLiteral maxII = "takt.max_ii";
inline constexpr llvm::StringLiteral minII = "takt.min_ii";
inline constexpr llvm::StringLiteral unroll = "takt.unroll";
inline constexpr llvm::StringLiteral tripCount = "takt.trip_count";
inline constexpr llvm::StringLiteral typical = "takt.typical";
inline constexpr llvm::StringLiteral flatten = "takt.flatten";
inline constexpr llvm::StringLiteral overlap = "takt.overlap";
inline constexpr llvm::StringLiteral software = "takt.software";
inline constexpr llvm::StringLiteral period = "takt.period";
inline constexpr llvm::StringLiteral objective = "takt.objective";
inline constexpr llvm::StringLiteral alpha = "takt.alpha";
inline constexpr llvm::StringLiteral approximateMath = "takt.approximate_math";
// On output.
inline constexpr llvm::StringLiteral start = "takt.start";
inline constexpr llvm::StringLiteral instance = "takt.instance";
inline constexpr llvm::StringLiteral holds = "takt.holds";
inline constexpr llvm::StringLiteral ports = "takt.ports";
inline constexpr llvm::StringLiteral length = "takt.length";
inline constexpr llvm::StringLiteral bound = "takt.bound";
inline constexpr llvm::StringLiteral status = "takt.status";
inline constexpr llvm::StringLiteral ii = "takt.ii";
inline constexpr llvm::StringLiteral iiBound = "takt.ii_bound";
inline constexpr llvm::StringLiteral pitch = "takt.pitch";
inline constexpr llvm::StringLiteral gap = "takt.gap";
inline constexpr llvm::StringLiteral beside = "takt.beside";
inline constexpr llvm::StringLiteral early = "takt.early";
inline constexpr llvm::StringLiteral cycles = "takt.cycles";
inline constexpr llvm::StringLiteral lateWork = "takt.late_work";
inline constexpr llvm::StringLiteral loaded = "takt.loaded";
inline constexpr llvm::StringLiteral region = "takt.region";
inline constexpr llvm::StringLiteral replaces = "takt.replaces";
inline constexpr llvm::StringLiteral prefetch = "takt.prefetch";
inline constexpr llvm::StringLiteral awaits = "takt.awaits";
inline constexpr llvm::StringLiteral degeneracy = "takt.degeneracy";
inline constexpr llvm::StringLiteral earliest = "takt.earliest";
inline constexpr llvm::StringLiteral latest = "takt.latest";
inline constexpr llvm::StringLiteral windowLength = "takt.window_length";
// What lifting leaves of the dialect's operations.
inline constexpr llvm::StringLiteral target = "takt.target";
inline constexpr llvm::StringLiteral unit = "takt.unit";
inline constexpr llvm::StringLiteral lags = "takt.lags";
inline constexpr llvm::StringLiteral loads = "takt.loads";
} // namespace attr

/// The value of an integer, or of a float that is whole.
std::optional<int64_t> getWholeNumber(mlir::Attribute attribute);
bool isWholeNumber(mlir::Attribute attribute, int64_t least, int64_t most);
/// Delays are written in nanoseconds, and added up exactly in picoseconds.
std::optional<int64_t> getPicoseconds(mlir::Attribute attribute);
/// The value of an integer or a float that is finite and not negative.
std::optional<double> getArea(mlir::Attribute attribute);

/// One name or an array of them. Where one is wanted, it stands for the first.
class NamesAttr : public mlir::Attribute {
public:
  using Attribute::Attribute;
  NamesAttr(mlir::StringAttr name) : Attribute(name) {}
  NamesAttr(mlir::ArrayAttr names) : Attribute(names) {}
  static bool classof(mlir::Attribute attribute);

  operator mlir::StringAttr() const;
  llvm::StringRef getValue() const {
    return operator mlir::StringAttr().getValue();
  }
};

} // namespace takt

#include "takt/Dialect/TaktDialect.h.inc"

#define GET_OP_CLASSES
#include "takt/Dialect/TaktOps.h.inc"

#endif // TAKT_DIALECT_TAKT_H
