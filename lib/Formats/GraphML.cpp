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

  /// pugixml would let a repeated attribute pass.
  StringRef attribute(xml_node node, StringRef name) {
    auto isWanted = [&](pugi::xml_attribute one) { return one.name() == name; };
    size_t count = count_if(node.attributes(), isWanted);
    if (count != 1)
      fail(offsetOf(node), "the attribute '" + name + "' is " +
                               (count ? "repeated" : "missing"));
    return node.find_attribute(isWanted).value();
  }

  int64_t number(xml_node node, StringRef name) {
    return wholeNumber(attribute(node, name).trim(), offsetOf(node),
                       "'" + name + "'");
  }

  /// The `<data>` child with that key, or else the key's `<default>`, if any.
  xml_node data(xml_node node, StringRef key) {
    xml_node found;
    for (xml_node candidate : node.children("data"))
      if (attribute(candidate, "key") == key && std::exchange(found, candidate))
        fail(offsetOf(candidate), "the key '" + key + "' is repeated");
    return found ? found : defaults.lookup(key);
  }

  int64_t numberData(xml_node node, StringRef key) {
    xml_node found = data(node, key);
    return found ? wholeNumber(found.text().get(), offsetOf(found),
                               "'" + key + "'")
                 : 0;
  }

  pugi::xml_document document;
  StringMap<xml_node> defaults;
};

/// A HatScheT resource, as the task that it makes of a node.
struct Operator {
  std::string name;
  Task task;
};
} // namespace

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
    int64_t limit = reader.number(node, "limit");
    if (limit == 0 || limit < -1)
      reader.fail(XMLReader::offsetOf(node),
                  "'limit' must be at least 1, or -1 for no limit");
    if (std::min(kind.task.duration, kind.task.latency) < 0)
      reader.fail(XMLReader::offsetOf(node), "a time must not be negative");
    if (limit < 0)
      continue;
    kind.task.uses = {{ResourceId(problem.resources.size())}};
    problem.resources.push_back({kind.name, limit});
  }
  return reader.takeError();
}

static void readNodes(XMLReader &reader, xml_node graph,
                      ArrayRef<Operator> operators, NameTable &nodes,
                      ProblemFile &file) {
  NameTable kinds(reader, "resource");
  for (const Operator &kind : operators)
    kinds.define(kind.name, 0);
  for (xml_node node : graph.children("node")) {
    size_t offset = XMLReader::offsetOf(node);
    xml_node uses = reader.data(node, "uses_resource");
    if (!uses)
      reader.fail(offset, "the node has no 'uses_resource'");
    std::optional<unsigned> kind = kinds.lookup(uses.text().get(), offset);
    if (!kind)
      return;
    Task &task = file.problem.tasks.emplace_back(operators[*kind].task);
    task.name = reader.attribute(node, "id");
    nodes.define(task.name, offset);
    file.lines[Part::Task].push_back(reader.source.lineOf(offset));
  }
}

static void readEdges(XMLReader &reader, xml_node graph, const NameTable &nodes,
                      ProblemFile &file) {
  for (xml_node edge : graph.children("edge")) {
    size_t offset = XMLReader::offsetOf(edge);
    std::optional<TaskId> from =
        nodes.lookup(reader.attribute(edge, "source"), offset);
    std::optional<TaskId> to =
        nodes.lookup(reader.attribute(edge, "target"), offset);
    if (!from || !to)
      return;
    for (xml_node data : edge.children("data"))
      if (StringRef key = reader.attribute(data, "key");
          !is_contained({"delay", "distance", "deptype", "name"}, key))
        reader.fail(XMLReader::offsetOf(data),
                    unknownName("edge key", key, {"delay", "distance"}));
    Time least = 0;
    if (AddOverflow(file.problem.tasks[*from].latency,
                    reader.numberData(edge, "delay"), least))
      reader.fail(offset, "'delay' is too large");
    file.problem.lags.push_back(
        {*from, *to, least, {}, reader.numberData(edge, "distance")});
    file.lines[Part::Lag].push_back(reader.source.lineOf(offset));
  }
}

Error takt::readGraphML(const SourceText &source, StringRef resourcesPath,
                        ProblemFile &file) {
  XMLReader reader(source);
  xml_node graph =
      reader.child(reader.child(reader.document, "graphml"), "graph");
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

  for (xml_node key : graph.parent().children("key"))
    reader.defaults[key.attribute("id").value()] = key.child("default");
  file.problem.objective = Objective::Interval;
  NameTable nodes(reader, "node");
  readNodes(reader, graph, operators, nodes, file);
  readEdges(reader, graph, nodes, file);
  return reader.takeError();
}
