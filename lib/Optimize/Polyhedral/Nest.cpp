//===- Nest.cpp - A loop nest as statements and dependences ---------------===//

#include "Optimize/Polyhedral/Nest.h"

#include "Optimize/Legality.h"
#include "Optimize/Loops.h"

using namespace mlir;
using namespace takt;

/// A nest with more keeps its order, so that the model stays quick to build.
static constexpr size_t mostAccesses = 160;

Nest::Nest(Block &scope) : roots(loopsIn(scope)), polyhedra(context, roots) {}

static SmallVector<Operation *> accessesOf(const Statement &statement) {
  SmallVector<Operation *> accesses;
  for (Operation *op : statement.ops)
    append_range(accesses, accessesIn(op));
  return accesses;
}

/// Drops the coordinates of those of the loops `around` that are not `kept`.
static IslMap keepLoops(IslMap map, isl_dim_type side,
                        ArrayRef<Operation *> around,
                        ArrayRef<Operation *> kept) {
  for (unsigned level = around.size(); level-- > 0;)
    if (!is_contained(kept, around[level]))
      map = isl_map_project_out(map.take(), side, level, 1);
  return map;
}

bool Nest::addDomain(Statement &statement) {
  Operation *op = statement.ops.front();
  SmallVector<Operation *> around = polyhedra.loopsAround(op);
  if (!statement.isHoisted)
    statement.loops = around;
  if (around.size() > deepestNest)
    return false;
  bool isExact = true;
  context.allow(stepsPerRewrite);
  IslMap instances =
      isl_map_from_range(polyhedra.domainOf(op, &isExact).take());
  statement.domain = isl_map_range(
      keepLoops(instances, isl_dim_out, around, statement.loops).take());
  return isExact && statement.domain && !context.ranOut();
}

/// From the instances of a statement to the values of a cell that they touch.
IslMap Nest::placesIn(const Statement &statement, const Cell &cell) {
  return keepLoops(isl_set_identity(statement.domain.copy()), isl_dim_out,
                   statement.loops, cell.loops);
}

/// Whether `first` stands before `second` in the text. On the two sides of one
/// branch either answer is right, since only one of them runs.
static bool standsBefore(Operation *first, Operation *second) {
  while (!first->getBlock()->findAncestorOpInBlock(*second))
    first = first->getParentOp();
  return first->isBeforeInBlock(
      first->getBlock()->findAncestorOpInBlock(*second));
}

/// Those of `pairs` at which `earlier` runs before `later` in the program. One
/// instance of a statement keeps its own order anyway.
IslMap Nest::keepOrdered(IslMap pairs, Operation *earlier, Operation *later,
                         bool inTwoStatements) const {
  IslMap ordered = isl_map_empty(isl_map_get_space(pairs.get()));
  int level = 0;
  for (auto [loop, other] :
       zip(polyhedra.loopsAround(earlier), polyhedra.loopsAround(later))) {
    if (loop != other)
      break;
    IslMap carried =
        isl_map_order_lt(pairs.copy(), isl_dim_in, level, isl_dim_out, level);
    if (!isProvedEmpty(carried))
      ordered = isl_map_union(ordered.take(), carried.take());
    pairs = isl_map_equate(pairs.take(), isl_dim_in, level, isl_dim_out, level);
    ++level;
  }
  if (inTwoStatements && standsBefore(earlier, later))
    ordered = isl_map_union(ordered.take(), pairs.take());
  return ordered;
}

bool Nest::addDependence(unsigned from, unsigned to, const Cells &cells,
                         const Memories &memories) {
  const Statement &first = statements[from], &second = statements[to];
  IslMap all;
  for (Operation *earlier : accessesOf(first))
    for (Operation *later : accessesOf(second)) {
      Aliasing aliasing = aliasingIn(polyhedra, earlier, later, memories);
      if (aliasing == Aliasing::Never || (isLoad(earlier) && isLoad(later)))
        continue;
      const auto *cell = cells.cells.find(accessedMemRef(earlier));
      bool isCell = cell != cells.cells.end();
      bool isHoisted = isCell && cell->second.isHoisted;
      // Besides its cell, a hoisted statement touches nothing that is written.
      if (isHoisted ? isLoad(earlier) || isStore(later)
                    : first.isHoisted || second.isHoisted)
        continue;
      context.allow(stepsPerRewrite);
      IslMap pairs = isCell ? collisionsOf(placesIn(first, cell->second),
                                           placesIn(second, cell->second))
                            : collisionsIn(polyhedra, earlier, later, aliasing);
      if (!isHoisted)
        pairs = keepOrdered(pairs, earlier, later, from != to);
      if (!pairs || context.ranOut())
        return false;
      if (!isProvedEmpty(pairs))
        all = all ? isl_map_union(all.take(), pairs.take()) : pairs.take();
      if (context.ranOut())
        return false;
    }
  if (!all)
    return true;
  context.allow(stepsPerRewrite);
  IslSet pairs = isl_set_flatten(isl_map_wrap(all.take()));
  pairs = isl_set_intersect_params(pairs.take(), parameters.copy());
  dependences.push_back({from, to, pairs});
  return pairs && !context.ranOut();
}

