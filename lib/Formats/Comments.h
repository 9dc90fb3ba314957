//===- Comments.h - Finds the comments of a text ----------------*- C++ -*-===//

#ifndef TAKT_LIB_FORMATS_COMMENTS_H
#define TAKT_LIB_FORMATS_COMMENTS_H

#include "llvm/ADT/StringRef.h"

namespace takt {

/// How a format writes its comments.
enum class Comments : uint8_t { None, MLIR, XML };

/// The first comment in `text`, which must not begin inside a string or a tag.
/// If there is none, the result is empty, and lies at the end of `text`.
llvm::StringRef findComment(llvm::StringRef text, Comments syntax);

/// What follows the blanks and the `//`, `/* */` and `#` comments at the front.
llvm::StringRef dropLeadingComments(llvm::StringRef text);

} // namespace takt

#endif // TAKT_LIB_FORMATS_COMMENTS_H
