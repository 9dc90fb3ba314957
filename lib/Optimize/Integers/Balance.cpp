//===- Balance.cpp - Regroups chains of associative operations ------------===//

#include "Evaluate/Evaluate.h"
#include "Optimize/Integers/Formula.h"
#include "Optimize/Integers/Integers.h"
#include "Optimize/Loops.h"

#include <map>

using namespace mlir;
using namespace takt;

namespace {
class ChainBalancer {
public:
  ChainBalancer(Operation *root, const Target &target)
      : root(root), target(target) {}
  bool run();

private:
  struct Term {
    Value value;
    bool isSubtracted;
  };

  double arrivalOf(Value value) const;
  void time(Operation *op);
  bool isLinkOf(Value value, Operation *user) const;
  bool balance(IssueOp last);

  Operation *root;
  const Target &target;
  DenseSet<Operation *> movable;
  DenseMap<Value, double> arrivals;
};
} // namespace

/// The associative operation that `op` is a kind of; empty if there is none.
static StringRef chainKindOf(Operation *op) {
  StringRef name = meaningName(op);
  if (!name.consume_front("arith."))
    return {};
  if (name == "subi")
    return "addi";
  return llvm::is_contained({"addi", "muli", "andi", "ori", "xori", "minsi",
                             "minui", "maxsi", "maxui"},
                            name)
             ? name
             : StringRef();
}

/// Makes `a + (c ? x : 0)` of `c ? a + x : a`, so that `a` can join a chain.
static bool maskTerm(IssueOp select, DenseSet<Operation *> &movable,
                     const Target &target) {
  for (unsigned side : {1, 2}) {
    Operation *step = select->getOperand(side).getDefiningOp();
    Value kept = select->getOperand(3 - side);
    if (!movable.contains(step) || !step->hasOneUse() ||
        step->getBlock() != select->getBlock() ||
        !llvm::is_contained({"addi", "ori", "xori"}, chainKindOf(step)))
      continue;
    StringRef name = meaningName(step).split('.').second;
    bool isFirst = step->getOperand(0) == kept;
    if (!isFirst && (step->getOperand(1) != kept || name == "subi"))
      continue;
    Formula formula(select.getLoc(), target);
    Value term = step->getOperand(isFirst),
          zero = formula.constant(kept.getType(), 0);
    Value result = formula.apply(name, kept,
                                 formula.select(select->getOperand(0),
                                                side == 1 ? term : zero,
                                                side == 1 ? zero : term));
    if (!formula.fitsTarget())
      continue;
    formula.install(result, select->getResult(0));
    for (Operation *dead : {select.getOperation(), step}) {
      movable.erase(dead);
      dead->erase();
    }
    return true;
  }
  return false;
}

/// A carried value comes after all else, since nothing can be done for it
/// ahead. One that was merely handed on has been there for an iteration.
double ChainBalancer::arrivalOf(Value value) const {
  constexpr double late = 1e6;
  constexpr unsigned oldest = 8;
  auto carriedAt = [](Value carried) {
    auto argument = dyn_cast<BlockArgument>(carried);
    return argument && isFor(makerOf(carried)) ? argument.getArgNumber() : 0;
  };
  if (!carriedAt(value))
    return arrivals.lookup(value);
  Block *body = value.getParentBlock();
  unsigned age = 0;
  for (; age < oldest && carriedAt(value) && value.getParentBlock() == body;
       ++age)
    value = body->back().getOperand(carriedAt(value) - 1);
  return late - age;
}

/// Whether `value` is made anew in each run of the loop around `user`.
static bool variesFor(Value value, Operation *user) {
  Operation *holder = user->getParentOp();
  while (isPredicable(holder))
    holder = holder->getParentOp();
  return holder->isAncestor(value.getParentBlock()->getParentOp());
}

void ChainBalancer::time(Operation *op) {
  double start = 0;
  auto waitFor = [&](ValueRange values) {
    for (Value value : values)
      if (variesFor(value, op))
        start = std::max(start, arrivalOf(value));
  };
  waitFor(op->getOperands());
  for (Region &region : op->getRegions())
    for (Block &block : region)
      waitFor(block.back().getOperands());
  for (Value result : op->getResults())
    arrivals[result] = start + transitTimeOf(op, target);
}

bool ChainBalancer::isLinkOf(Value value, Operation *user) const {
  Operation *op = value.getDefiningOp();
  return movable.contains(op) && movable.contains(user) && value.hasOneUse() &&
         op->getBlock() == user->getBlock() &&
         chainKindOf(op) == chainKindOf(user);
}

/// Joins the two earliest terms, until one is left.
bool ChainBalancer::balance(IssueOp last) {
  std::multimap<double, Term> terms;
  SmallVector<Operation *> links;
  SmallVector<Term> open = {{last->getResult(0), false}};
  while (!open.empty()) {
    auto [link, isSubtracted] = open.pop_back_val();
    Operation *op = links.emplace_back(link.getDefiningOp());
    for (auto [side, value] : llvm::enumerate(op->getOperands())) {
      Term term = {value, isSubtracted !=
                              (side == 1 && meaningName(op) == "arith.subi")};
      if (isLinkOf(value, op))
        open.push_back(term);
      else
        terms.emplace(variesFor(value, op) ? arrivalOf(value) : 0, term);
    }
  }
  if (terms.size() < 3)
    return false;
  Formula formula(last.getLoc(), target);
  double step = 0;
  for (Operation *link : links)
    step = std::max(step, transitTimeOf(link, target));
  while (terms.size() > 1) {
    Term first = terms.extract(terms.begin()).mapped();
    auto [arrival, second] = *terms.begin();
    terms.erase(terms.begin());
    if (first.isSubtracted)
      std::swap(first, second);
    StringRef name = first.isSubtracted == second.isSubtracted
                         ? chainKindOf(last)
                         : StringRef("subi");
    terms.emplace(arrival + step,
                  Term{formula.apply(name, first.value, second.value),
                       first.isSubtracted});
  }
  auto [arrival, total] = *terms.begin();
  if (!formula.fitsTarget() ||
      arrival >= arrivalOf(last->getResult(0)) - step / 4)
    return false;
  formula.install(total.value, last->getResult(0));
  arrivals[total.value] = arrival;
  return true;
}

bool ChainBalancer::run() {
  SmallVector<IssueOp> ops = integerOpsIn(root);
  movable.insert_range(ops);
  bool changed = false;
  for (IssueOp op : ops)
    if (op.getMeaning() == "arith.select")
      changed |= maskTerm(op, movable, target);
  movable.insert_range(integerOpsIn(root));
  root->walk([&](Operation *op) {
    if (op == root)
      return;
    time(op);
    if (movable.contains(op) && !chainKindOf(op).empty() && !op->use_empty() &&
        !isLinkOf(op->getResult(0), *op->user_begin()))
      changed |= balance(cast<IssueOp>(op));
  });
  return changed;
}

bool takt::balanceChains(Operation *root, const Target &target) {
  return ChainBalancer(root, target).run();
}
