//===- Reader.cpp - Turns an SSP instance into a problem ------------------===//

#include "Analysis/Network.h"
#include "Formats/Readers.h"
#include "Formats/SSP/Source.h"
#include "Formats/SSP/Syntax.h"
#include "Model/Spelling.h"
#include "llvm/ADT/StringSet.h"
#include <cmath>

using namespace llvm;
using namespace takt;

using Part = ProblemError::Part;
using ssp::Properties;

namespace {
/// What one of CIRCT's problem classes takes into account.
struct Kind {
  StringRef name;
  bool cyclic, limited, chaining;
};

class InstanceReader {
public:
  InstanceReader(SourceReader &reader, const ssp::File &syntax,
                 const ssp::Instance &instance, const ReadOptions &options,
                 ProblemFile &file)
      : reader(reader), syntax(syntax), instance(instance), options(options),
        file(file), problem(file.problem) {}
  void read();

private:
  void readKind();
  int64_t number(const Properties &properties, StringRef name,
                 bool meaningful = true);
  float delay(const Properties &type, StringRef name, size_t user);
  const Properties *findType(StringMap<Properties> ssp::Types::*table,
                             const ssp::Name &name);
  void addUse(const Properties &type, StringRef name);
  void addTask(const ssp::Operation &operation);
  void addLag(const Lag &lag, size_t offset);
  void addDependences(TaskId task);
  void addClockLimits();
  void chooseLast();

  SourceReader &reader;
  const ssp::File &syntax;
  const ssp::Instance &instance;
  const ReadOptions &options;
  ProblemFile &file;
  Problem &problem;
  Kind kind = {};
  SSPSource source;
  NameTable symbols{reader, "operation"}, values{reader, "value"};
  std::vector<TaskId> taskOfSymbol, taskOfValue;
  StringSet<> taskNames, resourceNames;
  std::map<size_t, ResourceId> resourceOfLimit;
};
} // namespace

void InstanceReader::readKind() {
  static constexpr Kind kinds[] = {
      {"Problem", false, false, false},
      {"CyclicProblem", true, false, false},
      {"SharedOperatorsProblem", false, true, false},
      {"ModuloProblem", true, true, false},
      {"ChainingProblem", false, false, true},
      {"ChainingCyclicProblem", true, false, true}};
  NameTable names(reader, "problem");
  for (const Kind &one : kinds)
    names.define(one.name, 0);
  kind =
      kinds[names.lookup(instance.kind.text, instance.kind.offset).value_or(0)];
  problem.objective = kind.cyclic ? Objective::Interval : Objective::Makespan;
  if (kind.chaining != options.cycleTime.has_value())
    reader.fail(instance.kind.offset,
                kind.chaining ? "a chaining problem needs a --cycle-time"
                              : "only a chaining problem takes a --cycle-time");
  else if (kind.chaining &&
           !(*options.cycleTime > 0 && *options.cycleTime <= 1e6))
    reader.fail(instance.kind.offset,
                "the cycle time must be above 0, and at most 10^6");
}

int64_t InstanceReader::number(const Properties &properties, StringRef name,
                               bool meaningful) {
  std::optional<Properties::Value> value = properties.find(name);
  if (!value)
    return 0;
  int64_t whole =
      reader.wholeNumber(value->text, value->offset, "'" + name + "'");
  if (whole < 0 || whole > UINT32_MAX)
    reader.fail(value->offset, "'" + name + "' must be from 0 to 2^32 - 1");
  if (whole > 0 && !meaningful)
    reader.fail(value->offset, "a " + kind.name + " takes no '" + name + "'");
  return reader.failed() ? 0 : whole;
}

float InstanceReader::delay(const Properties &type, StringRef name,
                            size_t user) {
  std::optional<Properties::Value> value = type.find(name);
  double time = 0;
  if (!value)
    reader.fail(user, "its operator type has no '" + name + "'");
  else if (value->text.getAsDouble(time) ||
           !(time >= 0 && time <= *options.cycleTime))
    reader.fail(value->offset,
                "'" + name + "' must be a number from 0 to the cycle time");
  return reader.failed() ? 0 : float(time);
}

