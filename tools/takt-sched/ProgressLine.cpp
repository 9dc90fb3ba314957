//===- ProgressLine.cpp - Shows a long solve on a terminal ----------------===//

#include "ProgressLine.h"

#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace takt;
using namespace std::chrono_literals;

ProgressLine::ProgressLine() {
  if (errs().is_displayed())
    ticker = std::jthread([this](const std::stop_token &stop) { show(stop); });
}

void ProgressLine::update(const Progress &progress) {
  std::scoped_lock lock(mutex);
  latest = progress;
}

void ProgressLine::show(const std::stop_token &stop) {
  constexpr StringLiteral clearLine = "\r\x1b[K";
  // A quick solve shows nothing, and a long one changes at a readable pace.
  constexpr std::chrono::milliseconds firstWait = 1s, refresh = 200ms;
  auto begin = std::chrono::steady_clock::now();
  std::condition_variable_any never;
  std::unique_lock lock(mutex);
  bool shown = false;
  while (!never.wait_for(lock, stop, shown ? refresh : firstWait,
                         [&] { return stop.stop_requested(); })) {
    std::chrono::duration<double> elapsed =
        std::chrono::steady_clock::now() - begin;
    errs() << clearLine
           << formatv("{0}: best {1}, bound {2}, {3:F1} s", latest.what,
                      latest.best ? std::to_string(*latest.best) : "none yet",
                      latest.bound, elapsed.count());
    shown = true;
  }
  if (shown)
    errs() << clearLine;
}
