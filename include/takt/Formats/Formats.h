//===- Formats.h - Reads and writes problems and results --------*- C++ -*-===//
//
// Readers take UTF-8 or UTF-16 with any line ends. Their errors begin with the
// file, the line and the column. The path `-` is standard input or output.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_FORMATS_FORMATS_H
#define TAKT_FORMATS_FORMATS_H

#include "takt/Model/Schedule.h"

#include "takt/Analysis/Windows.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace takt {

enum class Format : uint8_t {
  /// Told from the content.
  Auto,
  JSON,
  /// HatScheT's loop graphs, with a resource file beside them.
  GraphML,
  /// ProGen/max `.sch`.
  ProGenMax,
  /// PSPLIB `.sm`.
  PSPLIB,
  JobShop,
};

llvm::Expected<Format> parseFormat(llvm::StringRef name);

struct ReadOptions {
  Format format = Format::Auto;
  /// For GraphML. By default, `X_RM.xml` or `XRM.xml` beside `X.graphml`.
  std::string resourcesPath = {};
};

/// A valid problem, and where its parts were written.
struct ProblemFile {
  Problem problem;
  std::string name;
  /// The line of each task, lag, resource and chain, where it is known.
  std::map<ProblemError::Part, std::vector<unsigned>> lines;

  /// `file:line`, or the file alone.
  std::string locate(ProblemError::Part part, size_t index) const;
  /// Puts the place of a `ProblemError` before its message.
  llvm::Error locate(llvm::Error error) const;
};

llvm::Expected<ProblemFile> readProblem(llvm::StringRef path,
                                        const ReadOptions &options = {});
/// The same for the bytes of a file called `name`.
llvm::Expected<ProblemFile> parseProblem(llvm::StringRef bytes,
                                         llvm::StringRef name,
                                         const ReadOptions &options = {});

/// Reads a result for `problem`, without verifying it.
llvm::Expected<Result> readResult(llvm::StringRef path, const Problem &problem);
llvm::Expected<Result> parseResult(llvm::StringRef bytes, llvm::StringRef name,
                                   const Problem &problem);

void writeProblem(const Problem &problem, llvm::raw_ostream &os);
void writeResult(const Problem &problem, const Result &result,
                 llvm::raw_ostream &os);

void writeWindows(const Problem &problem, const Windows &windows,
                  double seconds, llvm::raw_ostream &os);

/// Writes a file whole or not at all.
llvm::Error writeFile(llvm::StringRef path,
                      llvm::function_ref<void(llvm::raw_ostream &)> write);

} // namespace takt

#endif // TAKT_FORMATS_FORMATS_H
