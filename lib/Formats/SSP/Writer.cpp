//===- Writer.cpp - Writes SSP instances and their solutions --------------===//

#include "Formats/SSP/Source.h"
#include "Model/Arithmetic.h"
#include "takt/Formats/Formats.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include <set>

using namespace llvm;
using namespace takt;

using Part = ProblemError::Part;

/// When in its cycle each operation starts, in the arithmetic of CIRCT's
/// verifier.
static std::vector<float> timesInCycle(const SSPSource &source,
                                       const Schedule &schedule) {
  std::vector<float> times(source.operations.size());
  for (TaskId task : source.order)
    for (TaskId from : source.operations[task].sources)
      if (const SSPSource::Operation &before = source.operations[from];
          schedule.starts[from] + before.latency == schedule.starts[task])
        raiseTo(times[task],
                (before.latency ? 0 : times[from]) + before.outgoing);
  return times;
}

static void patchSource(const SSPSource &source, const Schedule &schedule,
                        raw_ostream &os) {
  size_t copied = 0;
  auto replace = [&](SSPSource::Slot slot) -> raw_ostream & {
    return os << StringRef(source.text)
                     .slice(std::exchange(copied, slot.second), slot.first);
  };
  if (schedule.interval)
    replace(source.instanceSlot) << " [II<" << schedule.interval << ">]";
  std::vector<float> times = timesInCycle(source, schedule);
  for (auto [operation, start, time] :
       zip_equal(source.operations, schedule.starts, times)) {
    replace(operation.slot) << " [t<" << start << '>';
    if (!source.order.empty())
      os << format(", z<%.8e : f32>", double(time));
    os << ']';
  }
  os << StringRef(source.text).drop_front(copied);
}

/// In SSP, all users of an operation wait for the same latency. So each task
/// takes the shortest of its lags as that, and a longer lag passes through an
/// extra operation, a delay. Fails on what SSP has no form for.
static Expected<std::vector<Time>> chooseLatencies(const Problem &problem) {
  auto lacks = [](Part part, size_t index, const Twine &what) {
    return make_error<ProblemError>(part, index, "SSP cannot express " + what);
  };
  if (problem.objective != Objective::Makespan &&
      problem.objective != Objective::Interval)
    return lacks(Part::Whole, 0,
                 "the objective '" + toString(problem.objective) + "'");
  for (auto [id, resource] : enumerate(problem.resources))
    if (resource.isRegion())
      return lacks(Part::Resource, id, "the region '" + resource.name + "'");
  std::vector<Time> latencies;
  latencies.reserve(problem.tasks.size());
  for (const Task &task : problem.tasks)
    latencies.push_back(task.latency);
  for (auto [id, lag] : enumerate(problem.lags)) {
    if (lag.max || lag.min < 0 || lag.transfer || lag.min > UINT32_MAX)
      return lacks(
          Part::Lag, id,
          "a maximum, a transfer, or a minimum outside of 32 unsigned bits");
    if (lag.distance > UINT32_MAX)
      return lacks(Part::Lag, id, "a distance past 32 bits");
    lowerTo(latencies[lag.from], *lag.min);
  }
  for (auto [id, task] : enumerate(problem.tasks)) {
    if (task.release || task.deadline || task.config ||
        task.latency > UINT32_MAX)
      return lacks(
          Part::Task, id,
          "a release, a deadline, a config, or a latency past 32 bits");
    if (any_of(task.held(), [&](Use use) {
          return use.count > 1 || task.duration > 1 || !latencies[id];
        }))
      return lacks(
          Part::Task, id,
          "a hold of more than one instance for one cycle, or without latency");
  }
  return latencies;
}

namespace {
/// Writes a problem that was no SSP. All dependences are auxiliary.
struct InstanceWriter {
  /// The prefix `mark` keeps a task's name apart from `@last` and the delays.
  static std::string symbol(StringRef mark, StringRef name) {
    std::string text = "@\"" + mark.str();
    raw_string_ostream stream(text);
    printEscapedString(name, stream);
    return text + '"';
  }
  std::string startOf(TaskId task, Time shift = 0) const {
    return schedule ? formatv(" [t<{0}>]", schedule->starts[task] + shift).str()
                    : "";
  }

