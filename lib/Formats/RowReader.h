//===- RowReader.h - Files that are rows of numbers -------------*- C++ -*-===//

#ifndef TAKT_LIB_FORMATS_ROWREADER_H
#define TAKT_LIB_FORMATS_ROWREADER_H

#include "Formats/Readers.h"

namespace takt {

/// Reads a file line by line, past blank lines and `#` comments. Rows must have
/// exactly the numbers asked for, so that a missing one never shifts the rest.
class RowReader : public SourceReader {
public:
  RowReader(const SourceText &source, ProblemFile &file)
      : SourceReader(source), file(file), rest(source.text()),
        row(rest.take_front(0)) {}

  /// Moves on to the row that holds `what`, once the current one is used up.
  bool nextRow(const llvm::Twine &what);
  /// Moves past the next row with `heading`, and past the column titles below.
  void skipHeading(llvm::StringRef heading);
  /// Moves to what follows the colon in the next row with `label`.
  void seekLabel(llvm::StringRef label);
  void dropRow() { row = row.drop_front(row.size()); }
  /// Fails if any numbers are left.
  void finish();

  bool hasNumber() const { return !row.ltrim(blanks).empty(); }
  int64_t number(const llvm::Twine &what, int64_t low = 0,
                 int64_t high = limits::time);
  /// Fails unless the next number is `value`.
  void expect(const llvm::Twine &what, int64_t value) {
    number(what, value, value);
  }

  using SourceReader::fail;
  void fail(const llvm::Twine &message) { fail(offset(), message); }

  /// Fails if a header announces more tasks than the limit.
  void expectRoomFor(int64_t tasks) {
    expectAtMost(tasks, limits::tasks, "tasks", offset());
  }

  /// These note the current line.
  Task &addTask(const llvm::Twine &name);
  void addLag(TaskId from, TaskId to, std::optional<Time> least);
  void addResource(const llvm::Twine &name, int64_t capacity);

  ProblemFile &file;

private:
  static constexpr llvm::StringLiteral blanks = " \t\v\f[]";

  size_t offset() const { return row.data() - source.text().data(); }
  bool advance();
  void noteLine(ProblemError::Part part);

  llvm::StringRef rest;
  llvm::StringRef row;
};

} // namespace takt

#endif // TAKT_LIB_FORMATS_ROWREADER_H
