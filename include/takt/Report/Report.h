//===- Report.h - Shows a result to a person --------------------*- C++ -*-===//

#ifndef TAKT_REPORT_REPORT_H
#define TAKT_REPORT_REPORT_H

#include "takt/Model/Schedule.h"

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

} // namespace takt

#endif // TAKT_REPORT_REPORT_H
