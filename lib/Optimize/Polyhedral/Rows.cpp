//===- Rows.cpp - Finds the loops that may come next ----------------------===//

#include "Model/Arithmetic.h"
#include "Optimize/Polyhedral/Arrangement.h"

using namespace mlir;
using namespace takt;

/// Stencils reach this far. A larger shift would join loops in name only.
static constexpr int64_t largestShift = 4;
static constexpr int64_t steepestSkew = 16;
/// Choices of a loop for a statement, for one proposal.
static constexpr int64_t mostChoices = 200;
/// For each loop of the leading statement.
static constexpr size_t mostProposals = 4;

static Row plainRow(const Statement &statement, unsigned level) {
  Row row = {SmallVector<int64_t, 4>(statement.loops.size()), level};
  row.factors[level] = 1;
  return row;
}

/// By how much the later instance of each pair is ahead in a new loop.
static IslFunction advanceOf(const Dependence &dependence, const Row &from,
                             const Row &to) {
  IslSpace space = isl_set_get_space(dependence.pairs.get());
  return to.on(space, from.factors.size()) - from.on(space, 0);
}

namespace {
/// Gives each statement one of its old loops, shifted if need be, so that no
/// dependence goes backwards.
class RowPicker {
public:
  RowPicker(Nest &nest, const Arrangement &arrangement, const Group &group);

  /// With that loop for the statement that runs most often.
  std::vector<Loop> pick(unsigned level);
  SmallVector<unsigned> leadingLoops() const { return left[order.front()]; }

private:
  void extend(unsigned count);
  bool findShifts();
  std::optional<int64_t> leastAdvance(unsigned dependence);

  Nest &nest;
  const Group &group;
  /// These are by statement.
  std::vector<SmallVector<unsigned>> left;
  std::vector<std::optional<Row>> rows;
  SmallVector<unsigned> order;
  std::map<std::array<unsigned, 3>, std::optional<int64_t>> advances;
  int64_t choicesLeft = 0;
  std::vector<Loop> found;
};
} // namespace

RowPicker::RowPicker(Nest &nest, const Arrangement &arrangement,
                     const Group &group)
    : nest(nest), group(group), left(nest.statements.size()),
      order(group.statements) {
  for (unsigned index : order)
    left[index] =
        arrangement.placements[index].loopsLeft(nest.statements[index]);
  llvm::stable_sort(order, [&](unsigned a, unsigned b) {
    return std::pair(left[a].size(), nest.statements[a].runs) >
           std::pair(left[b].size(), nest.statements[b].runs);
  });
}

std::optional<int64_t> RowPicker::leastAdvance(unsigned index) {
  const Dependence &dependence = group.dependences[index];
  Row from = *rows[dependence.from], to = *rows[dependence.to];
  auto [entry, isNew] = advances.try_emplace({index, from.pivot, to.pivot});
  if (isNew) {
    from.shift = to.shift = 0;
    nest.context.allow(stepsPerRewrite);
    entry->second = leastOn(dependence.pairs, advanceOf(dependence, from, to));
  }
  return entry->second;
}

/// The least shifts for the statements that have a row so far.
bool RowPicker::findShifts() {
  for (std::optional<Row> &row : rows)
    if (row)
      row->shift = 0;
  for (bool changed = true; std::exchange(changed, false);)
    for (auto [index, dependence] : llvm::enumerate(group.dependences)) {
      std::optional<Row> &from = rows[dependence.from],
                         &to = rows[dependence.to];
      if (!from || !to)
        continue;
      std::optional<int64_t> least = leastAdvance(index);
      if (!least || from->shift - *least > largestShift)
        return false;
      changed |= from->shift - *least > to->shift;
      raiseTo(to->shift, from->shift - *least);
    }
  return true;
}

void RowPicker::extend(unsigned count) {
  if (--choicesLeft < 0 || found.size() == mostProposals || !findShifts())
    return;
  if (count == order.size())
    return found.push_back(llvm::map_to_vector(
        group.statements, [&](unsigned index) { return *rows[index]; }));
  unsigned index = order[count];
  const Statement &statement = nest.statements[index];
  // An old loop that another statement keeps comes first.
  SmallVector<unsigned> levels = left[index];
  std::ranges::stable_partition(levels, [&](unsigned level) {
    return any_of(ArrayRef(order).take_front(count), [&](unsigned other) {
      return nest.statements[other].loops[rows[other]->pivot] ==
             statement.loops[level];
    });
  });
  for (unsigned level : levels) {
    rows[index] = plainRow(statement, level);
    extend(count + 1);
  }
  rows[index].reset();
}

