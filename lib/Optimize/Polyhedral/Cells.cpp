//===- Cells.cpp - Passes the scalars of a nest through memory ------------===//

#include "Optimize/Polyhedral/Cells.h"

#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"
#include "Optimize/ResourceUsage.h"
#include "Target/Arrays.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

bool takt::endsRun(Operation *op) { return isFor(op) || holdsLoop(op); }

std::vector<SmallVector<Operation *>> takt::runsIn(Block &scope) {
  std::vector<SmallVector<Operation *>> runs;
  auto visit = [&](auto &self, Operation *holder) -> void {
    for (Region &region : holder->getRegions())
      for (Block &block : region) {
        runs.emplace_back();
        for (Operation &op : block.without_terminator()) {
          if (!endsRun(&op)) {
            runs.back().push_back(&op);
            continue;
          }
          self(self, &op);
          runs.emplace_back();
        }
      }
  };
  for (Operation *loop : loopsIn(scope))
    visit(visit, loop);
  std::erase_if(runs, [](const auto &run) { return run.empty(); });
  return runs;
}

/// The member of a run, or the operation that ends one, that holds `use`.
static Operation *ownerInRun(OpOperand *use, Block &scope) {
  Operation *op = use->getOwner();
  while (op->getBlock() != &scope && !endsRun(op->getParentOp()))
    op = op->getParentOp();
  return op;
}

static SmallVector<OpOperand *> usesOf(Value value) {
  return llvm::to_vector(llvm::make_pointer_range(value.getUses()));
}

Cells::Cells(Block &scope, const Memories &memories, const Target &target)
    : scope(scope), memories(memories), target(target) {}

/// Whether `op` loads only from places that the loops never store to.
bool Cells::isReadOnly(Operation *op) const {
  if (!isLoad(op) || cells.contains(accessedMemRef(op)))
    return false;
  IslContext context;
  Polyhedra nest(context, loopsIn(scope));
  return none_of(accessesIn(scope.getParentOp()), [&](Operation *other) {
    if (!isStore(other) || cells.contains(accessedMemRef(other)))
      return false;
    Aliasing aliasing = aliasingIn(nest, op, other, memories);
    context.allow(stepsPerRewrite);
    return aliasing != Aliasing::Never &&
           !isProvedEmpty(collisionsIn(nest, op, other, aliasing));
  });
}

SmallVector<Operation *> Cells::loopsAround(Operation *op) const {
  SmallVector<Operation *> loops;
  for (; op->getBlock() != &scope; op = op->getParentOp())
    if (isFor(op->getParentOp()))
      loops.insert(loops.begin(), op->getParentOp());
  return loops;
}

Value Cells::addCell(Value like) {
  auto builder = OpBuilder::atBlockBegin(&scope);
  Value cell = memref::AllocOp::create(builder, like.getLoc(),
                                       MemRefType::get({}, like.getType()));
  builder.setInsertionPoint(scope.getTerminator());
  memref::DeallocOp::create(builder, like.getLoc(), cell);
  return cell;
}

static Operation *store(OpBuilder &builder, Value value, Value cell) {
  return AffineStoreOp::create(builder, value.getLoc(), value, cell,
                               ValueRange());
}

/// One load in `block`, as late as it can be, stands in for `value`.
static void replaceByLoad(Value value, Value cell, Block &block) {
  Operation *first = nullptr;
  for (Operation *user : value.getUsers()) {
    user = block.findAncestorOpInBlock(*user);
    first = !first || user->isBeforeInBlock(first) ? user : first;
  }
  if (!first)
    return;
  // The cells are freed just before the end of their scope.
  while (isa_and_nonnull<memref::DeallocOp>(first->getPrevNode()))
    first = first->getPrevNode();
  OpBuilder builder(first);
  value.replaceAllUsesWith(
      AffineLoadOp::create(builder, value.getLoc(), cell, ValueRange()));
}

