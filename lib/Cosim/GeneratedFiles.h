//===- GeneratedFiles.h - Writes into a folder that users share -*- C++ -*-===//

#ifndef TAKT_LIB_COSIM_GENERATEDFILES_H
#define TAKT_LIB_COSIM_GENERATEDFILES_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

#include <map>
#include <string>

namespace takt::cosim {

/// A text for each file, by its name.
using Files = std::map<std::string, std::string>;

/// Each of our files begins with this, in a comment.
inline constexpr llvm::StringLiteral generatedMark = "Written by takt-rtl.";

/// Brings the folder up to date, whole or not at all: writes `files`, and
/// removes those of an earlier run. A manifest there has their checksums.
///
/// A file that the user has edited stays, with a line on `notes`. That is an
/// error if it may no longer fit: if its entry in `interfaces` has changed
/// since it was written, or without such an entry, its text.
llvm::Error writeGeneratedFiles(llvm::StringRef folder, const Files &files,
                                const Files &interfaces,
                                llvm::raw_ostream &notes);

} // namespace takt::cosim

#endif // TAKT_LIB_COSIM_GENERATEDFILES_H
