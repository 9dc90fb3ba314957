//===- Analyzer.h - Learns a clause from a failure --------------*- C++ -*-===//

#ifndef TAKT_LIB_SOLVERS_LEARN_ANALYZER_H
#define TAKT_LIB_SOLVERS_LEARN_ANALYZER_H

#include "Solvers/Learn/Brancher.h"
#include "Solvers/Learn/Clauses.h"
#include "Solvers/Learn/Differences.h"

namespace takt::learn {

/// Resolves to the first unique implication point. Each event is explained only
/// as far as the conflict needs its bound, which keeps the clauses general.
class Analyzer {
public:
  struct Lesson {
    /// Empty if the failure holds at the root. Otherwise the first literal is
    /// implied at `level`, which is the level of the second.
    std::vector<Lit> clause;
    uint32_t level = 0;
    uint32_t glue = 0;
  };

  Analyzer(const Trail &trail, Clauses &clauses, const Differences &differences,
           Brancher &brancher)
      : trail(trail), clauses(clauses), differences(differences),
        brancher(brancher) {}

  const Lesson &analyze(int64_t &work);

private:
  enum class Mark : uint8_t { None, InConflict, Implied, Essential };
  struct State {
    /// How much of the event's bound the mark is about.
    Time bound = 0;
    Mark mark = Mark::None;
  };

  template <typename Visit>
  void explain(Reason reason, Time bound, EventId at, Visit visit);
  void require(Lit lit);
  void setMark(EventId id, Mark mark, Time bound);
  EventId resolve();
  bool isImplied(EventId id, Time bound, unsigned depth);
  void writeLesson(EventId implicationPoint);

  const Trail &trail;
  Clauses &clauses;
  const Differences &differences;
  Brancher &brancher;

  std::vector<State> states;
  std::vector<EventId> marked;
  /// The events of the conflict, as a heap with the latest on top.
  std::vector<EventId> conflict;
  /// Which levels and views the lesson has, by the number of the analysis.
  std::vector<uint64_t> levelStamps, viewStamps;
  uint64_t stamp = 0;
  int64_t steps = 0;
  Lesson lesson;
};

} // namespace takt::learn

#endif // TAKT_LIB_SOLVERS_LEARN_ANALYZER_H
