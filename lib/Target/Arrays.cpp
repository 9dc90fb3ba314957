//===- Arrays.cpp - The arrays behind a memref ----------------------------===//

#include "Target/Arrays.h"

#include "Dialect/ProgramSchedule.h"

#include "mlir/Interfaces/FunctionInterfaces.h"
#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;

static ValueRange yieldedBy(Region &region) {
  return region.front().getTerminator()->getOperands();
}

/// What an operation with regions hands to its result or block argument.
static SmallVector<Value, 2> handedTo(Value memref, Operation *holder) {
  auto argument = dyn_cast<BlockArgument>(memref);
  unsigned place = argument ? argument.getArgNumber()
                            : cast<OpResult>(memref).getResultNumber();
  SmallVector<Value, 2> sources;
  switch (classify(holder)) {
  case OpKind::For:
    // The counter is the first argument.
    place -= bool(argument);
    return {cast<LoopLikeOpInterface>(holder).getInits()[place],
            yieldedBy(holder->getRegion(0))[place]};
  case OpKind::While:
    if (memref.getParentRegion() == &holder->getRegion(0))
      return {holder->getOperand(place),
              yieldedBy(holder->getRegion(1))[place]};
    return {yieldedBy(holder->getRegion(0))[place + 1]};
  case OpKind::Branch:
  case OpKind::Scope:
    for (Region &region : holder->getRegions())
      if (!argument && region.hasOneBlock())
        sources.push_back(yieldedBy(region)[place]);
    return sources;
  default:
    return sources;
  }
}

static SmallVector<Value, 2> sourcesOf(Value memref) {
  Operation *op = memref.getDefiningOp();
  if (!op || op->getNumRegions() > 0)
    return handedTo(memref, makerOf(memref));
  if (classify(op) != OpKind::Free)
    return {};
  return llvm::filter_to_vector<2>(op->getOperands(), isMemRefValue);
}

static bool changesSubscripts(Value memref) {
  Operation *op = memref.getDefiningOp();
  return op && op->getNumRegions() == 0 &&
         !llvm::is_contained({"arith.select", "memref.cast",
                              "memref.memory_space_cast",
                              "memref.assume_alignment"},
                             op->getName().getStringRef());
}

Arrays::Arrays(Value memref) {
  llvm::SmallSetVector<Value, 8> seen;
  seen.insert(memref);
  for (size_t next = 0; next < seen.size(); ++next) {
    SmallVector<Value, 2> sources = sourcesOf(seen[next]);
    if (sources.empty())
      all.push_back(seen[next]);
    else if (changesSubscripts(seen[next]))
      keepSubscripts = false;
    seen.insert_range(sources);
  }
}

Operation *Target::globalOf(Value array) const {
  Operation *maker = array.getDefiningOp();
  if (!maker || maker->getName().getStringRef() != "memref.get_global")
    return nullptr;
  return globals.lookup(
      {maker->getParentWithTrait<OpTrait::SymbolTable>(),
       maker->getAttrOfType<FlatSymbolRefAttr>("name").getAttr()});
}

Attribute Target::markOf(Value array, StringRef name) const {
  if (auto argument = dyn_cast<BlockArgument>(array)) {
    auto function =
        dyn_cast<FunctionOpInterface>(argument.getOwner()->getParentOp());
    return function && argument.getOwner()->isEntryBlock()
               ? function.getArgAttr(argument.getArgNumber(), name)
               : Attribute();
  }
  Operation *global = globalOf(array);
  return (global ? global : array.getDefiningOp())->getDiscardableAttr(name);
}

MemoryOp Target::memoryNamed(Attribute name) const {
  if (!name)
    return memory;
  return dyn_cast_or_null<MemoryOp>(parts.lookup(cast<StringAttr>(name)));
}

MemoryOp Target::memoryOf(Value memref) const {
  if (!hasSeveralMemories)
    return memory;
  return memoryNamed(markOf(Arrays(memref).all.front(), attr::memory));
}

std::optional<Partition> takt::partitionOf(Value array, const Target &target) {
  MemoryOp kind = target.memoryOf(array);
  if (!kind || kind.getShared())
    return std::nullopt;
  return Partition::of(target.markOf(array, attr::partition), array.getType());
}

std::optional<int64_t> takt::portsInAll(Value memref, const Target &target) {
  std::optional<Partition> partition =
      partitionOf(Arrays(memref).all.front(), target);
  if (partition && partition->isAllRegisters())
    return std::nullopt;
  return target.memoryOf(memref).getPorts() *
         (partition ? partition->numParts() : 1);
}

std::optional<int64_t> takt::portIn(Operation *access, int64_t part) {
  return OpSchedule::of(access).portIn(part);
}
