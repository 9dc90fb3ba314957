//===- Site.h - A place and a time at which values are read -----*- C++ -*-===//

#ifndef TAKT_LIB_RTL_SITE_H
#define TAKT_LIB_RTL_SITE_H

#include "RTL/Design.h"
#include "RTL/Expr.h"

namespace takt::rtl {

class Circuit;
class Timeline;

/// A scalar has one piece, which is read with a sign.
using Pieces = llvm::SmallVector<Expr, 1>;

/// The pieces of a memref.
struct Descriptor {
  /// If `pieces` come from something that was refused, all is zero.
  Descriptor(const Pieces &pieces, int64_t rank);
  Pieces pack() const;

  /// The number of a copy of an array.
  Expr array, offset;
  llvm::SmallVector<Expr, 2> sizes, strides;
};

/// Free operations have no time of their own. Each is computed anew wherever
/// its result is needed, from what its operands are there and then.
class Site {
public:
  /// In the data path, at a cycle of a timeline.
  Site(Circuit &circuit, const Timeline *timeline, Time time)
      : circuit(circuit), timeline(timeline), time(time) {}
  /// At the present end of the controller's `code`. Its variables change from
  /// line to line, so such a site serves only until the next assignment.
  Site(Circuit &circuit, Procedure &code, const Timeline *timeline = nullptr,
       Time time = 0)
      : circuit(circuit), timeline(timeline), time(time), code(&code) {}

  /// Whether it lies in the data path, after the first cycle of its timeline.
  /// The controller changes nothing there that the timeline reads, so its
  /// variables come from their registers, and its logic is on no path.
  bool isSettled() const;
  /// `value` with the controller's variables as this site gets them.
  Expr settle(const Expr &value) const;

  Pieces read(mlir::Value value);
  Expr scalar(mlir::Value value) { return read(value).front(); }
  Descriptor memref(mlir::Value value);
  /// A scalar, at the width of its type.
  Net bits(mlir::Value value);

  /// `net` as it is here, and as a number.
  Expr define(llvm::StringRef hint, const Net &net, Span range);
  /// The low bits of `value`, read with or without a sign.
  Expr wrap(const Expr &value, unsigned width, bool isSigned);
  Expr choose(const Net &condition, const Expr &then, const Expr &otherwise);
  /// The least of `values`, or else the greatest.
  Expr extreme(llvm::ArrayRef<Expr> values, bool isLeast);
  Expr multiply(const Expr &a, const Expr &b);
  /// Both round down, and take the divisor to be positive.
  Expr divide(const Expr &value, const Expr &divisor);
  Expr modulo(const Expr &value, const Expr &divisor);
  /// `operands` are the dimensions and then the symbols.
  Expr apply(mlir::AffineExpr expr, llvm::ArrayRef<Expr> operands,
             unsigned numDims = 0);
  llvm::SmallVector<Expr> apply(llvm::ArrayRef<mlir::AffineExpr> exprs,
                                unsigned numDims, mlir::ValueRange operands);
  /// The condition under which a branch runs this one of its regions.
  Net takes(mlir::Operation *branch, unsigned region);

  Circuit &circuit;
  const Timeline *timeline;
  Time time;

private:
  Procedure *code = nullptr;
  llvm::SmallDenseMap<mlir::Value, Pieces, 4> known;
  unsigned depth = 0;
};

Net isLess(const Expr &a, const Expr &b);
Net isEqual(const Expr &a, const Expr &b);

/// The pieces of a result of a free operation. Empty after a refusal.
Pieces evaluateFree(mlir::OpResult result, Site &site);
/// The strides of a row-major array.
llvm::SmallVector<Expr, 2> contiguousStrides(llvm::ArrayRef<Expr> sizes,
                                             Site &site);

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_SITE_H
