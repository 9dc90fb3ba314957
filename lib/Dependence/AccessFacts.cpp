//===- AccessFacts.cpp - What rewrites may assume of memory ---------------===//

#include "Dependence/AccessFacts.h"

#include "Dependence/ViewPlaces.h"
#include "Dialect/Attributes.h"
#include "Dialect/OpKinds.h"

using namespace mlir;
using namespace takt;

Aliasing takt::aliasingOf(Operation *first, Operation *second,
                          const Memories &memories,
                          function_ref<bool(Value)> isSteady) {
  auto compare = [&](Value one, Value other, Aliasing ifAligned) {
    AliasKind alias = memories.aliasKindOf(
        one, other, isSteady && isSteady(one) && isSteady(other));
    if (alias < AliasKind::Aligned)
      return Aliasing::Never;
    return alias == AliasKind::Aligned && !memories.mayFold(one) &&
                   !memories.mayFold(other)
               ? ifAligned
               : Aliasing::Anywhere;
  };
  Value memref = accessedMemRef(first), other = accessedMemRef(second);
  Aliasing direct = compare(memref, other, Aliasing::AtEqualSubscripts);
  if (direct != Aliasing::Anywhere)
    return direct;
  return compare(sourceBehind(memref), sourceBehind(other),
                 Aliasing::BehindViews);
}

Aliasing takt::aliasingIn(const Polyhedra &nest, Operation *first,
                          Operation *second, const Memories &memories) {
  return aliasingOf(first, second, memories, [&](Value memref) {
    return nest.loopsAround(&memref.getParentBlock()->front()).empty();
  });
}

IslMap takt::collisionsIn(Polyhedra &nest, Operation *first, Operation *second,
                          Aliasing aliasing) {
  if (aliasing != Aliasing::Anywhere) {
    bool behindViews = aliasing == Aliasing::BehindViews;
    IslMap touched = nest.accessOf(first, behindViews);
    return collisionsOf(touched, nest.accessOf(second, behindViews));
  }
  IslSet from = nest.domainOf(first), to = nest.domainOf(second);
  if (!from || !to)
    return nullptr;
  return collisionsOf(isl_map_from_domain(from.take()),
                      isl_map_from_domain(to.take()));
}

SmallVector<Operation *> takt::accessesIn(Operation *root) {
  SmallVector<Operation *> accesses;
  root->walk([&](Operation *op) {
    if (isLoadOrStore(op))
      accesses.push_back(op);
  });
  return accesses;
}

int64_t takt::promisedDistance(Operation *access, Operation *loop) {
  std::optional<int64_t> distance = getNumber(access, attr::distance);
  if (!distance || !loop)
    return 1;
  for (Operation *op = access->getParentOp(); op != loop;
       op = op->getParentOp())
    if (llvm::is_contained({OpKind::For, OpKind::While}, classify(op)))
      return 1;
  Value source = sourceBehind(accessedMemRef(access));
  if (!loop->isAncestor(source.getParentBlock()->getParentOp()))
    return *distance;
  // A buffer that the loop allocates is new to the program in each iteration,
  // but not in hardware.
  WalkResult allocates = loop->walk([](Operation *op) {
    return op->getName().getStringRef().starts_with("memref.alloc")
               ? WalkResult::interrupt()
               : WalkResult::advance();
  });
  return allocates.wasInterrupted() ? 1 : *distance;
}

AccessFacts::Access &AccessFacts::factsOf(Operation *access) {
  std::unique_ptr<Access> &facts = accesses[access];
  if (!facts)
    facts = std::make_unique<Access>(
        Access{accessedMemRef(access), promisedDistance(access, loop)});
  return *facts;
}

const Address &AccessFacts::addressOf(Operation *access) {
  Access &facts = factsOf(access);
  if (!facts.own)
    facts.own = memories.mayFold(facts.memref) ? Address()
                                               : subscripts.addressOf(access);
  return *facts.own;
}

const Address &AccessFacts::subscriptsOf(Operation *access, Aliasing aliasing) {
  static const Address anywhere;
  if (aliasing == Aliasing::Anywhere)
    return anywhere;
  bool behindViews = aliasing == Aliasing::BehindViews;
  Access &facts = factsOf(access);
  std::optional<Address> &address = behindViews ? facts.behind : facts.direct;
  if (!address)
    address = subscripts.subscriptsOf(access, behindViews);
  return *address;
}

Aliasing AccessFacts::aliasingBetween(Operation *first, Operation *second,
                                      bool inOneIteration) {
  auto [entry, isNew] = aliasings.try_emplace(
      {factsOf(first).memref, factsOf(second).memref, inOneIteration});
  if (isNew)
    entry->second = aliasingOf(first, second, memories, [&](Value memref) {
      return inOneIteration || subscripts.isSteady(memref);
    });
  return entry->second;
}

bool AccessFacts::alwaysMeet(Operation *earlier, Operation *later,
                             int64_t distance) {
  return subscripts.alwaysMeet(addressOf(earlier), addressOf(later), distance);
}

bool AccessFacts::mayMeet(Operation *first, Operation *second, bool thorough) {
  Aliasing aliasing = aliasingBetween(first, second, /*inOneIteration=*/true);
  if (aliasing == Aliasing::Never || aliasing == Aliasing::Anywhere)
    return aliasing == Aliasing::Anywhere;
  const Address &one = subscriptsOf(first, aliasing);
  const Address &other = subscriptsOf(second, aliasing);
  if (subscripts.alwaysMeet(one, other, 0))
    return true;
  return !Subscripts::areApart(one, other) &&
         !((loop || thorough) &&
           affine.areApart(first, second, aliasing == Aliasing::BehindViews));
}

std::optional<int64_t> AccessFacts::leastDistance(Operation *earlier,
                                                  Operation *later) {
  Aliasing aliasing = aliasingBetween(earlier, later, /*inOneIteration=*/false);
  if (aliasing == Aliasing::Never)
    return std::nullopt;
  const Address &one = subscriptsOf(earlier, aliasing);
  std::optional<int64_t> distance =
      subscripts.leastDistance(one, subscriptsOf(later, aliasing));
  if (distance == 1 && aliasing != Aliasing::Anywhere)
    distance =
        affine.leastDistance(earlier, later, aliasing == Aliasing::BehindViews);
  if (!distance)
    return std::nullopt;
  return std::max(
      {*distance, factsOf(earlier).promised, factsOf(later).promised});
}
