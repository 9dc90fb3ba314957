//===- Scanner.h - The words and marks of MLIR's text -----------*- C++ -*-===//

#ifndef TAKT_LIB_FORMATS_SSP_SCANNER_H
#define TAKT_LIB_FORMATS_SSP_SCANNER_H

#include "Formats/SSP/Syntax.h"

namespace takt::ssp {

/// Moves through a text, past blanks and comments, and keeps its first fault.
/// A copy can look ahead, or be assigned back to take up an earlier place.
class Scanner {
public:
  explicit Scanner(llvm::StringRef text) : text(text), rest(text) { skip(0); }

  size_t offset() const { return rest.data() - text.data(); }
  bool more() const { return !rest.empty() && !fault; }
  bool sees(llvm::StringRef mark) const { return rest.starts_with(mark); }
  void failAt(size_t where, const llvm::Twine &message);
  void fail(const llvm::Twine &message) { failAt(offset(), message); }

  llvm::StringRef word();
  /// Escapes stay as they are, since names are only compared and shown.
  llvm::StringRef string();
  bool accept(llvm::StringRef mark);
  /// The keyword may come with the prefix `ssp.`.
  bool acceptKeyword(llvm::StringRef keyword);
  void expect(llvm::StringRef mark);

  /// Moves past a word, a string or one other character. Returns its text,
  /// without the quotes of a string.
  llvm::StringRef skipToken();
  void skipLine();
  /// If `open` comes next, moves past the `close` that matches it. `visit` is
  /// called after each token that lies directly between the two.
  void skipNested(llvm::StringRef open, llvm::StringRef close,
                  llvm::function_ref<void(llvm::StringRef)> visit = nullptr);

  std::optional<Fault> fault;
  /// Where the last token ended.
  size_t tokenEnd = 0;

private:
  void skip(size_t count);
  llvm::StringRef peekWord() const;

  llvm::StringRef text, rest;
};

} // namespace takt::ssp

#endif // TAKT_LIB_FORMATS_SSP_SCANNER_H