/// Replaces `old` by a loop whose carried values are in `cells`.
static Operation *dropCarried(AffineForOp old, ArrayRef<Value> cells) {
  Block &body = *old.getBody();
  for (auto [index, cell] : enumerate(cells)) {
    replaceByLoad(body.getArgument(index + 1), cell, body);
    replaceByLoad(old->getResult(index), cell, *old->getBlock());
  }
  Operation *yield = body.getTerminator();
  OpBuilder builder(yield);
  for (auto [value, cell] : zip_equal(yield->getOperands(), cells))
    store(builder, value, cell);
  yield->setOperands({});
  body.eraseArguments(1, cells.size());
  builder.setInsertionPoint(old);
  auto loop =
      AffineForOp::create(builder, old.getLoc(), old.getLowerBoundOperands(),
                          old.getLowerBoundMap(), old.getUpperBoundOperands(),
                          old.getUpperBoundMap(), old.getStepAsInt());
  loop->setDiscardableAttrs(old->getDiscardableAttrDictionary());
  loop.getRegion().takeBody(old.getRegion());
  old.erase();
  return loop;
}

/// Replaces what `op` carries by cells, in it and in the loops that it holds.
bool Cells::uncarry(Operation *op) {
  auto old = dyn_cast<AffineForOp>(op);
  if (old ? !all_of(
                op->getResultTypes(),
                [](Type type) { return type.isSignlessIntOrIndexOrFloat(); })
          : !isa<AffineIfOp>(op) || op->getNumResults() > 0)
    return false;
  if (op->getNumResults() > 0) {
    OpBuilder builder(op);
    SmallVector<Value> own;
    for (auto [init, result] :
         zip_equal(llvm::to_vector(old.getInits()), op->getResults())) {
      // A value that the loop around only hands through stays in its cell.
      auto from = init.getDefiningOp<AffineLoadOp>();
      Operation *to = result.hasOneUse() ? *result.user_begin() : nullptr;
      if (from && to && isStore(to) && init.hasOneUse() &&
          from->getBlock() == op->getBlock() &&
          to->getBlock() == op->getBlock() &&
          cells.contains(from.getMemRef()) &&
          accessedMemRef(to) == from.getMemRef()) {
        own.push_back(from.getMemRef());
        to->erase();
        continue;
      }
      own.push_back(addCell(init));
      cells[own.back()] = {loopsAround(op)};
      store(builder, init, own.back());
    }
    op = dropCarried(old, own);
  }
  for (Region &region : op->getRegions())
    for (Block &block : region)
      for (Operation *nested :
           llvm::filter_to_vector(llvm::make_pointer_range(block), endsRun))
        if (!uncarry(nested))
          return false;
  return true;
}

void Cells::loadForUses(Value cell, ArrayRef<OpOperand *> uses) {
  for (OpOperand *use : uses) {
    OpBuilder builder(ownerInRun(use, scope));
    use->set(
        AffineLoadOp::create(builder, use->get().getLoc(), cell, ValueRange()));
  }
}

Value Cells::passThroughCell(Value value, ArrayRef<OpOperand *> uses) {
  Value cell = addCell(value);
  cells[cell] = {loopsAround(value.getDefiningOp())};
  OpBuilder builder(value.getContext());
  builder.setInsertionPointAfterValue(value);
  store(builder, value, cell);
  loadForUses(cell, uses);
  return cell;
}

/// Whether only members of a run lie between `op` and its later `user`.
static bool shareRun(Operation *op, Operation *user) {
  return op->getBlock() == user->getBlock() &&
         none_of(llvm::make_range(op->getIterator(), ++user->getIterator()),
                 [](Operation &between) { return endsRun(&between); });
}

bool Cells::separateRuns() {
  if (!all_of(loopsIn(scope), [&](Operation *loop) { return uncarry(loop); }))
    return false;
  // Users come first, since the copy of one has operands of its own.
  std::vector<SmallVector<Operation *>> runs = runsIn(scope);
  for (ArrayRef<Operation *> run : llvm::reverse(runs))
    for (Operation *op : reverse(run))
      for (OpResult value : op->getResults()) {
        SmallVector<OpOperand *> far = usesOf(value);
        erase_if(far, [&](OpOperand *use) {
          return shareRun(op, ownerInRun(use, scope));
        });
        if (far.empty())
          continue;
        if (isReadOnly(op) || classify(op) == OpKind::Free) {
          for (OpOperand *use : far)
            use->set(OpBuilder(ownerInRun(use, scope))
                         .clone(*op)
                         ->getResult(value.getResultNumber()));
        } else {
          if (!value.getType().isSignlessIntOrIndexOrFloat())
            return false;
          passThroughCell(value, far);
        }
      }
  return true;
}

