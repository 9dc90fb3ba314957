//===- Assumptions.cpp - Tells assumed dependences from known ones --------===//

#include "Dependence/AccessFacts.h"
#include "Dependence/ViewPlaces.h"
#include "Dialect/OpKinds.h"

using namespace mlir;
using namespace takt;

static StringRef whyInSubscripts(Operation *earlier, Operation *later,
                                 Operation *loop, Aliasing aliasing) {
  // With the outer loops in the nest, their counters are no unknowns.
  for (Operation *op = loop; op; op = op->getParentOp())
    if (classify(op) == OpKind::For)
      loop = op;
  IslContext context;
  context.allow(stepsPerRewrite);
  Polyhedra nest(context, loop);
  for (Operation *access : {earlier, later})
    if (IslMap touched =
            nest.accessOf(access, aliasing == Aliasing::BehindViews);
        touched && isl_map_is_single_valued(touched.get()) == isl_bool_false)
      return "a subscript depends on data, or is not affine";
  IslMap pairs = collisionsIn(nest, earlier, later, aliasing);
  pairs = isl_map_gist(
      pairs.take(),
      collisionsIn(nest, earlier, later, Aliasing::Anywhere).take());
  if (!pairs)
    return "their subscripts are too intricate to compare";
  if (isl_map_involves_dims(pairs.get(), isl_dim_param, 0,
                            isl_map_dim(pairs.get(), isl_dim_param)))
    return "their distance depends on a value that only the run knows";
  return "";
}

StringRef takt::whyAssumed(Operation *earlier, Operation *later,
                           Operation *loop, const Memories &memories) {
  AccessFacts facts(memories, loop);
  std::optional<int64_t> distance = facts.leastDistance(earlier, later);
  if (!distance || facts.alwaysMeet(earlier, later, *distance))
    return "";
  Subscripts subscripts(loop);
  Aliasing aliasing = aliasingOf(earlier, later, memories, [&](Value memref) {
    return subscripts.isSteady(memref);
  });
  Value memref = accessedMemRef(earlier), other = accessedMemRef(later);
  if (aliasing == Aliasing::Anywhere)
    return memories.mayFold(memref) || memories.mayFold(other)
               ? "the layout may give two elements one place"
               : "their memrefs may overlap";
  if (sourceBehind(memref) != sourceBehind(other) &&
      !Subscripts::areComparable(facts.addressOf(earlier),
                                 facts.addressOf(later)))
    return "their memrefs may be one, through a caller or a choice";
  return whyInSubscripts(earlier, later, loop, aliasing);
}
