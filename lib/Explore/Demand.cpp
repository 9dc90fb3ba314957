//===- Demand.cpp - The work that a kernel asks of its units --------------===//
//
// The trace must never tell apart two values that the optimiser could prove
// equal, nor keep one that it could drop. So it follows only strict float
// operations, which have no algebra but the order of operands and x * 1 and its
// like, and choices between their results. It ignores signs and the kind of a
// comparison, which only merges more. Any other result is *opaque*, and so is
// all that is computed from it: it costs nothing, and needs nothing.
//
//===----------------------------------------------------------------------===//

#include "Explore/Demand.h"

#include "Dependence/ConstantValues.h"
#include "Evaluate/Evaluate.h"
#include "Model/Arithmetic.h"
#include "Optimize/Search/Sizes.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/Matchers.h"
#include "mlir/Interfaces/LoopLikeInterface.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace mlir;
using namespace takt;

/// Operations followed, in well under a second.
static constexpr int64_t mostSteps = 2'000'000;
/// Keeps the stack small.
static constexpr unsigned deepestCall = 8;

static constexpr std::array<StringLiteral, 10> strictOperations = {
    "arith.addf", "arith.mulf", "arith.subf", "arith.divf", "math.sqrt",
    "math.exp",   "math.log",   "math.sin",   "math.cos",   "math.tanh"};

namespace {
/// The number of a distinct value or memref.
using Id = unsigned;
constexpr Id opaque = 0;

struct Term {
  /// Null for an input, a literal, a memref, or the two sides of a choice.
  IssueOp issue = nullptr;
  Id left = opaque, right = opaque;
  FloatAttr literal = nullptr;
  /// For a memref: whether it starts with inputs, and whether the caller sees
  /// what is left in it.
  bool holdsInputs = false, isVisible = false;
};

class Tracer {
public:
  explicit Tracer(const CallGraph &calls) : calls(calls) {}

  bool runEntry(func::FuncOp function);
  Demand demandOn(const Target &target, Time inSoftware);

private:
  using Ids = SmallVector<Id>;

  Id add(Term term) {
    terms.push_back(term);
    return terms.size() - 1;
  }
  Ids idsOf(ValueRange of) const {
    return llvm::map_to_vector(of,
                               [&](Value value) { return ids.lookup(value); });
  }
  void bind(ValueRange names, ArrayRef<Id> bound) {
    for (auto [name, id] : llvm::zip_equal(names, bound))
      ids[name] = id;
  }
  bool runBlock(Block &block, Ids &yielded);
  bool run(Operation *op);
  bool runLoop(Operation *loop);
  bool runNested(Operation *op, Region &region, ValueRange arguments);
  bool runAccess(Operation *access);
  void runFree(Operation *op);
  Id intern(IssueOp issue, Id left, Id right);
  Id compute(IssueOp issue);
  Id computeStrict(IssueOp issue, Id left, Id right);

  const CallGraph &calls;
  int64_t stepsLeft = mostSteps;
  unsigned callsAround = 0;
  ConstantValues integers;
  std::vector<Term> terms = {Term()};
  DenseMap<Value, Id> ids;
  /// Literals and globals.
  DenseMap<Attribute, Id> named;
  DenseMap<std::tuple<Attribute, Id, Id>, Id> computed;
  /// By the subscripts, and then the memref.
  DenseMap<SmallVector<int64_t, 4>, Id> places;
  Ids returned;
  bool isWhole = true;
};
} // namespace

Id Tracer::intern(IssueOp issue, Id left, Id right) {
  auto [entry, isNew] = computed.try_emplace(
      {issue ? issue.getMeaningAttr() : StringAttr(), left, right});
  if (isNew)
    entry->second = add({issue, left, right});
  return entry->second;
}

Id Tracer::computeStrict(IssueOp issue, Id left, Id right) {
  StringRef name = issue.getMeaning();
  if ((name == "arith.addf" || name == "arith.mulf") &&
      std::pair(bool(terms[left].literal), left) >
          std::pair(bool(terms[right].literal), right))
    std::swap(left, right);
  if (FloatAttr literal = terms[right].literal) {
    bool scales = name == "arith.mulf" || name == "arith.divf";
    if (scales ? literal.getValue().isExactlyValue(1)
               : literal.getValue().isZero())
      return left;
  }
  return intern(issue, left, right);
}