const Properties *
InstanceReader::findType(StringMap<Properties> ssp::Types::*table,
                         const ssp::Name &name) {
  SmallVector<StringRef> known;
  for (const ssp::Types *types : {&instance.types, &syntax.types})
    if (auto entry = (types->*table).find(name.text);
        entry != (types->*table).end())
      return &entry->second;
  append_range(known, (instance.types.*table).keys());
  sort(known);
  reader.fail(name.offset, unknownName("type", name.text, known));
  return nullptr;
}

static std::string claimName(std::string name, StringSet<> &taken) {
  while (!taken.insert(name).second)
    name += "'";
  return name;
}

void InstanceReader::addUse(const Properties &type, StringRef name) {
  int64_t limit = number(type, "limit", kind.limited);
  if (limit == 0)
    return;
  auto [entry, isNew] =
      resourceOfLimit.try_emplace(type.begin, problem.resources.size());
  if (isNew) {
    problem.resources.push_back({claimName(name.str(), resourceNames),
                                 std::min(limit, limits::capacity)});
    file.lines[Part::Resource].push_back(reader.source.lineOf(type.begin));
  }
  problem.tasks.back().uses.push_back({entry->second});
}

void InstanceReader::addTask(const ssp::Operation &operation) {
  std::string name = operation.name.text;
  if (!name.empty()) {
    symbols.define(name, operation.name.offset);
    taskOfSymbol.push_back(problem.tasks.size());
  }
  for (const ssp::Name &result : operation.results) {
    values.define(result.text, result.offset);
    taskOfValue.push_back(problem.tasks.size());
  }
  if (name.empty())
    name = operation.results.empty()
               ? "#" + std::to_string(problem.tasks.size())
               : operation.results.front().text;
  const Properties *type = findType(&ssp::Types::operators, operation.type);
  if (reader.failed())
    return;
  problem.tasks.push_back({claimName(name, taskNames), 1, 0});
  file.lines[Part::Task].push_back(reader.source.lineOf(operation.offset));
  if (!type->find("latency"))
    reader.fail(operation.type.offset, "its operator type has no 'latency'");
  SSPSource::Operation &kept =
      source.operations.emplace_back(SSPSource::Operation{
          {operation.properties.begin, operation.properties.end},
          number(*type, "latency")});
  if (kind.chaining) {
    kept.incoming = delay(*type, "incDelay", operation.type.offset);
    kept.outgoing = delay(*type, "outDelay", operation.type.offset);
    if (kept.latency == 0 && kept.incoming != kept.outgoing)
      reader.fail(operation.type.offset,
                  "without latency, its two delays must be equal");
  }
  addUse(*type, operation.type.text);
  for (const ssp::Name &used : operation.uses)
    if (const Properties *resource = findType(&ssp::Types::resources, used))
      addUse(*resource, used.text);
}

void InstanceReader::addLag(const Lag &lag, size_t offset) {
  problem.lags.push_back(lag);
  file.lines[Part::Lag].push_back(reader.source.lineOf(offset));
}

void InstanceReader::addDependences(TaskId task) {
  for (const auto &[name, auxiliary, properties] :
       instance.operations[task].dependences) {
    std::optional<unsigned> index =
        (auxiliary ? symbols : values).lookup(name.text, name.offset);
    if (!index)
      return;
    TaskId from = (auxiliary ? taskOfSymbol : taskOfValue)[*index];
    int64_t distance = number(properties, "dist", kind.cyclic);
    if (kind.chaining && !auxiliary && distance > 0)
      reader.fail(name.offset,
                  "in a chaining problem, a value takes no 'dist'");
    addLag({from, task, source.operations[from].latency, {}, distance},
           name.offset);
    if (!auxiliary && distance == 0)
      source.operations[task].sources.push_back(from);
  }
}

