//===- SourceText.h - A decoded input file, and errors in it ----*- C++ -*-===//

#ifndef TAKT_LIB_FORMATS_SOURCETEXT_H
#define TAKT_LIB_FORMATS_SOURCETEXT_H

#include "Formats/Comments.h"
#include "takt/Model/Problem.h"

#include "llvm/Support/MemoryBuffer.h"

namespace takt {

/// The bytes of a file, or of standard input for `-`.
llvm::Expected<std::unique_ptr<llvm::MemoryBuffer>>
readBytes(llvm::StringRef path);

inline constexpr llvm::StringLiteral notUTF8 =
    "this is not UTF-8; if the file uses a legacy code page, save it as UTF-8";

/// The error for more than `most` of `what`.
std::string pastLimit(llvm::StringRef what, size_t most);

/// The one place where bytes become text: UTF-8 without a byte-order mark, with
/// `\n` at the end of lines. Bytes of a legacy code page are kept, since they
/// do no harm in a comment; each reader rules them out elsewhere.
class SourceText {
public:
  static llvm::Expected<SourceText> decode(llvm::StringRef bytes,
                                           llvm::StringRef name);
  static llvm::Expected<SourceText> read(llvm::StringRef path);

  /// Fails on the first byte outside of the comments that is not UTF-8.
  llvm::Error checkUTF8(Comments syntax) const;

  llvm::StringRef name() const { return fileName; }
  /// Followed by a null character.
  llvm::StringRef text() const { return content; }
  unsigned lineOf(size_t offset) const;
  llvm::Error errorAt(size_t offset, const llvm::Twine &message) const;

private:
  SourceText(llvm::StringRef name, llvm::StringRef text);

  std::string fileName;
  std::string content;
  std::vector<size_t> lineBegins;
};

/// Keeps a reader's first error. After it, accessors return harmless values, so
/// that the reader need only look before it relies on one.
class SourceReader {
public:
  explicit SourceReader(const SourceText &source) : source(source) {}

  bool failed() const { return failure.has_value(); }
  void fail(size_t offset, const llvm::Twine &message) {
    if (!failure)
      failure = {offset, message.str()};
  }
  llvm::Error takeError() const {
    return failure ? source.errorAt(failure->first, failure->second)
                   : llvm::Error::success();
  }

  /// Fails, and returns false, if `count` of `what` are more than `most`.
  bool expectAtMost(size_t count, size_t most, llvm::StringRef what,
                    size_t offset) {
    if (count > most && !failed())
      fail(offset, pastLimit(what, most));
    return count <= most;
  }

  /// Reads `9`, `9.0` or `9e0`; `what` names the number in an error.
  int64_t wholeNumber(llvm::StringRef token, size_t offset,
                      const llvm::Twine &what);

  const SourceText &source;

private:
  std::optional<std::pair<size_t, std::string>> failure;
};

/// The exact value of a decimal number, in lowest terms, if 64 bits hold them.
std::optional<Fraction> parseDecimal(llvm::StringRef token);

} // namespace takt

#endif // TAKT_LIB_FORMATS_SOURCETEXT_H