/// Whether the result of this `arith.cmpf` depends on its operands.
static bool isRealComparison(IssueOp issue) {
  auto predicate = dyn_cast_or_null<arith::CmpFPredicateAttr>(
      meaningDetail(issue, "predicate"));
  return predicate &&
         predicate.getValue() != arith::CmpFPredicate::AlwaysTrue &&
         predicate.getValue() != arith::CmpFPredicate::AlwaysFalse;
}

Id Tracer::compute(IssueOp issue) {
  StringRef name = issue.getMeaning();
  Ids inputs = idsOf(issue.getInputs());
  if (is_contained(inputs, opaque) || meaningDetail(issue, "fastmath") ||
      all_of(inputs, [&](Id id) { return bool(terms[id].literal); }))
    return opaque;
  if (is_contained(strictOperations, name))
    return computeStrict(issue, inputs.front(), inputs.back());
  if (name == "arith.negf" || name == "math.absf")
    return inputs.front();
  if (inputs.size() < 2)
    return opaque;
  auto [low, high] = std::minmax(inputs.end()[-2], inputs.back());
  if (name == "arith.select")
    return low == high
               ? low
               : intern(issue, inputs.front(), intern(nullptr, low, high));
  return name == "arith.cmpf" && low != high && isRealComparison(issue)
             ? intern(issue, low, high)
             : opaque;
}

bool Tracer::runAccess(Operation *access) {
  Id memref = ids.lookup(accessedMemRef(access));
  if (memref == opaque || !cast<MemRefType>(accessedMemRef(access).getType())
                               .getLayout()
                               .isIdentity())
    return false;
  SmallVector<int64_t, 4> place;
  for (Value index : accessIndices(access)) {
    std::optional<int64_t> known = integers.valueOf(index);
    if (!known)
      return false;
    place.push_back(*known);
  }
  if (AffineMap map = accessMap(access)) {
    auto subscripts = evaluateAffine(map.getResults(), map.getNumDims(), place);
    if (!subscripts)
      return false;
    place.assign(*subscripts);
  }
  place.push_back(memref);
  auto [entry, isNew] = places.try_emplace(std::move(place), opaque);
  if (access->getNumResults() == 0) {
    entry->second = ids.lookup(access->getOperand(0));
    return true;
  }
  Value loaded = access->getResult(0);
  if (isNew && terms[memref].holdsInputs && isa<FloatType>(loaded.getType()))
    entry->second = add({});
  ids[loaded] = entry->second;
  return true;
}

/// A view stays opaque, so that an access through it ends the trace.
void Tracer::runFree(Operation *op) {
  auto once = [&](Attribute name, Term term) {
    auto [entry, isNew] = named.try_emplace(name);
    if (isNew)
      entry->second = add(term);
    ids[op->getResult(0)] = entry->second;
  };
  FloatAttr literal;
  if (isa<memref::AllocOp, memref::AllocaOp>(op))
    ids[op->getResult(0)] = add({});
  else if (auto global = dyn_cast<memref::GetGlobalOp>(op))
    once(global.getNameAttr(), {.isVisible = true});
  else if (matchPattern(op, m_Constant(&literal)) &&
           literal.getValue().isFinite())
    once(literal, {.literal = literal});
}

bool Tracer::runLoop(Operation *loop) {
  std::optional<LoopRange> range = integers.rangeOf(loop);
  if (!range || range->count > stepsLeft)
    return false;
  Block &body = loop->getRegion(0).front();
  Ids carried = idsOf(cast<LoopLikeOpInterface>(loop).getInits());
  for (int64_t trip = 0; trip < range->count; ++trip) {
    integers.known[body.getArgument(0)] =
        int64_t(range->first + Wide(trip) * range->step);
    bind(body.getArguments().drop_front(), carried);
    if (!runBlock(body, carried))
      return false;
  }
  bind(loop->getResults(), carried);
  return true;
}

bool Tracer::runNested(Operation *op, Region &region, ValueRange arguments) {
  if (region.empty())
    return true;
  bind(region.getArguments(), idsOf(arguments));
  Ids yielded;
  if (!runBlock(region.front(), yielded))
    return false;
  bind(op->getResults(), yielded);
  return true;
}