std::vector<Loop> RowPicker::pick(unsigned level) {
  rows.assign(nest.statements.size(), std::nullopt);
  rows[order.front()] = plainRow(nest.statements[order.front()], level);
  choicesLeft = mostChoices;
  extend(1);
  return std::exchange(found, {});
}

static IslFunction advanceIn(const Dependence &dependence, const Group &group,
                             const Loop &loop) {
  auto rowOf = [&](unsigned index) -> const Row & {
    return loop[find(group.statements, index) - group.statements.begin()];
  };
  return advanceOf(dependence, rowOf(dependence.from), rowOf(dependence.to));
}

namespace {
/// How well a loop takes recurrences out of the loops inside. More is better.
struct Carried {
  /// Of the statements that wait in it for themselves.
  double runs = 0;
  /// Whether any statement waits in it at all.
  bool any = false;
  /// Of those among the first that then wait for themselves in no inner loop.
  /// This prefers the right-looking order of a factorisation.
  double freedRuns = 0;

  auto operator<=>(const Carried &) const = default;
};
} // namespace

static Carried carriedBy(Nest &nest, const Group &group, const Loop &loop) {
  Carried carried;
  for (const Dependence &dependence : group.dependences) {
    bool isOwn = dependence.from == dependence.to;
    if (carried.any && !isOwn)
      continue;
    nest.context.allow(stepsPerRewrite);
    IslFunction one = constantOn(isl_set_get_space(dependence.pairs.get()), 1);
    IslFunction advance = advanceIn(dependence, group, loop);
    if (isProvedEmpty(dependence.pairs & (one <= advance)))
      continue;
    carried.any = true;
    if (!isOwn)
      continue;
    double runs = nest.statements[dependence.from].runs;
    carried.runs += runs;
    if (isProvedEmpty(dependence.pairs & (advance + one <= one)))
      carried.freedRuns += runs;
  }
  return carried;
}

/// Whether `row` carries all that the old loop at `levels.back()` carried,
/// inside of those at the other `levels`.
static bool carriesLevel(Nest &nest, const Group &group, const Row &row,
                         ArrayRef<unsigned> levels) {
  return llvm::all_of(group.dependences, [&](const Dependence &dependence) {
    nest.context.allow(stepsPerRewrite);
    IslSet pairs = dependence.pairs;
    int later = int(row.factors.size());
    for (int level : levels.drop_back())
      pairs = isl_set_equate(pairs.take(), isl_dim_set, level, isl_dim_set,
                             later + level);
    IslSpace space = isl_set_get_space(pairs.get());
    IslFunction one = constantOn(space, 1);
    pairs = pairs & (coordinateOn(space, levels.back()) + one <=
                     coordinateOn(space, later + levels.back()));
    return isProvedEmpty(pairs &
                         (advanceOf(dependence, row, row) + one <= one));
  });
}

/// A loop over wavefronts, each of whose instances are independent: Lamport,
/// "The parallel execution of DO loops". All statements must have the same
/// loops left.
static std::optional<Loop>
findWavefronts(Nest &nest, const Arrangement &arrangement, const Group &group) {
  const Statement &first = nest.statements[group.statements.front()];
  SmallVector<unsigned> levels =
      arrangement.placements[group.statements.front()].loopsLeft(first);
  if (levels.size() < 2 || any_of(group.statements, [&](unsigned index) {
        const Statement &other = nest.statements[index];
        return other.loops != first.loops ||
               arrangement.placements[index].loopsLeft(other) != levels;
      }))
    return std::nullopt;
  Row row = plainRow(first, levels.back());
  for (size_t count = levels.size() - 1; count > 0; --count) {
    int64_t &factor = row.factors[levels[count - 1]];
    while (!carriesLevel(nest, group, row, ArrayRef(levels).take_front(count)))
      if (++factor > steepestSkew)
        return std::nullopt;
  }
  Loop loop(group.statements.size(), row);
  if (!row.isSkewed() ||
      llvm::any_of(group.dependences, [&](const Dependence &dependence) {
        nest.context.allow(stepsPerRewrite);
        return leastOn(dependence.pairs, advanceIn(dependence, group, loop)) <
               0;
      }))
    return std::nullopt;
  return loop;
}

