//===- Problem.h - The scheduling problem -----------------------*- C++ -*-===//
//
// Times are whole cycles. A *task* starts, *holds* instances of *resources* for
// its duration, and *completes* a latency after its start. A *lag* bounds the
// gap between two starts. A resource with *changeover* times holds one *config*
// at a time. A schedule that repeats does so at an *interval*, and a lag's
// *distance* counts the repetitions that it crosses.
//
// A *region* is a resource whose changeovers are *loads*, which the schedule
// places like tasks. A task lists the regions that may run it, and the schedule
// picks one. In each region:
//
// - Tasks and loads do not overlap: of any two, one ends before the other
//   starts. This holds for tasks without duration too, which thus never fall
//   strictly inside a load or another task.
// - Tasks are in the order of their starts. Within one cycle, those without
//   duration come first, in the order of their ids.
// - A *phase* is a longest run of tasks with the same config. Tasks without a
//   config belong to no phase, and do not end one.
// - Between a phase of config `a` and the next, of `b`, lies exactly one load,
//   of `changeover(a, b)` cycles. It starts once all tasks of the first have
//   drained, and ends before any of the second starts. Only neighbours count,
//   so the times need not obey the triangle inequality. A load of no cycles
//   only waits for the drain: it holds nothing, and is not listed.
// - There are no other loads: the first phase finds its config there. In a
//   schedule that repeats, the order is that of the starts modulo the interval,
//   and the first phase follows the last.
//
// Tasks that list a single region say what happens around a block. With
// duration 0 and latency 0, unless stated:
//
// - It starts with config `c`: a task of `c` with deadline 0, and a lower id
//   than the region's other tasks without duration. If the content is unknown,
//   that task has a config of its own, with the full time to each other one.
// - It must end with `c`: a task of `c`, with a higher id than the region's
//   other tasks without duration, and lags that put it after all its tasks.
// - A nested loop needs `c` and leaves `d`: a task with a config of its own.
//   The time from any `x` to that config is the time from `x` to `c`, and the
//   time from it to `x` is that from `d` to `x`; 0 where those are the same.
//   For several regions, one such task in each, tied by lags of exactly 0.
// - No load may be under way at some point: a task without a config, in each
//   region concerned.
// - The region is busy until cycle `t`: the task that starts it, whose config
//   is optional, has duration `t`. For a port, an ordinary task with duration
//   `t`, latency 0 and deadline 0 uses it.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_MODEL_PROBLEM_H
#define TAKT_MODEL_PROBLEM_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/Error.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace takt {

using Time = int64_t;

/// Positions in the vectors of a `Problem`.
using TaskId = unsigned;
using LagId = unsigned;
using ResourceId = unsigned;
using ConfigId = unsigned;

/// What `Problem::validate` accepts. Below these, no solver's sums overflow.
namespace limits {
inline constexpr Time time = 1'000'000'000'000'000;
inline constexpr Time total = Time(1) << 58;
inline constexpr int64_t capacity = 1'000'000;
inline constexpr int64_t heldInstances = 50'000'000;
inline constexpr size_t tasks = 5'000'000;
inline constexpr size_t lags = 50'000'000;
inline constexpr size_t configs = 1'000;
} // namespace limits

struct Use {
  ResourceId resource = 0;
  int64_t count = 1;
};

struct Task {
  std::string name;
  Time duration = 1;
  Time latency = 1;
  llvm::SmallVector<Use, 1> uses = {};
  Time release = 0;
  std::optional<Time> deadline = {};
  std::optional<ConfigId> config = {};
  std::optional<Time> due = {};
  int64_t weight = 1;
  /// If there are any, it holds exactly one of these regions besides `uses`,
  /// which never names a region. It may lack a duration, unless the objective
  /// is `Interval`.
  llvm::SmallVector<ResourceId, 2> regions = {};

