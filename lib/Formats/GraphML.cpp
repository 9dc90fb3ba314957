//===- GraphML.cpp - Reads HatScheT's loop graphs -------------------------===//

#include "Formats/Readers.h"
#include "Model/Spelling.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <pugixml.hpp>

using namespace llvm;
using namespace takt;

using Part = ProblemError::Part;
using pugi::xml_node;

namespace {
class XMLReader : public SourceReader {
public:
  explicit XMLReader(const SourceText &source) : SourceReader(source) {
    pugi::xml_parse_result parsed = document.load_buffer(
        source.text().data(), source.text().size(),
        pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
    if (!parsed)
      fail(parsed.offset, "invalid XML: " + Twine(parsed.description()));
  }

  static size_t offsetOf(xml_node node) {
    return std::max<ptrdiff_t>(node.offset_debug(), 0);
  }

  /// The only child called `name`.
  xml_node child(xml_node parent, const char *name) {
    xml_node found = parent.child(name);
    if (!found)
      fail(offsetOf(parent), "expected an element <" + Twine(name) + ">");
    if (xml_node again = found.next_sibling(name))
      fail(offsetOf(again), "the element <" + Twine(name) + "> is repeated");
    return found;
  }

  /// The value without blanks around it. pugixml would let an attribute that is
  /// repeated pass.
  StringRef attribute(xml_node node, StringRef name) {
    auto isWanted = [&](pugi::xml_attribute one) { return one.name() == name; };
    size_t count = count_if(node.attributes(), isWanted);
    if (count != 1)
      fail(offsetOf(node), "the attribute '" + name + "' is " +
                               (count ? "repeated" : "missing"));
    return StringRef(node.find_attribute(isWanted).value()).trim();
  }

  int64_t number(xml_node node, StringRef name) {
    return wholeNumber(attribute(node, name), offsetOf(node), "'" + name + "'");
  }

  pugi::xml_document document;
};

/// Reads the `<data>` of nodes and edges.
class GraphReader : public XMLReader {
public:
  using XMLReader::XMLReader;

  void checkSize(xml_node graph);
  void readKeys(xml_node root);
  void refuseMisspeltKeys(xml_node edge);
  /// The `<data>` child with that key, or else the key's `<default>`, if any.
  xml_node data(xml_node node, StringRef key);
  /// 0 if there is no `element`.
  int64_t numberIn(xml_node element, StringRef key);
  int64_t delayOf(xml_node edge);

private:
  xml_node ownData(xml_node node, StringRef key);

