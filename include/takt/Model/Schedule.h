//===- Schedule.h - Schedules, results and their verifier -------*- C++ -*-===//

#ifndef TAKT_MODEL_SCHEDULE_H
#define TAKT_MODEL_SCHEDULE_H

#include "takt/Model/Problem.h"

namespace takt {

/// One instance of one resource.
struct Instance {
  ResourceId resource = 0;
  unsigned index = 0;

  auto operator<=>(const Instance &) const = default;
};

/// Puts a config into a region. Loads do not count towards any objective.
struct Load {
  ResourceId region = 0;
  ConfigId config = 0;
  /// In a schedule that repeats, it is below the interval, and the load may
  /// reach into the next one.
  Time start = 0;
  /// The changeover time from the config before it; never 0.
  Time duration = 0;
  /// Every instance that it holds for the region's `loadUses`.
  llvm::SmallVector<Instance, 2> instances = {};
};

struct Schedule {
  std::vector<Time> starts;
  /// For each task, every instance that it holds, and instance 0 of its region.
  std::vector<llvm::SmallVector<Instance, 2>> instances;
  /// Zero unless the objective is `Interval`.
  Time interval = 0;
  /// The loads of all regions. `solve` lists them in the order of their starts.
  std::vector<Load> loads = {};

  Schedule() = default;
  explicit Schedule(size_t numTasks, Time interval = 0)
      : starts(numTasks), instances(numTasks), interval(interval) {}

  /// The first instance of `resource` that `task` holds.
  std::optional<unsigned> instanceOf(TaskId task, ResourceId resource) const;
  /// The one of its `Task::regions` in which `task` runs.
  std::optional<ResourceId> regionOf(const Problem &problem, TaskId task) const;
};

/// Fails with a `ProblemError` at the first constraint that `schedule` breaks.
/// It shares no code with any solver, and takes near-linear time.
llvm::Error verify(const Problem &problem, const Schedule &schedule);

/// The latest completion.
Time makespan(const Problem &problem, const Schedule &schedule);

/// The value of the problem's objective; for `Interval`, the makespan.
int64_t evaluate(const Problem &problem, const Schedule &schedule);

enum class Status : uint8_t { Optimal, Feasible, Infeasible, Unknown };

llvm::StringRef toString(Status status);

/// A part of a problem that has no schedule by itself.
struct Conflict {
  std::vector<TaskId> tasks;
  std::vector<LagId> lags;
  std::vector<ResourceId> resources;
  /// Whether it is proved that no task, lag or resource can be left out.
  bool minimal = false;
  /// A sentence that names the culprit, where counting alone finds one.
  std::string reason = {};
};

/// A change to one number of a problem that lifts a conflict.
struct Mend {
  /// In the order in which people would rather hear of them.
  enum class Kind : uint8_t {
    RaiseMax,
    RaiseDeadline,
    RaiseCapacity,
    LowerRelease,
    LowerMin,
  };

  /// What `index` counts.
  ProblemError::Part part() const {
    if (kind == Kind::RaiseMax || kind == Kind::LowerMin)
      return ProblemError::Part::Lag;
    return kind == Kind::RaiseCapacity ? ProblemError::Part::Resource
                                       : ProblemError::Part::Task;
  }

  Kind kind = Kind::RaiseMax;
  unsigned index = 0;
  int64_t from = 0;
  int64_t to = 0;
  /// With it, the whole problem has a schedule.
  bool sufficient = false;
};

struct Result {
  Status status = Status::Unknown;
  /// Present, and verified, when the status is `Optimal` or `Feasible`.
  std::optional<Schedule> schedule;
  int64_t objective = 0;
  /// A proved lower bound on `objective`.
  int64_t bound = 0;
  /// A proved lower bound on the interval.
  Time intervalBound = 0;
  /// With `SolveOptions::thenMakespan`, a proved lower bound on the makespan of
  /// schedules with no more late work than this one.
  Time makespanBound = 0;
  /// Filled when the status is `Infeasible`.
  Conflict conflict;
  /// The solver that first found a schedule as good as this one. Without a
  /// schedule, the same as `prover` if that proved there is none, else "none".
  std::string solver;
  /// Vertices of the search tree that an exact solver inspected.
  uint64_t vertices = 0;
  double seconds = 0;
  /// What first proved `bound`, or that there is no schedule: a solver, or
  /// "bounds" for the tests that need no search. Empty in older result files.
  std::string prover = {};
  /// The same for `intervalBound`. Empty unless the objective is `Interval`.
  std::string intervalProver = {};
  /// What the user should know, such as that a solver skipped the problem.
  std::vector<std::string> warnings = {};
};

/// Also checks that the stated objective, bounds and status fit the schedule.
/// Whether a bound is true, it cannot tell.
llvm::Error verify(const Problem &problem, const Result &result);

} // namespace takt

#endif // TAKT_MODEL_SCHEDULE_H