std::vector<Loop> takt::proposeLoops(Nest &nest, const Arrangement &arrangement,
                                     const Group &group) {
  RowPicker picker(nest, arrangement, group);
  SmallVector<unsigned> levels = picker.leadingLoops();
  std::vector<std::pair<Carried, Loop>> ranked;
  for (unsigned level : levels) {
    size_t first = ranked.size();
    for (Loop &loop : picker.pick(level))
      ranked.emplace_back(levels.size() > 1 ? carriedBy(nest, group, loop)
                                            : Carried(),
                          std::move(loop));
    // Of those that agree on the leading statement, the best will do.
    if (ranked.size() > first) {
      auto alike = MutableArrayRef(ranked).drop_front(first);
      std::swap(alike.front(), *llvm::max_element(alike, llvm::less_first()));
      ranked.resize(first + 1);
    }
  }
  // Recurrences go outside, which leaves independent iterations for the
  // innermost loop. If there are none such, wavefronts can make them.
  llvm::stable_sort(ranked, [](auto &a, auto &b) { return a.first > b.first; });
  std::vector<Loop> loops;
  llvm::append_range(loops, llvm::make_second_range(ranked));
  if (ranked.empty() || ranked.back().first.any)
    if (std::optional<Loop> loop = findWavefronts(nest, arrangement, group))
      loops.insert(loops.begin(), *loop);
  return loops;
}

std::optional<Loop> takt::makeTiles(const Nest &nest,
                                    const Arrangement &arrangement,
                                    const Group &group, Loop loop,
                                    double spareBytes, int64_t longestTile) {
  for (auto [index, row] : zip_equal(group.statements, loop))
    if (row.shift != 0 || row.isSkewed() ||
        any_of(arrangement.placements[index].rows, [&](const Row &outer) {
          return outer.tile && outer.pivot == row.pivot;
        }))
      return std::nullopt;
  // The bytes of the open buffers grow in step with the tile.
  std::optional<Buffer::Dimension> range;
  auto bytesWith = [&](int64_t tile) {
    for (Row &row : loop)
      row.tile = tile;
    Arrangement tiled = arrangement;
    tiled.addLoop(nest, group.statements, loop);
    double total = 0;
    for (auto [buffer, layout, before] :
         llvm::zip_equal(nest.buffers, tiled.layouts, arrangement.layouts)) {
      if (buffer.statements.empty() || !before.isOpen ||
          !is_contained(group.statements, buffer.statements.front()))
        continue;
      total += layout.bytes(buffer);
      for (auto [at, dimension] : enumerate(buffer.dimensions))
        if (layout.extents[at] != before.extents[at])
          range = dimension;
    }
    return total;
  };
  double forTwo = bytesWith(2), each = bytesWith(3) - forTwo;
  if (!(forTwo <= spareBytes && each > 0))
    return std::nullopt;
  int64_t tile =
      std::min(longestTile, 2 + int64_t((spareBytes - forTwo) / each));
  if (range->extent > 0 && tile >= range->extent)
    return std::nullopt;
  // Tiles of one length leave no short one at the end.
  if (range->extent > 0)
    tile = ceilDiv(range->extent, ceilDiv(range->extent, tile));
  for (Row &row : loop) {
    row.tile = tile;
    row.shift = -range->low;
  }
  return loop;
}

std::optional<Group> takt::enterLoop(Nest &nest, const Group &group,
                                     const Loop &loop) {
  Group inside = {group.statements, {}};
  for (const Dependence &dependence : group.dependences) {
    nest.context.allow(stepsPerRewrite);
    IslSet pairs =
        dependence.pairs &
        IslSet(isl_pw_aff_zero_set(advanceIn(dependence, group, loop).take()));
    if (isProvedEmpty(pairs))
      continue;
    if (!pairs || nest.context.ranOut())
      return std::nullopt;
    inside.dependences.push_back({dependence.from, dependence.to, pairs});
  }
  return inside;
}

bool takt::keepsDependences(Nest &nest, const Arrangement &arrangement) {
  return llvm::all_of(nest.dependences, [&](const Dependence &dependence) {
    const Placement &from = arrangement.placements[dependence.from];
    const Placement &to = arrangement.placements[dependence.to];
    nest.context.allow(stepsPerRewrite);
    IslSet pairs = dependence.pairs;
    size_t depth = 0;
    for (; from.places[depth] == to.places[depth] &&
           depth < std::min(from.rows.size(), to.rows.size());
         ++depth) {
      IslFunction advance =
          advanceOf(dependence, from.rows[depth], to.rows[depth]);
      IslFunction backwards = constantOn(isl_set_get_space(pairs.get()), -1);
      if (!isProvedEmpty(pairs & (advance <= backwards)))
        return false;
      pairs = pairs & IslSet(isl_pw_aff_zero_set(advance.take()));
    }
    return from.places[depth] < to.places[depth] || isProvedEmpty(pairs);
  });
}
