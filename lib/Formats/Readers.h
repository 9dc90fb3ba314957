//===- Readers.h - One reader for each format -------------------*- C++ -*-===//

#ifndef TAKT_LIB_FORMATS_READERS_H
#define TAKT_LIB_FORMATS_READERS_H

#include "Formats/SourceText.h"
#include "takt/Formats/Formats.h"

#include "llvm/ADT/StringMap.h"

namespace takt {

/// Each fills `file`, and leaves it to its caller to validate the problem.
llvm::Error readJSONProblem(const SourceText &source, ProblemFile &file);
llvm::Error readGraphML(const SourceText &source, llvm::StringRef resourcesPath,
                        ProblemFile &file);
llvm::Error readProGenMax(const SourceText &source, ProblemFile &file);
llvm::Error readPSPLIB(const SourceText &source, ProblemFile &file);
llvm::Error readJobShop(const SourceText &source, ProblemFile &file);

llvm::Error readSSP(const SourceText &source, const ReadOptions &options,
                    ProblemFile &file);

llvm::Expected<Result> readJSONResult(const SourceText &source,
                                      const Problem &problem);

/// Numbers the names of one kind in the order of their definitions.
class NameTable {
public:
  NameTable(SourceReader &reader, llvm::StringRef kind)
      : reader(reader), kind(kind) {}

  /// Fails on a name that is defined twice.
  void define(llvm::StringRef name, size_t offset);
  bool contains(llvm::StringRef name) const { return indices.contains(name); }
  /// Fails on an unknown name, and suggests a known one.
  std::optional<unsigned> lookup(llvm::StringRef name, size_t offset) const;

private:
  SourceReader &reader;
  llvm::StringRef kind;
  llvm::StringMap<unsigned> indices;
  std::vector<llvm::StringRef> names;
};

} // namespace takt

#endif // TAKT_LIB_FORMATS_READERS_H
