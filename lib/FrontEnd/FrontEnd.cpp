//===- FrontEnd.cpp - Takes what front ends write -------------------------===//

#include "FrontEnd/FrontEnd.h"

#include "FrontEnd/Lowerings.h"
#include "Target/Target.h"

#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/Verifier.h"
#include "mlir/Pass/Pass.h"
#include "mlir/Pass/PassManager.h"
#include "mlir/Transforms/GreedyPatternRewriteDriver.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

static bool isNamed(Operation *op, ArrayRef<StringRef> names) {
  return is_contained(names, op->getName().getStringRef());
}

static bool isIn(Operation *op, ArrayRef<StringRef> dialects) {
  return op->isRegistered() &&
         is_contained(dialects, op->getName().getDialectNamespace());
}

bool frontend::hasType(Operation *op, function_ref<bool(Type)> matches) {
  return any_of(op->getOperandTypes(), matches) ||
         any_of(op->getResultTypes(), matches);
}

static bool isTosa(Operation *op) { return isIn(op, {"tosa"}); }

static bool lacksTosaShapes(Operation *op) {
  return isTosa(op) && any_of(op->getResultTypes(), [](Type type) {
           return isa<TensorType>(type) &&
                  !cast<TensorType>(type).hasStaticShape();
         });
}

/// Other operations only move signed and unsigned integers, which keep their
/// type.
static bool needsStorageTypes(Operation *op) {
  bool computes =
      isTosa(op) ||
      isNamed(op, {"builtin.unrealized_conversion_cast", "tensor.bitcast",
                   "vector.multi_reduction", "vector.outerproduct",
                   "vector.reduction", "vector.scan"});
  return op->isRegistered() &&
         hasType(op, computes ? hasStorageType : isQuantized);
}

static bool isOnGlobals(Operation *op) {
  StringRef name = op->getName().getStringRef();
  return op->isRegistered() && (name.starts_with("ml_program.global") ||
                                name.starts_with("tosa.variable"));
}

static bool isAliasHint(Operation *op) {
  return isNamed(op, {"memref.distinct_objects"});
}

static bool isBranch(Operation *op) {
  return isNamed(op, {"cf.br", "cf.cond_br", "cf.switch"});
}

static bool isOnTensors(Operation *op) {
  return isIn(op, {"arith", "bufferization", "linalg", "math", "scf", "tensor",
                   "vector"}) &&
         hasType(op, llvm::IsaPred<TensorType>);
}

static bool isExpandable(Operation *op) {
  return isNamed(op, {"memref.realloc", "memref.reshape"}) &&
         !hasType(op, llvm::IsaPred<UnrankedMemRefType>);
}

static bool isLinalg(Operation *op) {
  bool isStructured = isIn(op, {"linalg"}) && op->getNumRegions() > 0;
  return (isStructured || isNamed(op, {"memref.copy"})) &&
         !hasType(op, llvm::IsaPred<UnrankedMemRefType>);
}

static bool isParallel(Operation *op) {
  return isNamed(op, {"affine.parallel", "scf.forall", "scf.parallel"});
}

static bool isOnIndices(Operation *op) { return isIn(op, {"index"}); }

static bool isOnAggregates(Operation *op) {
  auto isScalable = [](Type type) {
    return isa<VectorType>(type) && cast<VectorType>(type).isScalable();
  };
  return isIn(op, {"affine", "arith", "complex", "math", "vector"}) &&
         hasType(op, llvm::IsaPred<ComplexType, VectorType>) &&
         !hasType(op, isScalable) &&
         !isNamed(op, {"vector.print", "vector.type_cast"});
}

namespace {
struct Step {
  bool (*appliesTo)(Operation *);
  LogicalResult (*run)(ModuleOp, Ops);
};
} // namespace

/// A step may leave operations for those after it.
static constexpr Step steps[] = {{lacksTosaShapes, inferTosaShapes},
                                 {needsStorageTypes, lowerStorageTypes},
                                 {isOnGlobals, lowerGlobals},
                                 {isTosa, lowerTosa},
                                 {isAliasHint, dropAliasHints},
                                 {isBranch, liftBranches},
                                 {isOnTensors, bufferize},
                                 {isExpandable, expandMemRefOps},
                                 {isLinalg, lowerLinalg},
                                 {isParallel, serializeLoops},
                                 {isOnIndices, lowerIndexOps},
                                 {isOnAggregates, scalarize}};

bool takt::isFrontEndOp(Operation *op) {
  return llvm::any_of(steps,
                      [&](const Step &step) { return step.appliesTo(op); });
}

/// The operations that match, and that cannot be scheduled as they are.
static SmallVector<Operation *> findWork(ModuleOp module, const Target *target,
                                         bool (*matches)(Operation *)) {
  SmallVector<Operation *> found;
  module.walk([&](Operation *op) {
    if (classify(op) != OpKind::Other || !matches(op))
      return;
    if (!target || op->getNumRegions() > 0 || isBranch(op) || isOnGlobals(op) ||
        isAliasHint(op) || !target->findUnit(op->getName().getStringRef(), op))
      found.push_back(op);
  });
  return found;
}

LogicalResult frontend::refuse(Operation *op, const Twine &reason) {
  return emitError(op->getLoc())
         << "cannot lower this '" << op->getName() << "': " << reason;
}

SmallVector<Operation *> frontend::functionsOf(Ops ops) {
  SetVector<Operation *, SmallVector<Operation *>> functions;
  for (Operation *op : ops)
    if (auto function = op->getParentOfType<func::FuncOp>())
      functions.insert(function);
  return functions.takeVector();
}

LogicalResult frontend::runPass(std::unique_ptr<Pass> pass, Operation *root) {
  PassManager manager(root->getName());
  manager.addPass(std::move(pass));
  return manager.run(root);
}

void frontend::rewriteOnly(Ops ops, RewritePatternSet &&patterns) {
  // What is left over is reported by the caller.
  std::ignore =
      applyOpPatternsGreedily(ops, std::move(patterns),
                              GreedyRewriteConfig().setStrictness(
                                  GreedyRewriteStrictness::ExistingAndNewOps));
}

SmallVector<Value> frontend::cloneBody(OpBuilder &builder, Block &body,
                                       ValueRange arguments) {
  IRMapping mapping;
  mapping.map(body.getArguments(), arguments);
  for (Operation &op : body.without_terminator())
    builder.clone(op, mapping);
  return llvm::map_to_vector(
      body.getTerminator()->getOperands(),
      [&](Value value) { return mapping.lookupOrDefault(value); });
}

void frontend::eraseDeadOps(Operation *root) {
  for (Region &region : root->getRegions())
    for (Block &block : region)
      for (Operation &op : make_early_inc_range(llvm::reverse(block))) {
        if (isOpTriviallyDead(&op) && !KeptAttributes::isMarked(&op))
          op.erase();
        else
          eraseDeadOps(&op);
      }
}

LogicalResult takt::lowerFrontEnd(ModuleOp module, const Target *target) {
  if (findWork(module, target, isFrontEndOp).empty())
    return success();
  KeptAttributes kept(module);
  for (const Step &step : steps) {
    SmallVector<Operation *> ops = findWork(module, target, step.appliesTo);
    if (!ops.empty() && failed(step.run(module, ops)))
      return failure();
  }
  SmallVector<Operation *> left = findWork(module, target, isFrontEndOp);
  if (!left.empty())
    return emitError(left.front()->getLoc())
           << "cannot turn this '" << left.front()->getName()
           << "' into loops over scalars";
  extractLeastConstants(module);
  return success(succeeded(kept.restore()) && succeeded(verify(module)));
}
