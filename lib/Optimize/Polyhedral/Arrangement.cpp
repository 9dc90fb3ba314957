//===- Arrangement.cpp - An order for the instances of a nest -------------===//

#include "Optimize/Polyhedral/Arrangement.h"

#include "Optimize/Loops.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <set>

using namespace mlir;
using namespace takt;

IslFunction Row::on(const IslSpace &space, unsigned offset) const {
  IslFunction sum = constantOn(space, shift);
  for (auto [level, factor] : enumerate(factors))
    if (factor != 0)
      sum = sum + coordinateOn(space, offset + level) * factor;
  if (tile == 0 || !sum)
    return sum;
  isl_val *size = isl_val_int_from_si(isl_space_get_ctx(space.get()), tile);
  return isl_pw_aff_floor(isl_pw_aff_scale_down_val(sum.take(), size));
}

SmallVector<unsigned> Placement::loopsLeft(const Statement &statement) const {
  return llvm::filter_to_vector(llvm::seq<unsigned>(statement.loops.size()),
                                [&](unsigned level) {
                                  return none_of(rows, [&](const Row &row) {
                                    return row.pivot == level && row.tile == 0;
                                  });
                                });
}

double Layout::bytes(const Buffer &buffer) const {
  double elements = 1;
  for (int64_t extent : extents)
    elements *= extent ? double(extent) : endless;
  return elements == 1 ? 0 : elements * double(buffer.elementBytes);
}

Arrangement::Arrangement(const Nest &nest)
    : placements(nest.statements.size()) {
  for (const Buffer &buffer : nest.buffers) {
    Layout &layout = layouts.emplace_back();
    for (const Buffer::Dimension &dimension : buffer.dimensions)
      layout.extents.push_back(dimension.extent);
    layout.tileDepths.resize(layout.extents.size());
  }
}

/// A row as a function of a buffer's subscripts, if it is one, and its shift.
static std::optional<SmallVector<int64_t>>
onSubscripts(const Row &row, const Statement &statement, const Buffer &buffer) {
  SmallVector<int64_t> factors(buffer.dimensions.size());
  for (auto [loop, factor] : zip_equal(statement.loops, row.factors)) {
    const auto *dimension = find_if(
        buffer.dimensions, [&](const auto &one) { return one.loop == loop; });
    if (dimension != buffer.dimensions.end())
      factors[dimension - buffer.dimensions.begin()] = factor;
    else if (factor != 0)
      return std::nullopt;
  }
  factors.push_back(row.shift);
  return factors;
}

void Arrangement::addLoop(const Nest &nest, ArrayRef<unsigned> group,
                          ArrayRef<Row> rows) {
  for (auto [index, row] : zip_equal(group, rows)) {
    placements[index].rows.push_back(row);
    placements[index].places.push_back(0);
  }
  for (auto [buffer, layout] : llvm::zip_equal(nest.buffers, layouts)) {
    if (!layout.isOpen || buffer.statements.empty() ||
        !is_contained(group, buffer.statements.front()))
      continue;
    auto subscripts = llvm::map_to_vector(buffer.statements, [&](unsigned one) {
      return onSubscripts(placements[one].rows.back(), nest.statements[one],
                          buffer);
    });
    layout.isOpen = subscripts.front() && all_equal(subscripts);
    if (!layout.isOpen)
      continue;
    // All accesses to one value lie in one iteration of the new loop.
    unsigned first = buffer.statements.front();
    const Row &row = placements[first].rows.back();
    for (auto [at, dimension] : enumerate(buffer.dimensions))
      if (dimension.loop == nest.statements[first].loops[row.pivot]) {
        layout.extents[at] = std::max<int64_t>(row.tile, 1);
        layout.tileDepths[at].reset();
        if (row.tile)
          layout.tileDepths[at] = placements[first].rows.size() - 1;
      }
  }
}

void Arrangement::split(const Nest &nest,
                        ArrayRef<SmallVector<unsigned>> parts) {
  for (auto [place, part] : enumerate(parts)) {
    for (unsigned index : part)
      placements[index].places.back() = place;
    auto isInPart = [&](unsigned index) { return is_contained(part, index); };
    for (auto [buffer, layout] : llvm::zip_equal(nest.buffers, layouts))
      layout.isOpen &= all_of(buffer.statements, isInPart) ||
                       none_of(buffer.statements, isInPart);
  }
}

double Arrangement::bytes(const Nest &nest) const {
  double total = 0;
  for (auto [buffer, layout] : llvm::zip_equal(nest.buffers, layouts))
    total += layout.isOpen ? 0 : layout.bytes(buffer);
  return total;
}

std::string takt::describe(const Nest &nest, const Arrangement &arrangement) {
  std::set<SmallVector<unsigned, 5>> newBodies, newRoots;
  DenseSet<Block *> oldBodies;
  bool exchanged = false, skewed = false, tiled = false, hoisted = false;
  for (auto [statement, placement] :
       llvm::zip_equal(nest.statements, arrangement.placements)) {
    oldBodies.insert(statement.ops.front()->getBlock());
    newBodies.insert({placement.places.begin(), placement.places.end() - 1});
    newRoots.insert({placement.places.front()});
    hoisted |= statement.isHoisted;
    SmallVector<unsigned> pivots;
    for (const Row &row : placement.rows) {
      tiled |= row.tile > 0;
      if (row.isSkewed())
        skewed = true;
      else if (row.tile == 0)
        pivots.push_back(row.pivot);
    }
    exchanged |= !is_sorted(pivots);
  }
  SmallVector<std::string> steps;
  auto addIf = [&](bool done, const Twine &step) {
    if (done)
      steps.push_back(step.str());
  };
  addIf(hoisted, "hoisted invariant operations");
  addIf(newRoots.size() > nest.roots.size() ||
            newBodies.size() > oldBodies.size(),
        "split loops");
  addIf(newRoots.size() < nest.roots.size(), "fused loops");
  addIf(tiled, "tiled a loop");
  addIf(exchanged, "exchanged loops");
  addIf(skewed, "skewed loops");
  addIf(arrangement.bytes(nest) > 0,
        llvm::formatv("expanded scalars into {0:N} bytes of buffers",
                      int64_t(arrangement.bytes(nest))));
  addIf(steps.empty(), "regrouped the operations");
  return llvm::join(steps, ", ");
}
