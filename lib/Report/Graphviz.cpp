//===- Graphviz.cpp - Draws the graph of lags -----------------------------===//

#include "takt/Report/Report.h"
#include "llvm/Support/JSON.h"

using namespace llvm;
using namespace takt;

/// Graphviz reads backslashes and entities even within quotes.
static void writeText(StringRef text, raw_ostream &os) {
  for (char c : json::isUTF8(text) ? text.str() : json::fixUTF8(text)) {
    if (c == '"' || c == '\\')
      os << '\\' << c;
    else if (c == '&')
      os << "&amp;";
    else
      os << (static_cast<unsigned char>(c) < ' ' ? ' ' : c);
  }
}

static void writeNode(const Problem &problem, const Schedule *schedule,
                      TaskId id, raw_ostream &os) {
  const Task &task = problem.tasks[id];
  os << "  t" << id << " [label=\"";
  writeText(task.name, os);
  for (const Use &use : task.held())
    writeText(problem.resources[use.resource].name, os << "\\non ");
  os << "\\nlatency " << task.latency;
  if (task.release)
    os << ", release " << task.release;
  if (task.deadline)
    os << ", deadline " << *task.deadline;
  if (schedule)
    os << "\\nstart " << schedule->starts[id];
  os << "\"];\n";
}

void takt::writeGraphviz(const Problem &problem, const Schedule *schedule,
                         raw_ostream &os) {
  os << "digraph takt {\n  node [shape=box];\n";
  for (TaskId task = 0; task < problem.tasks.size(); ++task)
    writeNode(problem, schedule, task, os);
  for (const Lag &lag : problem.lags) {
    os << "  t" << lag.from << " -> t" << lag.to << " [label=\"";
    if (lag.min)
      os << *lag.min;
    if (lag.transfer)
      os << '+' << lag.transfer;
    if (lag.max)
      os << ".." << *lag.max;
    if (lag.distance)
      os << " at distance " << lag.distance;
    os << '"' << (lag.max ? ", color=red" : "")
       << (lag.distance ? ", style=dashed, constraint=false" : "") << "];\n";
  }
  for (const Chain &chain : problem.chains)
    for (auto [before, after] : zip(chain.tasks, drop_begin(chain.tasks)))
      os << "  t" << before << " -> t" << after << " [label=\""
         << problem.tasks[before].latency << "\", color=blue];\n";
  os << "}\n";
}
