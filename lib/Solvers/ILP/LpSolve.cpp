//===- LpSolve.cpp - The only file that sees lp_solve ---------------------===//

#include "Solvers/ILP/LinearProgram.h"

#include <cmath>
#include <memory>

// Last, since it defines hundreds of macros.
#include <lpsolve/lp_lib.h>

using namespace takt;
using namespace takt::ilp;

namespace {
/// One row or the objective, in lp_solve's form.
struct SparseRow {
  template <typename Terms>
  explicit SparseRow(const Terms &terms) {
    for (Term term : terms) {
      coefficients.push_back(double(term.coefficient));
      columns.push_back(int(term.column) + 1);
    }
  }
  int size() const { return int(columns.size()); }

  std::vector<REAL> coefficients;
  std::vector<int> columns;
};

struct Watchdog {
  Budget &budget;
  int64_t workPerCall;
};
} // namespace

static int shouldAbort(lprec *, void *context) {
  auto &watchdog = *static_cast<Watchdog *>(context);
  watchdog.budget.spend(watchdog.workPerCall);
  return watchdog.budget.interruptedNow() || watchdog.budget.exhausted();
}

static bool load(lprec *lp, const LinearProgram &program) {
  set_add_rowmode(lp, TRUE);
  SparseRow objective(program.objective);
  bool loaded =
      set_obj_fnex(lp, objective.size(), objective.coefficients.data(),
                   objective.columns.data());
  for (const LinearProgram::Row &row : program.rows) {
    SparseRow sparse(row.terms);
    loaded &= add_constraintex(lp, sparse.size(), sparse.coefficients.data(),
                               sparse.columns.data(), GE, double(row.least));
  }
  set_add_rowmode(lp, FALSE);
  int column = 0;
  for (const LinearProgram::Variable &variable : program.variables) {
    loaded &=
        set_bounds(lp, ++column, double(variable.low), double(variable.high));
    set_int(lp, column, variable.branched);
  }
  return loaded;
}

Answer ilp::runLpSolve(const LinearProgram &program, bool stopAtFirst,
                       Budget &budget) {
  Answer answer;
  std::unique_ptr<lprec, decltype(&delete_lp)> owner(
      make_lp(0, int(program.variables.size())), &delete_lp);
  lprec *lp = owner.get();
  if (!lp)
    return answer;
  set_verbose(lp, NEUTRAL);
  if (!load(lp, program))
    return answer;

  // By default it stops at a depth, and at a relative gap, without telling.
  set_bb_depthlimit(lp, 0);
  set_mip_gap(lp, FALSE, 0);
  set_scaling(lp, SCALE_NONE);
  set_break_at_first(lp, stopAtFirst);
  Watchdog watchdog = {budget, 100 + 4 * std::ssize(program.rows)};
  put_abortfunc(lp, shouldAbort, &watchdog);

  int status = solve(lp);
  answer.vertices = get_total_nodes(lp);
  answer.exhausted =
      (status == OPTIMAL || status == INFEASIBLE) && !budget.exhausted();
  REAL *values = nullptr;
  if ((status == OPTIMAL || status == SUBOPTIMAL) &&
      get_ptr_variables(lp, &values)) {
    answer.values.emplace();
    for (size_t column = 0; column < program.variables.size(); ++column)
      answer.values->push_back(std::llround(values[column]));
  }
  return answer;
}
