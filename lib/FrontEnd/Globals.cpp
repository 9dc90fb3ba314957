//===- Globals.cpp - From the globals of ML programs to memrefs -----------===//
//
// Upstream's bufferization of `ml_program` takes neither scalars nor
// `global_load_const`, and lets a store change a tensor that was loaded before.
//
//===----------------------------------------------------------------------===//

#include "FrontEnd/Lowerings.h"

#include "mlir/Dialect/Bufferization/IR/Bufferization.h"
#include "mlir/Dialect/MLProgram/IR/MLProgram.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/Tosa/IR/TosaOps.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

namespace {
/// An `ml_program.global` or a `tosa.variable`.
struct Variable {
  Type type;
  /// Null if it has none.
  Attribute initialValue;
  bool isMutable = true, isExternal = false;
};
} // namespace

static Variable variableOf(Operation *op) {
  if (auto variable = dyn_cast<tosa::VariableOp>(op))
    return {tosa::getVariableType(variable), variable.getInitialValueAttr()};
  auto global = cast<ml_program::GlobalOp>(op);
  bool isExternal =
      isa_and_nonnull<ml_program::ExternAttr>(global.getValueAttr());
  return {global.getType(), isExternal ? nullptr : global.getValueAttr(),
          global.getIsMutable(), isExternal};
}

/// The symbol that `op` loads or stores, or null.
static SymbolRefAttr accessedSymbol(Operation *op) {
  if (isa<tosa::VariableReadOp, tosa::VariableWriteOp>(op))
    return SymbolRefAttr::get(op->getAttrOfType<StringAttr>("name"));
  if (isa<ml_program::GlobalLoadConstOp, ml_program::GlobalLoadOp,
          ml_program::GlobalStoreOp>(op))
    return op->getAttrOfType<SymbolRefAttr>("global");
  return nullptr;
}

static bool isStore(Operation *access) { return access->getNumResults() == 0; }

static FailureOr<memref::GlobalOp> buildGlobal(Operation *op) {
  Variable variable = variableOf(op);
  auto tensor = dyn_cast<RankedTensorType>(variable.type);
  Attribute value = variable.initialValue;
  if (variable.type.isIntOrIndexOrFloat()) {
    tensor = RankedTensorType::get({}, variable.type);
    if (isa_and_nonnull<FloatAttr, IntegerAttr>(value) &&
        cast<TypedAttr>(value).getType() == variable.type)
      value = DenseElementsAttr::get(tensor, value);
  }
  if (!tensor || !tensor.hasStaticShape() ||
      !MemRefType::isValidElementType(tensor.getElementType()))
    return emitError(op->getLoc())
           << "a global must be a number or a tensor of a static shape, but is "
           << variable.type;
  if (auto elements = dyn_cast_or_null<ElementsAttr>(value);
      value && (!elements || elements.getType() != tensor))
    return emitError(op->getLoc())
           << "the initial value of this global is not a " << variable.type;
  OpBuilder builder(op);
  if (!value && !variable.isExternal)
    value = builder.getUnitAttr();
  return memref::GlobalOp::create(
      builder, op->getLoc(), SymbolTable::getSymbolName(op).getValue(),
      op->getAttrOfType<StringAttr>(SymbolTable::getVisibilityAttrName()),
      MemRefType::get(tensor.getShape(), tensor.getElementType()), value,
      /*constant=*/!variable.isMutable, /*alignment=*/nullptr);
}

/// A tensor is a value, so a load copies the global if a store may follow.
static void lowerAccess(Operation *op, memref::GlobalOp global, bool isStored) {
  ImplicitLocOpBuilder builder(op->getLoc(), op);
  Value memref =
      memref::GetGlobalOp::create(builder, global.getType(), global.getName());
  Value value = isStore(op) ? op->getOperand(0) : op->getResult(0);
  bool isTensor = isa<TensorType>(value.getType());
  if (isStore(op) && isTensor) {
    bufferization::MaterializeInDestinationOp::create(builder, value, memref)
        .setWritable(true);
  } else if (isStore(op)) {
    memref::StoreOp::create(builder, value, memref);
  } else if (isTensor) {
    if (isStored) {
      Value copy = memref::AllocOp::create(builder, global.getType());
      memref::CopyOp::create(builder, memref, copy);
      memref = copy;
    }
    value.replaceAllUsesWith(bufferization::ToTensorOp::create(
        builder, value.getType(), memref, /*restrict=*/true,
        /*writable=*/isStored));
  } else {
    value.replaceAllUsesWith(memref::LoadOp::create(builder, memref));
  }
  op->erase();
}

LogicalResult frontend::lowerGlobals(ModuleOp module, Ops ops) {
  SymbolTableCollection symbols;
  DenseMap<Operation *, SmallVector<Operation *>> accesses;
  for (Operation *op : ops) {
    if (isa<ml_program::GlobalOp, tosa::VariableOp>(op))
      continue;
    SymbolRefAttr symbol = accessedSymbol(op);
    Operation *global = isa_and_nonnull<FlatSymbolRefAttr>(symbol)
                            ? symbols.lookupNearestSymbolFrom(op, symbol)
                            : nullptr;
    if (!isa_and_nonnull<ml_program::GlobalOp, tosa::VariableOp>(global))
      return refuse(op, "only plain loads and stores of a global of the same "
                        "module are known");
    accesses[global].push_back(op);
  }
  for (Operation *op : filter_to_vector(
           ops, llvm::IsaPred<ml_program::GlobalOp, tosa::VariableOp>)) {
    if (auto used = accesses.find(op); used != accesses.end()) {
      FailureOr<memref::GlobalOp> global = buildGlobal(op);
      if (failed(global))
        return failure();
      bool isStored = any_of(used->second, isStore);
      for (Operation *access : used->second)
        lowerAccess(access, *global, isStored);
    }
    op->erase();
  }
  return success();
}
