//===- Waveform.h - Collects a run as a value change dump -------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_WAVEFORM_H
#define TAKT_LIB_SIM_WAVEFORM_H

#include "takt/Model/Problem.h"

#include "llvm/ADT/APInt.h"
#include "llvm/ADT/StringMap.h"

namespace takt::sim {

class Waveform {
public:
  /// The signal is 1 from `begin` until `end`.
  void pulse(const llvm::Twine &signal, Time begin, Time end);
  /// A signal is as wide as its widest value.
  void set(const llvm::Twine &signal, Time time, const llvm::APInt &value);

  /// One unit of time is one cycle.
  void write(llvm::StringRef scope, Time end, llvm::raw_ostream &os);

private:
  struct Signal {
    std::string name;
    unsigned bits;
  };
  struct Change {
    Time time;
    unsigned signal;
    llvm::APInt value;
  };

  std::vector<std::string> identifiers() const;

  llvm::StringMap<unsigned> indices;
  std::vector<Signal> signals;
  std::vector<Change> changes;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_WAVEFORM_H
