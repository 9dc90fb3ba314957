//===- Waveform.h - Collects a run as a value change dump -------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_WAVEFORM_H
#define TAKT_LIB_SIM_WAVEFORM_H

#include "Sim/ChangeLog.h"
#include "takt/Model/Problem.h"

#include "llvm/ADT/APInt.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Error.h"

namespace takt::sim {

/// The file begins with all signals and their widths, which are known only at
/// the end of the run. Until then the changes stream to a scratch file.
class Waveform {
public:
  explicit Waveform(const std::string &path) : path(path), changes(path) {}

  /// The signal is 1 from `begin` until `end`.
  void pulse(const llvm::Twine &signal, Time begin, Time end);
  /// A signal is as wide as its widest value.
  void set(const llvm::Twine &signal, Time time, const llvm::APInt &value);

  /// Writes the file whole or not at all. One unit of time is one cycle.
  llvm::Error write(llvm::StringRef scope, Time end);

private:
  struct Signal {
    std::string name;
    unsigned bits;
  };

  std::vector<std::string> identifiers() const;
  void printHeader(llvm::StringRef scope, llvm::raw_ostream &os) const;
  std::error_code printChanges(Time end, llvm::raw_ostream &os);

  std::string path;
  llvm::StringMap<unsigned> indices;
  std::vector<Signal> signals;
  ChangeLog changes;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_WAVEFORM_H
