//===- IdleIterations.cpp - When a loop has nothing left to do ------------===//
//
// Any truth value that follows from what a loop carries may be its flag. So we
// assume each in turn, and follow the body by conditional constant propagation.
//
//===----------------------------------------------------------------------===//

#include "Optimize/Recover/IdleIterations.h"

#include "Evaluate/Evaluate.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace takt;

namespace {
/// Follows one iteration that begins with the test at its idle value.
class IdleRun {
public:
  IdleRun(Operation *loop, const IdleTest &idle) : loop(loop), idle(idle) {}

  bool provesIdle();

private:
  /// A constant, or the oldest value that is known to be equal.
  OpFoldResult resolve(Value value) const;
  std::optional<APInt> bitsOf(Value value) const;
  bool isSteady(OpFoldResult known) const;
  OpFoldResult fold(Operation *op) const;
  OpFoldResult foldIdentity(Operation *op) const;
  bool repeats(Operation *op, Operation *earlier) const;
  /// These fail if there may be an effect.
  bool visit(Block &block);
  bool visitBranch(Operation *branch);
  bool visitLoop(Operation *inner);
  void assumeTest();
  bool staysIdle(ArrayRef<OpFoldResult> next);

  Operation *loop;
  const IdleTest &idle;
  DenseMap<Value, OpFoldResult> equals;
  /// Inner loops are followed again and again, so the work needs a limit.
  int64_t stepsLeft = 20000;
};
} // namespace

static ValueRange initsOfLoop(Operation *loop) {
  return loop->getOperands().take_back(loop->getNumResults());
}

OpFoldResult IdleRun::resolve(Value value) const {
  if (OpFoldResult known = equals.lookup(value))
    return known;
  IntegerAttr constant;
  if (matchPattern(value, m_Constant(&constant)))
    return constant;
  return value;
}

std::optional<APInt> IdleRun::bitsOf(Value value) const {
  if (auto constant = dyn_cast<Attribute>(resolve(value)))
    return cast<IntegerAttr>(constant).getValue();
  return std::nullopt;
}

bool IdleRun::isSteady(OpFoldResult known) const {
  auto value = dyn_cast<Value>(known);
  if (!value || !loop->isAncestor(makerOf(value)))
    return true;
  Operation *op = value.getDefiningOp();
  return op && op->getNumOperands() == 0 && classify(op) == OpKind::Free &&
         isHarmless(op);
}

/// For an operation of which one constant operand tells the result.
OpFoldResult IdleRun::foldIdentity(Operation *op) const {
  StringRef name = meaningName(op);
  if (!name.consume_front("arith."))
    return {};
  auto operand = [&](unsigned at) { return resolve(op->getOperand(at)); };
  if (name == "select") {
    if (std::optional<APInt> choice = bitsOf(op->getOperand(0)))
      return operand(choice->isZero() ? 2 : 1);
    return operand(1) == operand(2) ? operand(1) : OpFoldResult();
  }
  if (!llvm::is_contained({"addi", "andi", "muli", "ori", "subi", "xori"},
                          name))
    return {};
  for (unsigned side : {1, 0}) {
    std::optional<APInt> bits = bitsOf(op->getOperand(side));
    if (bits && bits->isZero() && (name != "subi" || side == 1))
      return operand(name == "andi" || name == "muli" ? side : 1 - side);
    if (bits && bits->isAllOnes() && (name == "andi" || name == "ori"))
      return operand(name == "ori" ? side : 1 - side);
  }
  return {};
}

OpFoldResult IdleRun::fold(Operation *op) const {
  SmallVector<APInt> inputs, outputs;
  for (Value operand : op->getOperands())
    if (std::optional<APInt> bits = bitsOf(operand))
      inputs.push_back(*bits);
  Type type = op->getResult(0).getType();
  if (!inputs.empty() && inputs.size() == op->getNumOperands() &&
      type.isIntOrIndex())
    if (Evaluator evaluate = makeEvaluator(op);
        evaluate && evaluate(inputs, outputs))
      return IntegerAttr::get(type, outputs.front());
  return foldIdentity(op);
}

