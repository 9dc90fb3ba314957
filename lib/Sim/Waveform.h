//===- Waveform.h - Collects a run as a value change dump -------*- C++ -*-===//

#ifndef TAKT_LIB_SIM_WAVEFORM_H
#define TAKT_LIB_SIM_WAVEFORM_H

#include "takt/Model/Problem.h"

#include "llvm/ADT/StringMap.h"

namespace takt::sim {

class Waveform {
public:
  /// The signal is 1 from `begin` until `end`.
  void pulse(const llvm::Twine &signal, Time begin, Time end);
  void set(const llvm::Twine &signal, unsigned bits, Time time, uint64_t value);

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
    uint64_t value;
  };

  llvm::StringMap<unsigned> indices;
  std::vector<Signal> signals;
  std::vector<Change> changes;
};

} // namespace takt::sim

#endif // TAKT_LIB_SIM_WAVEFORM_H
