//===- BlockProber.h - Solves the segments of a block on trial --*- C++ -*-===//

#ifndef TAKT_LIB_SCHEDULING_REGIONS_BLOCKPROBER_H
#define TAKT_LIB_SCHEDULING_REGIONS_BLOCKPROBER_H

#include "Scheduling/BlockSolver.h"

#include <map>

namespace takt {

/// The schedule of some neighbouring segments, in brief.
struct Probe {
  bool isSolved = false;
  /// The count of the block at its end.
  Time length = 0;
  int64_t lateWork = 0;
  /// Of the last segment. It leaves `blocksLoads` unset.
  RegionContract effects = {};
  bool hasLoads = false;
  /// Kept if it is of the whole block, or has no schedule.
  std::shared_ptr<const SolvedBlock> block = {};
};

/// Owns the graph of a block, and remembers each answer.
class BlockProber {
public:
  /// The part of the effort for one of many probes. Most are proved with it.
  static constexpr unsigned quickShares = 64;

  BlockProber(BlockGraph graph, const Target &target, BlockSolver &solver);

  /// The count of the block is `start` where the first segment begins.
  const Probe &probe(llvm::ArrayRef<BlockSegment> segments, unsigned shares,
                     Time start = 0);
  size_t numProbes() const { return probes.size(); }
  /// Solves the block up to the end of `segments`, with all of the effort.
  SolvedBlock solve(llvm::ArrayRef<BlockSegment> segments) const;

  const BlockGraph graph;
  const Target &target;
  /// In the order of the program: the tasks that pause the block, those that
  /// run in a region, and those that hold what a load of some region needs.
  std::vector<TaskId> pauses, users;
  std::vector<std::pair<TaskId, unsigned>> loaderHolders;
  /// The tasks whose timing the user has constrained.
  std::vector<TaskId> constrained;
  /// The last task with a due date, or with a lag that reaches a pause. Up to
  /// there, the shortest schedule of one segment may not suit the next.
  std::optional<TaskId> lastEntangled;

private:
  SolvedBlock solvePart(llvm::ArrayRef<BlockSegment> segments, unsigned shares,
                        Time start) const;
  std::optional<SolvedBlock>
  solveInTurn(llvm::ArrayRef<BlockSegment> segments) const;

  BlockSolver &solver;
  std::map<std::tuple<std::vector<BlockSegment>, unsigned, Time>, Probe> probes;
  unsigned numUnproved = 0;
};

} // namespace takt

#endif // TAKT_LIB_SCHEDULING_REGIONS_BLOCKPROBER_H
