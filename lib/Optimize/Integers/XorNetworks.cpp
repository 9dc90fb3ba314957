//===- XorNetworks.cpp - Flattens logic that is affine over GF(2) ---------===//
//
// A form is a matrix of bits for each source. A diagonal of that matrix is a
// shift and a mask, and a column is one bit under a mask. Both are wires, so
// only the exclusive or of all of them takes time.
//
//===----------------------------------------------------------------------===//

#include "Evaluate/Evaluate.h"
#include "Optimize/Integers/BitForms.h"
#include "Optimize/Integers/Formula.h"
#include "Optimize/Integers/Integers.h"

#include "mlir/Dialect/SCF/IR/SCF.h"

#include <map>

using namespace mlir;
using namespace takt;

/// For each bit of a source, the bits of the result that it goes to.
using BitMatrix = std::array<uint64_t, widestForm>;

/// The bits of the result that take the bit `distance` places above them.
static uint64_t diagonalOf(const BitMatrix &matrix, int distance) {
  uint64_t rows = 0;
  for (auto [from, column] : llvm::enumerate(matrix))
    if (unsigned to = int(from) - distance; to < widestForm)
      rows |= column & uint64_t(1) << to;
  return rows;
}

/// Takes the fullest column or diagonal out of `matrix`, and writes it.
static Value takeFullest(BitMatrix &matrix, Value source, Type type,
                         Formula &formula) {
  int sourceBits = int(bitWidthOf(source.getType())),
      bits = int(bitWidthOf(type)), distance = 0;
  uint64_t rows = 0;
  for (int other = 1 - bits; other < sourceBits; ++other)
    if (uint64_t found = diagonalOf(matrix, other);
        llvm::popcount(found) > llvm::popcount(rows)) {
      rows = found;
      distance = other;
    }
  auto column = std::ranges::max_element(matrix, {}, llvm::popcount<uint64_t>);
  Value moved;
  if (llvm::popcount(*column) > llvm::popcount(rows)) {
    rows = std::exchange(*column, 0);
    Value top = formula.shift("shli", source,
                              sourceBits - 1 - (column - matrix.begin()));
    moved = formula.resize(formula.shift("shrsi", top, sourceBits - 1), type,
                           /*isSigned=*/true);
  } else {
    for (int to = 0; to < bits; ++to)
      if (rows >> to & 1)
        matrix[to + distance] &= ~(uint64_t(1) << to);
    Value lowered = formula.shift("shrui", source, std::max(distance, 0));
    moved = formula.shift("shli", formula.resize(lowered, type),
                          std::max(-distance, 0));
  }
  return formula.mask(moved, APInt(bits, rows));
}

/// Takes its terms from `termsLeft`, and returns null if those run out.
static Value writeForm(const BitForm &form, ArrayRef<Value> sources, Type type,
                       int64_t &termsLeft, Formula &formula) {
  std::map<unsigned, BitMatrix> matrices;
  APInt constant = APInt::getZero(form.bits.size());
  for (auto [to, sum] : llvm::enumerate(form.bits))
    for (unsigned bit : sum)
      if (bit == setBit)
        constant.setBit(to);
      else
        matrices[bit / widestForm][bit % widestForm] |= uint64_t(1) << to;
  SmallVector<Value> terms;
  for (auto &[source, matrix] : matrices)
    while (matrix != BitMatrix()) {
      if (--termsLeft < 0)
        return nullptr;
      terms.push_back(takeFullest(matrix, sources[source], type, formula));
    }
  if (terms.empty() || !constant.isZero())
    terms.push_back(formula.constant(type, constant));
  return formula.reduce("xori", terms);
}

/// Whether the forms of what `use` leads to have taken its place.
static bool isWithinForms(OpOperand &use, const BitForms &known) {
  Operation *user = use.getOwner();
  if (isa<scf::YieldOp>(user))
    return isa<scf::IfOp>(user->getParentOp()) &&
           known.forms.contains(
               user->getParentOp()->getResult(use.getOperandNumber()));
  return user->getNumResults() > 0 &&
         llvm::all_of(user->getResults(), [&](Value result) {
           return known.forms.contains(result);
         });
}

static bool isDeeperThanTree(const BitForm &form) {
  size_t longest = 1;
  for (const BitSum &sum : form.bits)
    longest = std::max(longest, sum.size());
  return form.gates > llvm::Log2_64_Ceil(longest) + 1;
}

bool takt::flattenXors(Operation *root, const Target &target) {
  // Each term is some four operations.
  int64_t termsLeft = 512;
  BitForms known(root);
  auto ends = llvm::filter_to_vector(known.results, [&](Value value) {
    return isDeeperThanTree(known.forms.at(value)) &&
           !llvm::all_of(value.getUses(), [&](OpOperand &use) {
             return isWithinForms(use, known);
           });
  });
  bool changed = false;
  // The last is the deepest, and so the first to get terms.
  for (Value end : llvm::reverse(ends)) {
    Formula formula(end.getLoc(), target);
    Value flat = writeForm(known.forms.at(end), known.sources, end.getType(),
                           termsLeft, formula);
    if (!flat || !formula.fitsTarget())
      continue;
    formula.install(flat, end);
    changed = true;
  }
  return changed;
}
