//===- Export.cpp - Writes LP and MPS files -------------------------------===//

#include "takt/Solvers/Export.h"
#include "Analysis/Bounds.h"
#include "Analysis/Recurrences.h"
#include "Solvers/ILP/Formulation.h"
#include "Solvers/Registry.h"

using namespace llvm;
using namespace takt;
using namespace takt::ilp;

static void writeSum(const LinearProgram &program, ArrayRef<Term> terms,
                     raw_ostream &os) {
  // Readers limit the length of a line.
  constexpr size_t termsPerLine = 6;
  for (auto [index, term] : enumerate(terms))
    os << (index > 0 && index % termsPerLine == 0 ? "\n   " : "")
       << (term.coefficient < 0 ? " - " : " + ") << std::abs(term.coefficient)
       << ' ' << program.variables[term.column].name;
}

/// The dialect of CPLEX. That of lp_solve is another.
static void writeLP(const LinearProgram &program, raw_ostream &os) {
  os << "Minimize\n objective:";
  writeSum(program, program.objective, os);
  os << "\nSubject To\n";
  for (auto [index, row] : enumerate(program.rows)) {
    os << " r" << index << ':';
    writeSum(program, row.terms, os);
    os << " >= " << row.least << '\n';
  }
  os << "Bounds\n";
  for (const LinearProgram::Variable &variable : program.variables)
    os << ' ' << variable.low << " <= " << variable.name
       << " <= " << variable.high << '\n';
  os << "General\n";
  for (const LinearProgram::Variable &variable : program.variables)
    os << ' ' << variable.name << '\n';
  os << "End\n";
}

static void writeMPS(const LinearProgram &program, raw_ostream &os) {
  // Without `FREE`, CBC expects each field in a fixed column.
  os << "NAME takt FREE\nROWS\n N objective\n";
  std::vector<std::vector<std::pair<size_t, int64_t>>> columns(
      program.variables.size());
  for (auto [index, row] : enumerate(program.rows)) {
    os << " G r" << index << '\n';
    for (Term term : row.terms)
      columns[term.column].emplace_back(index, term.coefficient);
  }
  std::vector<int64_t> costs(columns.size());
  for (Term term : program.objective)
    costs[term.column] = term.coefficient;

  os << "COLUMNS\n whole 'MARKER' 'INTORG'\n";
  for (auto [variable, cost, entries] :
       zip_equal(program.variables, costs, columns)) {
    os << ' ' << variable.name << " objective " << cost << '\n';
    for (auto [row, coefficient] : entries)
      os << ' ' << variable.name << " r" << row << ' ' << coefficient << '\n';
  }
  os << " whole 'MARKER' 'INTEND'\nRHS\n";
  for (auto [index, row] : enumerate(program.rows))
    os << " rhs r" << index << ' ' << row.least << '\n';
  os << "BOUNDS\n";
  for (const LinearProgram::Variable &variable : program.variables)
    os << " LO bound " << variable.name << ' ' << variable.low << "\n UP bound "
       << variable.name << ' ' << variable.high << '\n';
  os << "ENDATA\n";
}

/// If the analysis already shows that no schedule exists, the result is a tiny
/// program without a solution.
static LinearProgram buildProgram(Network &network, Period period,
                                  bool timeIndexed) {
  if (!network.analyze(period))
    return {{{"contradiction", 0, 0, true}}, {{{{1, 0}}, 1}}, {{1, 0}}};
  Budget budget;
  std::optional<Distances> distances =
      Distances::compute(network.graph, budget);
  LinearProgram program =
      Formulation(network, distances ? &*distances : nullptr, 0, never,
                  timeIndexed)
          .program;
  // Some readers insist on a row.
  if (program.rows.empty())
    program.rows.push_back({{program.objective.front()}, 0});
  return program;
}

Expected<std::string> takt::exportProgram(const Problem &problem,
                                          ProgramFormat format,
                                          ArrayRef<std::string> methodNames,
                                          std::optional<Time> interval) {
  SolveOptions options = {.solver = Solver::ILP, .methods = methodNames};
  if (Error error = checkAccepted(problem, options))
    return error;
  Methods methods = cantFail(methodsOf(options));
  Problem model = methods.has(Method::Reduced)
                      ? reduceToDedicated(problem).problem
                      : problem;
  Network network(model);
  bool repeats = problem.objective == Objective::Interval;
  Time longest = std::max<Time>(network.horizon, 1);
  if (interval && (!repeats || *interval < 1 || *interval > longest))
    return createStringError(
        "an interval needs a loop, and must be from 1 to " + Twine(longest));
  if (repeats && !interval)
    interval = std::min(longest, recurrenceIntervalBound(
                                     network, resourceIntervalBound(network)));

  std::string text;
  raw_string_ostream os(text);
  StringRef comment = format == ProgramFormat::LP ? "\\ " : "* ";
  if (interval)
    os << comment << "at the interval " << *interval << '\n';
  // Readers limit the length of a comment too, and an escape takes 4 bytes.
  constexpr size_t longestName = 50;
  for (auto [id, task] : enumerate(problem.tasks)) {
    os << comment << 's' << id << " is the start of ";
    os.write_escaped(StringRef(task.name).take_front(longestName)) << '\n';
  }
  (format == ProgramFormat::LP ? writeLP : writeMPS)(
      buildProgram(network, Period::exactly(interval.value_or(0)),
                   methods.has(Method::TimeIndexed)),
      os);
  return text;
}
