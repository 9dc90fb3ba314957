//===- Spelling.h - Messages for unknown names ------------------*- C++ -*-===//

#ifndef TAKT_LIB_MODEL_SPELLING_H
#define TAKT_LIB_MODEL_SPELLING_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <string>

namespace takt {

/// "unknown KIND 'NAME'", followed by the nearest known name or, if none is
/// near and they are few, by all of them.
std::string unknownName(llvm::StringRef kind, llvm::StringRef name,
                        llvm::ArrayRef<llvm::StringRef> known);

} // namespace takt

#endif // TAKT_LIB_MODEL_SPELLING_H
