//===- BitForms.cpp - Integers as affine functions over GF(2) -------------===//

#include "Optimize/Integers/BitForms.h"

#include "Evaluate/Evaluate.h"
#include "Optimize/Integers/Formula.h"
#include "Target/Widths.h"

#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace takt;

static BitSum xorOf(const BitSum &lhs, const BitSum &rhs) {
  BitSum sum;
  std::ranges::set_symmetric_difference(lhs, rhs, std::back_inserter(sum));
  return sum;
}

/// Nothing if the product is not affine.
static std::optional<BitSum> andOf(const BitSum &lhs, const BitSum &rhs) {
  if (lhs.empty() || rhs == BitSum{setBit} || lhs == rhs)
    return lhs;
  if (rhs.empty() || lhs == BitSum{setBit})
    return rhs;
  return std::nullopt;
}

static std::optional<BitForm> bitwiseForm(StringRef name, const BitForm &lhs,
                                          const BitForm &rhs) {
  BitForm form;
  bool hasGate = false;
  for (auto [a, b] : llvm::zip_equal(lhs.bits, rhs.bits)) {
    std::optional<BitSum> both = name == "xori" ? BitSum() : andOf(a, b);
    // A sum is an exclusive or if nothing is carried.
    if (!both || (name == "addi" && !both->empty()))
      return std::nullopt;
    form.bits.push_back(name == "andi" ? *both : xorOf(xorOf(a, b), *both));
    hasGate |= name == "addi" || (name == "xori" && !a.empty() && !b.empty());
  }
  form.gates = std::max(lhs.gates, rhs.gates) + hasGate;
  return form;
}

static std::optional<BitForm> choiceForm(const BitForm &condition,
                                         const BitForm &lhs, BitForm rhs) {
  for (auto [a, b] : llvm::zip_equal(lhs.bits, rhs.bits)) {
    std::optional<BitSum> change = andOf(condition.bits[0], xorOf(a, b));
    if (!change)
      return std::nullopt;
    b = xorOf(b, *change);
  }
  rhs.gates = std::max({condition.gates, lhs.gates, rhs.gates}) + 1;
  return rhs;
}

/// The place of the one bit that may be set, if there is no other.
static std::optional<unsigned> loneBitOf(const BitForm &form) {
  auto maySet = [](const BitSum &bit) { return !bit.empty(); };
  if (llvm::count_if(form.bits, maySet) != 1)
    return std::nullopt;
  return llvm::find_if(form.bits, maySet) - form.bits.begin();
}

static std::optional<BitForm> multipleForm(BitForm form, const APInt &factor) {
  std::optional<unsigned> place = loneBitOf(form);
  if (!place)
    return std::nullopt;
  BitSum lone = form.bits[*place];
  for (unsigned bit = *place; bit < form.bits.size(); ++bit)
    form.bits[bit] = factor[bit - *place] ? lone : BitSum();
  ++form.gates;
  return form;
}

static std::optional<BitForm> testForm(Operation *op, const BitForm &lhs,
                                       const BitForm &rhs) {
  BitForm form = lhs;
  std::optional<unsigned> place = lhs.bits.size() - 1;
  std::optional<bool> holdsIfSet = signTestOf(op);
  if (std::optional<bool> isEqual = equalityOf(op)) {
    form = *bitwiseForm("xori", lhs, rhs);
    place = loneBitOf(form);
    holdsIfSet = !*isEqual;
  }
  if (!place || !holdsIfSet)
    return std::nullopt;
  const BitSum &bit = form.bits[*place];
  return BitForm{{*holdsIfSet ? bit : xorOf(bit, {setBit})}, form.gates};
}

/// `form` moved down by `distance`, in `width` bits.
static BitForm movedForm(const BitForm &form, int64_t distance, unsigned width,
                         bool isSigned) {
  BitForm moved = {std::vector<BitSum>(width), form.gates};
  for (auto [place, bit] : llvm::enumerate(moved.bits))
    if (int64_t from = int64_t(place) + distance; from >= std::ssize(form.bits))
      bit = isSigned ? form.bits.back() : BitSum();
    else if (from >= 0)
      bit = form.bits[from];
  return moved;
}

