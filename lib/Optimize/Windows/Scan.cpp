//===- Scan.cpp - Plans several filters as one pass over an image ---------===//

#include "Optimize/Windows/Scan.h"

#include "Dependence/AccessFacts.h"
#include "Model/Arithmetic.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/TypeUtilities.h"

#include <numeric>

using namespace mlir;
using namespace takt;

namespace {
struct StageAccess {
  Operation *op;
  ScanStage *stage;
  std::optional<PixelAccess> pixels;
};

/// What the stages do to one memref.
struct ArrayUse {
  SmallVector<StageAccess, 0> accesses;
  bool isWritten = false;
  /// Whether another memref may be the same memory, and one of them is written.
  bool isAliased = false;
  /// Whether it is written, and all its accesses become signals.
  bool isForwarded = false;
};

class ScanPlanner {
public:
  ScanPlanner(Scan &scan, Draft &draft, const Memories &memories)
      : scan(scan), draft(draft), memories(memories) {}

  bool run();

private:
  bool findStages();
  bool findAliases();
  bool canForward(const ArrayUse &array) const;
  bool connect(ArrayUse &array);
  void connectInput(const ArrayUse &array);
  void connectForwarded(const ArrayUse &array);
  ScanSignal *latestOf(const Plane &plane);
  bool findPeriods();
  void findLags();
  void findNeeds();
  void dropStores();
  bool sizeBuffers();
  void placeScan();

  Scan &scan;
  Draft &draft;
  const Memories &memories;
  llvm::MapVector<Value, ArrayUse> arrays;
};
} // namespace

/// With those that only order a store after what was there before.
static SmallVector<const ScanTap *> tapsOf(const ScanStage &stage) {
  SmallVector<const ScanTap *> taps;
  for (const ScanTap &tap : make_second_range(stage.loads))
    taps.push_back(&tap);
  for (const ScanUpdate &update : stage.updates)
    taps.push_back(&update.old);
  return taps;
}

static int64_t leastDelayOf(const ScanStage &stage, const ScanTap &tap,
                            unsigned axis) {
  int64_t least = never;
  for (Track::Piece piece : tap.pixels.tracks[axis].pieces)
    lowerTo(least, stage.delayOf(*tap.signal, axis, piece.offset));
  return least;
}

bool ScanPlanner::findStages() {
  for (Operation *nest : loopsIn(draft.body())) {
    std::optional<Filter> filter = Filter::match(nest);
    if (!filter || !filter->unrollWindow())
      return false;
    simplify(filter->loops.back(), memories);
    scan.stages.push_back({{}, std::move(*filter)});
  }
  for (ScanStage &stage : scan.stages) {
    if (stage.filter.frameCounts() != scan.stages[0].filter.frameCounts())
      return false;
    for (Operation *op : accessesIn(stage.filter.loops.back())) {
      ArrayUse &array = arrays[accessedMemRef(op)];
      array.accesses.push_back(
          {op, &stage, findPixels(op, stage.filter, scan.outside)});
      array.isWritten |= isStore(op);
    }
  }
  return true;
}

static bool belongsTo(const ArrayUse &array, const ScanStage *stage) {
  return array.accesses.front().stage == stage &&
         array.accesses.back().stage == stage;
}

/// Accesses that stay in memory keep their order only within one stage.
static bool keepsOrder(const ArrayUse &first, const ArrayUse &second) {
  const ScanStage *stage = first.accesses.front().stage;
  return belongsTo(first, stage) && belongsTo(second, stage) &&
         !stage->filter.hasInnerFrames;
}

bool ScanPlanner::findAliases() {
  for (auto &[written, first] : arrays)
    for (auto &[memref, second] : arrays)
      if (first.isWritten && memref != written &&
          memories.aliasKindOf(written, memref, /*atOnce=*/false) >
              AliasKind::SharedPorts) {
        first.isAliased = second.isAliased = true;
        if (!keepsOrder(first, second))
          return false;
      }
  return true;
}

