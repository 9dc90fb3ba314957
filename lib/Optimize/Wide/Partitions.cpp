//===- Partitions.cpp - Partitions that accesses ask for ------------------===//

#include "Optimize/Wide/Partitions.h"

#include "Dialect/Attributes.h"
#include "Optimize/Draft.h"
#include "Optimize/Loops.h"
#include "Target/Arrays.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

#include <numeric>

using namespace mlir;
using namespace takt;

static constexpr StringLiteral requestMark = "optimize.slices";
/// On an array whose `takt.partition` follows from the requests.
static constexpr StringLiteral derivedMark = "optimize.partitioned";

/// Whether code elsewhere may get `memref`, or a view of it.
static bool mayBeHandedOut(Value memref) {
  return llvm::any_of(memref.getUses(), [](OpOperand &use) {
    Operation *user = use.getOwner();
    if (isLoadOrStore(user))
      return isStore(user) && use.getOperandNumber() == 0;
    return classify(user) != OpKind::Free ||
           llvm::any_of(user->getResults(), [](Value view) {
             return isMemRefValue(view) && mayBeHandedOut(view);
           });
  });
}

/// Whether the user may have to provide the memory for `array`.
static bool isInterface(Value array, const Target &target) {
  if (auto global = cast_or_null<memref::GlobalOp>(target.globalOf(array)))
    return !global.isPrivate() || global.isExternal() ||
           global.isUninitialized();
  return isa<BlockArgument>(array) || mayBeHandedOut(array);
}

bool takt::mayPartition(Value array, const Target &target, bool evenInterface) {
  Operation *maker = makerOf(array);
  bool canHoldMark =
      isa<func::FuncOp>(maker) || target.globalOf(array) ||
      (array.getDefiningOp() && hasEffect<MemoryEffects::Allocate>(maker));
  return canHoldMark && isa<MemRefType>(array.getType()) &&
         (evenInterface || !isInterface(array, target)) &&
         !target.memoryOf(array).getShared() &&
         !target.markOf(array, attr::bank) &&
         (target.markOf(array, derivedMark) ||
          !(target.markOf(array, attr::partition) ||
            partitionOf(array, target)));
}

int64_t takt::mostParts(const Target &target) {
  // Each may take a block RAM, and a kernel has several arrays.
  constexpr int64_t share = 4;
  std::optional<int64_t> blocks = target.capacity().blockRams;
  return std::clamp<int64_t>(blocks ? *blocks / share : never, 1,
                             Partition::mostPartsWithPorts);
}

void takt::askForSlices(Operation *access, ArrayRef<int64_t> slices) {
  access->setDiscardableAttr(
      requestMark, DenseI64ArrayAttr::get(access->getContext(), slices));
}

bool takt::isWidened(Operation *root) {
  return root
      ->walk([](Operation *op) {
        return WalkResult(failure(bool(op->getDiscardableAttr(requestMark))));
      })
      .wasInterrupted();
}

int64_t takt::commonSlices(int64_t first, int64_t second, int64_t size) {
  int64_t slices = std::lcm(first, second);
  return ShapedType::isStatic(size)
             ? std::min(slices, std::max<int64_t>(size, 1))
             : slices;
}

void takt::setMark(Value array, const Target &target, StringRef name,
                   Attribute value) {
  if (auto argument = dyn_cast<BlockArgument>(array)) {
    auto function = cast<func::FuncOp>(makerOf(array));
    if (value)
      function.setArgAttr(argument.getArgNumber(), name, value);
    else
      function.removeArgAttr(argument.getArgNumber(), name);
    return;
  }
  Operation *global = target.globalOf(array),
            *owner = global ? global : array.getDefiningOp();
  if (value)
    owner->setDiscardableAttr(name, value);
  else
    owner->removeDiscardableAttr(name);
}

/// Takes these attributes off all arrays whose partition is derived.
static void unmarkDerived(func::FuncOp function, ArrayRef<StringRef> names) {
  auto visit = [&](Operation *op) {
    if (op->getDiscardableAttr(derivedMark))
      for (StringRef name : names)
        op->removeDiscardableAttr(name);
  };
  function.walk(visit);
  for (Operation *global : function->getBlock()->getOps<memref::GlobalOp>())
    visit(global);
  for (unsigned argument : llvm::seq(function.getNumArguments()))
    if (function.getArgAttr(argument, derivedMark))
      for (StringRef name : names)
        function.removeArgAttr(argument, name);
}

static void addRequest(Value array, ArrayRef<int64_t> slices,
                       const Target &target) {
  auto type = cast<MemRefType>(array.getType());
  std::optional<Partition> old = partitionOf(array, target);
  SmallVector<Attribute> words;
  bool isCut = false;
  for (auto [dimension, wanted, size] : enumerate(slices, type.getShape())) {
    int64_t common =
        commonSlices(old ? old->cuts[dimension].slices : 1, wanted, size);
    isCut |= common > 1;
    words.push_back(StringAttr::get(
        type.getContext(), common == 1      ? "none"
                           : common == size ? "complete"
                                            : "cyclic " + Twine(common)));
  }
  auto partition = ArrayAttr::get(type.getContext(), words);
  // Requests that were made without seeing each other may add up to too many
  // parts.
  if (!isCut || !expectedToOptional(Partition::parse(partition, type)))
    return;
  setMark(array, target, attr::partition, partition);
  setMark(array, target, derivedMark, UnitAttr::get(type.getContext()));
}

void takt::settlePartitions(Operation *scope, const Target &target) {
  auto function = dyn_cast<func::FuncOp>(scope);
  if (!function)
    function = scope->getParentOfType<func::FuncOp>();
  unmarkDerived(function, {attr::partition, derivedMark});
  llvm::SetVector<std::pair<Value, Attribute>> requests;
  function.walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (Draft::isHolder(op) && !op->isAncestor(scope))
      return WalkResult::skip();
    if (Attribute slices = op->getDiscardableAttr(requestMark);
        slices && isLoadOrStore(op))
      requests.insert({accessedMemRef(op), slices});
    return WalkResult::advance();
  });
  for (auto [memref, request] : requests) {
    ArrayRef<int64_t> slices = cast<DenseI64ArrayAttr>(request).asArrayRef();
    for (Value array : Arrays(memref).all)
      if (!slices.empty() &&
          mayPartition(array, target, /*evenInterface=*/true) &&
          cast<MemRefType>(array.getType()).getRank() == std::ssize(slices))
        addRequest(array, slices, target);
  }
}

void takt::forgetRequests(func::FuncOp function) {
  unmarkDerived(function, {derivedMark});
  function.walk([](Operation *op) { op->removeDiscardableAttr(requestMark); });
}