bool Tracer::run(Operation *op) {
  switch (classify(op)) {
  case OpKind::Issue:
    if (op->getNumResults() == 1) {
      Id result = compute(cast<IssueOp>(op));
      ids[op->getResult(0)] = result;
      isWhole &= result != opaque;
    }
    return !cast<IssueOp>(op).getOrdered();
  case OpKind::Load:
  case OpKind::Store:
    return runAccess(op);
  case OpKind::Free:
    runFree(op);
    return true;
  case OpKind::For:
    return runLoop(op);
  case OpKind::Branch: {
    std::optional<unsigned> taken = integers.takenRegion(op);
    return taken && runNested(op, op->getRegion(*taken), {});
  }
  case OpKind::Scope:
    return runNested(op, op->getRegion(0), {});
  case OpKind::Call: {
    llvm::SaveAndRestore nesting(callsAround, callsAround + 1);
    func::FuncOp callee = calls.calleeOf(op);
    return callee && callsAround <= deepestCall &&
           runNested(op, callee.getBody(), op->getOperands());
  }
  case OpKind::Lag:
  case OpKind::Terminator:
    return true;
  default:
    return false;
  }
}

bool Tracer::runBlock(Block &block, Ids &yielded) {
  for (Operation &op : block)
    if (--stepsLeft < 0 || !run(&op))
      return false;
  yielded = idsOf(block.back().getOperands());
  return true;
}

bool Tracer::runEntry(func::FuncOp function) {
  for (Value argument : function.getArguments()) {
    bool isMemRef = isa<MemRefType>(argument.getType());
    ids[argument] = add({.holdsInputs = isMemRef, .isVisible = isMemRef});
  }
  return runBlock(function.front(), returned);
}

Demand Tracer::demandOn(const Target &target, Time inSoftware) {
  BitVector isNeeded(terms.size());
  for (Id id : returned)
    isNeeded.set(id);
  for (auto &[place, id] : places)
    if (terms[place.back()].isVisible)
      isNeeded.set(id);
  for (Id id = terms.size(); id-- > 0;)
    if (isNeeded[id])
      isNeeded.set(terms[id].left).set(terms[id].right);

  Demand demand;
  demand.isWhole = isWhole;
  DenseMap<Operation *, Time> latencies;
  std::vector<double> ready(terms.size());
  for (Id id : isNeeded.set_bits()) {
    Term &term = terms[id];
    ready[id] = std::max(ready[term.left], ready[term.right]);
    if (!term.issue)
      continue;
    auto [latency, isNew] = latencies.try_emplace(term.issue);
    if (isNew)
      latency->second =
          std::min(target.timingOf(term.issue).latency, inSoftware);
    ready[id] += double(latency->second);
    raiseTo(demand.chain, ready[id]);
    ++demand.operations[term.issue.getUnit()];
  }
  return demand;
}

std::optional<Demand> takt::leastDemand(func::FuncOp function,
                                        const Target &target,
                                        const CallGraph &calls,
                                        Time inSoftware) {
  Tracer tracer(calls);
  if (!tracer.runEntry(function))
    return std::nullopt;
  return tracer.demandOn(target, inSoftware);
}

Demand takt::roughDemand(func::FuncOp function, const CallGraph &calls) {
  Demand demand;
  DenseMap<Operation *, double> runs = {{function, 1}};
  for (const std::vector<func::FuncOp> &wave : llvm::reverse(calls.waves))
    for (func::FuncOp caller : wave) {
      double own = runs.lookup(caller);
      Sizes sizes(caller);
      caller.walk([&](Operation *op) {
        if (auto issue = dyn_cast<IssueOp>(op))
          demand.operations[issue.getUnit()] += own * sizes.runsOf(op);
        else if (func::FuncOp callee = calls.calleeOf(op))
          runs[callee] += own * sizes.runsOf(op);
      });
    }
  return demand;
}

SmallVector<func::FuncOp>
takt::entriesOf(ModuleOp module, const CallGraph &calls, StringRef chosen) {
  DenseSet<Operation *> called;
  module.walk([&](Operation *op) { called.insert(calls.calleeOf(op)); });
  return llvm::filter_to_vector(calls.functions, [&](func::FuncOp function) {
    return chosen.empty() ? !called.contains(function)
                          : function.getName() == chosen;
  });
}