void Nest::addBuffer(Value cell, const Cell &shape) {
  Buffer buffer = {cell};
  buffer.elementBytes = bytesOf(cast<MemRefType>(cell.getType()));
  context.allow(stepsPerRewrite);
  IslSet places;
  for (auto [index, statement] : llvm::enumerate(statements)) {
    if (none_of(accessesOf(statement), [&](Operation *access) {
          return accessedMemRef(access) == cell;
        }))
      continue;
    IslSet own = isl_map_range(placesIn(statement, shape).take());
    places = buffer.statements.empty()
                 ? own.take()
                 : isl_set_union(places.take(), own.take());
    buffer.statements.push_back(index);
  }
  places = isl_set_intersect_params(places.take(), parameters.copy());
  for (auto [level, loop] : enumerate(shape.loops)) {
    context.allow(stepsPerRewrite);
    IslFunction counter = coordinateOn(isl_set_get_space(places.get()), level);
    std::optional<int64_t> low = leastOn(places, counter);
    std::optional<int64_t> high = mostOn(places, counter);
    buffer.dimensions.push_back(
        {loop, low.value_or(0), low && high ? *high - *low + 1 : 0});
  }
  buffers.push_back(std::move(buffer));
}

std::unique_ptr<Nest> Nest::describe(Block &scope, const Cells &cells,
                                     Granularity granularity,
                                     const Memories &memories) {
  if (accessesIn(scope.getParentOp()).size() > mostAccesses)
    return nullptr;
  auto nest = std::make_unique<Nest>(scope);
  std::vector<Statement> &statements = nest->statements;
  for (ArrayRef<Operation *> run : runsIn(scope))
    llvm::append_range(statements,
                       formStatements(run, cells, granularity, memories));
  nest->context.allow(stepsPerRewrite);
  nest->parameters = nest->polyhedra.parametersAt(nest->roots.front());
  if (statements.empty() || statements.size() > mostStatements ||
      !nest->parameters || !llvm::all_of(statements, [&](Statement &one) {
        return nest->addDomain(one);
      }))
    return nullptr;
  for (unsigned from = 0; from < statements.size(); ++from)
    for (unsigned to = 0; to < statements.size(); ++to)
      if (!nest->addDependence(from, to, cells, memories))
        return nullptr;
  for (const auto &[cell, shape] : cells.cells)
    nest->addBuffer(cell, shape);
  return nest;
}

std::unique_ptr<Nest> Nest::build(Block &scope, Granularity granularity,
                                  bool hoists, const Target &target,
                                  const Memories &memories) {
  // Separating only adds accesses.
  if (accessesIn(scope.getParentOp()).size() > mostAccesses)
    return nullptr;
  Memories before = memoriesAround(scope, memories);
  Cells cells(scope, before, target);
  if (!cells.separateRuns() || (hoists && !cells.separateInvariants()) ||
      (granularity == Granularity::Units && !cells.separateUnits()))
    return nullptr;
  // Nothing can be moved across a load between two of the loops.
  SmallVector<Operation *> roots = loopsIn(scope);
  for (auto [root, next] : zip(roots, drop_begin(roots)))
    if (root->getNextNode() != next)
      return nullptr;
  return describe(scope, cells, granularity, memoriesAround(scope, memories));
}

void Nest::weigh(function_ref<double(Operation *)> runsOf) {
  for (Statement &statement : statements) {
    Operation *op = statement.ops.front();
    statement.runs = runsOf(op);
    for (Operation *loop : polyhedra.loopsAround(op))
      if (!is_contained(statement.loops, loop))
        statement.runs *=
            runsOf(loop) / std::max(1.0, runsOf(&bodyOf(loop).front()));
  }
}
