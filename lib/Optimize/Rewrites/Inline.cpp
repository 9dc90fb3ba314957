//===- Inline.cpp - Copies small callees into the loops that call ---------===//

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
  if (countOperations(function) <= largestCallee &&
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

SmallVector<func::CallOp> Inliner::findCalls(func::FuncOp function,
                                             const CallGraph &calls,
                                             Inlining which) const {
  SmallVector<func::CallOp> chosen;
  ConstrainedBlocks constrained;
  int64_t size = 0;
  function.walk([&](func::CallOp call) {
    const auto *body = bodies.find(calls.calleeOf(call));
    auto loop = call->getParentOfType<LoopLikeOpInterface>();
    bool isWanted =
        which == Inlining::All || (which == Inlining::Unconditional &&
                                   branchesInLoopAround(call).empty());
    if (!isWanted || size > mostInlined || body == bodies.end() || !loop ||
        hasOwnConstraint(loop) || constrained.contains(call->getBlock()) ||
        call.getNoInline())
      return;
    size += countOperations(*body->second);
    if (size <= mostInlined)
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