void InstanceReader::addClockLimits() {
  Problem flow;
  flow.tasks.resize(problem.tasks.size());
  for (auto [task, operation] : enumerate(source.operations))
    for (TaskId from : operation.sources)
      flow.lags.push_back({from, TaskId(task), 1});
  LagGraph graph(flow);
  std::vector<Time> depths(graph.size());
  if (!graph.longestPaths(depths, Direction::Forward))
    return reader.fail(instance.offset,
                       "the values of this instance form a cycle");
  source.order = graph.topologicalOrder();

  // Rounded, so that delays whose decimals add up to the cycle time do fit.
  auto fixed = [](double time) { return std::llround(time * 1e4); };
  std::vector<Logic> logic;
  for (TaskId task : source.order) {
    const SSPSource::Operation &operation = source.operations[task];
    logic.push_back({fixed(operation.incoming), fixed(operation.outgoing),
                     operation.latency == 0});
    for (TaskId from : operation.sources)
      logic.back().sources.push_back(graph.componentOf(from));
  }
  for (auto [first, last] : findSlowPaths(logic, fixed(*options.cycleTime))) {
    TaskId from = source.order[first], to = source.order[last];
    addLag({from, to, source.operations[from].latency + 1},
           instance.operations[to].offset);
  }
}

void InstanceReader::chooseLast() {
  TaskId last = problem.tasks.size() - 1;
  for (auto [task, operation] : enumerate(instance.operations))
    last = operation.name.text == "last" ? task : last;
  if (StringRef wanted = StringRef(options.lastOperation).ltrim('@');
      !wanted.empty())
    if (std::optional<unsigned> index = symbols.lookup(wanted, instance.offset))
      last = taskOfSymbol[*index];
  file.lastTask = last;
  if (errorToBool(problem.validate()))
    return;

  // If every task comes before the last, its start is the makespan as it is.
  Network network(problem);
  Time longest = std::max<Time>(network.horizon, 1);
  network.graph.setPeriod(Period::exactly(kind.cyclic ? longest : 0));
  std::vector<Time> paths(network.size(), -never);
  paths[last] = 0;
  network.graph.longestPaths(paths, Direction::Backward);
  if (*min_element(paths) < 0)
    problem.tasks[last].latency = Time(std::min<Wide>(
        Wide(longest) * (kind.cyclic ? network.size() + 1 : 1), never));
}

void InstanceReader::read() {
  readKind();
  if (instance.operations.empty())
    reader.fail(instance.offset, "the instance has no operations");
  for (const ssp::Operation &operation : instance.operations)
    if (!reader.failed())
      addTask(operation);
  for (TaskId task = 0; task < problem.tasks.size() && !reader.failed(); ++task)
    addDependences(task);
  if (kind.chaining && !reader.failed())
    addClockLimits();
  if (reader.failed())
    return;
  chooseLast();
  source.text = reader.source.text();
  source.instanceSlot = {instance.properties.begin, instance.properties.end};
  file.ssp = std::make_shared<SSPSource>(std::move(source));
}

Error takt::readSSP(const SourceText &source, const ReadOptions &options,
                    ProblemFile &file) {
  SourceReader reader(source);
  ssp::File syntax = ssp::parse(reader);
  StringRef wanted = StringRef(options.instance).ltrim('@');
  SmallVector<StringRef> names;
  const ssp::Instance *chosen = nullptr;
  for (const ssp::Instance &instance : syntax.instances) {
    names.push_back(instance.name.text);
    if ((wanted.empty() || instance.name.text == wanted) &&
        std::exchange(chosen, &instance))
      reader.fail(instance.offset,
                  "there are several instances; choose one with --instance");
  }
  if (!chosen)
    reader.fail(0, names.empty() ? "there is no 'ssp.instance'"
                                 : unknownName("instance", wanted, names));
  if (!reader.failed())
    InstanceReader(reader, syntax, *chosen, options, file).read();
  return reader.takeError();
}
