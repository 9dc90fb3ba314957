//===- Summary.cpp - Puts a function's summary into words -----------------===//

#include "Report/Summary.h"

#include "Model/Arithmetic.h"
#include "Report/Columns.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/FormatVariadic.h"

#include <cmath>

using namespace llvm;
using namespace takt;

using Part = FunctionSummary::Part;

/// An estimate keeps three digits, so that it does not look exact.
static std::string formatTally(Tally tally) {
  long double value = tally.value;
  if (value >= never)
    return "over 10^18";
  long double unit = 1;
  while (!tally.isExact && value >= 1000 * unit)
    unit *= 10;
  return formatv("{0}{1:N}", tally.isExact ? "" : "~",
                 int64_t(std::round(value / unit) * unit));
}

static std::string formatCycles(Tally cycles) {
  return formatTally(cycles) + (cycles.value == 1 ? " cycle" : " cycles");
}

static std::string formatTime(long double picoseconds) {
  static constexpr StringLiteral units[] = {"ps", "ns", "us", "ms", "s"};
  size_t unit = 0;
  for (; picoseconds >= 999.5 && unit + 1 < std::size(units); ++unit)
    picoseconds /= 1000;
  std::string text;
  raw_string_ostream(text) << format("%.3Lg ", picoseconds) << units[unit];
  return text;
}

static std::string formatShare(long double part, long double whole) {
  if (whole <= 0 || whole >= never)
    return "";
  return formatv("{0:P1}", double(std::min(part / whole, 1.0L)));
}

static long double leastCycles(const Part &part) {
  return part.busyCycles.value / part.instances;
}

static std::string describeLimit(const Part &part, Tally cycles) {
  Tally least = {std::ceil(leastCycles(part)), part.busyCycles.isExact};
  std::string text =
      formatv("the busiest {0}, '{1}', needs {2}{3} for "
              "these operations",
              part.kind == Part::Kind::Unit ? "unit" : "memory", part.name,
              least.value < never ? "at least " : "", formatCycles(least));
  if (cycles.value < never)
    text += formatv("; the schedule takes {0:F2} times that",
                    double(cycles.value / least.value));
  return text;
}

static std::string describeTotal(const FunctionSummary &summary) {
  std::string text = formatCycles(summary.cycles);
  if (summary.clockPeriod && summary.cycles.value < never)
    text += formatv(", {0}{1} at a clock period of {2}",
                    summary.cycles.isExact ? "" : "~",
                    formatTime(summary.cycles.value * *summary.clockPeriod),
                    formatTime(*summary.clockPeriod));
  if (!summary.streamLatency)
    return text;
  return "a stream with a latency of " +
         countOf(*summary.streamLatency, "cycle") + " and a period of " + text;
}

static std::string describeRegisters(const FunctionSummary::Hardware &bits) {
  int64_t total = bits.values + bits.control + bits.units;
  return formatv("registers: {0:N} bit{1} (values {2:N}, control {3:N}, "
                 "units {4:N})",
                 total, total == 1 ? "" : "s", bits.values, bits.control,
                 bits.units);
}

/// The parts that were used, busiest first.
static std::vector<Part> chooseParts(std::vector<Part> parts) {
  // A kernel may have dozens of memories, and only the busiest can limit it.
  constexpr unsigned mostMemories = 3;
  std::ranges::stable_sort(parts, std::greater(), leastCycles);
  std::vector<Part> chosen;
  unsigned memories = 0;
  for (Part &part : parts)
    if (part.busyCycles.value > 0 &&
        (part.kind != Part::Kind::Memory || ++memories <= mostMemories))
      chosen.push_back(std::move(part));
  return chosen;
}

static std::vector<std::string> cellsOf(const FunctionSummary::Row &row,
                                        Tally total) {
  std::string trips = row.isLoop ? "?" : "";
  if (row.trips) {
    auto [fewest, most] = *row.trips;
    trips = (fewest < most ? formatv("{0:N}..", fewest).str() : "") +
            formatTally({static_cast<long double>(most)});
  }
  auto number = [](std::optional<Time> value) {
    return value ? itostr(*value) : "";
  };
  return {std::string(2 * size_t(row.nesting), ' ') + row.name,
          trips,
          number(row.interval),
          number(row.depth),
          row.cycles ? formatTally(*row.cycles) : "",
          row.cycles ? formatShare(row.cycles->value, total.value) : "",
          row.note};
}

SummaryText::SummaryText(const FunctionSummary &summary)
    : headline(describeTotal(summary)) {
  if (!summary.assumptions.empty())
    sentences.push_back("figures with ~ assume that " +
                        join(summary.assumptions, ", and that "));
  std::vector<Part> used = chooseParts(summary.parts);
  auto busiest = [&](Part::Kind kind) {
    return std::ranges::find(used, kind, &Part::kind);
  };
  auto unit = busiest(Part::Kind::Unit), memory = busiest(Part::Kind::Memory);
  if (unit != used.end())
    sentences.push_back(describeLimit(*unit, summary.cycles));
  if (memory < unit)
    sentences.push_back(describeLimit(*memory, summary.cycles));
  for (const auto &[argument, words] : summary.partitions)
    sentences.push_back((argument + " has takt.partition = ").append(words));
  if (summary.hardware) {
    sentences.push_back(describeRegisters(*summary.hardware));
    sentences.push_back("estimated for an ECP5-like fabric: " +
                        summary.hardware->resources);
    sentences.push_back("estimated worst path there: " +
                        summary.hardware->worstPath);
  }

  if (!used.empty())
    parts.push_back({"unit or memory", "instances", "busy cycles", "busy"});
  for (const Part &part : used)
    parts.push_back({part.name, itostr(part.instances),
                     formatTally(part.busyCycles),
                     formatShare(leastCycles(part), summary.cycles.value)});
  if (!summary.rows.empty())
    loops.push_back(
        {"loop", "trip count", "II", "depth", "cycles", "share", ""});
  for (const FunctionSummary::Row &row : summary.rows)
    loops.push_back(cellsOf(row, summary.cycles));
}

void takt::printSummary(const FunctionSummary &summary, raw_ostream &os) {
  SummaryText text(summary);
  os << '@' << printable(summary.name) << ": " << text.headline << '\n';
  for (const std::string &sentence : text.sentences)
    os << "  " << printable(sentence) << '\n';
  for (auto [table, numbersUntil] :
       {std::pair(&text.parts, 4), {&text.loops, 6}}) {
    std::vector<Columns> rows;
    for (const std::vector<std::string> &cells : *table)
      rows.emplace_back(map_range(cells, printable));
    if (!rows.empty())
      printColumns(rows, 1, numbersUntil, os << '\n');
  }
  os << '\n';
}