  /// A task without duration holds nothing, whatever `uses` says.
  llvm::ArrayRef<Use> held() const {
    return duration > 0 ? llvm::ArrayRef<Use>(uses) : llvm::ArrayRef<Use>();
  }
  /// How many instances of `resource` it holds.
  int64_t demand(ResourceId resource) const;
  /// Cycles until its unit may be overwritten.
  Time drain() const { return std::max(duration, latency); }
  /// Its weighted late work, if it starts at `start`.
  int64_t lateWork(Time start) const {
    return due ? weight * std::clamp<Time>(start + latency - *due, 0, duration)
               : 0;
  }
};

/// Cycles from the first config to the second.
using Changeovers = std::map<std::pair<ConfigId, ConfigId>, Time>;

struct Resource {
  std::string name;
  int64_t capacity = 1;
  std::optional<Changeovers> changeovers = {};
  /// Present, though perhaps empty, if this is a region: what each of its loads
  /// holds, such as a configuration port. Tasks may use those resources too,
  /// which have no changeovers. A region has capacity 1, and a changeover for
  /// each ordered pair of configs whose tasks list it.
  std::optional<llvm::SmallVector<Use, 1>> loadUses = {};

  bool isRegion() const { return loadUses.has_value(); }
  Time changeover(ConfigId from, ConfigId to) const;
};

/// Bounds on `start(to) + distance * interval - start(from)`.
struct Lag {
  TaskId from = 0;
  TaskId to = 0;
  std::optional<Time> min = {};
  std::optional<Time> max = {};
  int64_t distance = 0;
  /// Added to `min` when the two tasks hold different instances.
  Time transfer = 0;
};

/// Tasks that run one after the other, once in every period.
struct Chain {
  std::string name;
  Time period = 1;
  std::vector<TaskId> tasks = {};
};

struct Fraction {
  int64_t numerator = 1;
  int64_t denominator = 1;
};

enum class Objective : uint8_t {
  Makespan,
  Interval,
  LateWork,
  DegeneracySum,
  DegeneracyMax,
};

/// The names of the objectives in files, in the order of the enumeration.
llvm::ArrayRef<llvm::StringRef> objectiveNames();
llvm::StringRef toString(Objective objective);

struct Problem {
  Objective objective = Objective::Makespan;
  std::vector<Resource> resources;
  std::vector<std::string> configs;
  std::vector<Task> tasks;
  std::vector<Lag> lags;
  std::vector<Chain> chains;
  Fraction alpha;

  /// Fails with a `ProblemError` if the problem is malformed or past `limits`.
  /// A well-formed problem may still have no schedule.
  llvm::Error validate() const;

  bool hasChains() const {
    return objective == Objective::DegeneracySum ||
           objective == Objective::DegeneracyMax;
  }
  /// Whether any resource is a region. Problems with chains have none.
  bool hasRegions() const;
  /// How many periods late a chain is that takes `span` cycles.
  int64_t degeneracy(const Chain &chain, Time span) const;

  /// The one resource that both ends of a lag with a transfer hold.
  ResourceId transferResource(const Lag &lag) const;
  /// The least gap from `first` to `second` in that order, if their resources
  /// keep the two from running together.
  std::optional<Time> exclusionGap(TaskId first, TaskId second) const;
};

/// A fault in a problem or in a schedule for it, with the part that it concerns
/// so that a reader or a pass can point at the source.
class ProblemError : public llvm::ErrorInfo<ProblemError> {
public:
  enum class Part : uint8_t { Whole, Task, Lag, Resource, Chain };

  ProblemError(Part part, size_t index, const llvm::Twine &text,
               std::optional<TaskId> otherTask = {})
      : part(part), index(index), text(text.str()), otherTask(otherTask) {}

  void log(llvm::raw_ostream &os) const override;
  std::error_code convertToErrorCode() const override;

  static char ID; // NOLINT(readability-identifier-naming): `ErrorInfo` needs it
  Part part;
  size_t index;
  std::string text;
  std::optional<TaskId> otherTask;
};

} // namespace takt

#endif // TAKT_MODEL_PROBLEM_H
