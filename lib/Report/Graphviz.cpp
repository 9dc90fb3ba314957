//===- Graphviz.cpp - Draws the graph of lags -----------------------------===//

#include "takt/Report/Report.h"
#include "llvm/Support/JSON.h"

using namespace llvm;
using namespace takt;

// Graphviz refuses a string of more than 16 KB, and a node wider than 65,535
// points. These keep a label within both, even if each byte needs an escape.
static constexpr size_t longestName = 160, mostResources = 16;

/// Keeps both ends of a long name, since generated names often differ last.
static std::string shorten(StringRef name) {
  std::string text = json::isUTF8(name) ? name.str() : json::fixUTF8(name);
  if (text.size() <= longestName)
    return text;
  auto characterAt = [&](size_t offset) {
    while (!json::isUTF8(StringRef(text).take_front(offset)))
      --offset;
    return offset;
  };
  return text.substr(0, characterAt(longestName / 2)) + "..." +
         text.substr(characterAt(text.size() - longestName / 2));
}

/// Graphviz reads backslashes and entities even within quotes.
static void writeText(StringRef text, raw_ostream &os) {
  for (char c : shorten(text)) {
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
  for (const Use &use : task.held().take_front(mostResources))
    writeText(problem.resources[use.resource].name, os << "\\non ");
  if (task.held().size() > mostResources)
    os << "\\nand " << task.held().size() - mostResources << " more";
  ArrayRef<ResourceId> regions = task.regions;
  for (auto [index, region] : enumerate(regions.take_front(mostResources)))
    writeText(problem.resources[region].name,
              os << (index ? "\\nor in " : "\\nin "));
  if (regions.size() > mostResources)
    os << "\\nor in " << regions.size() - mostResources << " more";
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
