//===- PromoteCells.cpp - Keeps one-element memrefs in registers ----------===//

#include "Dialect/Attributes.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Edits.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

namespace {
/// Follows the value of one cell through structured control flow. Loops and
/// branches hand it on only where it is still needed.
class Promoter {
public:
  explicit Promoter(Operation *allocation);

  bool canPromote(bool evenIfUnset) const;
  void run();

private:
  std::optional<bool> isReadFirst(Block &block, Block::iterator from) const;
  bool isLiveAfter(Operation *op) const;
  bool followsStore(Operation *load) const;
  Value visit(Block &block, Block::iterator from, Value value);
  void visitHolder(Operation *holder, Value &value);

  Operation *allocation;
  Value cell;
  /// The loops and branches that hold an access.
  DenseSet<Operation *> holders;
  /// For each block, its first store, and the last operation that is or holds
  /// an access. They keep an unrolled body from being searched again and again.
  DenseMap<Block *, Operation *> firstStores, lastAccesses;
  /// The loops and branches that must hand the value on.
  DenseSet<Operation *> handOn;
};
} // namespace

Promoter::Promoter(Operation *allocation)
    : allocation(allocation), cell(allocation->getResult(0)) {
  for (Operation *user : cell.getUsers()) {
    if (!isLoad(user) && !isStore(user))
      continue;
    if (Operation *&first = firstStores[user->getBlock()];
        isStore(user) && (!first || user->isBeforeInBlock(first)))
      first = user;
    for (Operation *op = user;; op = op->getParentOp()) {
      if (Operation *&last = lastAccesses[op->getBlock()];
          !last || last->isBeforeInBlock(op))
        last = op;
      if (op->getBlock() == allocation->getBlock())
        break;
      holders.insert(op->getParentOp());
    }
  }
}

/// Nothing if the rest of the block neither reads the cell nor surely sets it.
std::optional<bool> Promoter::isReadFirst(Block &block,
                                          Block::iterator from) const {
  Operation *last = lastAccesses.lookup(&block);
  if (!last || from == block.end() || last->isBeforeInBlock(&*from))
    return std::nullopt;
  for (Operation &op : llvm::make_range(from, ++last->getIterator())) {
    if ((isLoad(&op) || isStore(&op)) && accessedMemRef(&op) == cell)
      return isLoad(&op);
    for (Region &region : op.getRegions())
      if (!region.empty() &&
          isReadFirst(region.front(), region.front().begin()) == true)
        return true;
  }
  return std::nullopt;
}

bool Promoter::isLiveAfter(Operation *op) const {
  Block &block = *op->getBlock();
  if (std::optional<bool> read = isReadFirst(block, ++op->getIterator()))
    return *read;
  if (&block == allocation->getBlock())
    return false;
  Operation *holder = block.getParentOp();
  return (isFor(holder) && isReadFirst(block, block.begin()) == true) ||
         isLiveAfter(holder);
}

bool Promoter::followsStore(Operation *load) const {
  for (Operation *op = load;; op = op->getParentOp()) {
    if (Operation *store = firstStores.lookup(op->getBlock());
        store && store->isBeforeInBlock(op))
      return true;
    if (op->getBlock() == allocation->getBlock())
      return false;
  }
}

bool takt::canCarryTo(Operation *access, Block *home,
                      ConstrainedBlocks &constrained) {
  for (Operation *op = access; op->getBlock() != home; op = op->getParentOp())
    if (constrained.contains(op->getBlock()) ||
        (isStore(access) && !isFor(op->getParentOp()) &&
         !isIfElse(op->getParentOp())))
      return false;
  return !isConstraint(access);
}

