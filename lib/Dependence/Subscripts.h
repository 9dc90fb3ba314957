//===- Subscripts.h - Tells addresses apart ---------------------*- C++ -*-===//

#ifndef TAKT_LIB_DEPENDENCE_SUBSCRIPTS_H
#define TAKT_LIB_DEPENDENCE_SUBSCRIPTS_H

#include "Dependence/ConstantValues.h"
#include "Dependence/IndexExprs.h"

#include <map>

namespace takt {

/// A sum of multiples of *atoms*, which are integers that cannot be looked
/// into, and a constant. Its numbers are small enough never to wrap.
struct LinearForm {
  /// Atom and coefficient, in the order of the atoms.
  llvm::SmallVector<std::pair<unsigned, int64_t>, 2> terms = {};
  int64_t constant = 0;
  /// It may have wrapped in 32 bits, so it is right only modulo 2^32.
  bool wraps = false;
};

struct Address {
  /// What the subscripts index; null stands for anywhere in the memory.
  const void *base = nullptr;
  /// The base may be another view in each iteration.
  bool baseVaries = false;
  llvm::SmallVector<LinearForm, 2> subscripts = {};
  /// No two iterations have the same subscripts.
  bool isFresh = false;
};

/// Compares addresses within one block, and across the iterations of its loop.
/// It answers for any loads and stores, and "may meet" whenever in doubt.
class Subscripts {
public:
  /// `loop` is the pipelined loop, or null.
  explicit Subscripts(mlir::Operation *loop);

  Address addressOf(mlir::Operation *access);
  /// For accesses that are known to meet only at equal subscripts: their own,
  /// or those of the memrefs behind their views. All of these have one base.
  Address subscriptsOf(mlir::Operation *access, bool behindViews);

  /// Appends the conditions of the `affine.if`s around `op`, and then the block
  /// that holds those, so that equal keys mean equal sets of instances.
  void appendGuards(mlir::Operation *op, std::vector<int64_t> &key);

  /// Whether `value` is the same in all iterations.
  bool isSteady(mlir::Value value) { return !varies(value, 0); }

  /// Whether they index one memref, so that their subscripts tell.
  static bool areComparable(const Address &first, const Address &second);
  /// Whether they differ within every single iteration.
  static bool areApart(const Address &first, const Address &second);

  /// The fewest iterations, at least one, after which `later` may touch what
  /// `earlier` did; nothing if it never can.
  std::optional<int64_t> leastDistance(const Address &earlier,
                                       const Address &later) const;

  /// Whether `later` surely touches what `earlier` did `distance` iterations
  /// before.
  bool alwaysMeet(const Address &earlier, const Address &later,
                  int64_t distance) const;

  /// A sum of multiples of values, and a constant.
  struct Sum {
    llvm::SmallVector<std::pair<mlir::Value, int64_t>, 2> terms;
    int64_t constant;
  };
  /// The signed value of an integer, if it is such a sum and cannot wrap.
  std::optional<Sum> sumOf(mlir::Value value);

private:
  struct Atom {
    /// It may take another value in each iteration.
    bool varies;
    int64_t low;
    int64_t high;
    /// Null for a product, a quotient or a remainder.
    mlir::Value value = {};
  };
  /// The loop's induction variable.
  static constexpr unsigned counter = 0;

  using Term = std::pair<unsigned, int64_t>;

  bool tellCounter(llvm::ArrayRef<LinearForm> subscripts);
  bool isRowAndColumn(Term row, Term column);
  std::optional<LinearForm> closedFormOf(mlir::Value value, unsigned depth);
  LinearForm formOf(mlir::Value value, unsigned depth);
  LinearForm formOf(mlir::AffineExpr expr, unsigned numDims,
                    mlir::ValueRange operands, unsigned depth);
  std::optional<LinearForm> lookThrough(mlir::Operation *op, unsigned depth);
  LinearForm combine(mlir::AffineExprKind kind, const LinearForm &lhs,
                     const LinearForm &rhs);
  Atom describe(mlir::Value value, unsigned depth);
  bool varies(mlir::Value value, unsigned depth);
  bool varies(const LinearForm &form, bool counterToo) const;
  bool staysWithin(const LinearForm &form, int64_t low, int64_t high) const;
  LinearForm addAtom(Atom atom);

  mlir::Operation *loop;
  std::optional<LoopRange> range;
  std::optional<int64_t> step;
  IndexExprs indices;
  std::vector<Atom> atoms;
  llvm::DenseMap<mlir::Value, LinearForm> forms;
  llvm::DenseMap<mlir::Value, bool> variance;
  /// Atoms for products, quotients and remainders, by their operands.
  std::map<std::vector<int64_t>, LinearForm> compounds;
};

/// Appends the terms of `form`, so that equal keys mean equal terms.
void appendTerms(const LinearForm &form, std::vector<int64_t> &key);

} // namespace takt

#endif // TAKT_LIB_DEPENDENCE_SUBSCRIPTS_H
