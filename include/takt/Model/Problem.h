//===- Problem.h - The scheduling problem -----------------------*- C++ -*-===//
//
// Times are whole cycles. A *task* starts, *holds* instances of *resources* for
// its duration, and *completes* a latency after its start. A *lag* bounds the
// gap between two starts. A resource with *changeover* times holds one *config*
// at a time. A schedule that repeats does so at an *interval*, and a lag's
// *distance* counts the repetitions that it crosses.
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
