//===- Summary.h - Where a function spends its cycles -----------*- C++ -*-===//

#ifndef TAKT_LIB_REPORT_SUMMARY_H
#define TAKT_LIB_REPORT_SUMMARY_H

#include "takt/Report/Report.h"

namespace takt {

/// A count over a whole run. It is not exact if it was sampled, or if it rests
/// on an assumption.
struct Tally {
  Tally &operator+=(Tally other) {
    return *this = {value + other.value, isExact && other.isExact};
  }
  Tally operator*(Tally other) const {
    bool isNone =
        (isExact && value == 0) || (other.isExact && other.value == 0);
    return {value * other.value, isNone || (isExact && other.isExact)};
  }

  long double value = 0;
  bool isExact = true;
};

struct FunctionSummary {
  /// A unit, a resource or the ports of a memory.
  struct Part {
    /// Loads of the region come from the schedule, and so bound nothing.
    enum class Kind : uint8_t { Unit, Memory, Loads };
    std::string name;
    Kind kind;
    int64_t instances;
    /// Of all instances together.
    Tally busyCycles = {};
  };

  /// A loop, a branch or a call.
  struct Row {
    std::string name;
    unsigned nesting;
    /// The fewest and the most of any one run; nothing if the inputs decide.
    std::optional<std::pair<int64_t, int64_t>> trips = {};
    bool isLoop = false;
    /// Of a pipeline.
    std::optional<Time> interval = {}, depth = {};
    /// Of all its runs. The inner loops of a flattened nest have none.
    std::optional<Tally> cycles = {};
    std::string note = {};
    /// The section that shows its body.
    std::optional<size_t> section = {};
  };

  /// With that of its callees.
  struct Hardware {
    /// Bits of registers.
    int64_t values, control, units;
    /// Estimates, in words.
    std::string resources, worstPath;
  };

  std::string name;
  /// For a stream, the period.
  Tally cycles = {};
  /// For a stream, the cycles that one activation takes.
  std::optional<Time> streamLatency = {};
  /// In picoseconds.
  std::optional<int64_t> clockPeriod = {};
  /// Clauses that say what was assumed where the inputs decide.
  std::vector<std::string> assumptions = {};
  /// For each partitioned argument, its name and its `takt.partition`.
  std::vector<std::pair<std::string, std::string>> partitions = {};
  std::vector<Part> parts = {};
  std::vector<Row> rows = {};
  /// Nothing for a stream, or if it is too large to count.
  std::optional<Hardware> hardware = {};
};

/// Cells of text, and the same for a terminal and for a page.
struct SummaryText {
  using Table = std::vector<std::vector<std::string>>;
  explicit SummaryText(const FunctionSummary &summary);

  std::string headline;
  std::vector<std::string> sentences;
  /// The first row of each has the titles. Those of `loops` follow
  /// `FunctionSummary::rows`.
  Table parts, loops;
};

void printSummary(const FunctionSummary &summary, llvm::raw_ostream &os);

/// A page that begins with the summaries.
void writeHTML(llvm::StringRef title, llvm::ArrayRef<FunctionSummary> summaries,
               llvm::ArrayRef<Section> sections, llvm::raw_ostream &os);

} // namespace takt

#endif // TAKT_LIB_REPORT_SUMMARY_H
