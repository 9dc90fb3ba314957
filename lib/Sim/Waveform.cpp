//===- Waveform.cpp - Collects a run as a value change dump ---------------===//

#include "Sim/Waveform.h"

#include "Formats/OutputFile.h"
#include "Model/Arithmetic.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/raw_ostream.h"

using namespace takt;
using namespace takt::sim;

void Waveform::set(const llvm::Twine &signal, Time time,
                   const llvm::APInt &value) {
  auto [entry, isNew] = indices.try_emplace(signal.str(), signals.size());
  if (isNew) {
    signals.push_back({signal.str(), 0});
    changes.add({0, entry->second, llvm::APInt(1, 0)});
  }
  raiseTo(signals[entry->second].bits, value.getBitWidth());
  changes.add({time, entry->second, value});
}

void Waveform::pulse(const llvm::Twine &signal, Time begin, Time end) {
  set(signal, begin, llvm::APInt(1, 1));
  set(signal, end, llvm::APInt(1, 0));
}

/// A VCD name is a Verilog identifier: letters, digits and underscores, with no
/// digit in front.
static std::string identifier(llvm::StringRef name) {
  std::string safe = name.str();
  std::ranges::replace_if(safe, std::not_fn(llvm::isAlnum), '_');
  return safe.empty() || llvm::isDigit(safe.front()) ? "_" + safe : safe;
}

/// Names that become one identifier are numbered from the second on. That makes
/// no new clash, since every signal's own name ends in a word.
std::vector<std::string> Waveform::identifiers() const {
  std::vector<std::string> names;
  llvm::StringMap<unsigned> uses;
  for (const Signal &signal : signals) {
    std::string name = identifier(signal.name);
    unsigned use = ++uses[name];
    names.push_back(use == 1 ? name : name + "_" + std::to_string(use));
  }
  return names;
}

void Waveform::printHeader(llvm::StringRef scope, llvm::raw_ostream &os) const {
  os << "$comment One unit of time is one cycle. $end\n$timescale 1ns $end\n"
     << "$scope module " << identifier(scope) << " $end\n";
  std::vector<std::string> names = identifiers();
  for (auto [index, signal] : llvm::enumerate(signals))
    os << "$var wire " << signal.bits << " s" << index << ' ' << names[index]
       << " $end\n";
  os << "$upscope $end\n$enddefinitions $end\n";
}

std::error_code Waveform::printChanges(Time end, llvm::raw_ostream &os) {
  Time now = -1;
  auto print = [&](const Change &change) {
    if (std::exchange(now, change.time) != change.time)
      os << '#' << now << '\n';
    if (signals[change.signal].bits == 1)
      os << change.value.getZExtValue();
    else
      os << 'b' << llvm::toString(change.value, 2, false) << ' ';
    os << 's' << change.signal << '\n';
  };
  // Of several changes in one cycle, the last counts.
  std::optional<Change> last;
  std::error_code code = changes.forEachInOrder([&](const Change &change) {
    if (last && (last->time != change.time || last->signal != change.signal))
      print(*last);
    last = change;
  });
  if (last)
    print(*last);
  if (now < end)
    os << '#' << end << '\n';
  return code;
}

llvm::Error Waveform::write(llvm::StringRef scope, Time end) {
  FileTransaction file;
  std::error_code code;
  if (llvm::Error error = file.write(path, [&](llvm::raw_ostream &os) {
        printHeader(scope, os);
        code = printChanges(end, os);
      }))
    return error;
  if (code)
    return llvm::createStringError(path + ": cannot write: " + code.message());
  return file.commit();
}