/// Whether a subscript that all `planes` share tells that frame loop's
/// iterations apart.
static bool separatesFrames(ArrayRef<const Plane *> planes, unsigned frame) {
  for (size_t dim : llvm::seq(planes[0]->subscripts.size())) {
    AffineExpr subscript = planes[0]->subscripts[dim];
    bool isOwn = subscript.isFunctionOfDim(2 + frame);
    subscript.walk([&](AffineExpr part) {
      if (auto other = dyn_cast<AffineDimExpr>(part))
        isOwn &= other.getPosition() == 2 + frame;
    });
    if (isOwn && all_of(planes, [&](const Plane *plane) {
          return plane->subscripts[dim] == subscript;
        }))
      return true;
  }
  return false;
}

/// Whether each element that it touches has only one row and column.
static bool namesPixelsOnce(const PixelAccess &pixels) {
  PixelBox box = pixels.box();
  int64_t pitch = pixels.plane.pitch;
  return !pixels.plane.isUniform() &&
         (pitch == 0 || (box.first[1] >= 0 && box.last[1] < pitch));
}

bool ScanPlanner::canForward(const ArrayUse &array) const {
  SmallVector<const Plane *> planes;
  for (const StageAccess &access : array.accesses) {
    if (!access.pixels || !namesPixelsOnce(*access.pixels) ||
        (isStore(access.op) && !access.pixels->isShift()))
      return false;
    const Plane &plane = access.pixels->plane;
    if (any_of(planes, [&](const Plane *other) { return *other == plane; }))
      continue;
    if (any_of(planes,
               [&](const Plane *other) { return !other->isApartFrom(plane); }))
      return false;
    planes.push_back(&plane);
  }
  // A stage that works in place may touch only the pixel that it writes.
  for (const StageAccess &store : array.accesses)
    if (isStore(store.op))
      for (const StageAccess &other : array.accesses)
        if (other.stage == store.stage &&
            other.pixels->plane == store.pixels->plane &&
            other.pixels->tracks != store.pixels->tracks)
          return false;
  return !memories.mayFold(planes[0]->memref) &&
         all_of(llvm::seq(scan.stages[0].filter.frames.size()),
                [&](unsigned frame) { return separatesFrames(planes, frame); });
}

ScanSignal *ScanPlanner::latestOf(const Plane &plane) {
  for (ScanSignal &signal : llvm::reverse(scan.signals))
    if (signal.plane == plane)
      return &signal;
  return &scan.signals.emplace_back(ScanSignal{{}, plane});
}

/// A plane that is read at one offset gains nothing as a signal.
void ScanPlanner::connectInput(const ArrayUse &array) {
  for (const StageAccess &load : array.accesses) {
    if (!load.pixels)
      continue;
    const Plane &plane = load.pixels->plane;
    if (plane.isUniform())
      scan.weights.insert({load.op, plane});
    else if (any_of(array.accesses, [&](const StageAccess &other) {
               return other.pixels && other.pixels->plane == plane &&
                      other.pixels->tracks != load.pixels->tracks;
             }))
      load.stage->loads.insert({load.op, {latestOf(plane), *load.pixels}});
  }
}

static bool surelyRunsOneOf(Region &region, ArrayRef<Operation *> accesses) {
  return any_of(region.getOps(), [&](Operation &op) {
    if (isIfElse(&op))
      return all_of(op.getRegions(), [&](Region &side) {
        return surelyRunsOneOf(side, accesses);
      });
    return isStore(&op) && is_contained(accesses, &op);
  });
}

void ScanPlanner::connectForwarded(const ArrayUse &array) {
  for (const StageAccess &access : array.accesses) {
    const Plane &plane = access.pixels->plane;
    ScanStage &stage = *access.stage;
    SmallVector<Operation *> same;
    for (const StageAccess &other : array.accesses)
      if (other.stage == &stage && other.pixels->plane == plane)
        same.push_back(other.op);
    ScanTap tap = {latestOf(plane), *access.pixels};
    if (none_of(same, isStore))
      stage.loads.insert({access.op, tap});
    else if (access.op == same.front())
      stage.updates.push_back(
          {tap, &scan.signals.emplace_back(ScanSignal{{}, plane, tap.signal}),
           same, surelyRunsOneOf(stage.filter.loops.back()->getRegion(0), same),
           any_of(same, isLoad)});
  }
}