/// The memrefs whose ports, and not the units, limit how fast `run` repeats.
static DenseSet<Value> findCrowded(ArrayRef<Operation *> run,
                                   const Target &target) {
  ResourceUsage units(target, /*countsPorts=*/false);
  DenseMap<Value, double> busy;
  for (Operation *op : run) {
    units.add(op, 1);
    for (Operation *access : accessesIn(op))
      if (Timing timing = target.timingOf(access); timing.part.empty())
        busy[accessedMemRef(access)] +=
            double(timing.duration) /
            double(portsInAll(accessedMemRef(access), target).value_or(never));
  }
  DenseSet<Value> crowded;
  for (auto [memref, cycles] : busy)
    if (cycles > std::max(1.0, units.bound()))
      crowded.insert(memref);
  return crowded;
}

void Cells::separateInvariants(ArrayRef<Operation *> run) {
  SmallVector<Operation *> loops = loopsAround(run.front());
  // For each operation, the loops that it depends on, as bits.
  const unsigned all = (1U << loops.size()) - 1;
  DenseMap<Operation *, unsigned> needs;
  for (Operation *op : run) {
    unsigned needed =
        isLoad(op) || isa<IssueOp>(op) || classify(op) == OpKind::Free ? 0
                                                                       : all;
    for (Value input : op->getOperands()) {
      auto *loop = find(loops, input.getParentBlock()->getParentOp());
      if (loop != loops.end() && input == counterOf(*loop))
        needed |= 1U << (loop - loops.begin());
      else if (loops.front()->isAncestor(input.getParentBlock()->getParentOp()))
        needed |= needs.lookup_or(input.getDefiningOp(), all);
    }
    needs[op] = needed != all && isLoad(op) && !isReadOnly(op) ? all : needed;
  }

  DenseSet<Value> crowded = findCrowded(run, target);
  auto isWorthIt = [&](Operation *op) {
    if (isa<IssueOp>(op))
      return target.countOf(target.timingOf(op).part).has_value();
    return isLoad(op) && crowded.contains(accessedMemRef(op)) &&
           any_of(op->getUsers(), [&](Operation *user) {
             return needs.lookup_or(user, all) == all;
           });
  };
  for (Operation *op : run) {
    if (needs[op] == all || !isWorthIt(op) || op->getNumResults() != 1 ||
        !op->getResult(0).getType().isSignlessIntOrIndexOrFloat())
      continue;
    Cell &cell =
        cells[passThroughCell(op->getResult(0), usesOf(op->getResult(0)))];
    cell = {{}, /*isHoisted=*/true};
    for (auto [level, loop] : enumerate(loops))
      if (needs[op] & (1U << level))
        cell.loops.push_back(loop);
  }
}

bool Cells::separateInvariants() {
  size_t before = cells.size();
  for (ArrayRef<Operation *> run : runsIn(scope))
    if (loopsAround(run.front()).size() <= deepestNest)
      separateInvariants(run);
  return cells.size() > before;
}

bool Cells::separateUnits() {
  size_t before = cells.size();
  for (ArrayRef<Operation *> run : runsIn(scope)) {
    // An operation outside of the region goes with its latest operand.
    for (Operation *op : run) {
      Timing timing = target.timingOf(op);
      if (timing.inRegion && phases.lookup(op).second != timing.part)
        phases[op] = {phases.lookup(op).first + 1, timing.part};
      auto phase = phases.lookup(op);
      for (OpOperand &use : op->getUses()) {
        Operation *user = ownerInRun(&use, scope);
        Timing next = target.timingOf(user);
        auto needed = next.inRegion && next.part != phase.second
                          ? std::pair(phase.first + 1, next.part)
                          : phase;
        phases[user] = std::max(phases.lookup(user), needed);
      }
    }
    for (Operation *op : run)
      for (Value value : op->getResults()) {
        auto phase = phases.lookup(op);
        SmallVector<OpOperand *> far = usesOf(value);
        erase_if(far, [&](OpOperand *use) {
          return phases.lookup(ownerInRun(use, scope)) == phase;
        });
        if (phase.first == 0 || far.empty() ||
            !value.getType().isSignlessIntOrIndexOrFloat())
          continue;
        passThroughCell(value, far);
        phases[op->getNextNode()] = phase;
      }
  }
  return cells.size() > before;
}
