//===- LpSolve.cpp - The only file that sees lp_solve ---------------------===//
//
// lp_solve 5.5 keeps nearly all its state in the model, so threads can solve
// models of their own at once. It has three pieces of static state:
//
//  - The table of BLAS routines, which making or deleting a model reloads.
//  - The locals of LU1MXR, which factorises a basis that is nearly singular.
//  - The C library's `rand`, seeded from the clock, with which it perturbs a
//    program on which the simplex method stalls.
//
// A lock guards the first two, and a seeded generator replaces the third. One
// lock around the whole search would let a function use up another's time
// limit.
//
//===----------------------------------------------------------------------===//

#include "Model/Random.h"
#include "Solvers/ILP/LinearProgram.h"

#include <cmath>
#include <memory>
#include <mutex>

// Last, since it defines hundreds of macros.
#include <lpsolve/lp_lib.h>

using namespace takt;
using namespace takt::ilp;

namespace {
/// In lp_solve's form, where row 0 is the objective.
struct SparseColumn {
  std::vector<REAL> coefficients;
  std::vector<int> rows;
};

struct Watchdog {
  Budget &budget;
  int64_t workPerCall;
  bool lostVertex = false;
};
} // namespace

static std::mutex staticStateMutex;
/// Starts anew for each model.
static thread_local Random perturbations(0);

/// The linker's `--wrap` sends lp_solve's calls of `rand_uniform` here.
extern "C" REAL drawPerturbation(lprec *,
                                 REAL range) asm("__wrap_rand_uniform");
REAL drawPerturbation(lprec *, REAL range) {
  return range * perturbations.fraction();
}

/// lp_solve's own factorisation, which is the same for all models.
static BFPint_lpintintboolbool *factorize;

static int factorizeAlone(lprec *lp, int numColumns, int size, MYBOOL *used,
                          MYBOOL isFinal) {
  std::scoped_lock lock(staticStateMutex);
  return factorize(lp, numColumns, size, used, isFinal);
}

static lprec *makeModel(size_t numRows) {
  perturbations = Random(0);
  std::scoped_lock lock(staticStateMutex);
  lprec *lp = make_lp(int(numRows), 0);
  if (lp)
    factorize = std::exchange(lp->bfp_factorize, factorizeAlone);
  return lp;
}

static void deleteModel(lprec *lp) {
  std::scoped_lock lock(staticStateMutex);
  delete_lp(lp);
}

/// Whether the simplex method gave up on the last vertex, and is not trying it
/// again with perturbed bounds. lp_solve drops such a vertex as if it were
/// infeasible, and may still call its answer optimal.
static bool lostLastVertex(const lprec *lp) {
  return !lp->spx_perturbed &&
         llvm::is_contained(
             {DEGENERATE, NUMFAILURE, LOSTFEAS, SINGULAR_BASIS, UNBOUNDED},
             lp->bb_status);
}

/// lp_solve calls this as it begins each vertex, and at each pivot.
static int shouldAbort(lprec *lp, void *context) {
  auto &watchdog = *static_cast<Watchdog *>(context);
  watchdog.lostVertex |= lostLastVertex(lp);
  watchdog.budget.spend(watchdog.workPerCall);
  return watchdog.budget.interruptedNow() || watchdog.budget.exhausted();
}

/// Column by column, since lp_solve moves every column to add a row.
static bool load(lprec *lp, const LinearProgram &program, Budget &budget) {
  std::vector<SparseColumn> columns(program.variables.size());
  int index = 0;
  auto addTerms = [&](llvm::ArrayRef<Term> terms) {
    for (Term term : terms) {
      SparseColumn &column = columns[term.column];
      if (column.rows.empty() || column.rows.back() != index) {
        column.rows.push_back(index);
        column.coefficients.push_back(0);
      }
      column.coefficients.back() += double(term.coefficient);
    }
  };
  addTerms(program.objective);
  bool loaded = resize_lp(lp, get_Nrows(lp), int(columns.size()));
  for (const LinearProgram::Row &row : program.rows) {
    ++index;
    loaded &=
        set_constr_type(lp, index, GE) && set_rh(lp, index, double(row.least));
    addTerms(row.terms);
  }
  index = 0;
  for (auto [column, variable] : llvm::zip_equal(columns, program.variables)) {
    budget.spend(100);
    ++index;
    loaded =
        loaded && !budget.exhausted() &&
        add_columnex(lp, int(column.rows.size()), column.coefficients.data(),
                     column.rows.data()) &&
        set_bounds(lp, index, double(variable.low), double(variable.high)) &&
        set_int(lp, index, variable.branched);
  }
  return loaded;
}

Answer ilp::runLpSolve(const LinearProgram &program, bool stopAtFirst,
                       Budget &budget) {
  Answer answer;
  std::unique_ptr<lprec, decltype(&deleteModel)> owner(
      makeModel(program.rows.size()), &deleteModel);
  lprec *lp = owner.get();
  if (!lp)
    return answer;
  set_verbose(lp, NEUTRAL);
  if (!load(lp, program, budget))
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
  answer.exhausted = (status == OPTIMAL || status == INFEASIBLE) &&
                     !budget.exhausted() && !watchdog.lostVertex &&
                     !lostLastVertex(lp);
  REAL *values = nullptr;
  if ((status == OPTIMAL || status == SUBOPTIMAL) &&
      get_ptr_variables(lp, &values)) {
    answer.values.emplace();
    for (size_t column = 0; column < program.variables.size(); ++column)
      answer.values->push_back(std::llround(values[column]));
  }
  return answer;
}
