//===- Segment.h - The cycles between two pauses ----------------*- C++ -*-===//

#ifndef TAKT_LIB_RTL_SEGMENT_H
#define TAKT_LIB_RTL_SEGMENT_H

#include "RTL/DataPath.h"
#include "RTL/Steps.h"

namespace takt::rtl {

/// Counts through the cycles of a sequential block from `begin` up to `end`.
class Segment final : public Step, public Timeline {
public:
  Segment(Circuit &circuit, const std::string &hint, Time begin, Time end);

  void enter(Procedure &code) override;
  void resume(Procedure &code) override;
  void finish() override;
  Time firstCycle() const override { return begin; }
  Net enables(mlir::Operation *op, Site &site) override;
  Tap keep(Source source) override;

  /// The requests for loads of regions after the first cycle, with their times.
  std::vector<std::pair<Time, Net>> loads;

private:
  struct Kept {
    Source source;
    /// Its register, and a wire that also has it in the cycle of its arrival.
    Net held = {}, arriving = {};
    /// The last cycle in which it is read, or `never` if that is past the end.
    Time lastRead = 0;
  };

  /// With `before`, whether that was the cycle before this one.
  Net isAt(Time time, bool before);
  Net captures(const Source &source);
  Expr read(Kept &kept, Site &site);
  void share(llvm::ArrayRef<Kept *> values);

  Circuit &circuit;
  std::string hint;
  Net running, count;
  Time begin, end;
  std::deque<Kept> kept;
};

} // namespace takt::rtl

#endif // TAKT_LIB_RTL_SEGMENT_H
