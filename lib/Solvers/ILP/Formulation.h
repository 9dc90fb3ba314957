//===- Formulation.h - Scheduling as an integer program ---------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_ILP_FORMULATION_H
#define TAKT_LIB_SOLVERS_ILP_FORMULATION_H

#include "Analysis/Network.h"
#include "Solvers/ILP/LinearProgram.h"
#include "takt/Model/Schedule.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"

namespace takt::ilp {

/// The disjunctive program of Šůcha and Hanzálek, in its direct forms for tasks
/// with several resources and for changeovers. Pairs whose order the lags or
/// the windows imply are left out. A pool of several instances gets a binary
/// for each task and instance, and a period gets an integer for each pair.
///
/// The time-indexed form, after Abasian et al., has a binary for each task and
/// cycle in place of the pairs; only changeovers keep theirs.
class Formulation {
public:
  /// Admits the schedules whose value is from `bound` to `worstValue`.
  Formulation(const Network &network, const Distances *distances, int64_t bound,
              int64_t worstValue, bool timeIndexed);

  /// Roughly how large the program would be, without building it.
  static double estimateSize(const Network &network, bool timeIndexed);

  Schedule extract(llvm::ArrayRef<int64_t> values) const;

  LinearProgram program;

private:
  /// The variable that tells whether two tasks share an instance, if any.
  using Shared = std::optional<Column>;
  struct Assignment {
    TaskId task;
    ResourceId resource;
    Column first;
    int64_t count;
  };

  void addStarts(Time horizon);
  void addMakespan(int64_t bound, Time horizon);
  void addLateWork(int64_t bound, int64_t worstValue);
  void addPool(const Pool &pool);
  Assignment addAssignment(Holder holder, const Pool &pool, int64_t available);
  Column addShared(const Assignment &first, const Assignment &second);
  void addTransfers();
  bool areOrdered(TaskId first, TaskId second, Time forward,
                  Time backward) const;
  void separate(TaskId first, TaskId second, Time forward, Time backward,
                Shared shared);
  Time leastGap(TaskId from, TaskId to) const;

  // TimeIndexed.cpp
  void addCycleChoices();
  Column addLateWorkByCycle(TaskId task);
  void addPoolByCycle(const Pool &pool);
  Column addInstanceCycles(const Assignment &assignment, int64_t demand);

  const Network &network;
  const Distances *distances;
  bool timeIndexed;
  /// For each task, the binary of its earliest start; the later ones follow.
  std::vector<Column> firstCycle;
  std::vector<Assignment> assignments;
  llvm::DenseMap<std::pair<TaskId, ResourceId>, unsigned> assignmentOf;
  llvm::DenseSet<std::pair<TaskId, TaskId>> excluded;
};

} // namespace takt::ilp

#endif // TAKT_LIB_SOLVERS_ILP_FORMULATION_H
