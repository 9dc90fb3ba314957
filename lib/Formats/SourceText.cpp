//===- SourceText.cpp - A decoded input file, and errors in it ------------===//

#include "Formats/SourceText.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/JSON.h"

#include <numeric>

using namespace llvm;
using namespace takt;

SourceText::SourceText(StringRef name, StringRef text)
    : fileName(name), lineBegins{0} {
  content.reserve(text.size());
  for (size_t end; (end = text.find('\r')) != StringRef::npos;) {
    content.append(text.take_front(end)).push_back('\n');
    text = text.drop_front(end + 1);
    text.consume_front("\n");
  }
  content += text;
  for (size_t at = 0; (at = content.find('\n', at)) != std::string::npos;)
    lineBegins.push_back(++at);
}

/// The bytes with a byte-order mark, if they are UTF-16. A file without the
/// mark is recognised by its first character, of which exactly one byte is
/// zero.
static std::optional<std::string> markedAsUTF16(StringRef bytes) {
  if (hasUTF16ByteOrderMark({bytes.data(), bytes.size()}))
    return bytes.str();
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0))
    return std::nullopt;
  return (bytes[0] == 0 ? "\xFE\xFF" : "\xFF\xFE") + bytes.str();
}

Expected<SourceText> SourceText::decode(StringRef bytes, StringRef name) {
  std::string converted;
  if (std::optional<std::string> wide = markedAsUTF16(bytes)) {
    if (!convertUTF16ToUTF8String({wide->data(), wide->size()}, converted))
      return createStringError(name + ":1:1: the file begins like UTF-16, but "
                                      "is not; save it as UTF-8");
    bytes = converted;
  }
  bytes.consume_front("\xEF\xBB\xBF");
  SourceText source(name, bytes);
  if (size_t offset = source.text().find('\0'); offset != StringRef::npos)
    return source.errorAt(offset, "a null character; this is not a text file "
                                  "in UTF-8 or UTF-16");
  return source;
}

Error SourceText::checkUTF8(Comments syntax) const {
  // Most files are UTF-8 throughout, and need no search for comments.
  if (json::isUTF8(content))
    return Error::success();
  for (StringRef rest = content; !rest.empty();) {
    StringRef comment = findComment(rest, syntax);
    StringRef before = rest.take_front(comment.begin() - rest.begin());
    if (size_t offset = 0; !json::isUTF8(before, &offset))
      return errorAt(before.begin() - content.data() + offset, notUTF8);
    rest = rest.drop_front(before.size() + comment.size());
  }
  return Error::success();
}

std::string takt::pastLimit(StringRef what, size_t most) {
  return ("the " + what + " exceed the limit of " + Twine(most)).str();
}

Expected<std::unique_ptr<MemoryBuffer>> takt::readBytes(StringRef path) {
  ErrorOr<std::unique_ptr<MemoryBuffer>> buffer =
      MemoryBuffer::getFileOrSTDIN(path);
  if (!buffer)
    return createStringError(
        path + ": cannot read the file: " + buffer.getError().message());
  return std::move(*buffer);
}

Expected<SourceText> SourceText::read(StringRef path) {
  Expected<std::unique_ptr<MemoryBuffer>> bytes = readBytes(path);
  if (!bytes)
    return bytes.takeError();
  return decode((*bytes)->getBuffer(), (*bytes)->getBufferIdentifier());
}

unsigned SourceText::lineOf(size_t offset) const {
  return upper_bound(lineBegins, offset) - lineBegins.begin();
}

Error SourceText::errorAt(size_t offset, const Twine &message) const {
  unsigned line = lineOf(offset);
  return createStringError(fileName + ":" + Twine(line) + ":" +
                           Twine(offset - lineBegins[line - 1] + 1) + ": " +
                           message);
}

std::optional<Fraction> takt::parseDecimal(StringRef token) {
  // 10^18 is the largest power of ten that fits the denominator.
  constexpr int mostDigits = 18;
  if (int64_t plain = 0; !token.getAsInteger(10, plain))
    return Fraction{plain, 1};
  bool negative = token.consume_front("-");
  if (!negative)
    token.consume_front("+");
  size_t mark = token.find_insensitive('e');
  int16_t written = 0;
  if (mark != StringRef::npos) {
    StringRef power = token.drop_front(mark + 1);
    power.consume_front("+");
    if (power.getAsInteger(10, written))
      return std::nullopt;
  }
  auto [whole, part] = token.take_front(mark).split('.');
  std::string digits = (whole + part).str();
  if (digits.empty() || !all_of(digits, isDigit))
    return std::nullopt;

  StringRef significant = StringRef(digits).rtrim('0');
  if (significant.empty())
    return Fraction{0, 1};
  int64_t exponent = written + std::ssize(whole) - std::ssize(significant);
  Fraction value;
  if (significant.getAsInteger(10, value.numerator) || exponent < -mostDigits)
    return std::nullopt;
  for (; exponent > 0; --exponent)
    if (MulOverflow<int64_t>(value.numerator, 10, value.numerator))
      return std::nullopt;
  for (; exponent < 0; ++exponent)
    value.denominator *= 10;
  int64_t common = std::gcd(value.numerator, value.denominator);
  return Fraction{(negative ? -1 : 1) * value.numerator / common,
                  value.denominator / common};
}

int64_t SourceReader::wholeNumber(StringRef token, size_t offset,
                                  const Twine &what) {
  // Keeps the message on one line, whatever the file holds.
  constexpr size_t longestQuote = 40;
  std::optional<Fraction> value = parseDecimal(token);
  if (value && value->denominator == 1)
    return value->numerator;
  if (!json::isUTF8(token))
    fail(offset, notUTF8);
  fail(offset, what + " must be a whole number" +
                   (value ? "" : " of at most 64 bits") + ", but is '" +
                   json::fixUTF8(token.take_front(longestQuote)) + "'");
  return 0;
}