bool IdleRun::repeats(Operation *op, Operation *earlier) const {
  return op->getName() == earlier->getName() &&
         op->getResult(0).getType() == earlier->getResult(0).getType() &&
         op->getAttrDictionary() == earlier->getAttrDictionary() &&
         llvm::equal(
             op->getOperands(), earlier->getOperands(),
             [&](Value a, Value b) { return resolve(a) == resolve(b); });
}

bool IdleRun::visitBranch(Operation *branch) {
  std::optional<APInt> choice =
      isa<scf::IfOp>(branch) ? bitsOf(branch->getOperand(0)) : std::nullopt;
  SmallVector<Operation *, 2> yields;
  for (Region &side : branch->getRegions()) {
    if (side.empty() || (choice && side.getRegionNumber() != choice->isZero()))
      continue;
    if (!visit(side.front()))
      return false;
    yields.push_back(side.front().getTerminator());
  }
  for (OpResult result : branch->getResults()) {
    auto options = llvm::map_to_vector(yields, [&](Operation *yield) {
      return resolve(yield->getOperand(result.getResultNumber()));
    });
    equals[result] = llvm::all_equal(options) ? options[0] : OpFoldResult();
  }
  return true;
}

/// Takes all that it carries for unchanged, until the body shows otherwise.
bool IdleRun::visitLoop(Operation *inner) {
  Block &body = bodyOf(inner);
  auto carried = body.getArguments().drop_front();
  for (auto [argument, init] : llvm::zip_equal(carried, initsOfLoop(inner)))
    equals[argument] = resolve(init);
  for (bool isSettled = false; !isSettled;) {
    if (!visit(body))
      return false;
    isSettled = true;
    for (auto [argument, next] :
         llvm::zip_equal(carried, body.getTerminator()->getOperands()))
      if (equals.lookup(argument) && resolve(next) != resolve(argument)) {
        equals.erase(argument);
        isSettled = false;
      }
  }
  for (auto [result, argument] : llvm::zip_equal(inner->getResults(), carried))
    equals[result] = equals.lookup(argument);
  return true;
}

bool IdleRun::visit(Block &block) {
  for (Operation &op : block.without_terminator()) {
    if (--stepsLeft < 0)
      return false;
    if (op.getNumRegions() > 0) {
      if (classify(&op) == OpKind::Branch ? !visitBranch(&op)
                                          : !isFor(&op) || !visitLoop(&op))
        return false;
      continue;
    }
    if (isLoad(&op) || llvm::is_contained(idle.added, &op))
      continue;
    if (!isMemoryEffectFree(&op) || isAssertion(&op))
      return false;
    if (op.getNumResults() != 1)
      continue;
    const auto *same = find_if(
        idle.added, [&](Operation *earlier) { return repeats(&op, earlier); });
    equals[op.getResult(0)] =
        same != idle.added.end() ? resolve((*same)->getResult(0)) : fold(&op);
  }
  return true;
}

/// An equality with a constant also tells the value that it tests.
void IdleRun::assumeTest() {
  equals[idle.test] = BoolAttr::get(loop->getContext(), idle.whenIdle);
  Operation *test = idle.test.getDefiningOp();
  if (!test || meaningName(test) != "arith.cmpi" ||
      !bitsOf(test->getOperand(1)))
    return;
  if (meaningDetail(test, "predicate") ==
      arith::CmpIPredicateAttr::get(loop->getContext(),
                                    idle.whenIdle ? arith::CmpIPredicate::eq
                                                  : arith::CmpIPredicate::ne))
    equals[test->getOperand(0)] = resolve(test->getOperand(1));
}

