//===- PartitionArrays.cpp - Splits arrays that lack ports ----------------===//
//
// For each array, a count of the accesses to its busiest part proposes ever
// finer partitions. The scheduler prices the finest of all arrays together,
// since several may limit one loop. Then each is made coarser while that costs
// no cycle.
//
//===----------------------------------------------------------------------===//

#include "Optimize/Search/PartitionArrays.h"

#include "Dependence/AccessFacts.h"
#include "Dialect/Attributes.h"
#include "Dialect/ProgramSchedule.h"
#include "Model/Arithmetic.h"
#include "Optimize/Loops.h"
#include "Optimize/Search/Sizes.h"
#include "Optimize/Wide/Partitions.h"
#include "Scheduling/Graph/PartFinder.h"

#include "llvm/ADT/StringExtras.h"

using namespace mlir;
using namespace takt;

/// Each part takes a block of memory, and a way into each multiplexer.
static constexpr int64_t mostCountedParts = 64;
/// A smaller share of the function's cycles is not worth that.
static constexpr double leastPartitionGain = 0.02;
/// Counting takes time that is quadratic in the accesses of a loop.
static constexpr size_t mostCountedAccesses = 256;

using Words = SmallVector<StringRef, 4>;

namespace {
struct LoopAccesses {
  SmallVector<Operation *> accesses;
  double runs = 0;
};

struct Candidate {
  llvm::MapVector<Operation *, LoopAccesses> loops;
  /// Ever finer partitions, of which the last is tried. The first is null.
  SmallVector<Attribute> steps = {Attribute()};
};

class PartitionSearch {
public:
  PartitionSearch(func::FuncOp function, const Target &target,
                  bool evenArguments)
      : function(function), target(target), evenArguments(evenArguments) {}

  /// Whether there is anything to price.
  bool propose();
  /// Leaves the partitions that pay in the IR, and says what they gain.
  std::optional<std::string> choose(double before,
                                    function_ref<double()> price);
  void mark(Value array, Attribute partition) {
    setMark(array, target, attr::partition, partition);
  }

  llvm::MapVector<Value, Candidate> candidates;

private:
  bool isEligible(Value array) const;
  int64_t leastInterval(const LoopAccesses &loop) const;
  double cyclesOf(const Candidate &candidate) const;
  void proposeFor(Value array, Candidate &candidate);

  func::FuncOp function;
  const Target &target;
  bool evenArguments;
};
} // namespace

/// A global outlives the form that is priced, so it is left to the wide nests.
bool PartitionSearch::isEligible(Value array) const {
  return mayPartition(array, target, evenArguments || array.getDefiningOp()) &&
         !target.globalOf(array) && !target.markOf(array, attr::partition);
}

/// What the busiest part allows. Loads that never touch the same part at once
/// count as one.
int64_t PartitionSearch::leastInterval(const LoopAccesses &loop) const {
  PartFinder finder(target);
  std::vector<SmallVector<PartReach, 1>> groups;
  // For each part, how often it is read and written.
  std::map<int64_t, std::array<int64_t, 2>> uses;
  for (Operation *access : loop.accesses) {
    PartReach reach = finder.reachOf(access);
    if (isLoad(access)) {
      auto group = find_if(groups, [&](ArrayRef<PartReach> members) {
        return all_of(members, [&](const PartReach &member) {
          return member.parts == reach.parts && member.avoids(reach);
        });
      });
      if (group != groups.end()) {
        group->push_back(reach);
        continue;
      }
      groups.push_back({reach});
    }
    for (int64_t part :
         reach.isAnywhere ? SmallVector<int64_t>{0} : reach.parts)
      uses[part][isStore(access)] += target.timingOf(access).duration;
  }
  MemoryOp kind = target.memoryOf(accessedMemRef(loop.accesses.front()));
  int64_t least = 1;
  for (auto [reads, writes] : llvm::make_second_range(uses))
    least = std::max({least, ceilDiv(reads + writes, kind.getPorts()),
                      ceilDiv(reads, kind.getPorts() - kind.getWriteOnly()),
                      ceilDiv(writes, kind.getPorts() - kind.getReadOnly())});
  return least;
}

double PartitionSearch::cyclesOf(const Candidate &candidate) const {
  double cycles = 0;
  for (const LoopAccesses &loop : make_second_range(candidate.loops))
    cycles += loop.runs * double(leastInterval(loop));
  return cycles;
}

/// Those that differ from `words` in one dimension, and all in registers.
static SmallVector<Words> neighborsOf(const Words &words) {
  SmallVector<Words> neighbors;
  for (size_t axis = words.size(); axis-- > 0;)
    for (StringRef word : {"complete", "cyclic 2", "cyclic 3", "cyclic 4",
                           "cyclic 5", "cyclic 6", "cyclic 8", "cyclic 16",
                           "block 2", "block 3", "block 4", "block 8"})
      neighbors.emplace_back(words)[axis] = word;
  neighbors.emplace_back(words.size(), "complete");
  return neighbors;
}

