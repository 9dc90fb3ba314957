//===- Syntax.cpp - The text of the SSP dialect ---------------------------===//

#include "Formats/SSP/Syntax.h"
#include "Model/Spelling.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace takt;
using namespace takt::ssp;

namespace {
class Parser {
public:
  explicit Parser(SourceReader &reader)
      : reader(reader), rest(reader.source.text()) {
    skip(0);
  }
  void parseTop(ssp::File &file);

private:
  size_t offset() const { return rest.data() - reader.source.text().data(); }
  bool more() const { return !rest.empty() && !reader.failed(); }
  void fail(const Twine &message) { reader.fail(offset(), message); }
  void skip(size_t count);
  StringRef peekWord() const {
    return rest.take_while(
        [](char c) { return isAlnum(c) || StringRef("_.$-+").contains(c); });
  }
  StringRef word();
  bool accept(StringRef mark);
  bool acceptKeyword(StringRef keyword);
  void expect(StringRef mark);
  void parseList(StringRef close, function_ref<void()> parseOne);
  void skipDictionary();
  void skipLocation();
  void skipNested(char open, char close);

  std::string parseString();
  Name parseSymbol();
  Name parseValue();
  Properties parseProperties(ArrayRef<StringRef> known);
  void parseTypes(Types &types, bool operators, bool standsAlone);
  void parseResults(ssp::Operation &operation);
  ssp::Operation parseOperation();
  ssp::Instance parseInstance();

  SourceReader &reader;
  StringRef rest;
  /// Where the last token ended.
  size_t tokenEnd = 0;
};
} // namespace

void Parser::skip(size_t count) {
  rest = rest.drop_front(count);
  tokenEnd = offset();
  while ((rest = rest.ltrim()).starts_with("//"))
    rest = rest.drop_until([](char c) { return c == '\n'; });
}

StringRef Parser::word() {
  StringRef text = peekWord();
  if (text.empty())
    fail("expected a name or a number");
  skip(text.size());
  return text;
}

bool Parser::accept(StringRef mark) {
  bool found = rest.starts_with(mark);
  if (found)
    skip(mark.size());
  return found;
}

bool Parser::acceptKeyword(StringRef keyword) {
  StringRef text = peekWord();
  text.consume_front("ssp.");
  return text == keyword && accept(peekWord());
}

void Parser::expect(StringRef mark) {
  if (!accept(mark))
    fail("expected '" + mark + "'");
}

void Parser::parseList(StringRef close, function_ref<void()> parseOne) {
  if (accept(close))
    return;
  do
    parseOne();
  while (more() && accept(","));
  expect(close);
}

void Parser::skipNested(char open, char close) {
  for (size_t depth = accept({&open, 1}); depth > 0 && more();) {
    if (rest.starts_with("\"")) {
      parseString();
      continue;
    }
    depth += (rest.front() == open) - (rest.front() == close);
    skip(1);
  }
}

/// Attributes of other tools say nothing about the schedule.
void Parser::skipDictionary() { skipNested('{', '}'); }

void Parser::skipLocation() {
  if (acceptKeyword("loc"))
    skipNested('(', ')');
}

/// Escapes stay as they are, since names are only compared and shown.
std::string Parser::parseString() {
  size_t end = 1;
  while (end < rest.size() && rest[end] != '"' && rest[end] != '\n')
    end += 1 + (rest[end] == '\\');
  if (!rest.starts_with("\"") || end >= rest.size() || rest[end] != '"') {
    fail("expected a string within quotes");
    return "";
  }
  std::string text = rest.slice(1, end).str();
  skip(end + 1);
  return text;
}

/// Of a nested symbol, the library and the name are enough.
Name Parser::parseSymbol() {
  Name name = {"", offset()};
  std::string outer;
  do {
    expect("@");
    std::string part = rest.starts_with("\"") ? parseString() : word().str();
    name.text = outer + part;
    outer = part + "::";
  } while (more() && accept("::"));
  return name;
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
        reader.fail(begin, unknownName("property", name, known));
      expect("<");
      if (!properties.values.try_emplace(name, Properties::Value{word(), begin})
               .second)
        reader.fail(begin, "the property '" + name + "' is repeated");
      if (accept(":"))
        word();
      expect(">");
    });
  properties.end = tokenEnd;
  return properties;
}