bool ScanPlanner::connect(ArrayUse &array) {
  if (array.isAliased)
    return true;
  if (!array.isWritten) {
    connectInput(array);
    return true;
  }
  array.isForwarded = canForward(array);
  if (array.isForwarded)
    connectForwarded(array);
  return array.isForwarded || keepsOrder(array, array);
}

/// A stage that takes every other pixel runs at every other position.
bool ScanPlanner::findPeriods() {
  constexpr int64_t longest = 16;
  bool hasChanged = true, fits = true;
  auto equate = [&](int64_t &slow, int64_t &fast, int64_t stride) {
    int64_t period = std::lcm(slow, fast * stride);
    fits &= period <= longest;
    if (fits) {
      hasChanged |= raiseTo(slow, period);
      hasChanged |= raiseTo(fast, period / stride);
    }
  };
  while (std::exchange(hasChanged, false) && fits)
    for (ScanStage &stage : scan.stages)
      for (unsigned axis : imageAxes) {
        for (const ScanTap *tap : tapsOf(stage))
          equate(stage.period[axis], tap->signal->period[axis],
                 tap->pixels.tracks[axis].stride);
        for (ScanUpdate &update : stage.updates)
          equate(stage.period[axis], update.result->period[axis], 1);
      }
  return fits;
}

/// Each stage first runs as soon as it can. Then all that feeds another moves
/// as late as it can, so that it need not be kept.
void ScanPlanner::findLags() {
  for (unsigned axis : imageAxes) {
    auto setLag = [&](ScanStage &stage, int64_t lag) {
      stage.lag[axis] = lag;
      for (ScanUpdate &update : stage.updates)
        update.result->lag[axis] =
            lag - stage.period[axis] * update.old.pixels.offset()[axis];
    };
    for (ScanStage &stage : scan.stages) {
      int64_t slack = never;
      for (const ScanTap *tap : tapsOf(stage))
        lowerTo(slack, leastDelayOf(stage, *tap, axis));
      setLag(stage, slack == never ? 0 : -slack);
    }
    DenseMap<const ScanSignal *, int64_t> slacks;
    for (ScanStage &stage : reverse(scan.stages)) {
      int64_t slack = never;
      for (ScanUpdate &update : stage.updates)
        lowerTo(slack, slacks.lookup_or(update.result, never));
      if (slack != never)
        setLag(stage, stage.lag[axis] + slack);
      for (const ScanTap *tap : tapsOf(stage))
        lowerTo(slacks.try_emplace(tap->signal, never).first->second,
                leastDelayOf(stage, *tap, axis));
    }
    for (ScanSignal &signal : scan.signals)
      if (!signal.previous)
        signal.lag[axis] += slacks.lookup(&signal);
  }
}

void ScanPlanner::findNeeds() {
  auto need = [](const ScanTap &tap, const PixelBox &box) {
    tap.signal->needed.include(box.clippedTo(tap.signal->plane.extent));
  };
  for (ScanStage &stage : reverse(scan.stages)) {
    for (const ScanTap &tap : make_second_range(stage.loads))
      need(tap, tap.pixels.box());
    for (ScanUpdate &update : stage.updates) {
      PixelBox written = update.old.pixels.box();
      if (update.readsOld)
        need(update.old, written);
      const PixelBox &wanted = update.result->needed;
      update.handsOldOn =
          !(update.isSure ? written : PixelBox()).contains(wanted);
      if (update.handsOldOn)
        need(update.old, wanted);
    }
  }
}

/// Whether only the filters of `draft` can see that array.
static bool isPrivateTo(Value memref, const Draft &draft) {
  auto isOwn = [&](Operation *user) {
    if (isa<memref::DeallocOp>(user))
      return !isConstrained(*user->getBlock());
    Operation *nest = draft.holder()->getBlock()->findAncestorOpInBlock(*user);
    return isLoadOrStore(user) &&
           (nest == draft.holder() || is_contained(draft.originals(), nest));
  };
  return isa_and_nonnull<memref::AllocOp, memref::AllocaOp>(
             memref.getDefiningOp()) &&
         all_of(memref.getUsers(), isOwn) &&
         !isConstrained(*memref.getParentBlock());
}

