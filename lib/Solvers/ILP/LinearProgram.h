//===- LinearProgram.h - An integer program, free of any solver -*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_ILP_LINEARPROGRAM_H
#define TAKT_LIB_SOLVERS_ILP_LINEARPROGRAM_H

#include "Model/Budget.h"

#include "llvm/ADT/SmallVector.h"

#include <optional>
#include <string>
#include <vector>

namespace takt::ilp {

using Column = unsigned;

struct Term {
  int64_t coefficient;
  Column column;
};

/// Minimises a sum of terms. All variables and all numbers are whole.
struct LinearProgram {
  struct Variable {
    std::string name;
    int64_t low;
    int64_t high;
    /// Otherwise it takes a whole value at every vertex by itself.
    bool branched;
  };
  /// The terms add up to at least `least`.
  struct Row {
    llvm::SmallVector<Term, 4> terms;
    int64_t least;
  };

  Column addVariable(std::string name, int64_t low, int64_t high,
                     bool branched = true) {
    variables.push_back({std::move(name), low, high, branched});
    return variables.size() - 1;
  }

  void addEquality(Row row) {
    rows.push_back(row);
    for (Term &term : row.terms)
      term.coefficient = -term.coefficient;
    row.least = -row.least;
    rows.push_back(std::move(row));
  }

  std::vector<Variable> variables;
  std::vector<Row> rows;
  std::vector<Term> objective;
};

/// What lp_solve says. It works in floating point: nothing here is certain.
struct Answer {
  std::optional<std::vector<int64_t>> values;
  /// It ended its search, so that the values are optimal or none exist.
  bool exhausted = false;
  uint64_t vertices = 0;
};

Answer runLpSolve(const LinearProgram &program, bool stopAtFirst,
                  Budget &budget);

} // namespace takt::ilp

#endif // TAKT_LIB_SOLVERS_ILP_LINEARPROGRAM_H
