//===- Group.cpp - The controller of loops that overlap -------------------===//

#include "Dialect/ProgramSchedule.h"
#include "RTL/Steps.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

namespace {
class Group final : public Step {
public:
  Group(ArrayRef<Operation *> ops, std::vector<StepPointer> steps, Net isReady,
        Circuit &circuit);
  void enter(Procedure &code) override;
  void resume(Procedure &code) override { advance(code, false); }
  void finish() override {
    for (Member &member : members)
      member.step->finish();
  }

private:
  struct Member {
    StepPointer step;
    Net running;
    /// Unless it begins a lane: whether it has yet to start, and when it may.
    Net waiting = no, mayStart = yes;

    Net isOver() const { return ~running & ~waiting; }
  };
  void advance(Procedure &code, bool isFirstCycle);

  std::vector<Member> members;
  Net go, active, isReady;
};
} // namespace

Group::Group(ArrayRef<Operation *> ops, std::vector<StepPointer> steps,
             Net isReady, Circuit &circuit)
    : go(circuit.go), active(circuit.flag(hintFor(ops.front()) + "_group")),
      isReady(std::move(isReady)) {
  for (auto [op, step] : zip_equal(ops, steps)) {
    mayBeInstant &= step->mayBeInstant;
    Member member = {std::move(step), circuit.flag(hintFor(op) + "_in_group")};
    if (std::optional<Time> early = BodySchedule::of(op).early;
        early && !members.empty()) {
      const Member &before = members.back();
      member.waiting = circuit.flag(hintFor(op) + "_waiting");
      member.mayStart =
          before.isOver() | (*early > 0 ? before.step->endsWithin(*early) : no);
      // The one in front has waited for all that came earlier still.
      if (before.waiting != no)
        member.mayStart = member.mayStart & members.end()[-2].isOver();
    }
    members.push_back(std::move(member));
  }
}

void Group::enter(Procedure &code) {
  code.assign(active, yes);
  for (const Member &member : members)
    if (member.waiting != no)
      code.assign(member.waiting, yes);
  advance(code, true);
}

void Group::advance(Procedure &code, bool isFirstCycle) {
  Net ends = active & isReady;
  for (Member &member : members) {
    if (!isFirstCycle) {
      member.step->resume(code);
      code.when(go, [&] {
        code.assign(member.running, no);
        code.assign(go, no);
      });
    }
    bool beginsLane = member.waiting == no;
    code.when(beginsLane && isFirstCycle ? yes
                                         : member.waiting & member.mayStart,
              [&] {
                if (!beginsLane)
                  code.assign(member.waiting, no);
                code.assign(go, yes);
                member.step->enter(code);
                code.assign(member.running, ~go);
                code.assign(go, no);
              });
    ends = ends & member.isOver();
  }
  code.when(isFirstCycle && !mayBeInstant ? no : ends, [&] {
    code.assign(active, no);
    code.assign(go, yes);
  });
}

StepPointer rtl::buildGroup(ArrayRef<Operation *> ops,
                            std::vector<StepPointer> steps, Net isReady,
                            Circuit &circuit) {
  return std::make_unique<Group>(ops, std::move(steps), std::move(isReady),
                                 circuit);
}
