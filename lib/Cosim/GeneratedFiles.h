//===- GeneratedFiles.h - Writes into a folder that users share -*- C++ -*-===//

#ifndef TAKT_LIB_COSIM_GENERATEDFILES_H
#define TAKT_LIB_COSIM_GENERATEDFILES_H

#include "llvm/Support/Error.h"

#include <map>

namespace takt::cosim {

/// The text of each file, by its name.
using Files = std::map<std::string, std::string>;

/// Each of our files begins with this, in a comment.
inline constexpr llvm::StringLiteral generatedMark = "Written by takt-rtl.";

/// Makes the folder, writes the files, and removes the modules that an earlier
/// run left there. Changes nothing if a file that is not ours is in the way.
llvm::Error writeGeneratedFiles(llvm::StringRef folder, const Files &files);

} // namespace takt::cosim

#endif // TAKT_LIB_COSIM_GENERATEDFILES_H
