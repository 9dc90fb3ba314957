//===- Syntax.cpp - The text of the SSP dialect ---------------------------===//

#include "Formats/SSP/Syntax.h"
#include "Formats/SSP/Scanner.h"
#include "Model/Spelling.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace takt;
using namespace takt::ssp;

std::string Path::text() const { return join(parts, "::"); }

const Scope *Scope::descend(ArrayRef<StringRef> names) const {
  const Scope *scope = this;
  for (StringRef name : names)
    scope = scope ? scope->children.lookup(name) : nullptr;
  return scope;
}

namespace {
class Parser : public Scanner {
public:
  Parser(StringRef text, ssp::File &file)
      : Scanner(text), file(file), mayBeTooLong(text.size() > limits::tasks) {}
  void parseTop();

private:
  std::optional<Fault> attempt(function_ref<void()> parse);
  void parseList(StringRef close, function_ref<void()> parseOne);
  void skipLocation();
  void skipDictionary();
  void skipTrailer();
  void skipAlias();
  Scope &enter(Scope &parent, StringRef name);

  StringRef parseSymbolText();
  Name parseSymbol();
  Path parsePath();
  Name parseValue();
  Properties parseProperties(ArrayRef<StringRef> known);
  Properties parseTypeProperties(bool operators, bool standsAlone);
  void parseTypes(Scope &scope, bool operators, bool standsAlone);
  void parseResults(ssp::Operation &operation);
  ssp::Operation parseOperation();
  void checkGraphSize();
  void parseBody(ssp::Instance &instance);
  void parseInstance(Scope &scope);

  ssp::File &file;
  bool mayBeTooLong;
};
} // namespace

/// If `parse` fails, goes back to where it began, and returns the fault.
std::optional<Fault> Parser::attempt(function_ref<void()> parse) {
  Scanner before = *this;
  parse();
  std::optional<Fault> found = fault;
  if (found)
    Scanner::operator=(before);
  return found;
}

void Parser::parseList(StringRef close, function_ref<void()> parseOne) {
  if (accept(close))
    return;
  do
    parseOne();
  while (more() && accept(","));
  expect(close);
}

void Parser::skipLocation() {
  if (acceptKeyword("loc"))
    skipNested("(", ")");
}

/// Attributes of other tools say nothing about the schedule. Those of the
/// dialect do, so they must not be passed over.
void Parser::skipDictionary() {
  skipNested("{", "}", [&](StringRef key) {
    if (sees("=") &&
        is_contained({"sspProperties", "dependences", "sym_name"}, key))
      fail("'" + key +
           "' cannot be read from an attribute dictionary; write "
           "it in the dialect's own syntax");
  });
}

void Parser::skipTrailer() {
  skipDictionary();
  skipLocation();
}

/// The rest of `#name = ...` or `!name = ...`. MLIR prints each on one line.
void Parser::skipAlias() {
  word();
  expect("=");
  if (acceptKeyword("loc"))
    skipNested("(", ")");
  else
    skipLine();
}

/// The child of that name. Without a name it is new, and no path leads to it.
Scope &Parser::enter(Scope &parent, StringRef name) {
  if (Scope *known = parent.children.lookup(name))
    return *known;
  Scope &scope = file.scopes.emplace_back();
  scope.parent = &parent;
  if (!name.empty())
    parent.children[name] = &scope;
  return scope;
}

/// Empty if no symbol comes next.
StringRef Parser::parseSymbolText() {
  if (!accept("@"))
    return "";
  return sees("\"") ? string() : word();
}

Name Parser::parseSymbol() {
  size_t begin = offset();
  return {parseSymbolText().str(), begin};
}

Path Parser::parsePath() {
  Path path = {{}, offset()};
  do {
    if (!sees("@"))
      fail("expected '@'");
    path.parts.push_back(parseSymbolText());
  } while (more() && accept("::"));
  return path;
}

Name Parser::parseValue() {
  size_t begin = offset();
  expect("%");
  Name name = {"%" + word().str(), begin};
  if (accept("#"))
    word();
  return name;
}

Properties Parser::parseProperties(ArrayRef<StringRef> known) {
  Properties properties;
  properties.begin = tokenEnd;
  if (accept("["))
    parseList("]", [&] {
      size_t begin = offset();
      accept("#");
      StringRef name = word();
      name.consume_front("ssp.");
      if (!is_contained(known, name))
        failAt(begin, unknownName("property", name, known));
      expect("<");
      if (!properties.values.try_emplace(name, Properties::Value{word(), begin})
               .second)
        failAt(begin, "the property '" + name + "' is repeated");
      if (accept(":"))
        word();
      expect(">");
    });
  properties.end = tokenEnd;
  return properties;
}

/// A library that stands alone may serve instances of other kinds too, so a
/// fault in one of its types waits until that type is used.
Properties Parser::parseTypeProperties(bool operators, bool standsAlone) {
  Properties properties;
  auto parse = [&] {
    properties =
        operators
            ? parseProperties({"latency", "limit", "incDelay", "outDelay"})
            : parseProperties({"limit"});
  };
  if (!standsAlone) {
    parse();
  } else if (std::optional<Fault> found = attempt(parse)) {
    properties.fault = found;
    skipNested("[", "]");
  }
  return properties;
}