/// Drops the stores that nothing could read.
void ScanPlanner::dropStores() {
  for (auto &[memref, array] : arrays) {
    if (!array.isForwarded || !isPrivateTo(memref, draft))
      continue;
    auto inMemory =
        llvm::make_filter_range(scan.signals, [&](ScanSignal &signal) {
          return signal.plane.memref == memref && !signal.previous;
        });
    // One from further out may hold what an earlier run of the scan has left.
    if (memref.getParentBlock() != draft.holder()->getBlock() &&
        any_of(inMemory, [](ScanSignal &old) { return !old.needed.isEmpty(); }))
      continue;
    for (ScanSignal &signal : inMemory)
      signal.needed = {};
    scan.vanished.push_back(memref);
    scan.bytesFreed += bytesOf(cast<MemRefType>(memref.getType()));
  }
  SmallVector<const ScanUpdate *> later;
  for (ScanStage &stage : reverse(scan.stages))
    for (ScanUpdate &update : stage.updates) {
      const PixelAccess &pixels = update.old.pixels;
      update.reachesMemory =
          !is_contained(scan.vanished, pixels.plane.memref) &&
          none_of(later, [&](const ScanUpdate *other) {
            return other->isSure && other->result->plane == pixels.plane &&
                   other->old.pixels.box().contains(pixels.box());
          });
      later.push_back(&update);
    }
}

/// Lets the scan begin at 0, and end with the last thing that happens.
void ScanPlanner::placeScan() {
  PixelBox all;
  for (ScanStage &stage : scan.stages)
    all.include(
        PixelBox::ofSize(stage.filter.size()).mapped(stage.period, stage.lag));
  for (ScanSignal &signal : scan.signals)
    all.include(signal.needed.mapped(signal.period, signal.lag));
  for (unsigned axis : imageAxes) {
    scan.size[axis] = all.last[axis] - all.first[axis] + 1;
    for (ScanStage &stage : scan.stages)
      stage.lag[axis] -= all.first[axis];
    for (ScanSignal &signal : scan.signals)
      signal.lag[axis] -= all.first[axis];
  }
  scan.size[1] = ceilDiv(scan.size[1], scan.lanes) * scan.lanes;
}

/// Fails if nothing is kept, or too much.
bool ScanPlanner::sizeBuffers() {
  constexpr int64_t mostRows = 64, mostRegisters = 1024;
  auto keep = [&](const ScanStage &stage, const ScanTap &tap) {
    SmallVector<int64_t> &kept = tap.signal->columnsKept;
    if (tap.signal->needed.isEmpty())
      return;
    for (Track::Piece row : tap.pixels.tracks[0].pieces) {
      int64_t back =
          std::min(stage.delayOf(*tap.signal, 0, row.offset), mostRows + 1);
      kept.resize(std::max<size_t>(kept.size(), back + 1));
      for (Track::Piece column : tap.pixels.tracks[1].pieces)
        raiseTo(kept[back], stage.delayOf(*tap.signal, 1, column.offset));
    }
  };
  for (const ScanStage &stage : scan.stages) {
    for (const ScanTap &tap : make_second_range(stage.loads))
      keep(stage, tap);
    for (const ScanUpdate &update : stage.updates)
      if (update.needsOld())
        keep(stage, update.old);
  }
  int64_t registers = 0;
  for (const ScanSignal &signal : scan.signals) {
    if (signal.rowsKept() > mostRows)
      return false;
    registers += llvm::sum_of(signal.columnsKept);
    scan.bytesAdded +=
        signal.rowsKept() *
        bytesOf(MemRefType::get(scan.size[1],
                                getElementTypeOrSelf(signal.plane.memref)));
  }
  return registers <= mostRegisters && registers + scan.bytesAdded > 0;
}

bool ScanPlanner::run() {
  if (!findStages() || !findAliases() ||
      !all_of(make_second_range(arrays),
              [&](ArrayUse &array) { return connect(array); }) ||
      !findPeriods())
    return false;
  findLags();
  findNeeds();
  dropStores();
  placeScan();
  return *llvm::max_element(scan.size) < largestImage && sizeBuffers();
}

std::optional<Scan> Scan::plan(Draft &draft, const Memories &memories,
                               int64_t lanes) {
  std::optional<Scan> scan(std::in_place);
  scan->lanes = lanes;
  if (!ScanPlanner(*scan, draft, memories).run())
    scan.reset();
  return scan;
}
