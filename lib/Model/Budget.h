//===- Budget.h - Limits on work and time -----------------------*- C++ -*-===//

#ifndef TAKT_LIB_MODEL_BUDGET_H
#define TAKT_LIB_MODEL_BUDGET_H

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>

namespace takt {

/// What one thread may spend. Work is counted in steps of about five
/// nanoseconds, so a search stops at the same point on every machine. A
/// deadline and a flag that cancels are optional.
class Budget {
public:
  using Clock = std::chrono::steady_clock;
  static constexpr int64_t unlimited = std::numeric_limits<int64_t>::max() / 2;

  /// The steps for an effort, which counts in about milliseconds.
  static int64_t stepsFor(int64_t effort) {
    constexpr int64_t stepsPerEffort = 200'000;
    return std::min(effort, unlimited / stepsPerEffort) * stepsPerEffort;
  }

  explicit Budget(int64_t work = unlimited,
                  Clock::time_point deadline = Clock::time_point::max(),
                  const std::atomic<bool> *cancelled = nullptr)
      : limit(work), deadline(deadline), cancelled(cancelled) {}
  Budget(const Budget &) = delete;
  Budget &operator=(const Budget &) = delete;
  ~Budget() {
    if (parent)
      parent->spend(spent);
  }

  /// A share of what is left, and no more than `work`. This budget pays for it
  /// when it is destroyed.
  Budget slice(double share, int64_t work = unlimited) {
    return {*this, share, work};
  }
  /// The same limits again, for another thread.
  Budget fork() const { return Budget(limit - spent, deadline, cancelled); }

  /// Callers pass a rough cost of what they do, such as `50 * numTasks`. Those
  /// factors steer no search; they only keep a step equally long everywhere.
  void spend(int64_t work) { spent += work; }
  int64_t used() const { return spent; }

  bool exhausted() { return spent >= limit || interrupted(); }

  /// Whether time is up. The clock is read only once in many steps.
  bool interrupted() {
    // About 0.1 ms, which makes reading the clock a negligible cost.
    constexpr int64_t stepsPerLook = 20'000;
    if (spent < nextLook || stopped)
      return stopped;
    nextLook = spent + stepsPerLook;
    return interruptedNow();
  }

  bool interruptedNow() {
    stopped |= (cancelled && cancelled->load(std::memory_order_relaxed)) ||
               (hasDeadline() && Clock::now() >= deadline);
    return stopped;
  }

private:
  Budget(Budget &whole, double share, int64_t work)
      : Budget(work, whole.deadline, whole.cancelled) {
    parent = &whole;
    limit = std::min(work, int64_t(double(whole.limit - whole.spent) * share));
    if (hasDeadline()) {
      Clock::time_point now = Clock::now();
      deadline = now + std::chrono::duration_cast<Clock::duration>(
                           (deadline - now) * share);
    }
  }

  bool hasDeadline() const { return deadline != Clock::time_point::max(); }

  int64_t limit;
  Clock::time_point deadline;
  const std::atomic<bool> *cancelled;
  Budget *parent = nullptr;
  int64_t spent = 0;
  int64_t nextLook = 0;
  bool stopped = false;
};

} // namespace takt

#endif // TAKT_LIB_MODEL_BUDGET_H
