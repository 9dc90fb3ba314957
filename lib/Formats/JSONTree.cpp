//===- JSONTree.cpp - JSON that remembers where it was written ------------===//

#include "Formats/JSONTree.h"

#include "Model/Spelling.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/Support/JSON.h"

#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

using namespace llvm;
using namespace takt;

using Kind = JSONNode::Kind;

/// RapidJSON recurses, and would overflow the stack. Our files need 5 levels.
static constexpr size_t deepest = 100;

namespace {
/// Builds nodes from RapidJSON's events, whose names it dictates.
// NOLINTBEGIN(readability-identifier-naming)
// NOLINTBEGIN(bugprone-derived-method-shadowing-base-method)
struct TreeBuilder
    : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, TreeBuilder> {
  TreeBuilder(JSONReader &reader, rapidjson::InsituStringStream &stream,
              BumpPtrAllocator &allocator)
      : reader(reader), stream(stream), allocator(allocator) {}

  bool Null() { return add(Kind::Null); }
  bool Bool(bool) { return add(Kind::Boolean); }
  bool RawNumber(const char *text, unsigned size, bool) {
    return add(Kind::Number, {text, size});
  }
  bool String(const char *text, unsigned size, bool) {
    checkEncoding({text, size});
    return add(Kind::String, {text, size});
  }
  bool Key(const char *text, unsigned size, bool) {
    key = {text, size};
    checkEncoding(key);
    return true;
  }
  bool StartObject() { return open(Kind::Object); }
  bool StartArray() { return open(Kind::Array); }
  bool EndObject(unsigned) { return close(); }
  bool EndArray(unsigned) { return close(); }

  /// Only strings can hold bytes outside of ASCII, so this covers the file.
  void checkEncoding(StringRef text) {
    if (json::isUTF8(text) || reader.failed())
      return;
    size_t begin = text.data() - stream.head_, bad = 0;
    if (json::isUTF8(reader.source.text().substr(begin).split('\n').first,
                     &bad))
      reader.fail(begin, "an escape names no Unicode character");
    else
      reader.fail(begin + bad, notUTF8);
  }
  bool add(Kind kind, StringRef text = {}) {
    const char *place = key.data() ? key.data() : text.data();
    nodes.push_back({kind, place ? size_t(place - stream.head_) : stream.Tell(),
                     std::exchange(key, {}), text});
    return !reader.failed();
  }
  bool open(Kind kind) {
    if (parents.size() >= deepest)
      reader.fail(stream.Tell(),
                  "nested more than " + Twine(deepest) + " deep");
    parents.push_back(nodes.size());
    return add(kind);
  }
  bool close() {
    size_t index = parents.pop_back_val();
    ArrayRef<JSONNode> items = ArrayRef(nodes).drop_front(index + 1);
    SmallDenseSet<StringRef, 16> keys;
    for (const JSONNode &item : items)
      if (nodes[index].kind == Kind::Object && !keys.insert(item.key).second)
        reader.fail(item, "the key '" + item.key + "' is repeated");
    nodes[index].children = items.copy(allocator).data();
    nodes[index].numChildren = items.size();
    nodes.resize(index + 1);
    return !reader.failed();
  }

  JSONReader &reader;
  rapidjson::InsituStringStream &stream;
  BumpPtrAllocator &allocator;
  /// The open containers, each followed by its items so far.
  std::vector<JSONNode> nodes;
  SmallVector<size_t> parents;
  StringRef key;
};

/// Counts the items of the top-level lists, and stops at the first too many.
struct ListCounter
    : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, ListCounter> {
  explicit ListCounter(ArrayRef<ListLimit> listLimits)
      : listLimits(listLimits) {}

  bool Default() { return depth != itemDepth || ++count <= current.most; }
  bool Key(const char *text, unsigned size, bool) {
    if (depth >= itemDepth)
      return true;
    const ListLimit *limit = find_if(listLimits, [&](ListLimit one) {
      return one.key == StringRef(text, size);
    });
    current = limit == listLimits.end() ? unlimited : *limit;
    count = 0;
    return true;
  }
  bool StartObject() { return Default() && ++depth <= deepest; }
  bool StartArray() { return StartObject(); }
  bool EndObject(unsigned) { return depth-- > 0; }
  bool EndArray(unsigned size) { return EndObject(size); }

  /// An item lies within the top-level object and its list.
  static constexpr size_t itemDepth = 2;
  static constexpr ListLimit unlimited = {"", SIZE_MAX};
  ArrayRef<ListLimit> listLimits;
  ListLimit current = unlimited;
  size_t depth = 0, count = 0;
};
// NOLINTEND(bugprone-derived-method-shadowing-base-method)
// NOLINTEND(readability-identifier-naming)
} // namespace