static bool mayHaveForm(Type type) {
  return type.isSignlessInteger() && bitWidthOf(type) > 0 &&
         bitWidthOf(type) <= widestForm;
}

BitForm BitForms::formOf(Value value) {
  if (auto known = forms.find(value); known != forms.end())
    return known->second;
  BitForm form = {std::vector<BitSum>(bitWidthOf(value.getType()))};
  std::optional<APInt> constant = integerConstantOf(value);
  if (!constant && !numbers.contains(value)) {
    numbers[value] = sources.size();
    sources.push_back(value);
  }
  for (auto [place, bit] : llvm::enumerate(form.bits))
    if (!constant)
      bit.push_back(size_t(numbers[value]) * widestForm + place);
    else if ((*constant)[place])
      bit.push_back(setBit);
  return form;
}

std::optional<BitForm> BitForms::ofIssue(Operation *op) {
  StringRef name = meaningName(op);
  if (!name.consume_front("arith.") ||
      !llvm::all_of(op->getOperandTypes(), mayHaveForm))
    return std::nullopt;
  unsigned width = bitWidthOf(op->getResult(0).getType());
  auto in = llvm::map_to_vector(op->getOperands(),
                                [&](Value value) { return formOf(value); });
  if (llvm::is_contained({"extui", "extsi", "trunci"}, name))
    return movedForm(in[0], 0, width, name == "extsi");
  if (llvm::is_contained({"andi", "ori", "xori", "addi"}, name))
    return bitwiseForm(name, in[0], in[1]);
  if (name == "select")
    return choiceForm(in[0], in[1], in[2]);
  if (name == "cmpi")
    return testForm(op, in[0], in[1]);
  if (in.size() != 2)
    return std::nullopt;
  std::optional<APInt> lhs = integerConstantOf(op->getOperand(0)),
                       rhs = integerConstantOf(op->getOperand(1));
  if (name == "subi" && lhs && lhs->isZero())
    return multipleForm(in[1], APInt::getAllOnes(width));
  if (name == "muli" && (lhs || rhs))
    return multipleForm(in[lhs ? 1 : 0], lhs ? *lhs : *rhs);
  if (!name.starts_with("sh") || !rhs || rhs->uge(width))
    return std::nullopt;
  auto amount = int64_t(rhs->getZExtValue());
  return movedForm(in[0], name == "shli" ? -amount : amount, width,
                   name == "shrsi");
}

std::optional<BitForm> BitForms::ofBranch(OpResult result) {
  auto branch = cast<scf::IfOp>(result.getOwner());
  BitForm condition = formOf(branch.getCondition());
  BitForm taken =
      formOf(branch.thenYield().getOperand(result.getResultNumber()));
  std::optional<BitForm> form = choiceForm(
      condition, taken,
      formOf(branch.elseYield().getOperand(result.getResultNumber())));
  if (form)
    for (const BitSum &sum : form->bits)
      for (unsigned bit : sum)
        if (bit != setBit &&
            branch->isProperAncestor(makerOf(sources[bit / widestForm])))
          return std::nullopt;
  return form;
}

BitForms::BitForms(Operation *root) {
  // Longer sums would make too many operations, and take long to find.
  constexpr size_t longestSum = 128;
  DenseSet<Operation *> free(llvm::from_range, integerOpsIn(root));
  ConstrainedBlocks constrained;
  root->walk([&](Operation *op) {
    if (!free.contains(op) &&
        (!isa<scf::IfOp>(op) || constrained.contains(op->getBlock()) ||
         findBarrier(op)))
      return;
    for (OpResult result : op->getResults()) {
      if (!mayHaveForm(result.getType()))
        continue;
      std::optional<BitForm> form =
          isa<scf::IfOp>(op) ? ofBranch(result) : ofIssue(op);
      if (!form || llvm::any_of(form->bits, [](const BitSum &sum) {
            return sum.size() > longestSum;
          }))
        continue;
      forms[result] = std::move(*form);
      results.push_back(result);
    }
  });
}
