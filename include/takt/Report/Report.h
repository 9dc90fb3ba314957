//===- Report.h - Shows a result to a person --------------------*- C++ -*-===//

#ifndef TAKT_REPORT_REPORT_H
#define TAKT_REPORT_REPORT_H

#include "takt/Solvers/Explain.h"

namespace takt {

/// One line, such as "optimal: makespan 19".
std::string summarize(const Problem &problem, const Result &result);

/// The summary, a table of the tasks by start, and a small Gantt chart.
void printSchedule(const Problem &problem, const Result &result,
                   llvm::raw_ostream &os);

/// "1 cycle", "2 cycles".
std::string countOf(int64_t count, llvm::StringRef noun);

/// Sentences for diagnostics. A task is told with what `conflict` needs of it;
/// `subject` replaces the usual name of what a mend changes.
std::string describeTask(const Problem &problem, TaskId id,
                         const Conflict &conflict);
std::string describeLag(const Problem &problem, LagId id);
std::string describeMend(const Problem &problem, const Mend &mend,
                         llvm::StringRef subject = "");

/// A sentence, and the task that it is about if there is one.
struct Remark {
  std::string text;
  std::optional<TaskId> task = {};
};
std::vector<Remark> describeBottlenecks(const Problem &problem,
                                        const Result &result,
                                        const Bottlenecks &bottlenecks);

/// One block of a report.
struct Section {
  std::string name;
  const Problem &problem;
  const Result &result;
  /// Empty without a schedule.
  Bottlenecks bottlenecks;
  /// For each task, where it was written.
  std::vector<std::string> locations;
  /// Stands beside the name instead of `summarize`, if it is not empty.
  std::string verdict = {};
};
/// One page that needs no other file and no network.
void writeHTML(llvm::StringRef title, llvm::ArrayRef<Section> sections,
               llvm::raw_ostream &os);

/// The tasks and lags as a Graphviz graph, with the starts if there are any.
void writeGraphviz(const Problem &problem, const Schedule *schedule,
                   llvm::raw_ostream &os);

} // namespace takt

#endif // TAKT_REPORT_REPORT_H