  /// The name of each declared key, by its id.
  StringMap<StringRef> keyNames;
  StringMap<xml_node> nodeDefaults, edgeDefaults;
};

/// A HatScheT resource, as the task that it makes of a node.
struct Operator {
  std::string name;
  Task task;
};
} // namespace

/// The keys that bear on the schedule. HatScheT passes over all others.
static constexpr StringRef edgeKeys[] = {"delay", "latency", "distance"};
static constexpr StringRef resourceKey = "uses_resource";

static StringRef textOf(xml_node element) {
  return StringRef(element.text().get()).trim();
}

/// HatScheT skips one node, which holds notes on the graph.
static bool isOperation(xml_node node) {
  return StringRef(node.attribute("id").value()).trim() != "modsched_info";
}

void GraphReader::checkSize(xml_node graph) {
  size_t tasks = 0, lags = 0;
  for (xml_node child : graph.children()) {
    StringRef name = child.name();
    tasks += name == "node" && isOperation(child);
    lags += name == "edge";
    if (!expectAtMost(tasks, limits::tasks, "tasks", offsetOf(child)) ||
        !expectAtMost(lags, limits::lags, "lags", offsetOf(child)))
      return;
  }
}

/// HatScheT goes by a key's id. Graph libraries make up ids such as `d0`, and
/// put the name into `attr.name`.
void GraphReader::readKeys(xml_node root) {
  for (xml_node key : root.children("key")) {
    StringRef id = StringRef(key.attribute("id").value()).trim();
    StringRef name = StringRef(key.attribute("attr.name").value()).trim();
    if (id == resourceKey || is_contained(edgeKeys, id) || name.empty())
      name = id;
    keyNames[id] = name;
    StringRef domain = StringRef(key.attribute("for").as_string("all")).trim();
    if (domain == "node" || domain == "all")
      nodeDefaults[name] = key.child("default");
    if (domain == "edge" || domain == "all")
      edgeDefaults[name] = key.child("default");
  }
}

/// But for case, they differ in one letter or in the order of two.
static bool isSlipFor(StringRef written, StringRef meant) {
  unsigned edits = written.edit_distance_insensitive(meant, true, 2);
  return edits <= 1 ||
         (edits == 2 && std::ranges::is_permutation(written.lower(), meant));
}

/// Passing over a misspelt key would lose a constraint.
void GraphReader::refuseMisspeltKeys(xml_node edge) {
  for (xml_node element : edge.children("data")) {
    StringRef key = attribute(element, "key");
    if (is_contained(edgeKeys, key) || keyNames.contains(key))
      continue;
    if (any_of(edgeKeys,
               [&](StringRef meant) { return isSlipFor(key, meant); }))
      fail(offsetOf(element), unknownName("edge key", key, edgeKeys) +
                                  " If not, declare it with <key>");
  }
}

xml_node GraphReader::ownData(xml_node node, StringRef key) {
  xml_node found;
  for (xml_node element : node.children("data")) {
    StringRef id = attribute(element, "key");
    if ((id == key || keyNames.lookup(id) == key) &&
        std::exchange(found, element))
      fail(offsetOf(element), "the key '" + key + "' is repeated");
  }
  return found;
}

xml_node GraphReader::data(xml_node node, StringRef key) {
  if (xml_node found = ownData(node, key))
    return found;
  return (StringRef(node.name()) == "edge" ? edgeDefaults : nodeDefaults)
      .lookup(key);
}

int64_t GraphReader::numberIn(xml_node element, StringRef key) {
  return element
             ? wholeNumber(textOf(element), offsetOf(element), "'" + key + "'")
             : 0;
}

/// `latency` is an older name for `delay`.
int64_t GraphReader::delayOf(xml_node edge) {
  xml_node delay = ownData(edge, "delay"), latency = ownData(edge, "latency");
  if (!delay && !latency) {
    delay = edgeDefaults.lookup("delay");
    latency = edgeDefaults.lookup("latency");
  }
  int64_t value =
      delay ? numberIn(delay, "delay") : numberIn(latency, "latency");
  if (latency && numberIn(latency, "latency") != value)
    fail(offsetOf(latency),
         "'latency' is another name for 'delay', but their values differ");
  return value;
}

static Expected<std::string> findResourceFile(const SourceText &graph) {
  SmallString<128> stem = graph.name();
  sys::path::replace_extension(stem, "");
  for (StringRef suffix : {"_RM.xml", "RM.xml", "_RM.XML", "RM.XML"})
    if (sys::fs::exists(stem + suffix))
      return (stem + suffix).str();
  return graph.errorAt(0, "found neither '" + stem + "_RM.xml' nor '" + stem +
                              "RM.xml'; name the resource file with "
                              "--resources");
}

static Error readOperators(const SourceText &source, Problem &problem,
                           std::vector<Operator> &operators) {
  if (Error error = source.checkUTF8(Comments::XML))
    return error;
  XMLReader reader(source);
  NameTable names(reader, "resource");
  xml_node list = reader.child(
      reader.child(reader.document, "ModelInformation"), "Resources");
  for (xml_node node : list.children("Resource")) {
    Operator &kind = operators.emplace_back();
    kind.name = reader.attribute(node, "name");
    names.define(kind.name, XMLReader::offsetOf(node));
    kind.task.duration = reader.number(node, "blockingTime");
    kind.task.latency = reader.number(node, "latency");
    int64_t limit = reader.attribute(node, "limit").equals_insensitive("inf")
                        ? -1
                        : reader.number(node, "limit");
    if (limit == 0 || limit < -1)
      reader.fail(XMLReader::offsetOf(node),
                  "'limit' must be at least 1, or -1 or 'inf' for no limit");
    if (std::min(kind.task.duration, kind.task.latency) < 0)
      reader.fail(XMLReader::offsetOf(node), "a time must not be negative");
    if (limit < 0)
      continue;
    kind.task.uses = {{ResourceId(problem.resources.size())}};
    problem.resources.push_back({kind.name, limit});
  }
  return reader.takeError();
}

static void readNodes(GraphReader &reader, xml_node graph,
                      ArrayRef<Operator> operators, NameTable &nodes,
                      ProblemFile &file) {
  NameTable kinds(reader, "resource");
  for (const Operator &kind : operators)
    kinds.define(kind.name, 0);
  for (xml_node node : graph.children("node")) {
    if (!isOperation(node))
      continue;
    size_t offset = XMLReader::offsetOf(node);
    xml_node uses = reader.data(node, resourceKey);
    if (!uses)
      reader.fail(offset, "the node has no 'uses_resource'");
    // HatScheT drops the spaces within the name too.
    std::string name = textOf(uses).str();
    if (std::string tight = name; std::erase(tight, ' ') &&
                                  !kinds.contains(name) &&
                                  kinds.contains(tight))
      name = tight;
    std::optional<unsigned> kind = kinds.lookup(name, offset);
    if (!kind)
      return;
    Task &task = file.problem.tasks.emplace_back(operators[*kind].task);
    task.name = reader.attribute(node, "id");
    nodes.define(task.name, offset);
    file.lines[Part::Task].push_back(reader.source.lineOf(offset));
  }
}

static void readEdges(GraphReader &reader, xml_node graph,
                      const NameTable &nodes, ProblemFile &file) {
  for (xml_node edge : graph.children("edge")) {
    size_t offset = XMLReader::offsetOf(edge);
    std::optional<TaskId> from =
        nodes.lookup(reader.attribute(edge, "source"), offset);
    std::optional<TaskId> to =
        nodes.lookup(reader.attribute(edge, "target"), offset);
    if (!from || !to)
      return;
    reader.refuseMisspeltKeys(edge);
    Time least = 0;
    if (AddOverflow(file.problem.tasks[*from].latency, reader.delayOf(edge),
                    least))
      reader.fail(offset, "'delay' is too large");
    file.problem.lags.push_back(
        {*from,
         *to,
         least,
         {},
         reader.numberIn(reader.data(edge, "distance"), "distance")});
    file.lines[Part::Lag].push_back(reader.source.lineOf(offset));
  }
}

Error takt::readGraphML(const SourceText &source, StringRef resourcesPath,
                        ProblemFile &file) {
  if (Error error = source.checkUTF8(Comments::XML))
    return error;
  GraphReader reader(source);
  xml_node graph =
      reader.child(reader.child(reader.document, "graphml"), "graph");
  reader.checkSize(graph);
  if (Error error = reader.takeError())
    return error;

  Expected<std::string> path =
      resourcesPath.empty() ? findResourceFile(source) : resourcesPath.str();
  if (!path)
    return path.takeError();
  Expected<SourceText> resources = SourceText::read(*path);
  if (!resources)
    return resources.takeError();
  std::vector<Operator> operators;
  if (Error error = readOperators(*resources, file.problem, operators))
    return error;

  reader.readKeys(graph.parent());
  file.problem.objective = Objective::Interval;
  NameTable nodes(reader, "node");
  readNodes(reader, graph, operators, nodes, file);
  readEdges(reader, graph, nodes, file);
  return reader.takeError();
}
