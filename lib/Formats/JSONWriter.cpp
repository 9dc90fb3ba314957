//===- JSONWriter.cpp - Writes problem and result files -------------------===//
//
// Each task, lag and resource gets one line, so that files diff well.
//
//===----------------------------------------------------------------------===//

#include "Formats/JSONTree.h"
#include "takt/Formats/Formats.h"

#include "llvm/Support/Format.h"
#include "llvm/Support/JSON.h"

using namespace llvm;
using namespace takt;

using Writer = json::OStream;

/// JSON must be UTF-8, but a name that was set through the API may be any
/// bytes.
static std::string text(StringRef name) {
  return json::isUTF8(name) ? name.str() : json::fixUTF8(name);
}

static void oneLine(Writer &out, function_ref<void(Writer &)> members) {
  out.rawValue([&](raw_ostream &os) {
    Writer line(os);
    line.object([&] { members(line); });
  });
}

template <typename T>
static void writeList(Writer &out, StringRef key, const Problem &problem,
                      const std::vector<T> &items,
                      void (*write)(Writer &, const Problem &, const T &)) {
  out.attributeArray(key, [&] {
    for (const T &item : items)
      oneLine(out, [&](Writer &line) { write(line, problem, item); });
  });
}

static void writeUnless(Writer &out, StringRef key,
                        std::optional<int64_t> value,
                        std::optional<int64_t> usual = {}) {
  if (value && value != usual)
    out.attribute(key, *value);
}

template <typename Named>
static void writeNames(Writer &out, StringRef key, ArrayRef<unsigned> indices,
                       const std::vector<Named> &items) {
  out.attributeArray(key, [&] {
    for (unsigned index : indices)
      out.value(text(items[index].name));
  });
}

static int64_t versionFor(const Problem &problem) {
  return problem.hasRegions() ? regionsVersion : formatVersion;
}

static void writeUses(Writer &out, StringRef key, const Problem &problem,
                      ArrayRef<Use> uses) {
  out.attributeObject(key, [&] {
    for (const Use &use : uses)
      out.attribute(text(problem.resources[use.resource].name), use.count);
  });
}

static void writeResource(Writer &out, const Problem &problem,
                          const Resource &resource) {
  out.attribute("name", text(resource.name));
  writeUnless(out, "capacity", resource.capacity, 1);
  if (resource.loadUses)
    writeUses(out, "load_uses", problem, *resource.loadUses);
  if (!resource.changeovers)
    return;
  json::Object table;
  for (auto [configs, cycles] : *resource.changeovers) {
    auto row =
        table.try_emplace(text(problem.configs[configs.first]), json::Object());
    (*row.first->second.getAsObject())[text(problem.configs[configs.second])] =
        cycles;
  }
  out.attribute("changeover", std::move(table));
}

static void writeTask(Writer &out, const Problem &problem, const Task &task) {
  out.attribute("name", text(task.name));
  writeUnless(out, "duration", task.duration, 1);
  writeUnless(out, "latency", task.latency, task.duration);
  if (!task.uses.empty())
    writeUses(out, "uses", problem, task.uses);
  if (!task.regions.empty())
    writeNames(out, "regions", task.regions, problem.resources);
  writeUnless(out, "release", task.release, 0);
  writeUnless(out, "deadline", task.deadline);
  if (task.config)
    out.attribute("config", text(problem.configs[*task.config]));
  writeUnless(out, "due", task.due);
  writeUnless(out, "weight", task.weight, 1);
}

static void writeLag(Writer &out, const Problem &problem, const Lag &lag) {
  out.attribute("from", text(problem.tasks[lag.from].name));
  out.attribute("to", text(problem.tasks[lag.to].name));
  if (lag.max || lag.min != problem.tasks[lag.from].latency)
    writeUnless(out, "min", lag.min);
  writeUnless(out, "max", lag.max);
  writeUnless(out, "distance", lag.distance, 0);
  writeUnless(out, "transfer", lag.transfer, 0);
}

static void writeChain(Writer &out, const Problem &problem,
                       const Chain &chain) {
  out.attribute("name", text(chain.name));
  out.attribute("period", chain.period);
  writeNames(out, "tasks", chain.tasks, problem.tasks);
}

/// Long division, which is exact for any fraction that was read as a decimal.
static void writeDecimal(raw_ostream &os, Fraction value) {
  constexpr int mostDigits = 18;
  os << value.numerator / value.denominator;
  __int128 rest = value.numerator % value.denominator;
  for (int digit = 0; rest != 0 && digit < mostDigits; ++digit) {
    os << (digit == 0 ? "." : "") << int(rest * 10 / value.denominator);
    rest = rest * 10 % value.denominator;
  }
}

