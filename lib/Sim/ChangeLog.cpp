//===- ChangeLog.cpp - Sorts a waveform's changes on disk -----------------===//

#include "Sim/ChangeLog.h"

#include "Formats/OutputFile.h"

#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/LEB128.h"

#include <algorithm>
#include <queue>
#include <tuple>

using namespace takt;
using namespace takt::sim;

namespace {
/// Reads one sorted batch from the scratch file.
struct BatchReader {
  /// Moves `change` on. False at the end, and after a failure.
  bool advance();
  uint8_t readByte();
  uint64_t readNumber();

  int descriptor;
  uint64_t offset, end;
  std::error_code &failure;
  Change change = {0, 0, llvm::APInt()};
  std::vector<char> buffer = {};
  size_t position = 0;
};
} // namespace

uint8_t BatchReader::readByte() {
  constexpr uint64_t bufferBytes = 4096;
  if (position == buffer.size()) {
    buffer.resize(std::min(bufferBytes, end - offset));
    llvm::Expected<size_t> count =
        llvm::sys::fs::readNativeFileSlice(descriptor, buffer, offset);
    position = 0;
    buffer.resize(count ? *count : 0);
    offset += buffer.size();
    if (buffer.empty()) {
      failure = count ? std::make_error_code(std::errc::io_error)
                      : errorToErrorCode(count.takeError());
      return 0;
    }
  }
  return buffer[position++];
}

/// LLVM's decoder of LEB128 needs all bytes of a number in one buffer.
uint64_t BatchReader::readNumber() {
  uint64_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    uint8_t byte = readByte();
    number |= uint64_t(byte & 0x7f) << shift;
    if (byte < 0x80)
      return number;
  }
}

bool BatchReader::advance() {
  if (offset == end && position == buffer.size())
    return false;
  change.time += Time(readNumber());
  change.signal = readNumber();
  llvm::SmallVector<uint64_t, 2> words(readNumber());
  for (uint64_t &word : words)
    word = readNumber();
  if (failure)
    return false;
  change.value = llvm::APInt(64 * words.size(), words);
  return true;
}

static void sortChanges(std::vector<Change> &changes) {
  std::ranges::stable_sort(changes, {}, [](const Change &change) {
    return std::pair(change.time, change.signal);
  });
}

void ChangeLog::add(Change change) {
  // A few megabytes.
  constexpr size_t batchSize = size_t(1) << 17;
  recent.push_back(std::move(change));
  if (recent.size() == batchSize)
    spill();
}

void ChangeLog::spill() {
  if (!scratch && !failure) {
    failure = openScratchFile(path, descriptor);
    if (!failure)
      scratch.emplace(descriptor, /*shouldClose=*/true);
  }
  if (!failure) {
    sortChanges(recent);
    Time last = 0;
    for (const auto &[time, signal, value] : recent) {
      llvm::encodeULEB128(time - std::exchange(last, time), *scratch);
      llvm::encodeULEB128(signal, *scratch);
      llvm::encodeULEB128(value.getActiveWords(), *scratch);
      for (uint64_t word :
           llvm::ArrayRef(value.getRawData(), value.getActiveWords()))
        llvm::encodeULEB128(word, *scratch);
    }
    scratch->flush();
    batchEnds.push_back(scratch->tell());
    failure = scratch->error();
    scratch->clear_error();
  }
  recent.clear();
}

std::error_code
ChangeLog::forEachInOrder(llvm::function_ref<void(const Change &)> visit) {
  if (!scratch && !failure) {
    sortChanges(recent);
    llvm::for_each(recent, visit);
    return {};
  }
  spill();
  // The time and the signal of each batch's next change, and its number.
  using Head = std::tuple<Time, unsigned, size_t>;
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  std::vector<BatchReader> readers;
  auto advance = [&](size_t batch) {
    if (BatchReader &reader = readers[batch]; reader.advance())
      heads.emplace(reader.change.time, reader.change.signal, batch);
  };
  uint64_t begin = 0;
  for (uint64_t end : batchEnds) {
    readers.push_back({descriptor, std::exchange(begin, end), end, failure});
    advance(readers.size() - 1);
  }
  while (!heads.empty() && !failure) {
    size_t batch = std::get<2>(heads.top());
    heads.pop();
    visit(readers[batch].change);
    advance(batch);
  }
  return failure;
}
