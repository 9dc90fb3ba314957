//===- JSONProblem.cpp - Reads a problem file -----------------------------===//

#include "Formats/JSONTree.h"
#include "Formats/Readers.h"
#include "Model/Spelling.h"

using namespace llvm;
using namespace takt;

using Part = ProblemError::Part;

namespace {
class ProblemReader : public JSONReader {
public:
  ProblemReader(const SourceText &source, ProblemFile &file)
      : JSONReader(source, {{"tasks", limits::tasks}, {"lags", limits::lags}}),
        file(file), problem(file.problem) {}

  void read();

private:
  void readObjective(const JSONNode *node);
  void readEach(const JSONNode *list, Part part,
                void (ProblemReader::*readOne)(const JSONNode &));
  void readResource(const JSONNode &node);
  void readLoadUses(const JSONNode *list);
  const JSONNode *findSinceRegions(const JSONNode &node, StringRef field);
  SmallVector<Use, 1> readUses(const JSONNode *node);
  void readTask(const JSONNode &node);
  void readLag(const JSONNode &node);
  void readChain(const JSONNode &node);
  std::string defineName(NameTable &table, const JSONNode &node);
  std::optional<TaskId> taskNamed(const JSONNode *node);
  ConfigId configNamed(StringRef name, size_t offset);

  ProblemFile &file;
  Problem &problem;
  NameTable resources{*this, "resource"}, tasks{*this, "task"},
      chains{*this, "chain"};
  StringMap<ConfigId> configs;
  int64_t version = formatVersion;
};
} // namespace

std::string ProblemReader::defineName(NameTable &table, const JSONNode &node) {
  StringRef name = string(require(node, "name"));
  table.define(name, node.offset);
  return name.str();
}

std::optional<TaskId> ProblemReader::taskNamed(const JSONNode *node) {
  return node ? tasks.lookup(string(node), node->offset) : std::nullopt;
}

ConfigId ProblemReader::configNamed(StringRef name, size_t offset) {
  auto [entry, isNew] = configs.try_emplace(name, problem.configs.size());
  if (isNew)
    problem.configs.push_back(name.str());
  expectAtMost(configs.size(), limits::configs, "configs", offset);
  return entry->second;
}

void ProblemReader::readResource(const JSONNode &node) {
  expectFields(node, "resource",
               {"name", "capacity", "changeover", "load_uses"});
  Resource &resource = problem.resources.emplace_back();
  resource.name = defineName(resources, node);
  resource.capacity = integer(node.find("capacity")).value_or(1);
  const JSONNode *table = node.find("changeover");
  if (!table)
    return;
  Changeovers &changeovers = resource.changeovers.emplace();
  for (const JSONNode &row : object(table)) {
    ConfigId from = configNamed(row.key, row.offset);
    for (const JSONNode &cell : object(&row))
      changeovers[{from, configNamed(cell.key, cell.offset)}] =
          integer(&cell).value_or(0);
  }
}

const JSONNode *ProblemReader::findSinceRegions(const JSONNode &node,
                                                StringRef field) {
  const JSONNode *found = node.find(field);
  if (found && version < regionsVersion)
    fail(*found, "'" + field + "' needs format version " +
                     Twine(regionsVersion) + " in the field 'takt'");
  return found;
}

SmallVector<Use, 1> ProblemReader::readUses(const JSONNode *node) {
  SmallVector<Use, 1> uses;
  for (const JSONNode &use : object(node))
    uses.push_back({resources.lookup(use.key, use.offset).value_or(0),
                    integer(&use).value_or(1)});
  return uses;
}

/// A second pass over the resources, since loads may use later ones.
void ProblemReader::readLoadUses(const JSONNode *list) {
  if (failed())
    return;
  for (auto [node, resource] : zip_equal(array(list), problem.resources))
    if (const JSONNode *uses = findSinceRegions(node, "load_uses"))
      resource.loadUses = readUses(uses);
}