bool Promoter::canPromote(bool evenIfUnset) const {
  auto type = cast<MemRefType>(cell.getType());
  if (!type.hasStaticShape() || type.getNumElements() != 1 ||
      !type.getElementType().isSignlessIntOrIndexOrFloat() ||
      allocation->hasAttr(attr::bank) || hasTimingConstraint(allocation))
    return false;
  if (evenIfUnset &&
      (none_of(cell.getUsers(), isLoad) || none_of(cell.getUsers(), isStore)))
    return false;
  ConstrainedBlocks constrained;
  return all_of(cell.getUsers(), [&](Operation *user) {
    if (isa<memref::DeallocOp>(user))
      return !hasTimingConstraint(user);
    if (!(isLoad(user) || isStore(user)) || accessedMemRef(user) != cell ||
        (isLoad(user) && !evenIfUnset && !followsStore(user)))
      return false;
    return canCarryTo(user, allocation->getBlock(), constrained);
  });
}

/// Replaces `branch` by one with a further result and an `else` side.
static Operation *addResult(Operation *branch, Type type) {
  OpBuilder builder(branch);
  OperationState state(branch->getLoc(), branch->getName(),
                       branch->getOperands(), branch->getResultTypes(),
                       branch->getAttrs());
  state.addTypes(type);
  for (Region &side : branch->getRegions())
    state.addRegion()->takeBody(side);
  Operation *grown = builder.create(state);
  if (Region &otherwise = grown->getRegion(1); otherwise.empty()) {
    builder.createBlock(&otherwise);
    builder.create(OperationState(branch->getLoc(),
                                  bodyOf(grown).getTerminator()->getName()));
  }
  branch->replaceAllUsesWith(grown->getResults().drop_back());
  branch->erase();
  return grown;
}

/// Updates `value` to what the cell holds after `holder`.
void Promoter::visitHolder(Operation *holder, Value &value) {
  bool isNeeded = handOn.erase(holder);
  if (isNeeded)
    holder = isFor(holder) ? carryAlso(holder, value)
                           : addResult(holder, value.getType());
  for (Region &region : holder->getRegions())
    for (Block &block : region) {
      bool isCarried = isNeeded && isFor(holder);
      Value last = visit(block, block.begin(),
                         isCarried ? block.getArguments().back() : value);
      Operation *yield = block.getTerminator();
      if (isNeeded)
        yield->setOperands(yield->getNumOperands() - isCarried, isCarried,
                           last);
    }
  if (isNeeded)
    value = holder->getResults().back();
}

Value Promoter::visit(Block &block, Block::iterator from, Value value) {
  while (from != block.end() && !cell.use_empty()) {
    Operation *op = &*from++;
    if (op->getNumRegions() > 0) {
      if (holders.contains(op))
        visitHolder(op, value);
    } else if (llvm::is_contained(op->getOperands(), cell)) {
      if (isLoad(op))
        op->getResult(0).replaceAllUsesWith(value);
      else if (isStore(op))
        value = op->getOperand(0);
      op->erase();
    }
  }
  return value;
}

void Promoter::run() {
  for (Operation *user : llvm::to_vector(cell.getUsers()))
    if (isa<memref::DeallocOp>(user))
      user->erase();
  for (Operation *store : llvm::make_filter_range(cell.getUsers(), isStore))
    for (Operation *op = store; op->getBlock() != allocation->getBlock();) {
      op = op->getParentOp();
      if (isLiveAfter(op) ||
          (isFor(op) && isReadFirst(bodyOf(op), bodyOf(op).begin()) == true))
        handOn.insert(op);
    }
  // No load sees this value.
  OpBuilder builder(allocation);
  Value unset = arith::ConstantOp::create(
      builder, allocation->getLoc(),
      builder.getZeroAttr(cast<MemRefType>(cell.getType()).getElementType()));
  visit(*allocation->getBlock(), ++allocation->getIterator(), unset);
  allocation->erase();
}

bool takt::promoteCells(Operation *root, bool evenIfUnset) {
  SmallVector<Operation *> allocations;
  root->walk([&](Operation *op) {
    if (isa<memref::AllocOp, memref::AllocaOp>(op))
      allocations.push_back(op);
  });
  bool promoted = false;
  for (Operation *allocation : allocations)
    if (Promoter promoter(allocation); promoter.canPromote(evenIfUnset)) {
      promoter.run();
      promoted = true;
    }
  return promoted;
}
