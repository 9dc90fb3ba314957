//===- HTML.cpp - A page that shows schedules -----------------------------===//

#include "Report/Markup.h"
#include "Report/Summary.h"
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

/// Its rows link to the sections of `rows`, if there are any.
static void writeSummaryTable(const SummaryText::Table &table,
                              ArrayRef<FunctionSummary::Row> rows,
                              raw_ostream &os) {
  if (table.empty())
    return;
  openTable(table.front(), os);
  for (auto [index, cells] : enumerate(drop_begin(table))) {
    StringRef name = StringRef(cells.front()).ltrim(' ');
    os << "<tr><td>"
       << std::string(2 * (cells.front().size() - name.size()), ' ');
    if (!rows.empty() && rows[index].section)
      os << "<a href=\"#s" << *rows[index].section << "\">" << escaped(name)
         << "</a>";
    else
      os << escaped(name);
    for (StringRef cell : drop_begin(cells)) {
      os << "</td><td>" << escaped(cell);
      if (cell.consume_back("%") && !cell.empty() && isDigit(cell.front()))
        os << " <progress max=\"100\" value=\"" << cell << "\"></progress>";
    }
    os << "</td></tr>\n";
  }
  os << "</table></div>\n";
}

static void writeSummary(const FunctionSummary &summary, raw_ostream &os) {
  SummaryText text(summary);
  os << "<h2>@" << escaped(summary.name) << "<small>" << escaped(text.headline)
     << "</small></h2>\n<ul>\n";
  for (const std::string &sentence : text.sentences)
    os << "<li>" << escaped(sentence) << "</li>\n";
  os << "</ul>\n<div class=\"tables summary\">";
  writeSummaryTable(text.parts, {}, os);
  writeSummaryTable(text.loops, summary.rows, os);
  os << "</div>\n";
}

void takt::writeHTML(StringRef title, ArrayRef<Section> sections,
                     raw_ostream &os) {
  writeHTML(title, {}, sections, os);
}

void takt::writeHTML(StringRef title, ArrayRef<FunctionSummary> summaries,
                     ArrayRef<Section> sections, raw_ostream &os) {
  os << "<!DOCTYPE html>\n<html lang=\"en\"><head>\n"
     << pageHead << "<title>" << escaped(title) << "</title></head><body>\n<h1>"
     << escaped(title) << "</h1>\n";
  for (const FunctionSummary &summary : summaries)
    writeSummary(summary, os);
  if (!summaries.empty())
    os << "<h2>Blocks<small>each by itself, without the loops, branches and "
          "calls in it</small></h2>\n";
  os << "<p class=\"legend\">";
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
       << (section.verdict.empty() ? summarize(section.problem, section.result)
                                   : escaped(section.verdict))
       << "</small></h2>\n";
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