const JSONNode *JSONNode::find(StringRef name) const {
  for (const JSONNode &member : items())
    if (member.key == name)
      return member.kind == Kind::Null ? nullptr : &member;
  return nullptr;
}

/// A pass that stores nothing refuses a file in a fraction of the time and the
/// memory that its tree would take. Other faults are left to the real pass.
void JSONReader::checkListSizes(ArrayRef<ListLimit> listLimits) {
  if (none_of(listLimits, [&](ListLimit limit) {
        return source.text().size() > limit.most;
      }))
    return;
  rapidjson::StringStream stream(source.text().begin());
  ListCounter counter(listLimits);
  size_t offset =
      rapidjson::Reader()
          .Parse<rapidjson::kParseNumbersAsStringsFlag>(stream, counter)
          .Offset();
  expectAtMost(counter.count, counter.current.most, counter.current.key,
               offset);
}

/// `rest` begins where RapidJSON gave up.
static std::string describeFault(rapidjson::ParseErrorCode code,
                                 StringRef rest) {
  if (dropLeadingComments(rest).size() < rest.ltrim().size())
    return "invalid JSON: comments are not allowed; remove this one";
  if (size_t bad = 0; !json::isUTF8(rest, &bad) && bad == 0)
    return notUTF8.str();
  return "invalid JSON: " + std::string(rapidjson::GetParseError_En(code));
}

JSONReader::JSONReader(const SourceText &source, ArrayRef<ListLimit> listLimits)
    : SourceReader(source) {
  checkListSizes(listLimits);
  if (failed())
    return;
  buffer = source.text();
  rapidjson::InsituStringStream stream(buffer.data());
  TreeBuilder builder(*this, stream, allocator);
  rapidjson::ParseResult parsed =
      rapidjson::Reader()
          .Parse<rapidjson::kParseInsituFlag |
                 rapidjson::kParseNumbersAsStringsFlag>(stream, builder);
  if (parsed)
    top = builder.nodes.front();
  else
    fail(parsed.Offset(),
         describeFault(parsed.Code(), source.text().substr(parsed.Offset())));
}

const JSONNode &JSONReader::root() {
  const JSONNode *version =
      expect(&top, Kind::Object) ? top.find("takt") : nullptr;
  if (!version)
    fail(top, "the field 'takt' is missing; it gives the format's version, " +
                  Twine(formatVersion));
  else if (!is_contained({formatVersion, regionsVersion},
                         integer(version).value_or(0)))
    fail(*version, "format version " + version->text +
                       " is not known; this release reads versions " +
                       Twine(formatVersion) + " and " + Twine(regionsVersion));
  return top;
}

static std::string describe(const JSONNode &node) {
  return node.key.empty() ? "this" : "'" + node.key.str() + "'";
}

bool JSONReader::expect(const JSONNode *node, Kind kind) {
  static constexpr StringRef names[] = {"null",     "a Boolean", "a number",
                                        "a string", "an array",  "an object"};
  if (node && node->kind != kind)
    fail(*node, describe(*node) + " must be " + names[size_t(kind)] +
                    ", but is " + names[size_t(node->kind)]);
  return node && node->kind == kind;
}

void JSONReader::expectFields(const JSONNode &node, StringRef what,
                              ArrayRef<StringRef> known) {
  for (const JSONNode &member : object(&node))
    if (!failed() && !is_contained(known, member.key))
      fail(member, unknownName((what + " field").str(), member.key, known));
}

const JSONNode *JSONReader::require(const JSONNode &object, StringRef name) {
  const JSONNode *member = object.find(name);
  if (!member)
    fail(object, "the field '" + name + "' is missing");
  return member;
}

ArrayRef<JSONNode> JSONReader::array(const JSONNode *node) {
  return expect(node, Kind::Array) ? node->items() : ArrayRef<JSONNode>();
}

ArrayRef<JSONNode> JSONReader::object(const JSONNode *node) {
  return expect(node, Kind::Object) ? node->items() : ArrayRef<JSONNode>();
}

StringRef JSONReader::string(const JSONNode *node) {
  return expect(node, Kind::String) ? node->text : "";
}

std::optional<int64_t> JSONReader::integer(const JSONNode *node) {
  if (!expect(node, Kind::Number))
    return std::nullopt;
  return wholeNumber(node->text, node->offset,
                     node->key.empty() ? Twine("this") : "'" + node->key + "'");
}

std::optional<Fraction> JSONReader::decimal(const JSONNode *node) {
  if (!expect(node, Kind::Number))
    return std::nullopt;
  std::optional<Fraction> value = parseDecimal(node->text);
  if (!value)
    fail(*node, describe(*node) + " has too many digits");
  return value;
}
