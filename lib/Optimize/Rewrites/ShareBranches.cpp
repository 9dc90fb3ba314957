//===- ShareBranches.cpp - Lets the sides of a branch share a unit --------===//

#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"

using namespace mlir;
using namespace takt;

using Twins = std::array<Operation *, 2>;

static bool isScalar(Type type) { return type.isSignlessIntOrIndexOrFloat(); }

/// Whether one operation can stand for both, given the right operands.
static bool areTwins(Operation *a, Operation *b, const Target &target) {
  if (classify(a) != classify(b))
    return false;
  if (isLoad(a) || isStore(a))
    return accessedMemRef(a) == accessedMemRef(b);
  auto issue = dyn_cast<IssueOp>(a);
  return issue && target.countOf(issue.getUnit()) &&
         a->getAttrDictionary() == b->getAttrDictionary() &&
         a->getOperandTypes() == b->getOperandTypes() &&
         a->getResultTypes() == b->getResultTypes();
}

/// The first pair of the longest sequence of twins that both sides have in
/// order.
static std::optional<Twins> findTwins(Operation *branch, const Target &target) {
  if (branch->getRegion(1).empty())
    return std::nullopt;
  auto first = llvm::to_vector(llvm::make_pointer_range(bodyOf(branch)));
  auto second =
      llvm::to_vector(llvm::make_pointer_range(branch->getRegion(1).front()));
  // For the rests of both sides: how many pairs they have, and the first.
  std::vector table(first.size() + 1,
                    std::vector<std::pair<unsigned, Twins>>(second.size() + 1));
  for (size_t i = first.size(); i-- > 0;)
    for (size_t j = second.size(); j-- > 0;)
      table[i][j] =
          areTwins(first[i], second[j], target)
              ? std::pair(table[i + 1][j + 1].first + 1,
                          Twins{first[i], second[j]})
              : std::max(table[i + 1][j], table[i][j + 1], llvm::less_first());
  return table[0][0].first ? std::optional(table[0][0].second) : std::nullopt;
}

/// Two accesses with different maps get plain subscripts, which can be chosen.
static void alignAccesses(Twins &twins) {
  if (isa<IssueOp>(twins[0]) ||
      (accessMap(twins[0]) == accessMap(twins[1]) &&
       llvm::equal(accessIndices(twins[0]), accessIndices(twins[1]))))
    return;
  for (Operation *&access : twins) {
    OpBuilder builder(access);
    access = replaceAccess(builder, access, accessedMemRef(access),
                           subscriptsOf(builder, access));
  }
}

/// Cuts `branch` in two before the twins, and puts one of them in between. The
/// first half hands on its operands, and all that the second half needs.
static void share(Operation *branch, Twins twins) {
  alignAccesses(twins);
  OpBuilder builder(branch);
  std::array<SmallVector<Value>, 2> yielded;
  SmallVector<std::pair<OpOperand *, unsigned>> uses;
  for (auto [own, other] :
       llvm::zip_equal(twins[0]->getOpOperands(), twins[1]->getOperands()))
    if (own.get() != other) {
      uses.emplace_back(&own, yielded[0].size());
      yielded[0].push_back(own.get());
      yielded[1].push_back(other);
    }
  for (auto [side, twin] : llvm::enumerate(twins))
    for (Operation &op :
         llvm::make_range(twin->getBlock()->begin(), twin->getIterator()))
      for (Value value : op.getResults()) {
        size_t known = uses.size();
        for (OpOperand &use : value.getUses())
          if (twin->isBeforeInBlock(
                  twin->getBlock()->findAncestorOpInBlock(*use.getOwner())))
            uses.emplace_back(&use, yielded[0].size());
        if (uses.size() == known)
          continue;
        yielded[side].push_back(value);
        yielded[1 - side].push_back(arith::ConstantOp::create(
            builder, op.getLoc(), builder.getZeroAttr(value.getType())));
      }

  OperationState state(branch->getLoc(), branch->getName(),
                       branch->getOperands(), ValueRange(yielded[0]).getTypes(),
                       branch->getAttrs());
  state.addRegion();
  state.addRegion();
  Operation *before = builder.create(state);
  for (auto [twin, values, side] :
       llvm::zip_equal(twins, yielded, before->getRegions())) {
    Block *from = twin->getBlock(), *to = builder.createBlock(&side);
    to->getOperations().splice(to->end(), from->getOperations(), from->begin(),
                               twin->getIterator());
    builder.create(branch->getLoc(),
                   from->getTerminator()->getName().getIdentifier(), values);
  }
  for (auto [use, result] : uses)
    use->set(before->getResult(result));
  twins[0]->moveBefore(branch);
  twins[0]->setLoc(
      builder.getFusedLoc({twins[0]->getLoc(), twins[1]->getLoc()}));
  twins[1]->replaceAllUsesWith(twins[0]);
  twins[1]->erase();
}

/// A value that the second half gets from the first is neither a view nor fit
/// to be a subscript of an affine access.
static bool canBeCut(Operation *branch) {
  return isIfElse(branch) && branch->getNumRegions() == 2 &&
         !holdsLoop(branch) && all_of(branch->getRegions(), [](Region &side) {
           return llvm::all_of(side.getOps(), [](Operation &op) {
             return all_of(op.getResultTypes(), isScalar) &&
                    none_of(op.getUsers(), [&](Operation *user) {
                      return op.getResult(0).getType().isIndex() &&
                             isa<affine::AffineLoadOp, affine::AffineStoreOp,
                                 affine::AffineIfOp>(user);
                    });
           });
         });
}

bool takt::shareBranches(Operation *root, const Target &target) {
  SmallVector<Operation *> branches;
  root->walk([&](Operation *op) {
    if (op->getNumRegions() == 2)
      branches.push_back(op);
  });
  bool shared = false;
  for (Operation *branch : llvm::make_filter_range(branches, canBeCut))
    while (std::optional<Twins> twins = findTwins(branch, target)) {
      share(branch, *twins);
      shared = true;
    }
  return shared;
}