  /// A dependence on `task`, or on a delay behind it.
  std::string after(TaskId task, Time gap, int64_t distance) {
    std::string name = symbol("t.", problem.tasks[task].name);
    if (gap > latencies[task]) {
      std::string delay = formatv("@delay{0}", numDelays++);
      addOperation(gap - latencies[task], delay, name,
                   startOf(task, latencies[task]));
      name = delay;
    }
    return distance ? formatv("{0} [dist<{1}>]", name, distance).str() : name;
  }
  void addOperation(Time latency, StringRef name, StringRef dependences,
                    StringRef rest) {
    types.insert(latency);
    graph += formatv("    operation<@latency{0}> {1}({2}){3}\n", latency, name,
                     dependences, rest);
  }
  void addOperations();
  void write(raw_ostream &os);

  const Problem &problem;
  const Schedule *schedule;
  std::vector<Time> latencies;
  std::set<Time> types{};
  std::string graph{};
  size_t numDelays = 0;
};
} // namespace

void InstanceWriter::addOperations() {
  std::vector<SmallVector<std::string>> dependences(problem.tasks.size());
  SmallVector<std::string> completions;
  // CIRCT keeps one dependence for each pair of operations. Of lags that differ
  // only in their distance, the one at the least distance implies the others.
  MapVector<std::tuple<TaskId, TaskId, Time>, int64_t> distances;
  for (const Lag &lag : problem.lags)
    lowerTo(distances.insert({{lag.from, lag.to, *lag.min}, lag.distance})
                .first->second,
            lag.distance);
  for (auto [ends, distance] : distances) {
    auto [from, to, gap] = ends;
    dependences[to].push_back(after(from, gap, distance));
  }
  for (auto [id, task] : enumerate(problem.tasks)) {
    SmallVector<std::string> uses;
    for (const Use &use : task.held())
      uses.push_back(symbol("", problem.resources[use.resource].name));
    addOperation(
        latencies[id], symbol("t.", task.name), join(dependences[id], ", "),
        (uses.empty() ? "" : " uses[" + join(uses, ", ") + "]") + startOf(id));
    completions.push_back(after(id, task.latency, 0));
  }
  addOperation(
      0, "@last", join(completions, ", "),
      schedule ? formatv(" [t<{0}>]", makespan(problem, *schedule)).str() : "");
}

void InstanceWriter::write(raw_ostream &os) {
  addOperations();
  static constexpr StringRef kinds[2][2] = {
      {"SharedOperatorsProblem", "ModuloProblem"},
      {"Problem", "CyclicProblem"}};
  os << "ssp.instance @takt of \""
     << kinds[problem.resources.empty()]
             [problem.objective == Objective::Interval]
     << '"';
  if (schedule && schedule->interval)
    os << " [II<" << schedule->interval << ">]";
  os << " {\n  library {\n";
  for (Time latency : types)
    os << formatv("    operator_type @latency{0} [latency<{0}>]\n", latency);
  os << "  }\n  resource {\n";
  for (const Resource &resource : problem.resources)
    os << "    resource_type " << symbol("", resource.name) << " [limit<"
       << resource.capacity << ">]\n";
  os << "  }\n  graph {\n" << graph << "  }\n}\n";
}

Expected<std::string> takt::toSSP(const ProblemFile &file,
                                  const Schedule *schedule) {
  std::string text;
  raw_string_ostream os(text);
  if (file.ssp && !schedule)
    return file.ssp->text;
  if (file.ssp) {
    patchSource(*file.ssp, *schedule, os);
    return text;
  }
  Expected<std::vector<Time>> latencies = chooseLatencies(file.problem);
  if (!latencies)
    return file.locate(latencies.takeError());
  InstanceWriter{file.problem, schedule, std::move(*latencies)}.write(os);
  return text;
}
