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

} // namespace takt

#endif // TAKT_REPORT_REPORT_H
