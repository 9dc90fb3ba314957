//===- Comments.cpp - Finds the comments of a text ------------------------===//

#include "Formats/Comments.h"

using namespace llvm;
using namespace takt;

/// The offset past the next `mark`, or else the end.
static size_t past(StringRef text, StringRef mark, size_t from) {
  size_t at = text.find(mark, from);
  return at == StringRef::npos ? text.size() : at + mark.size();
}

static StringRef findMLIRComment(StringRef text) {
  for (size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at).starts_with("//"))
      return text.slice(at, past(text, "\n", at));
    if (text[at] == '"')
      for (++at; at < text.size() && text[at] != '"' && text[at] != '\n'; ++at)
        at += text[at] == '\\';
  }
  return text.take_back(0);
}

static StringRef findXMLComment(StringRef text) {
  bool inTag = false;
  for (size_t at = 0; at < text.size();) {
    StringRef rest = text.substr(at);
    if (rest.consume_front("<!--"))
      return text.slice(at, past(text, "-->", text.size() - rest.size()));
    if (rest.starts_with("<![CDATA[")) {
      at = past(text, "]]>", at);
    } else if (rest.starts_with("<?")) {
      at = past(text, "?>", at);
    } else if (inTag && (rest[0] == '"' || rest[0] == '\'')) {
      at = past(text, rest.take_front(), at + 1);
    } else {
      inTag = rest[0] == '<' || (inTag && rest[0] != '>');
      ++at;
    }
  }
  return text.take_back(0);
}

StringRef takt::findComment(StringRef text, Comments syntax) {
  if (syntax == Comments::None)
    return text.take_back(0);
  return syntax == Comments::MLIR ? findMLIRComment(text)
                                  : findXMLComment(text);
}

StringRef takt::dropLeadingComments(StringRef text) {
  for (;;) {
    text = text.ltrim();
    if (text.consume_front("/*"))
      text = text.drop_front(past(text, "*/", 0));
    else if (text.starts_with("//") || text.starts_with("#"))
      text = text.drop_front(past(text, "\n", 0));
    else
      return text;
  }
}
