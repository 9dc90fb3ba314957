//===- Polynomials.h - Integers as sums of products -------------*- C++ -*-===//

#ifndef TAKT_LIB_OPTIMIZE_RECOVER_POLYNOMIALS_H
#define TAKT_LIB_OPTIMIZE_RECOVER_POLYNOMIALS_H

#include "mlir/IR/AffineMap.h"
#include "mlir/IR/Operation.h"
#include "llvm/ADT/SetVector.h"

#include <map>

namespace takt {

/// Its variables are numbered. One that grows too large becomes *unknown*, and
/// so does all that is computed from it.
struct Polynomial {
  /// The variables of a product, sorted.
  using Monomial = std::vector<unsigned>;

  Polynomial(int64_t constant = 0) { add({}, constant); }
  static Polynomial of(const Monomial &monomial, int64_t factor = 1);
  static Polynomial unknown();

  Polynomial operator+(const Polynomial &other) const;
  Polynomial operator*(const Polynomial &other) const;
  Polynomial operator-(const Polynomial &other) const {
    return *this + other * -1;
  }
  bool operator==(const Polynomial &) const = default;

  bool isLinear() const;
  bool isConstant() const;
  int64_t factorOf(const Monomial &monomial) const;

  /// No factor is 0.
  std::map<Monomial, int64_t> terms;
  bool isKnown = true;

private:
  void add(const Monomial &monomial, int64_t factor);
};

/// The integers of a nest, as polynomials in its counters and in *sizes*, which
/// are values at the top level of the function.
class NestPolynomials {
public:
  struct Variable {
    mlir::Value value;
    /// Null for a size.
    mlir::Operation *loop = nullptr;
    /// A counter stays within these, which are linear in earlier variables.
    Polynomial first = {}, last = {};
    /// Where its loop ends, if that has one bound at each end.
    Polynomial end = {};
  };
  /// A narrow value that must lie in a range to equal its polynomial.
  struct Fit {
    Polynomial value;
    int64_t low, high;
  };

  explicit NestPolynomials(mlir::Operation *nest);

  /// The subscript of a load or a store along `axis`.
  Polynomial subscriptOf(mlir::Operation *access, unsigned axis);
  /// The least or the greatest value of a linear polynomial, in the sizes.
  Polynomial extremeOf(Polynomial linear, bool greatest) const;
  /// Whether all `fits` hold if the sizes in `limited` are from 0 to `limit`.
  bool allFit(llvm::ArrayRef<unsigned> limited, int64_t limit) const;

  std::vector<Variable> variables;
  /// What the known polynomials so far rest on.
  std::vector<Fit> fits;

private:
  /// It is right modulo 2 to the width of its type in any case.
  struct Reading {
    Polynomial value = Polynomial::unknown();
    bool mayHaveWrapped = false;
    /// The narrow values on the way to it, and whether each is unsigned.
    llvm::SmallSetVector<std::pair<mlir::Value, unsigned>, 2> mustFit = {};
  };

  void addCounter(mlir::Operation *loop);
  Polynomial boundOf(mlir::Value bound);
  Reading variableFor(mlir::Value value);
  Reading read(mlir::Value value, unsigned depth);
  Reading widen(mlir::Value value, bool isUnsigned, unsigned depth);
  Reading lookThrough(mlir::Operation *op, unsigned depth);
  Reading read(mlir::AffineExpr expr, unsigned numDims,
               mlir::ValueRange operands, unsigned depth);
  Polynomial relyOn(const Reading &reading);

  llvm::DenseMap<mlir::Value, Reading> readings;
  llvm::DenseSet<std::pair<mlir::Value, unsigned>> relied;
};

} // namespace takt

#endif // TAKT_LIB_OPTIMIZE_RECOVER_POLYNOMIALS_H
