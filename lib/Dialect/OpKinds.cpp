//===- OpKinds.cpp - What operations mean for timing ----------------------===//

#include "Dialect/OpKinds.h"

#include "Dialect/Attributes.h"

#include "llvm/ADT/StringSwitch.h"

using namespace mlir;
using namespace takt;

// Going by name keeps the headers of seven dialects out of every user's build.
OpKind takt::classify(Operation *op) {
  if (isa<IssueOp>(op))
    return OpKind::Issue;
  StringRef name = op->getName().getStringRef();
  if (OpKind kind = classify(name); kind != OpKind::Other)
    return kind;
  bool isFree = op->hasTrait<OpTrait::ConstantLike>() ||
                (name == "arith.select" &&
                 isa<BaseMemRefType>(op->getResult(0).getType()));
  return isFree ? OpKind::Free : OpKind::Other;
}

OpKind takt::classify(StringRef name) {
  return llvm::StringSwitch<OpKind>(name)
      .Cases({"affine.load", "memref.load"}, OpKind::Load)
      .Cases({"affine.store", "memref.store"}, OpKind::Store)
      .Cases({"affine.for", "scf.for"}, OpKind::For)
      .Case("scf.while", OpKind::While)
      .Cases({"affine.if", "scf.if", "scf.index_switch"}, OpKind::Branch)
      .Cases({"scf.execute_region", "memref.alloca_scope"}, OpKind::Scope)
      .Case("func.call", OpKind::Call)
      .Case("takt.lag", OpKind::Lag)
      .Case("takt.reconfigure", OpKind::Reconfigure)
      .Cases({"func.return", "affine.yield", "scf.yield", "scf.condition",
              "memref.alloca_scope.return"},
             OpKind::Terminator)
      .Cases({"arith.index_cast", "arith.index_castui", "affine.apply",
              "affine.min", "affine.max", "llvm.mlir.undef", "llvm.mlir.poison",
              "llvm.mlir.zero"},
             OpKind::Free)
      .Cases(
          {"affine.delinearize_index", "affine.linearize_index", "cf.assert"},
          OpKind::Free)
      .Cases({"memref.alloc", "memref.alloca", "memref.dealloc",
              "memref.get_global", "memref.dim", "memref.rank"},
             OpKind::Free)
      .Cases({"memref.cast", "memref.subview", "memref.view",
              "memref.reinterpret_cast", "memref.collapse_shape",
              "memref.expand_shape", "memref.transpose",
              "memref.memory_space_cast", "memref.assume_alignment",
              "memref.extract_strided_metadata"},
             OpKind::Free)
      .Default(OpKind::Other);
}

Value takt::accessedMemRef(Operation *op) {
  return op->getOperand(classify(op) == OpKind::Store ? 1 : 0);
}

ValueRange takt::accessIndices(Operation *op) {
  return op->getOperands().drop_front(classify(op) == OpKind::Store ? 2 : 1);
}

AffineMap takt::accessMap(Operation *op) {
  if (!op->getName().getStringRef().starts_with("affine."))
    return {};
  return op->getAttrOfType<AffineMapAttr>("map").getValue();
}

bool takt::isPredicable(Operation *op) {
  return op->getNumRegions() > 0 &&
         llvm::is_contained({OpKind::Branch, OpKind::Scope}, classify(op));
}

bool takt::isIfElse(Operation *op) {
  return llvm::is_contained({"affine.if", "scf.if"},
                            op->getName().getStringRef());
}

bool takt::canSpeculate(Operation *op) {
  return classify(op) == OpKind::Free || isPredicable(op) ||
         (isa<IssueOp>(op) && isSpeculatable(op));
}

void takt::forEachInTimeline(Block &block, bool predicated,
                             function_ref<void(Operation *)> visit) {
  for (Operation &op : block) {
    if (predicated && isPredicable(&op))
      for (Region &region : op.getRegions())
        for (Block &side : region)
          forEachInTimeline(side, predicated, visit);
    visit(&op);
  }
  if (Operation *holder = block.getParentOp();
      predicated && classify(holder) == OpKind::While &&
      block.getParent() == &holder->getRegion(0))
    forEachInTimeline(holder->getRegion(1).front(), predicated, visit);
}

StringRef takt::displayName(Operation *op) {
  if (std::optional<StringRef> id = getString(op, attr::id))
    return *id;
  if (auto issue = dyn_cast<IssueOp>(op))
    return issue.getMeaning();
  return op->getName().getStringRef();
}

FileLineColLoc takt::placeOf(Location location) {
  // Searching a location is slow, and most need no search.
  auto place = dyn_cast<FileLineColLoc>(location);
  return place ? place : location->findInstanceOf<FileLineColLoc>();
}

std::string takt::describePlace(Location location) {
  FileLineColLoc place = placeOf(location);
  // The module that the parser puts around bare functions is at line 0.
  if (!place || place.getLine() == 0)
    return "";
  return (place.getFilename().strref() + ":" + Twine(place.getLine()) + ":" +
          Twine(place.getColumn()))
      .str();
}
