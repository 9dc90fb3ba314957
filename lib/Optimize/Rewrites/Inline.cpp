//===- Inline.cpp - Copies small callees into their callers ---------------===//

#include "Optimize/Rewrites/Inline.h"

#include "Dialect/Attributes.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"

#include "mlir/IR/IRMapping.h"
#include "mlir/IR/Verifier.h"
#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;

/// In operations: for one callee, and for all that one function takes in.
static constexpr int64_t largestCallee = 100, mostInlined = 1000;
/// The same for calls outside of loops, whose nests stay apart unless they
/// fuse.
static constexpr int64_t largestStage = 1000, mostInStages = 4000;

/// Whether a constraint lies in `holder`, outside of the loops in that.
/// Inlining may put it into a pipeline, where it would count from the start of
/// the iteration, and no longer from that of its own block.
static bool hasOwnConstraint(Operation *holder) {
  return holder
      ->walk<WalkOrder::PreOrder>([&](Operation *op) {
        if (isConstraint(op))
          return WalkResult::interrupt();
        return op != holder && isa<LoopLikeOpInterface>(op)
                   ? WalkResult::skip()
                   : WalkResult::advance();
      })
      .wasInterrupted();
}

/// Fails, and changes nothing, if the copy would not be valid. The arguments
/// and outermost values of a callee are affine symbols, but in a loop the same
/// values may not be.
static bool replaceCall(func::CallOp call, Block &body) {
  OpBuilder builder(call);
  IRMapping mapping;
  mapping.map(body.getArguments(), call.getOperands());
  SmallVector<Operation *> copies;
  for (Operation &op : body.without_terminator())
    copies.push_back(builder.clone(op, mapping));
  if (any_of(copies, [](Operation *copy) { return failed(verify(copy)); })) {
    for (Operation *copy : reverse(copies))
      copy->erase();
    return false;
  }
  for (auto [result, value] :
       llvm::zip_equal(call.getResults(), body.getTerminator()->getOperands()))
    result.replaceAllUsesWith(mapping.lookupOrDefault(value));
  call.erase();
  return true;
}

void Inliner::offer(func::FuncOp function) {
  // Directives on an argument speak of the callee's view of it.
  if (countOperations(function) <= largestStage &&
      !hasOwnConstraint(function) && !function->hasAttr("no_inline") &&
      llvm::none_of(
          llvm::seq(function.getNumArguments()), [&](unsigned argument) {
            return any_of(
                cast<FunctionOpInterface>(*function).getArgAttrs(argument),
                [](NamedAttribute attribute) {
                  return attribute.getName().strref().starts_with("takt.");
                });
          }))
    bodies[function] = function.clone();
}

/// Whether the nests of `callee` could fuse or overlap with others beside
/// `call`.
static bool hasNeighborNests(func::CallOp call, Operation *callee,
                             int64_t nestsInCaller, int64_t callsOfCallee) {
  if (!isa<func::FuncOp>(call->getParentOp()) || !holdsLoop(callee) ||
      nestsInCaller < 2)
    return false;
  // Each copy is hardware of its own, which mere overlap does not pay for.
  return callsOfCallee == 1 || llvm::any_of(call.getResults(), isMemRefValue) ||
         llvm::any_of(call.getOperands(), [](Value operand) {
           return isMemRefValue(operand) && !operand.hasOneUse();
         });
}

SmallVector<func::CallOp> Inliner::findCalls(func::FuncOp function,
                                             const CallGraph &calls,
                                             Inlining which) const {
  SmallVector<func::CallOp> chosen;
  ConstrainedBlocks constrained;
  int64_t nests = 0, inLoops = 0, inStages = 0;
  DenseMap<Operation *, int64_t> callCounts;
  for (Operation &op : function.front()) {
    auto call = dyn_cast<func::CallOp>(op);
    nests += call || isFor(&op);
    if (call)
      ++callCounts[calls.calleeOf(call)];
  }
  function.walk([&](func::CallOp call) {
    const auto *body = bodies.find(calls.calleeOf(call));
    bool isWanted =
        which == Inlining::All || (which == Inlining::Unconditional &&
                                   branchesInLoopAround(call).empty());
    if (!isWanted || body == bodies.end() || call.getNoInline() ||
        constrained.contains(call->getBlock()))
      return;
    auto loop = call->getParentOfType<LoopLikeOpInterface>();
    int64_t &used = loop ? inLoops : inStages;
    int64_t most = loop ? mostInlined : mostInStages;
    if (used > most)
      return;
    int64_t size = countOperations(*body->second);
    if (loop ? size > largestCallee || hasOwnConstraint(loop)
             : !hasNeighborNests(call, *body->second, nests,
                                 callCounts.lookup(body->first)))
      return;
    used += size;
    if (used <= most)
      chosen.push_back(call);
  });
  return chosen;
}

bool Inliner::inlineInto(func::FuncOp function, const CallGraph &calls,
                         Inlining which, Notes &notes) {
  bool changed = false;
  for (func::CallOp call : findCalls(function, calls, which)) {
    Operation *callee = calls.calleeOf(call);
    Note note = {call.getLoc(), "inlined '" + call.getCallee().str() + "'"};
    if (!replaceCall(call, bodies[callee]->front()))
      continue;
    notes.push_back(note);
    inlined.insert(callee);
    changed = true;
  }
  return changed;
}

void Inliner::eraseUnused() {
  // Callers first: they came later.
  for (Operation *callee : reverse(inlined))
    if (cast<func::FuncOp>(callee).isPrivate() &&
        SymbolTable::symbolKnownUseEmpty(callee, callee->getParentOp()))
      callee->erase();
}
