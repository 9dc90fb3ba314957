//===- RowReader.cpp - Files that are rows of numbers ---------------------===//

#include "Formats/RowReader.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace takt;

using Part = ProblemError::Part;

bool RowReader::advance() {
  while (!rest.empty()) {
    std::tie(row, rest) = rest.split('\n');
    row = row.take_until([](char c) { return c == '#'; }).trim();
    if (!row.empty())
      return true;
  }
  dropRow();
  return false;
}

bool RowReader::nextRow(const Twine &what) {
  if (hasNumber())
    fail("this row has more than was expected");
  if (!advance())
    fail("the file ends before " + what);
  return !failed();
}

void RowReader::finish() {
  // A PSPLIB file ends in a line of asterisks, and a DOS file in Ctrl-Z.
  do {
    if (!row.ltrim(" \t[]*\x1a").empty())
      fail("the file has more than was expected");
  } while (advance());
}

void RowReader::seekLabel(StringRef label) {
  while (advance())
    if (row.contains_insensitive(label) && row.contains(':')) {
      row = row.drop_front(row.find(':') + 1);
      return;
    }
  fail("the file has no '" + label + ":'");
}

void RowReader::skipHeading(StringRef heading) {
  if (hasNumber())
    fail("this row has more than was expected");
  if (StringRef next = rest.ltrim();
      !next.empty() && isDigit(next.front()) && advance())
    fail("the table has more rows than was expected");
  seekLabel(heading);
  while (!rest.ltrim().empty() && !isDigit(rest.ltrim().front()))
    advance();
  dropRow();
}

int64_t RowReader::number(const Twine &what, int64_t low, int64_t high) {
  row = row.ltrim(blanks);
  StringRef token = row.take_until([](char c) { return blanks.contains(c); });
  if (token.empty())
    fail("the row ends before " + what);
  int64_t value = wholeNumber(token, offset(), what);
  if (low == high && value != low)
    fail(what + " must be " + Twine(low) + ", but is " + Twine(value));
  if (value < low || value > high)
    fail(what + " must be from " + Twine(low) + " to " + Twine(high) +
         ", but is " + Twine(value));
  row = row.drop_front(token.size());
  return failed() ? low : value;
}

void RowReader::noteLine(Part part) {
  file.lines[part].push_back(source.lineOf(offset()));
}

Task &RowReader::addTask(const Twine &name) {
  noteLine(Part::Task);
  return file.problem.tasks.emplace_back(Task{name.str()});
}

void RowReader::addLag(TaskId from, TaskId to, std::optional<Time> least) {
  if (!expectAtMost(file.problem.lags.size() + 1, limits::lags, "lags",
                    offset()))
    return;
  noteLine(Part::Lag);
  file.problem.lags.push_back({from, to, least});
}

void RowReader::addResource(const Twine &name, int64_t capacity) {
  noteLine(Part::Resource);
  file.problem.resources.push_back({name.str(), capacity});
}
