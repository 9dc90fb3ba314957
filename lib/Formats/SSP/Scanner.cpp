//===- Scanner.cpp - The words and marks of MLIR's text -------------------===//

#include "Formats/SSP/Scanner.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace takt::ssp;

void Scanner::failAt(size_t where, const Twine &message) {
  if (!fault)
    fault = {where, message.str()};
}

void Scanner::skip(size_t count) {
  rest = rest.drop_front(count);
  tokenEnd = offset();
  while ((rest = rest.drop_while(isSpace)).starts_with("//"))
    rest = rest.substr(rest.find('\n'));
}

void Scanner::skipLine() { skip(std::min(rest.find('\n'), rest.size())); }

StringRef Scanner::peekWord() const {
  return rest.take_while(
      [](char c) { return isAlnum(c) || StringRef("_.$-+").contains(c); });
}

StringRef Scanner::word() {
  StringRef found = peekWord();
  if (found.empty())
    fail("expected a name or a number");
  skip(found.size());
  return found;
}

StringRef Scanner::string() {
  size_t end = 1;
  while (end < rest.size() && rest[end] != '"' && rest[end] != '\n')
    end += 1 + (rest[end] == '\\');
  if (!sees("\"") || end >= rest.size() || rest[end] != '"') {
    fail("expected a string within quotes");
    return "";
  }
  StringRef found = rest.slice(1, end);
  skip(end + 1);
  return found;
}

bool Scanner::accept(StringRef mark) {
  bool found = sees(mark);
  if (found)
    skip(mark.size());
  return found;
}

bool Scanner::acceptKeyword(StringRef keyword) {
  StringRef found = peekWord();
  found.consume_front("ssp.");
  return found == keyword && accept(peekWord());
}

void Scanner::expect(StringRef mark) {
  if (!accept(mark))
    fail("expected '" + mark + "'");
}

StringRef Scanner::skipToken() {
  if (sees("\""))
    return string();
  StringRef token = rest.take_front(std::max<size_t>(peekWord().size(), 1));
  skip(token.size());
  return token;
}

void Scanner::skipNested(StringRef open, StringRef close,
                         function_ref<void(StringRef)> visit) {
  size_t depth = accept(open);
  while (depth > 0 && more()) {
    if (accept(open))
      ++depth;
    else if (accept(close))
      --depth;
    else if (StringRef token = skipToken(); visit && depth == 1)
      visit(token);
  }
  if (depth > 0)
    fail("expected '" + close + "'");
}
