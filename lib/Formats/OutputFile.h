//===- OutputFile.h - Writes files whole or not at all ----------*- C++ -*-===//

#ifndef TAKT_LIB_FORMATS_OUTPUTFILE_H
#define TAKT_LIB_FORMATS_OUTPUTFILE_H

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

#include <string>
#include <vector>

namespace takt {

/// Changes several files together: either all of them, or none. New contents
/// wait in temporary files until `commit`, and go with the transaction if that
/// is not reached.
class FileTransaction {
public:
  FileTransaction() = default;
  FileTransaction(const FileTransaction &) = delete;
  FileTransaction &operator=(const FileTransaction &) = delete;
  ~FileTransaction();

  /// Also makes the folders that lead to it.
  llvm::Error makeFolder(llvm::StringRef path);
  /// A device, a pipe and "-" cannot wait, and are written at once.
  llvm::Error write(llvm::StringRef path,
                    llvm::function_ref<void(llvm::raw_ostream &)> contents);
  void remove(llvm::StringRef path);
  llvm::Error commit();

private:
  struct Change {
    /// As the caller spells it, and with links followed.
    std::string path, target;
    /// The file with the new contents. Empty for a removal.
    std::string staged = {};
    /// Where the old file waits until all changes have been made.
    std::string backup = {};
    bool isDone = false;
  };
  static std::error_code apply(Change &change, bool isLast);
  static void undo(const Change &change);

  std::vector<Change> changes;
  std::vector<std::string> newFolders;
};

/// Opens a file without a name, for data on its way to `path`. It lies beside
/// that if it can, since the folder for temporary files may be in memory.
std::error_code openScratchFile(llvm::StringRef path, int &descriptor);

} // namespace takt

#endif // TAKT_LIB_FORMATS_OUTPUTFILE_H