/// Whether the test holds again if the loop carries `next`.
bool IdleRun::staysIdle(ArrayRef<OpFoldResult> next) {
  bool isSame = true;
  DenseMap<Value, OpFoldResult> after;
  for (auto [argument, value] :
       llvm::zip_equal(bodyOf(loop).getArguments().drop_front(), next)) {
    bool isTested = argument == idle.test ||
                    llvm::any_of(argument.getUsers(), [&](Operation *user) {
                      return llvm::is_contained(idle.added, user);
                    });
    isSame &= !isTested || value == resolve(argument);
    if (isa<Attribute>(value))
      after[argument] = value;
  }
  if (isSame)
    return true;
  equals = std::move(after);
  for (Operation *op : idle.added)
    if (auto constant = dyn_cast_if_present<Attribute>(fold(op)))
      equals[op->getResult(0)] = constant;
  std::optional<APInt> again = bitsOf(idle.test);
  return again && again->getBoolValue() == idle.whenIdle;
}

bool IdleRun::provesIdle() {
  assumeTest();
  Block &body = bodyOf(loop);
  if (!visit(body))
    return false;
  auto next = llvm::map_to_vector(body.getTerminator()->getOperands(),
                                  [&](Value value) { return resolve(value); });
  for (auto [result, argument, value] : llvm::zip_equal(
           loop->getResults(), body.getArguments().drop_front(), next))
    if (!result.use_empty() && value != OpFoldResult(argument) &&
        !isSteady(value))
      return false;
  return staysIdle(next);
}

/// Computes `value` from what `loop` carries, with inner loops at their start.
/// Null if it needs anything else.
static Value copyToStart(Value value, Operation *loop, OpBuilder &builder,
                         SmallVector<Operation *> &added, unsigned depth = 0) {
  constexpr unsigned deepestTest = 5;
  Operation *maker = makerOf(value);
  if (!loop->isAncestor(maker))
    return value;
  if (auto argument = dyn_cast<BlockArgument>(value)) {
    if (!isFor(maker) || argument.getArgNumber() == 0)
      return nullptr;
    return maker == loop
               ? value
               : copyToStart(initsOfLoop(maker)[argument.getArgNumber() - 1],
                             loop, builder, added, depth);
  }
  if (depth == deepestTest || maker->getNumResults() != 1 || !isHarmless(maker))
    return nullptr;
  IRMapping mapping;
  for (Value operand : maker->getOperands()) {
    Value copy = copyToStart(operand, loop, builder, added, depth + 1);
    if (!copy)
      return nullptr;
    mapping.map(operand, copy);
  }
  added.push_back(builder.clone(*maker, mapping));
  return added.back()->getResult(0);
}

std::optional<IdleTest> takt::writeIdleTest(Operation *loop) {
  constexpr unsigned mostTests = 16;
  Block &body = bodyOf(loop);
  SmallVector<Value> candidates(body.getArguments().drop_front());
  loop->walk<WalkOrder::PreOrder>(
      [&](IssueOp op) { llvm::append_range(candidates, op->getResults()); });
  unsigned tried = 0;
  for (Value candidate : candidates) {
    if (!candidate.getType().isInteger(1) || tried == mostTests)
      continue;
    auto builder = OpBuilder::atBlockBegin(&body);
    IdleTest idle = {};
    idle.test = copyToStart(candidate, loop, builder, idle.added);
    // A test that never changes is no flag.
    if (idle.test && llvm::any_of(body.getArguments(), [&](Value argument) {
          return argument == idle.test ||
                 llvm::any_of(idle.added, [&](Operation *op) {
                   return llvm::is_contained(op->getOperands(), argument);
                 });
        })) {
      ++tried;
      for (bool whenIdle : {false, true}) {
        idle.whenIdle = whenIdle;
        if (IdleRun(loop, idle).provesIdle())
          return idle;
      }
    }
    for (Operation *op : reverse(idle.added))
      op->erase();
  }
  return std::nullopt;
}