/// Each step takes the fewest parts that gain anything.
void PartitionSearch::proposeFor(Value array, Candidate &candidate) {
  Builder builder(function.getContext());
  Words words(cast<MemRefType>(array.getType()).getRank(), "none");
  for (double cycles = cyclesOf(candidate);;) {
    std::pair best(mostCountedParts + 1, 0.0);
    for (const Words &next : neighborsOf(words)) {
      Attribute tried = builder.getStrArrayAttr(next);
      std::optional<Partition> partition =
          expectedToOptional(Partition::parse(tried, array.getType()));
      if (!partition ||
          partition->numParts() > std::min(best.first, mostCountedParts))
        continue;
      mark(array, tried);
      std::pair cost(partition->numParts(), cyclesOf(candidate));
      if (cost.second < cycles && cost < best) {
        best = cost;
        words = next;
      }
    }
    if (best.first > mostCountedParts)
      return mark(array, {});
    cycles = best.second;
    candidate.steps.push_back(builder.getStrArrayAttr(words));
  }
}

bool PartitionSearch::propose() {
  Sizes sizes(function);
  function.walk([&](Operation *loop) {
    if (BodySchedule::of(loop).interval.value_or(1) == 1)
      return;
    for (Operation *access : accessesIn(loop))
      if (Arrays arrays(accessedMemRef(access));
          hasSingleElement(arrays.all) && isEligible(arrays.all.front())) {
        LoopAccesses &own = candidates[arrays.all.front()].loops[loop];
        own.accesses.push_back(access);
        own.runs = sizes.runsOf(&bodyOf(loop).front());
      }
  });
  bool limitsLoop = false;
  for (auto &[array, candidate] : candidates) {
    candidate.loops.remove_if([&](const auto &entry) {
      return entry.second.accesses.size() > mostCountedAccesses ||
             leastInterval(entry.second) == 1;
    });
    for (const auto &[loop, own] : candidate.loops)
      limitsLoop |= leastInterval(own) == BodySchedule::of(loop).interval;
  }
  if (!limitsLoop)
    return false;
  for (auto &[array, candidate] : candidates)
    if (!candidate.loops.empty())
      proposeFor(array, candidate);
  candidates.remove_if(
      [](const auto &entry) { return !entry.second.steps.back(); });
  return !candidates.empty();
}

std::optional<std::string>
PartitionSearch::choose(double before, function_ref<double()> price) {
  for (auto &[array, candidate] : candidates)
    mark(array, candidate.steps.back());
  double after = price();
  bool pays = after < (1 - leastPartitionGain) * before;
  for (auto &[array, candidate] : candidates) {
    SmallVector<Attribute> &steps = candidate.steps;
    for (; pays && steps.size() > 1; steps.pop_back()) {
      mark(array, steps[steps.size() - 2]);
      double coarser = price();
      if (coarser > after)
        break;
      after = coarser;
    }
    mark(array, pays ? steps.back() : Attribute());
  }
  candidates.remove_if(
      [](const auto &entry) { return !entry.second.steps.back(); });
  return pays ? std::optional(describeGain(before, after)) : std::nullopt;
}

static std::string spell(Attribute partition) {
  std::string text;
  llvm::raw_string_ostream(text) << "{takt.partition = " << partition << "}";
  return text;
}

bool takt::partitionArrays(func::FuncOp function, const Target &target,
                           bool evenArguments, double cycles,
                           function_ref<double()> price, Notes &notes) {
  PartitionSearch search(function, target, evenArguments);
  if (!search.propose())
    return false;
  if (std::optional<std::string> gain = search.choose(cycles, price))
    for (const auto &[array, candidate] : search.candidates)
      notes.push_back(
          {array.getLoc(),
           "gave this array " + spell(candidate.steps.back()) +
               (search.candidates.size() > 1 ? "; with the others, " : ": ") +
               *gain});
  return true;
}

std::string takt::describeNewPartitions(func::FuncOp before,
                                        func::FuncOp after) {
  SmallVector<std::string> changes;
  for (unsigned argument : llvm::seq(after.getNumArguments()))
    if (Attribute partition = after.getArgAttr(argument, attr::partition);
        partition != before.getArgAttr(argument, attr::partition))
      changes.push_back(spell(partition) + " on argument " +
                        std::to_string(argument));
  for (Value array : after.front().getTerminator()->getOperands())
    if (Operation *maker = array.getDefiningOp();
        maker && maker->hasAttr(attr::partition) && !changes.empty())
      changes.push_back(spell(maker->getAttr(attr::partition)) +
                        " on the returned array of " +
                        nameLine(array.getLoc()));
  return llvm::join(changes, " and ");
}