void takt::writeProblem(const Problem &problem, raw_ostream &os) {
  Writer out(os, 2);
  out.object([&] {
    out.attribute("takt", versionFor(problem));
    out.attribute("objective", toString(problem.objective));
    writeList(out, "resources", problem, problem.resources, writeResource);
    writeList(out, "tasks", problem, problem.tasks, writeTask);
    writeList(out, "lags", problem, problem.lags, writeLag);
    if (!problem.hasChains())
      return;
    writeList(out, "chains", problem, problem.chains, writeChain);
    out.attributeBegin("alpha");
    out.rawValue([&](raw_ostream &raw) { writeDecimal(raw, problem.alpha); });
    out.attributeEnd();
  });
  os << '\n';
}

static void writeInstances(Writer &out, const Problem &problem,
                           ArrayRef<Use> uses, ArrayRef<Instance> instances) {
  if (uses.empty() || instances.empty())
    return;
  out.attributeObject("instances", [&] {
    for (const Use &use : uses)
      out.attributeArray(text(problem.resources[use.resource].name), [&] {
        for (Instance instance : instances)
          if (instance.resource == use.resource)
            out.value(instance.index);
      });
  });
}

static void writePlacement(Writer &out, const Problem &problem,
                           const Schedule &schedule, TaskId task) {
  out.attribute("start", schedule.starts[task]);
  if (std::optional<ResourceId> region = schedule.regionOf(problem, task))
    out.attribute("region", text(problem.resources[*region].name));
  writeInstances(out, problem, problem.tasks[task].held(),
                 schedule.instances[task]);
}

static void writeLoad(Writer &out, const Problem &problem, const Load &load) {
  const Resource &region = problem.resources[load.region];
  out.attribute("region", text(region.name));
  out.attribute("config", text(problem.configs[load.config]));
  out.attribute("start", load.start);
  out.attribute("duration", load.duration);
  writeInstances(out, problem, *region.loadUses, load.instances);
}

static void writeConflict(Writer &out, const Problem &problem,
                          const Conflict &conflict) {
  writeNames(out, "tasks", conflict.tasks, problem.tasks);
  out.attribute("lags", json::Array(conflict.lags));
  writeNames(out, "resources", conflict.resources, problem.resources);
  out.attribute("minimal", conflict.minimal);
  if (!conflict.reason.empty())
    out.attribute("reason", text(conflict.reason));
}

static void writeSeconds(Writer &out, double seconds) {
  out.attributeBegin("seconds");
  out.rawValue([&](raw_ostream &raw) { raw << format("%.6f", seconds); });
  out.attributeEnd();
}

static void lineMember(Writer &out, StringRef key,
                       function_ref<void(Writer &)> members) {
  out.attributeBegin(key);
  oneLine(out, members);
  out.attributeEnd();
}

void takt::writeWindows(const Problem &problem, const Windows &windows,
                        double seconds, raw_ostream &os) {
  Writer out(os, 2);
  out.object([&] {
    out.attribute("takt", formatVersion);
    out.attribute("possible", windows.possible);
    out.attribute("length", windows.length);
    out.attribute("complete", windows.complete);
    writeSeconds(out, seconds);
    out.attributeObject("tasks", [&] {
      for (size_t task = 0; task < windows.earliest.size(); ++task)
        lineMember(out, text(problem.tasks[task].name), [&](Writer &line) {
          line.attribute("earliest", windows.earliest[task]);
          line.attribute("latest", windows.latest[task]);
        });
    });
  });
  os << '\n';
}

void takt::writeResult(const Problem &problem, const Result &result,
                       raw_ostream &os) {
  Writer out(os, 2);
  out.object([&] {
    out.attribute("takt", versionFor(problem));
    out.attribute("status", toString(result.status));
    if (result.schedule) {
      writeUnless(out, "interval", result.schedule->interval, 0);
      out.attribute("objective", result.objective);
    }
    writeUnless(out, "interval_bound", result.intervalBound, 0);
    if (result.status != Status::Infeasible)
      out.attribute("bound", result.bound);
    out.attribute("solver", result.solver);
    if (!result.prover.empty())
      out.attribute("prover", result.prover);
    if (!result.intervalProver.empty())
      out.attribute("interval_prover", result.intervalProver);
    out.attribute("vertices", result.vertices);
    writeSeconds(out, result.seconds);
    if (result.status == Status::Infeasible)
      lineMember(out, "conflict", [&](Writer &line) {
        writeConflict(line, problem, result.conflict);
      });
    if (result.schedule)
      out.attributeObject("tasks", [&] {
        for (TaskId task = 0; task < problem.tasks.size(); ++task)
          lineMember(out, text(problem.tasks[task].name), [&](Writer &line) {
            writePlacement(line, problem, *result.schedule, task);
          });
      });
    if (result.schedule && problem.hasRegions())
      writeList(out, "loads", problem, result.schedule->loads, writeLoad);
  });
  os << '\n';
}
