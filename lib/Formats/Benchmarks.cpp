//===- Benchmarks.cpp - Reads the formats of the classic benchmarks -------===//

#include "Formats/RowReader.h"

using namespace llvm;
using namespace takt;

namespace {
/// What ProGen/max and PSPLIB files have in common.
struct Project {
  int64_t numTasks = 0;
  int64_t numResources = 0;
  /// The number of the first activity.
  int64_t base = 0;
};
} // namespace

/// Far above any benchmark. It keeps a wrong header from filling the memory.
static constexpr int64_t mostResources = 100'000;

static void readSuccessors(RowReader &reader, Project project, bool withLags) {
  for (int64_t task = 0;
       task < project.numTasks && reader.nextRow("an activity's successors");
       ++task) {
    reader.expect("the activity's number", task + project.base);
    reader.expect("the number of modes", 1);
    reader.addTask(Twine(task + project.base));
    int64_t count = reader.number("the number of successors");
    SmallVector<TaskId> successors;
    while (count-- > 0 && !reader.failed())
      successors.push_back(reader.number("a successor", project.base,
                                         project.base + project.numTasks - 1) -
                           project.base);
    for (TaskId successor : successors)
      reader.addLag(task, successor,
                    withLags
                        ? std::optional(reader.number("a lag", -limits::time))
                        : std::nullopt);
  }
}

static void readDemands(RowReader &reader, Project project) {
  for (auto [index, task] : enumerate(reader.file.problem.tasks)) {
    if (!reader.nextRow("an activity's duration"))
      return;
    reader.expect("the activity's number", int64_t(index) + project.base);
    reader.expect("the mode", 1);
    task.duration = task.latency = reader.number("the duration");
    for (ResourceId resource = 0; resource < project.numResources; ++resource)
      if (int64_t count = reader.number("a demand"))
        task.uses.push_back({resource, count});
  }
}

static Error readCapacities(RowReader &reader, Project project) {
  if (project.numResources > 0 && reader.nextRow("the capacities"))
    for (int64_t resource = 1; resource <= project.numResources; ++resource)
      reader.addResource("R" + Twine(resource), reader.number("a capacity"));
  reader.finish();
  return reader.takeError();
}

Error takt::readProGenMax(const SourceText &source, ProblemFile &file) {
  RowReader reader(source, file);
  Project project;
  reader.nextRow("the header");
  // The header counts neither the source nor the sink.
  project.numTasks =
      reader.number("the number of activities", 0, limits::tasks) + 2;
  reader.expectRoomFor(project.numTasks);
  project.numResources =
      reader.number("the number of resources", 0, mostResources);
  while (reader.hasNumber() && !reader.failed())
    reader.expect("the number of resources that are not renewable", 0);
  readSuccessors(reader, project, /*withLags=*/true);
  readDemands(reader, project);
  return readCapacities(reader, project);
}

Error takt::readPSPLIB(const SourceText &source, ProblemFile &file) {
  RowReader reader(source, file);
  Project project = {.base = 1};
  reader.seekLabel("jobs");
  project.numTasks = reader.number("the number of jobs", 0, limits::tasks);
  reader.seekLabel("renewable");
  project.numResources =
      reader.number("the number of resources", 0, mostResources);
  for (StringRef label : {"nonrenewable", "doubly constrained"}) {
    reader.seekLabel(label);
    reader.expect("the number of " + label + " resources", 0);
  }
  reader.dropRow();
  reader.skipHeading("PROJECT INFORMATION");
  reader.nextRow("the project information");
  reader.expect("the project's number", 1);
  reader.number("the number of jobs");
  Time release = reader.number("the release date");
  reader.dropRow();

  reader.skipHeading("PRECEDENCE RELATIONS");
  readSuccessors(reader, project, /*withLags=*/false);
  reader.skipHeading("REQUESTS/DURATIONS");
  readDemands(reader, project);
  for (Task &task : file.problem.tasks)
    task.release = release;
  for (Lag &lag : file.problem.lags)
    lag.min = file.problem.tasks[lag.from].latency;
  reader.skipHeading("AVAILABILITIES");
  return readCapacities(reader, project);
}

Error takt::readJobShop(const SourceText &source, ProblemFile &file) {
  RowReader reader(source, file);
  std::vector<Task> &tasks = file.problem.tasks;
  reader.nextRow("the header");
  int64_t jobs = reader.number("the number of jobs", 0, limits::tasks);
  int64_t machines = reader.number("the number of machines", 1, mostResources);
  reader.expectRoomFor(jobs * machines);
  for (int64_t machine = 0; machine < machines; ++machine)
    reader.addResource("m" + Twine(machine), 1);
  for (int64_t job = 0; job < jobs && reader.nextRow("a job"); ++job)
    for (int64_t step = 0; step < machines; ++step) {
      if (step > 0)
        reader.addLag(tasks.size() - 1, tasks.size(), tasks.back().latency);
      Task &task = reader.addTask("j" + Twine(job) + "." + Twine(step));
      task.uses = {{ResourceId(reader.number("a machine", 0, machines - 1))}};
      task.duration = task.latency = reader.number("a duration");
    }
  reader.finish();
  return reader.takeError();
}