void Parser::parseTypes(Types &types, bool operators, bool standsAlone) {
  std::string library = rest.starts_with("@") ? parseSymbol().text + "::" : "";
  StringRef keyword = operators ? "operator_type" : "resource_type";
  StringMap<Properties> &table = operators ? types.operators : types.resources;
  for (expect("{"); more() && !rest.starts_with("}");) {
    if (!acceptKeyword(keyword))
      fail("expected '" + keyword + "'");
    Name name = parseSymbol();
    Properties properties =
        operators
            ? parseProperties({"latency", "limit", "incDelay", "outDelay"})
            : parseProperties({"limit"});
    skipDictionary();
    skipLocation();
    if (!table.try_emplace(library + name.text, properties).second)
      reader.fail(name.offset, "there is already a type '" + name.text + "'");
    if (!standsAlone)
      table[name.text] = properties;
  }
  expect("}");
  skipLocation();
}

void Parser::parseResults(ssp::Operation &operation) {
  if (rest.starts_with("%"))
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
  operation.type = parseSymbol();
  expect(">");
  if (rest.starts_with("@"))
    operation.name = parseSymbol();
  expect("(");
  parseList(")", [&] {
    bool auxiliary = rest.starts_with("@");
    Name source = auxiliary ? parseSymbol() : parseValue();
    operation.dependences.push_back(
        {source, auxiliary, parseProperties({"dist"})});
  });
  if (acceptKeyword("uses")) {
    expect("[");
    parseList("]", [&] { operation.uses.push_back(parseSymbol()); });
  }
  operation.properties = parseProperties({"t", "z"});
  skipDictionary();
  skipLocation();
  return operation;
}

ssp::Instance Parser::parseInstance() {
  ssp::Instance instance;
  instance.offset = offset();
  if (rest.starts_with("@"))
    instance.name = parseSymbol();
  if (!acceptKeyword("of"))
    fail("expected 'of'");
  instance.kind.offset = offset();
  instance.kind.text = parseString();
  instance.properties = parseProperties({"II"});
  for (expect("{"); more() && !rest.starts_with("}");) {
    if (bool operators = acceptKeyword("library");
        operators || acceptKeyword("resource")) {
      parseTypes(instance.types, operators, /*standsAlone=*/false);
    } else if (acceptKeyword("graph")) {
      for (expect("{"); more() && !rest.starts_with("}");)
        instance.operations.push_back(parseOperation());
      expect("}");
      skipLocation();
    } else {
      fail("expected 'library', 'resource' or 'graph'");
    }
  }
  expect("}");
  skipLocation();
  return instance;
}

void Parser::parseTop(ssp::File &file) {
  size_t openModules = 0;
  while (more()) {
    if (acceptKeyword("module") || acceptKeyword("builtin.module")) {
      if (rest.starts_with("@"))
        parseSymbol();
      if (acceptKeyword("attributes"))
        skipDictionary();
      expect("{");
      ++openModules;
    } else if (openModules > 0 && accept("}")) {
      --openModules;
      skipLocation();
    } else if (accept("#loc")) {
      skip(peekWord().size());
      expect("=");
      skipLocation();
    } else if (acceptKeyword("instance")) {
      file.instances.push_back(parseInstance());
    } else if (bool operators = acceptKeyword("library");
               operators || acceptKeyword("resource")) {
      parseTypes(file.types, operators, /*standsAlone=*/true);
    } else {
      fail(
          "expected 'ssp.instance', 'ssp.library', 'ssp.resource' or 'module'");
    }
  }
  if (openModules > 0)
    fail("expected '}'");
}

ssp::File ssp::parse(SourceReader &reader) {
  File file;
  Parser(reader).parseTop(file);
  return file;
}