void ProblemReader::readTask(const JSONNode &node) {
  expectFields(node, "task",
               {"name", "duration", "latency", "uses", "release", "deadline",
                "config", "due", "weight", "regions"});
  Task &task = problem.tasks.emplace_back();
  task.name = defineName(tasks, node);
  task.duration = integer(node.find("duration")).value_or(1);
  task.latency = integer(node.find("latency")).value_or(task.duration);
  task.release = integer(node.find("release")).value_or(0);
  task.deadline = integer(node.find("deadline"));
  task.due = integer(node.find("due"));
  task.weight = integer(node.find("weight")).value_or(1);
  if (const JSONNode *config = node.find("config"))
    task.config = configNamed(string(config), config->offset);
  task.uses = readUses(node.find("uses"));
  const JSONNode *regions = findSinceRegions(node, "regions");
  for (const JSONNode &region : array(regions))
    task.regions.push_back(
        resources.lookup(string(&region), region.offset).value_or(0));
  if (regions && task.regions.empty())
    fail(*regions, "'regions' must name at least one region");
}

void ProblemReader::readLag(const JSONNode &node) {
  expectFields(node, "lag",
               {"from", "to", "min", "max", "distance", "transfer"});
  std::optional<TaskId> from = taskNamed(require(node, "from"));
  std::optional<TaskId> to = taskNamed(require(node, "to"));
  if (!from || !to)
    return;
  Lag &lag = problem.lags.emplace_back(
      Lag{*from, *to, integer(node.find("min")), integer(node.find("max")),
          integer(node.find("distance")).value_or(0),
          integer(node.find("transfer")).value_or(0)});
  if (!lag.min && !lag.max)
    lag.min = problem.tasks[*from].latency;
}

void ProblemReader::readChain(const JSONNode &node) {
  expectFields(node, "chain", {"name", "period", "tasks"});
  Chain &chain = problem.chains.emplace_back();
  chain.name = defineName(chains, node);
  chain.period = integer(require(node, "period")).value_or(1);
  for (const JSONNode &task : array(require(node, "tasks")))
    chain.tasks.push_back(taskNamed(&task).value_or(0));
}

void ProblemReader::readObjective(const JSONNode *node) {
  if (!node)
    return;
  ArrayRef<StringRef> names = objectiveNames();
  const StringRef *known = find(names, string(node));
  if (known == names.end())
    fail(*node, unknownName("objective", node->text, names));
  else
    problem.objective = static_cast<Objective>(known - names.begin());
}

void ProblemReader::readEach(const JSONNode *list, Part part,
                             void (ProblemReader::*readOne)(const JSONNode &)) {
  std::vector<unsigned> &lines = file.lines[part];
  for (const JSONNode &node : array(list)) {
    if (failed())
      return;
    lines.push_back(source.lineOf(node.offset));
    (this->*readOne)(node);
  }
}

void ProblemReader::read() {
  const JSONNode &top = root();
  expectFields(
      top, "problem",
      {"takt", "objective", "resources", "tasks", "lags", "chains", "alpha"});
  version = integer(top.find("takt")).value_or(formatVersion);
  readObjective(top.find("objective"));
  readEach(top.find("resources"), Part::Resource, &ProblemReader::readResource);
  readLoadUses(top.find("resources"));
  readEach(require(top, "tasks"), Part::Task, &ProblemReader::readTask);
  readEach(top.find("lags"), Part::Lag, &ProblemReader::readLag);
  readEach(top.find("chains"), Part::Chain, &ProblemReader::readChain);
  const JSONNode *alpha = top.find("alpha");
  problem.alpha = decimal(alpha).value_or(Fraction());
  if (alpha && !problem.hasChains())
    fail(*alpha, "'alpha' needs a degeneracy objective");
}

Error takt::readJSONProblem(const SourceText &source, ProblemFile &file) {
  ProblemReader reader(source, file);
  reader.read();
  return reader.takeError();
}
