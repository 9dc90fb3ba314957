//===- Reports.cpp - Reads what Yosys and nextpnr report ------------------===//

#include "Route/Reports.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/JSON.h"

using namespace takt;
using namespace takt::route;
using llvm::StringRef;
namespace json = llvm::json;

/// Moves past `after`, and reads the number that follows.
static bool consumeCount(StringRef &text, StringRef after, int64_t &count) {
  text = text.split(after).second.ltrim();
  return !text.consumeInteger(10, count);
}

std::optional<std::vector<Usage>> route::readUsage(StringRef cells,
                                                   StringRef log) {
  struct Kind {
    StringRef name, inYosys, inNextpnr;
  };
  // The harness has no carry chains and no RAM of LUTs, which would count too.
  static constexpr Kind kinds[] = {{"LUTs", "LUT4", "TRELLIS_COMB"},
                                   {"flip-flops", "TRELLIS_FF", "TRELLIS_FF"},
                                   {"DSP blocks", "MULT18X18D", "MULT18X18D"},
                                   {"block RAMs", "DP16KD", "DP16KD"}};
  // Some versions of Yosys write JSON that does not parse.
  StringRef counts = cells.split("\"num_cells_by_type\"").second;
  if (counts.empty())
    return std::nullopt;
  std::vector<Usage> usages;
  for (const Kind &kind : kinds) {
    Usage &usage = usages.emplace_back(Usage{kind.name, 0, 0, 0});
    StringRef own = counts.split('}').first;
    consumeCount(own, "\"" + kind.inYosys.str() + "\":", usage.harness);
    StringRef table = log.split("Device utilisation").second;
    if (!consumeCount(table, kind.inNextpnr.str() + ":", usage.used) ||
        !consumeCount(table, "/", usage.available))
      return std::nullopt;
  }
  return usages;
}

static StringRef cellAt(const json::Object &step, StringRef end) {
  const json::Object *pin = step.getObject(end);
  return pin ? pin->getString("cell").value_or("") : "";
}

static std::vector<RoutedClock::Point> readPath(const json::Array &steps) {
  std::vector<RoutedClock::Point> points;
  double time = 0;
  StringRef lastCell;
  for (const json::Value &value : steps)
    if (const json::Object *step = value.getAsObject()) {
      if (std::optional<StringRef> net = step->getString("net"))
        points.push_back({net->str(), time});
      time += step->getNumber("delay").value_or(0);
      lastCell = cellAt(*step, "to");
    }
  points.push_back({lastCell.str(), time});
  return points;
}

std::optional<RoutedClock> route::readClock(StringRef report) {
  llvm::Expected<json::Value> parsed = json::parse(report);
  if (!parsed) {
    llvm::consumeError(parsed.takeError());
    return std::nullopt;
  }
  const json::Object *root = parsed->getAsObject();
  const json::Object *clocks = root ? root->getObject("fmax") : nullptr;
  const json::Array *paths = root ? root->getArray("critical_paths") : nullptr;
  if (!clocks || !paths)
    return std::nullopt;
  // A user's module may make clocks of its own.
  std::optional<RoutedClock> slowest;
  std::string edge;
  for (const auto &[name, value] : *clocks) {
    const json::Object *clock = value.getAsObject();
    double reached = clock ? clock->getNumber("achieved").value_or(0) : 0;
    if (reached > 0 && (!slowest || reached < slowest->megahertz)) {
      slowest = {reached, {}};
      edge = "posedge " + name.str();
    }
  }
  // The other paths begin or end at a pin.
  for (const json::Value &value : *paths)
    if (const json::Object *path = value.getAsObject();
        slowest && path && path->getString("from") == edge &&
        path->getString("to") == edge && path->getArray("path"))
      slowest->path = readPath(*path->getArray("path"));
  return slowest;
}
