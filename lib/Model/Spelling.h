//===- Spelling.h - Messages for unknown names ------------------*- C++ -*-===//

#ifndef TAKT_LIB_MODEL_SPELLING_H
#define TAKT_LIB_MODEL_SPELLING_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>

namespace takt {

/// "unknown KIND 'NAME'", followed by the nearest known name or, if none is
/// near and they are few, by all of them.
std::string unknownName(llvm::StringRef kind, llvm::StringRef name,
                        llvm::ArrayRef<llvm::StringRef> known);

/// The enumerator whose number is the place of `name` in `known`.
template <typename Enum>
llvm::Expected<Enum> parseName(llvm::StringRef kind, llvm::StringRef name,
                               llvm::ArrayRef<llvm::StringRef> known) {
  const llvm::StringRef *found = llvm::find(known, name);
  if (found == known.end())
    return llvm::createStringError(unknownName(kind, name, known));
  return static_cast<Enum>(found - known.begin());
}

} // namespace takt

#endif // TAKT_LIB_MODEL_SPELLING_H
