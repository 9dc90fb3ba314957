//===- Incumbent.h - The best schedule and bound so far ---------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_INCUMBENT_H
#define TAKT_LIB_SOLVERS_INCUMBENT_H

#include "Analysis/Reductions.h"
#include "Model/Arithmetic.h"
#include "takt/Model/Schedule.h"

#include <atomic>
#include <functional>
#include <mutex>

namespace takt {

/// Who found a schedule and who proved a bound, by the names in a `Result`.
/// Outside of the exact solvers, `list` and the bounds do all the work.
struct Credits {
  static constexpr llvm::StringLiteral bounds = "bounds", nobody = "none";

  std::string finder = "list";
  std::string prover = bounds.str();
};

/// How far `learn` came with building its model.
enum class ModelOutcome : uint8_t { NotTried, OutOfBudget, Built, TooLarge };

/// Where solvers, on any thread, hand in what they find. Schedules need
/// instances only for the pools that name them.
class Incumbent {
public:
  enum class Goal : uint8_t { Optimum, AnySchedule };

  explicit Incumbent(const Problem &problem, Goal goal = Goal::Optimum)
      : problem(problem), goal(goal) {}
  /// For a reduction of the problem of `whole`, which hears of all progress.
  Incumbent(const Reduction &reduction, Incumbent &whole);

  /// Takes only schedules below `value`, as if one of that value were known.
  void capAt(int64_t value) { upper = value; }

  /// Keeps `schedule` unless a better one is known. True if it is the best yet.
  bool offer(Schedule schedule);
  /// States that no schedule has a value below `bound`.
  void raiseBound(int64_t bound);
  void proveInfeasible() { raiseBound(never); }

  /// `never` without a schedule or a cap.
  int64_t value() const { return upper.load(std::memory_order_relaxed); }
  int64_t bound() const { return lower.load(std::memory_order_relaxed); }
  bool hasSchedule() const { return found.load(std::memory_order_relaxed); }
  bool isInfeasible() const { return bound() >= never; }
  /// Nothing is left to search for.
  bool isClosed() const {
    return bound() >= value() || (!seeksOptimum() && hasSchedule());
  }
  bool seeksOptimum() const { return goal == Goal::Optimum; }

  std::optional<Schedule> schedule() const;
  /// For that schedule and for `bound`.
  Credits credits() const;

  /// Who gets the credit for what is handed in next. Set it only while no other
  /// thread is at work.
  Credits atWork;
  ModelOutcome model = ModelOutcome::NotTried;

  /// Called after the value or the bound has moved.
  std::function<void()> onProgress;
  std::atomic<uint64_t> vertices = 0;

private:
  const Problem &problem;
  Goal goal;
  const Reduction *reduction = nullptr;
  Incumbent *whole = nullptr;
  mutable std::mutex mutex;
  std::optional<Schedule> best;
  Credits earned = {.finder = Credits::nobody.str()};
  std::atomic<int64_t> upper = never;
  std::atomic<int64_t> lower = 0;
  std::atomic<bool> found = false;
};

} // namespace takt

#endif // TAKT_LIB_SOLVERS_INCUMBENT_H
