//===- HTML.cpp - A page that shows schedules -----------------------------===//

#include "Report/Markup.h"
#include "Report/TimeAxis.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace takt;

static constexpr StringRef pageHead =
#include "takt/Report/Page.inc"
    ;

static void writeRow(ArrayRef<std::string> cells, StringRef tag,
                     raw_ostream &os) {
  os << "<tr>";
  for (const std::string &cell : cells)
    os << '<' << tag << '>' << escaped(cell) << "</" << tag << '>';
  os << "</tr>\n";
}

static void openTable(ArrayRef<std::string> titles, raw_ostream &os) {
  os << "<div class=\"scroll\"><table><thead>";
  writeRow(titles, "th", os);
  os << "</thead>";
}

static void writeUtilization(const Section &section, raw_ostream &os) {
  if (section.bottlenecks.usages.empty())
    return;
  os << "<div><h3>Utilisation</h3>";
  openTable({"resource", "instances", "busy"}, os);
  for (const Bottlenecks::Usage &usage : section.bottlenecks.usages) {
    const Resource &resource = section.problem.resources[usage.resource];
    os << formatv("<tr><td>{0}</td><td>{1}</td><td><progress "
                  "value=\"{2:F3}\"></progress> {2:P1}</td></tr>\n",
                  escaped(resource.name), resource.capacity, usage.share);
  }
  os << "</table></div></div>\n";
}

/// Only cycles in which something starts get a row, however long the interval.
static void writeModuloTable(const Section &section, raw_ostream &os) {
  const Schedule &schedule = *section.result.schedule;
  std::map<Time, std::map<ResourceId, SmallVector<std::string>>> slots;
  std::map<ResourceId, std::string> columns;
  for (auto [task, start, held] :
       zip_equal(section.problem.tasks, schedule.starts, schedule.instances))
    for (Instance instance : held) {
      const Resource &resource = section.problem.resources[instance.resource];
      columns[instance.resource] = resource.name;
      slots[start % schedule.interval][instance.resource].push_back(formatv(
          "{0}{1} (stage {2}{3})",
          resource.capacity > 1 ? formatv("[{0}] ", instance.index).str() : "",
          task.name, start / schedule.interval,
          task.duration > 1 ? ", " + countOf(task.duration, "cycle") : ""));
    }
  os << "<div><h3>Modulo table</h3>";
  SmallVector<std::string> cells = {"cycle"};
  append_range(cells, make_second_range(columns));
  openTable(cells, os);
  for (auto &[cycle, byResource] : slots) {
    cells = {itostr(cycle)};
    for (ResourceId resource : make_first_range(columns))
      cells.push_back(join(byResource[resource], ", "));
    writeRow(cells, "td", os);
  }
  os << "</table></div></div>\n";
}

static void writeTasks(const Section &section, raw_ostream &os) {
  const Schedule &schedule = *section.result.schedule;
  os << "<details><summary>"
     << countOf(std::ssize(schedule.starts), "operation") << "</summary>";
  openTable({"start", "done", "operation", "holds", "source"}, os);
  for (TaskId id : byStart(schedule)) {
    const Task &task = section.problem.tasks[id];
    SmallVector<std::string> held;
    for (Instance instance : schedule.instances[id])
      held.push_back(laneName(section.problem, instance));
    writeRow({itostr(schedule.starts[id]),
              itostr(schedule.starts[id] + task.latency), task.name,
              join(held, ", "), section.locations[id]},
             "td", os);
  }
  os << "</table></div></details>\n";
}

static void writeFindings(const Section &section, raw_ostream &os) {
  const Problem &problem = section.problem;
  const Conflict &conflict = section.result.conflict;
  std::vector<Remark> remarks;
  if (section.result.schedule)
    remarks = describeBottlenecks(problem, section.result, section.bottlenecks);
  if (!conflict.reason.empty())
    remarks.push_back({conflict.reason});
  for (TaskId task : conflict.tasks)
    remarks.push_back({describeTask(problem, task, conflict) + " (" +
                       section.locations[task] + ")"});
  for (LagId lag : conflict.lags)
    remarks.push_back({describeLag(problem, lag)});
  os << "<ul>\n";
  for (const Remark &remark : remarks)
    os << "<li>" << escaped(remark.text) << "</li>\n";
  os << "</ul>\n";
}

void takt::writeHTML(StringRef title, ArrayRef<Section> sections,
                     raw_ostream &os) {
  os << "<!DOCTYPE html>\n<html lang=\"en\"><head>\n"
     << pageHead << "<title>" << escaped(title) << "</title></head><body>\n<h1>"
     << escaped(title) << "</h1>\n<p class=\"legend\">";
  for (auto [kind, meaning] : {std::pair("feed", "holds its unit or port"),
                               {"latency", "until its result"},
                               {"critical", "critical path or recurrence"},
                               {"load", "reconfiguration"},
                               {"deadline", "deadline"},
                               {"due", "due date"},
                               {"cut", "long wait, cut short"}})
    os << "<span><i class=\"" << kind << "\"></i>" << meaning << "</span> ";
  os << "</p>\n<nav>";
  for (auto [index, section] : enumerate(sections))
    if (sections.size() > 1)
      os << "<a href=\"#s" << index << "\">" << escaped(section.name)
         << "</a> ";
  os << "</nav>\n";

  for (auto [index, section] : enumerate(sections)) {
    os << "<h2 id=\"s" << index << "\">" << escaped(section.name) << "<small>"
       << summarize(section.problem, section.result) << "</small></h2>\n";
    writeFindings(section, os);
    if (!section.result.schedule)
      continue;
    writeGantt(section, os);
    os << "<div class=\"tables\">";
    writeUtilization(section, os);
    if (section.result.schedule->interval)
      writeModuloTable(section, os);
    os << "</div>";
    writeTasks(section, os);
  }
  os << "</body></html>\n";
}
