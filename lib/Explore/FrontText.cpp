//===- FrontText.cpp - A front as a table and as JSON ---------------------===//

#include "Explore/FrontText.h"

#include "takt/Report/Report.h"

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

using namespace takt;

std::string takt::formatArea(double area) {
  std::string digits = llvm::formatv("{0:F3}", area);
  return llvm::StringRef(digits).rtrim('0').rtrim('.').str();
}

std::vector<Columns> takt::frontTable(const Exploration &found) {
  std::vector<Columns> rows = {
      {"point", "area", "cycles", "units", "regions", "memories", "device"}};
  for (auto [index, point] : llvm::enumerate(found.front))
    rows.push_back({std::to_string(index + 1), formatArea(point.area.total()),
                    std::to_string(point.cycles), formatArea(point.area.units),
                    formatArea(point.area.regions),
                    formatArea(point.area.memories), printable(point.device)});
  // Only a target with a `register_area` has these columns.
  for (auto [title, part] : {std::pair("registers", &Area::registers),
                             {"multiplexers", &Area::multiplexers}}) {
    if (llvm::none_of(found.front,
                      [&](const Point &one) { return one.area.*part > 0; }))
      continue;
    rows.front().insert(rows.front().end() - 1, title);
    for (auto [row, point] :
         llvm::zip_equal(llvm::drop_begin(rows), found.front))
      row.insert(row.end() - 1, formatArea(point.area.*part));
  }
  return rows;
}

std::vector<std::string> takt::frontSentences(const Exploration &found) {
  auto [scheduled, failed, pruned, unseen, tooLarge] = found.census;
  std::vector<std::string> sentences = {
      llvm::formatv("Of {0}, {1} were run and {2} pruned by their bounds.",
                    countOf(scheduled + failed + pruned + unseen, "device"),
                    scheduled + failed, pruned)};
  if (unseen > 0)
    sentences.push_back(
        llvm::formatv("The {0} that promised least were left, and "
                      "may improve the front; raise --max-runs.",
                      unseen));
  llvm::append_range(sentences, found.notes);
  return sentences;
}

void takt::printFront(const Exploration &found, llvm::raw_ostream &os) {
  os << printable(found.title) << ": "
     << countOf(std::ssize(found.front), "point") << '\n';
  std::vector<Columns> rows = frontTable(found);
  if (!found.front.empty())
    printColumns(rows, 0, rows.front().size() - 1, os);
  for (const std::string &sentence : frontSentences(found))
    os << printable(sentence) << '\n';
}

static std::string asUTF8(llvm::StringRef text) {
  return llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text);
}

static void writePoint(const Point &point, bool withTarget,
                       llvm::json::OStream &out) {
  auto area = [&](llvm::StringRef key, double value) {
    out.attributeBegin(key);
    out.rawValue(formatArea(value));
    out.attributeEnd();
  };
  out.object([&] {
    area("area", point.area.total());
    out.attribute("cycles", point.cycles);
    out.attribute("bound", point.bound);
    out.attribute("simulated", point.isSimulated);
    out.attribute("device", asUTF8(point.device));
    out.attributeObject("area_of", [&] {
      area("units", point.area.units);
      area("regions", point.area.regions);
      area("memories", point.area.memories);
      area("registers", point.area.registers);
      area("multiplexers", point.area.multiplexers);
    });
    if (withTarget)
      out.attribute("target", point.target);
  });
}

void takt::writeFrontJSON(const Exploration &found, llvm::raw_ostream &os) {
  llvm::json::OStream out(os, /*IndentSize=*/2);
  out.object([&] {
    out.attribute("takt", 1);
    out.attributeArray("points", [&] {
      for (const Point &point : found.front)
        writePoint(point, /*withTarget=*/true, out);
    });
    out.attributeArray("others", [&] {
      for (const Point &point : found.others)
        writePoint(point, /*withTarget=*/false, out);
    });
    out.attributeObject("devices", [&] {
      out.attribute("scheduled", found.census.scheduled);
      out.attribute("failed", found.census.failed);
      out.attribute("pruned", found.census.pruned);
      out.attribute("unseen", found.census.unseen);
      out.attribute("too_large", found.census.tooLarge);
    });
    out.attributeArray("notes", [&] {
      for (const std::string &note : found.notes)
        out.value(asUTF8(note));
    });
  });
  os << '\n';
}
