//===- IndexArithmetic.cpp - Writes operations on indices in arith --------===//

#include "FrontEnd/Lowerings.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Index/IR/IndexOps.h"
#include "mlir/IR/PatternMatch.h"
#include "llvm/ADT/StringSwitch.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

/// Upstream lowers the `index` dialect only to LLVM and SPIR-V.
static Operation *buildInArith(OpBuilder &builder, Operation *op) {
  Location location = op->getLoc();
  if (op->hasTrait<OpTrait::ConstantLike>())
    return arith::ConstantOp::create(builder, location,
                                     op->getAttrOfType<TypedAttr>("value"));
  if (isa<index::SizeOfOp>(op))
    return arith::ConstantIndexOp::create(builder, location,
                                          IndexType::kInternalStorageBitWidth);
  if (auto compare = dyn_cast<index::CmpOp>(op))
    return arith::CmpIOp::create(
        builder, location,
        *arith::symbolizeCmpIPredicate(stringifyEnum(compare.getPred())),
        compare.getLhs(), compare.getRhs());
  // The others differ in name only, most of them by a last 'i'.
  StringRef name = op->getName().stripDialect();
  std::string arithName = llvm::StringSwitch<std::string>(name)
                              .Case("casts", "index_cast")
                              .Case("castu", "index_castui")
                              .Default((name + "i").str());
  return builder.create(location, builder.getStringAttr("arith." + arithName),
                        op->getOperands(), op->getResultTypes());
}

LogicalResult frontend::lowerIndexOps(ModuleOp module, Ops ops) {
  for (Operation *op : ops) {
    if (hasType(op, hasStorageType))
      return refuse(op, "only signless integers can be cast");
    IRRewriter rewriter(op);
    rewriter.replaceOp(op, buildInArith(rewriter, op));
  }
  return success();
}