void Parser::parseTypes(Scope &scope, bool operators, bool standsAlone) {
  StringRef libraryName = parseSymbolText();
  SmallVector<Scope *, 2> owners;
  if (!libraryName.empty())
    owners.push_back(&enter(scope, libraryName));
  if (libraryName.empty() || !standsAlone)
    owners.push_back(&scope);

  StringRef keyword = operators ? "operator_type" : "resource_type";
  for (expect("{"); more() && !sees("}");) {
    if (!acceptKeyword(keyword))
      fail("expected '" + keyword + "'");
    if (!sees("@"))
      fail("expected '@'");
    Name name = parseSymbol();
    Properties properties = parseTypeProperties(operators, standsAlone);
    skipTrailer();
    for (Scope *owner : owners) {
      auto [entry, isNew] = (operators ? owner->operators : owner->resources)
                                .try_emplace(name.text, properties);
      if (isNew)
        continue;
      std::string message = "there is already a type '" + name.text + "'";
      entry->second.fault = {name.offset, message};
      if (!standsAlone && owner == owners.front())
        failAt(name.offset, message);
    }
  }
  expect("}");
  skipTrailer();
}

void Parser::parseResults(ssp::Operation &operation) {
  if (sees("%"))
    parseList("=", [&] {
      operation.results.push_back(parseValue());
      if (accept(":"))
        word();
    });
}

ssp::Operation Parser::parseOperation() {
  ssp::Operation operation;
  operation.offset = offset();
  parseResults(operation);
  if (!acceptKeyword("operation"))
    fail("expected 'operation'");
  expect("<");
  operation.type = parsePath();
  expect(">");
  operation.name = parseSymbol();
  expect("(");
  parseList(")", [&] {
    bool auxiliary = sees("@");
    Name source = auxiliary ? parseSymbol() : parseValue();
    operation.dependences.push_back(
        {source, auxiliary, parseProperties({"dist"})});
  });
  if (acceptKeyword("uses")) {
    expect("[");
    parseList("]", [&] { operation.uses.push_back(parsePath()); });
  }
  operation.properties = parseProperties({"t", "z"});
  skipTrailer();
  return operation;
}

/// Counts the operations of the graph ahead, which is much cheaper than storing
/// them.
void Parser::checkGraphSize() {
  Scanner ahead = *this;
  size_t count = 0;
  ahead.skipNested("{", "}", [&](StringRef token) {
    token.consume_front("ssp.");
    if (token == "operation" && ahead.sees("<") && ++count > limits::tasks)
      failAt(ahead.offset(), pastLimit("tasks", limits::tasks));
  });
}

void Parser::parseBody(ssp::Instance &instance) {
  instance.properties = parseProperties({"II"});
  for (expect("{"); more() && !sees("}");) {
    if (bool operators = acceptKeyword("library");
        operators || acceptKeyword("resource")) {
      parseTypes(*instance.scope, operators, /*standsAlone=*/false);
    } else if (acceptKeyword("graph")) {
      if (mayBeTooLong)
        checkGraphSize();
      for (expect("{"); more() && !sees("}");)
        instance.operations.push_back(parseOperation());
      expect("}");
      skipTrailer();
    } else {
      fail("expected 'library', 'resource' or 'graph'");
    }
  }
  expect("}");
  skipTrailer();
}

void Parser::parseInstance(Scope &scope) {
  ssp::Instance &instance = file.instances.emplace_back();
  instance.offset = offset();
  instance.name = parseSymbol();
  // Two instances of one name must not share their types.
  StringRef name = instance.name.text;
  instance.scope = &enter(scope, scope.children.contains(name) ? "" : name);
  if (!acceptKeyword("of"))
    fail("expected 'of'");
  instance.kind.offset = offset();
  instance.kind.text = string();
  instance.fault = attempt([&] { parseBody(instance); });
  if (!instance.fault)
    return;

  // Go by the brackets alone, past the properties, the body and the attributes.
  skipNested("[", "]");
  skipNested("{", "}");
  skipNested("{", "}");
  skipLocation();
}

void Parser::parseTop() {
  Scope *scope = &file.scopes.emplace_back();
  while (more()) {
    if (acceptKeyword("module") || acceptKeyword("builtin.module")) {
      scope = &enter(*scope, parseSymbolText());
      if (acceptKeyword("attributes"))
        skipDictionary();
      expect("{");
    } else if (scope->parent && accept("}")) {
      scope = scope->parent;
      skipLocation();
    } else if (accept("#") || accept("!")) {
      skipAlias();
    } else if (acceptKeyword("instance")) {
      parseInstance(*scope);
    } else if (bool operators = acceptKeyword("library");
               operators || acceptKeyword("resource")) {
      parseTypes(*scope, operators, /*standsAlone=*/true);
    } else {
      fail(
          "expected 'ssp.instance', 'ssp.library', 'ssp.resource' or 'module'");
    }
  }
  if (scope->parent)
    fail("expected '}'");
  // A stray bracket in the last instance is the likelier cause.
  if (fault && !file.instances.empty() && file.instances.back().fault)
    fault = file.instances.back().fault;
}

void ssp::parse(SourceReader &reader, File &file) {
  Parser parser(reader.source.text(), file);
  parser.parseTop();
  if (parser.fault)
    reader.fail(parser.fault->offset, parser.fault->message);
}
