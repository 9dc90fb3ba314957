//===- AccessFacts.cpp - What rewrites may assume of memory ---------------===//

#include "Dependence/AccessFacts.h"

#include "Dialect/OpKinds.h"

using namespace mlir;
using namespace takt;

Aliasing takt::aliasingOf(Operation *first, Operation *second,
                          const Memories &memories) {
  Value memref = accessedMemRef(first), other = accessedMemRef(second);
  if (!memories.knows(memref) || !memories.knows(other))
    return Aliasing::Anywhere;
  if (memories.memoryOf(memref) != memories.memoryOf(other))
    return Aliasing::Never;
  return memref == other && !memories.mayFold(memref)
             ? Aliasing::AtEqualSubscripts
             : Aliasing::Anywhere;
}

IslMap takt::collisionsIn(Polyhedra &nest, Operation *first, Operation *second,
                          Aliasing aliasing) {
  // A view that is made inside of the nest may differ in each iteration.
  Value memref = accessedMemRef(first);
  if (aliasing == Aliasing::AtEqualSubscripts &&
      nest.loopsAround(&memref.getParentBlock()->front()).empty()) {
    IslMap touched = nest.accessOf(first);
    return collisionsOf(touched, nest.accessOf(second));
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
    if (llvm::is_contained({OpKind::Load, OpKind::Store}, classify(op)))
      accesses.push_back(op);
  });
  return accesses;
}

const Address &AccessFacts::addressOf(Operation *access) {
  auto [entry, isNew] = addresses.try_emplace(access);
  if (isNew && !memories.mayFold(accessedMemRef(access)))
    entry->second = subscripts.addressOf(access);
  return entry->second;
}

bool AccessFacts::alwaysMeet(Operation *earlier, Operation *later,
                             int64_t distance) {
  return subscripts.alwaysMeet(addressOf(earlier), addressOf(later), distance);
}

bool AccessFacts::mayMeet(Operation *first, Operation *second) {
  if (aliasingOf(first, second, memories) == Aliasing::Never)
    return false;
  const Address &one = addressOf(first), &other = addressOf(second);
  if (!Subscripts::areComparable(one, other) || alwaysMeet(first, second))
    return true;
  return !Subscripts::areApart(one, other) &&
         !(loop && affine.areApart(first, second));
}

std::optional<int64_t> AccessFacts::leastDistance(Operation *earlier,
                                                  Operation *later) {
  if (aliasingOf(earlier, later, memories) == Aliasing::Never)
    return std::nullopt;
  const Address &one = addressOf(earlier), &other = addressOf(later);
  std::optional<int64_t> distance = subscripts.leastDistance(one, other);
  if (distance != 1 || one.baseVaries || !Subscripts::areComparable(one, other))
    return distance;
  return affine.leastDistance(earlier, later);
}
