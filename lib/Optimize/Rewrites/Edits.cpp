//===- Edits.cpp - Steps that several rewrites take -----------------------===//

#include "Optimize/Rewrites/Edits.h"

#include "Dependence/AccessFacts.h"
#include "Dependence/ConstantValues.h"
#include "Evaluate/Evaluate.h"
#include "Optimize/Loops.h"

#include "mlir/Dialect/Affine/IR/AffineOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/PatternMatch.h"

using namespace mlir;
using namespace mlir::affine;
using namespace takt;

Operation *takt::carryAlso(Operation *loop, ValueRange inits) {
  if (inits.empty())
    return loop;
  IRRewriter rewriter(loop);
  DictionaryAttr attributes = loop->getDiscardableAttrDictionary();
  Attribute isUnsigned = loop->getAttr("unsignedCmp");
  Operation *grown =
      *cast<LoopLikeOpInterface>(loop).replaceWithAdditionalYields(
          rewriter, inits, /*replaceInitOperandUsesInLoop=*/false,
          [](OpBuilder &, Location, ArrayRef<BlockArgument> added) {
            return SmallVector<Value>(added);
          });
  grown->setDiscardableAttrs(attributes);
  if (isUnsigned)
    grown->setAttr("unsignedCmp", isUnsigned);
  return grown;
}

bool takt::spansAtLeast(Operation *loop, int64_t distance) {
  IslContext context;
  context.allow(stepsPerRewrite);
  Polyhedra around(context, {});
  IslFunction low = around.lowerBound(loop, loop);
  IslSet shorter =
      around.upperBound(loop, loop) <=
      low + constantOn(isl_pw_aff_get_domain_space(low.get()), distance - 1);
  return isProvedEmpty(around.parametersAt(loop) &
                       IslSet(isl_set_params(shorter.take())));
}

Value takt::copySlice(OpBuilder &builder, Value value, Operation *loop,
                      IRMapping &mapping) {
  Operation *op = value.getDefiningOp();
  if (op && !mapping.contains(value) && loop->isProperAncestor(op)) {
    for (Value operand : op->getOperands())
      copySlice(builder, operand, loop, mapping);
    builder.clone(*op, mapping);
  }
  return mapping.lookupOrDefault(value);
}

SmallVector<Value> takt::writeIf(OpBuilder &builder, Location location,
                                 IntegerSet condition, ValueRange operands,
                                 ValueRange otherwise,
                                 function_ref<SmallVector<Value>()> write,
                                 bool isNegated) {
  auto branch =
      AffineIfOp::create(builder, location, otherwise.getTypes(), condition,
                         operands, isNegated || !otherwise.empty());
  OpBuilder::InsertionGuard restore(builder);
  for (Region &side : branch->getRegions())
    for (Block &block : side) {
      block.clear();
      builder.setInsertionPointToEnd(&block);
      SmallVector<Value> results = bool(side.getRegionNumber()) == isNegated
                                       ? write()
                                       : SmallVector<Value>(otherwise);
      AffineYieldOp::create(builder, location, results);
    }
  return branch.getResults();
}

std::optional<SmallVector<int64_t>>
takt::constantSubscriptsOf(Operation *access) {
  SmallVector<int64_t> inputs;
  for (Value index : accessIndices(access)) {
    std::optional<int64_t> known = ConstantValues().valueOf(index);
    if (!known)
      return std::nullopt;
    inputs.push_back(*known);
  }
  AffineMap map = accessMap(access);
  if (!map)
    return inputs;
  return evaluateAffine(map.getResults(), map.getNumDims(), inputs);
}

SmallVector<Value> takt::subscriptsOf(OpBuilder &builder, Operation *access) {
  AffineMap map = accessMap(access);
  if (!map)
    return accessIndices(access);
  return llvm::map_to_vector(
      llvm::seq(map.getNumResults()), [&](unsigned at) -> Value {
        return AffineApplyOp::create(builder, access->getLoc(),
                                     map.getSubMap(at), accessIndices(access));
      });
}

Operation *takt::replaceAccess(OpBuilder &builder, Operation *access,
                               Value memref, ValueRange subscripts) {
  Operation *plain =
      isLoad(access)
          ? memref::LoadOp::create(builder, access->getLoc(), memref,
                                   subscripts)
                .getOperation()
          : memref::StoreOp::create(builder, access->getLoc(),
                                    access->getOperand(0), memref, subscripts);
  plain->setDiscardableAttrs(access->getDiscardableAttrDictionary());
  access->replaceAllUsesWith(plain);
  access->erase();
  return plain;
}

bool takt::issueNewOps(Operation *root, const Target &target) {
  return !root->walk([&](Operation *op) {
                if (classify(op) != OpKind::Other)
                  return WalkResult::advance();
                std::optional<StringRef> unit =
                    target.findUnit(op->getName().getStringRef(), op);
                if (!unit || target.isProcessor(*unit) ||
                    !target.fitsClock(*unit))
                  return WalkResult::interrupt();
                issueOn(op, *unit,
                        isa<arith::CmpIOp>(op) ? op->getPropertiesAsAttribute()
                                               : nullptr);
                return WalkResult::advance();
              })
              .wasInterrupted();
}
