//===- Waveform.cpp - Collects a run as a value change dump ---------------===//

#include "Sim/Waveform.h"

#include "llvm/ADT/APInt.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace takt;
using namespace takt::sim;

void Waveform::set(const Twine &signal, unsigned bits, Time time,
                   uint64_t value) {
  auto [entry, isNew] = indices.try_emplace(signal.str(), signals.size());
  if (isNew) {
    signals.push_back({signal.str(), bits});
    changes.push_back({0, entry->second, 0});
  }
  changes.push_back({time, entry->second, value});
}

void Waveform::pulse(const Twine &signal, Time begin, Time end) {
  set(signal, 1, begin, 1);
  set(signal, 1, end, 0);
}

/// A name from the input must not be read as a keyword or as two words.
static std::string identifier(StringRef name) {
  std::string safe = name.str();
  std::ranges::replace_if(safe, std::not_fn(isAlnum), '_');
  return safe.empty() ? "_" : safe;
}

void Waveform::write(StringRef scope, Time end, raw_ostream &os) {
  os << "$comment One unit of time is one cycle. $end\n$timescale 1ns $end\n"
     << "$scope module " << identifier(scope) << " $end\n";
  for (auto [index, signal] : enumerate(signals))
    os << "$var wire " << signal.bits << " s" << index << ' '
       << identifier(signal.name) << " $end\n";
  os << "$upscope $end\n$enddefinitions $end\n";

  std::ranges::stable_sort(changes, {}, [](const Change &change) {
    return std::pair(change.time, change.signal);
  });
  Time now = -1;
  for (auto [index, change] : enumerate(changes)) {
    // Of several changes in one cycle, the last counts.
    if (index + 1 < changes.size() && changes[index + 1].time == change.time &&
        changes[index + 1].signal == change.signal)
      continue;
    if (std::exchange(now, change.time) != change.time)
      os << '#' << now << '\n';
    if (signals[change.signal].bits == 1)
      os << change.value;
    else
      os << 'b' << toString(APInt(64, change.value), 2, false) << ' ';
    os << 's' << change.signal << '\n';
  }
  if (now < end)
    os << '#' << end << '\n';
}
