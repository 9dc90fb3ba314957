//===- KeptAttributes.cpp - Carries attributes through upstream's passes --===//

#include "Dialect/Attributes.h"
#include "Dialect/OpKinds.h"
#include "FrontEnd/Lowerings.h"

#include "mlir/IR/AttrTypeSubElements.h"
#include "mlir/Interfaces/FunctionInterfaces.h"
#include "mlir/Interfaces/LoopLikeInterface.h"

using namespace mlir;
using namespace takt;
using namespace takt::frontend;

/// A mark is a named location: this, and the number of its owner.
static constexpr StringLiteral markPrefix = "takt.owner.";

static std::optional<size_t> ownerOf(LocationAttr location) {
  auto named = dyn_cast<NameLoc>(location);
  StringRef name = named ? named.getName().strref() : "";
  size_t number = 0;
  if (!name.consume_front(markPrefix) || name.getAsInteger(10, number))
    return std::nullopt;
  return number;
}

KeptAttributes::KeptAttributes(ModuleOp module) : module(module) {
  eraseSchedule(module);
  module.walk([&](Operation *op) {
    if (isa<ModuleOp, FunctionOpInterface>(op))
      return;
    Owner owner = {op->getLoc(), op->getName(), {}};
    for (NamedAttribute attribute : op->getDiscardableAttrDictionary())
      if (attribute.getName().strref().starts_with("takt.")) {
        owner.attributes.push_back(attribute);
        op->removeDiscardableAttr(attribute.getName());
      }
    if (owner.attributes.empty())
      return;
    op->setLoc(NameLoc::get(
        StringAttr::get(op->getContext(), markPrefix + Twine(owners.size())),
        op->getLoc()));
    owners.push_back(std::move(owner));
  });
}

bool KeptAttributes::isMarked(Operation *op) {
  return ownerOf(op->getLoc()).has_value();
}

static SmallVector<Operation *> outermostOf(Ops ops) {
  return filter_to_vector(ops, [&](Operation *op) {
    return none_of(
        ops, [&](Operation *other) { return other->isProperAncestor(op); });
  });
}

static SmallVector<Operation *> innermostOf(Ops ops) {
  return filter_to_vector(ops, [&](Operation *op) {
    return none_of(
        ops, [&](Operation *other) { return op->isProperAncestor(other); });
  });
}

/// Which of the operations that replace one get its attribute `name`.
static SmallVector<Operation *> carriersOf(StringRef name, Ops made) {
  name.consume_front("takt.");
  auto isOneOf = [&](ArrayRef<StringRef> names) {
    return is_contained(names, name);
  };
  if (isOneOf({"bank", "memory", "partition"}))
    return filter_to_vector(made, [](Operation *op) {
      return hasEffect<MemoryEffects::Allocate>(op) ||
             isa<SymbolOpInterface>(op);
    });
  auto loops = filter_to_vector(made, llvm::IsaPred<LoopLikeOpInterface>);
  if (isOneOf({"max_ii", "min_ii", "pipeline", "unroll"}))
    return innermostOf(loops);
  if (isOneOf({"flatten", "overlap"}))
    return outermostOf(loops);

  auto timed = filter_to_vector(made, [&](Operation *op) {
    return made.size() == 1 || classify(op) != OpKind::Free;
  });
  if (name == "distance")
    return filter_to_vector(timed, [](Operation *op) {
      return classify(op) == OpKind::Load || classify(op) == OpKind::Store;
    });
  if (name == "software")
    return filter_to_vector(
        timed, [](Operation *op) { return classify(op) == OpKind::Other; });
  // These hold for a whole if they hold for each of its parts.
  SmallVector<Operation *> carriers = outermostOf(timed);
  if (carriers.size() > 1 && !isOneOf({"deadline", "release", "uses"}))
    carriers.clear();
  return carriers;
}

/// Splitting the elements of a memref gives it one more dimension.
static Attribute adaptedToRank(NamedAttribute attribute, Operation *carrier,
                               unsigned rank) {
  auto parts = dyn_cast<ArrayAttr>(attribute.getValue());
  if (attribute.getName() != "takt.partition" || !parts ||
      parts.size() + 1 != rank)
    return attribute.getValue();
  SmallVector<Attribute> longer(parts.getValue());
  longer.push_back(StringAttr::get(carrier->getContext(), "none"));
  return ArrayAttr::get(carrier->getContext(), longer);
}

static unsigned rankOf(Type type) {
  auto memref = dyn_cast_or_null<MemRefType>(type);
  return memref ? memref.getRank() : 0;
}

static void adaptArguments(FunctionOpInterface function) {
  for (auto [number, type] : enumerate(function.getArgumentTypes()))
    for (NamedAttribute attribute : function.getArgAttrs(number))
      function.setArgAttr(number, attribute.getName(),
                          adaptedToRank(attribute, function, rankOf(type)));
}

static void attach(Operation *carrier, NamedAttribute attribute) {
  Type type;
  if (carrier->getNumResults() == 1)
    type = carrier->getResult(0).getType();
  else if (auto ofGlobal = carrier->getAttrOfType<TypeAttr>("type"))
    type = ofGlobal.getValue();
  carrier->setDiscardableAttr(attribute.getName(),
                              adaptedToRank(attribute, carrier, rankOf(type)));
}

LogicalResult KeptAttributes::restore() {
  module.walk(adaptArguments);
  if (owners.empty())
    return success();
  std::vector<llvm::SmallSetVector<Operation *, 2>> made(owners.size());
  module.walk([&](Operation *op) {
    op->getLoc()->walk([&](Location location) {
      std::optional<size_t> owner = ownerOf(location);
      if (owner && *owner < made.size() &&
          !op->hasTrait<OpTrait::IsTerminator>())
        made[*owner].insert(op);
      return WalkResult::advance();
    });
  });
  AttrTypeReplacer unmark;
  unmark.addReplacement([](NameLoc location) -> Attribute {
    return ownerOf(location) ? LocationAttr(location.getChildLoc()) : location;
  });
  unmark.recursivelyReplaceElementsIn(module, /*replaceAttrs=*/false,
                                      /*replaceLocs=*/true);

  for (auto [owner, ops] : llvm::zip_equal(owners, made))
    for (NamedAttribute attribute : owner.attributes) {
      SmallVector<Operation *> carriers =
          carriersOf(attribute.getName(), ops.getArrayRef());
      if (carriers.empty())
        return emitError(owner.location)
               << "'" << attribute.getName().strref()
               << "' would be lost: lowering this '" << owner.name
               << "' leaves no single operation to carry it";
      for (Operation *carrier : carriers)
        attach(carrier, attribute);
    }
  return success();
}
