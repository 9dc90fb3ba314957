//===- Control.cpp - Controllers of sequential loops and branches ---------===//

#include "RTL/Counter.h"
#include "RTL/Steps.h"

using namespace mlir;
using namespace takt;
using namespace takt::rtl;

static Block &blockOf(Operation *op, unsigned region) {
  return op->getRegion(region).front();
}

static ValueRange handedOn(Operation *op, unsigned region) {
  return blockOf(op, region).back().getOperands();
}

void rtl::checkCarriedArrays(Operation *loop, Circuit &circuit) {
  for (Value value : handedOn(loop, loop->getNumRegions() - 1))
    if (isa<MemRefType>(value.getType()))
      for (Array *array : circuit.ownArraysOf(value))
        if (Operation *maker =
                array->origin ? array->origin.getDefiningOp() : nullptr;
            maker &&
            (loop->isAncestor(maker) || !circuit.function->isAncestor(maker)))
          circuit.plan.refuse(
              maker, "an allocation that outlives an iteration of a loop");
}

namespace {
class ForLoop final : public Step {
public:
  ForLoop(Operation *loop, Circuit &circuit);
  void enter(Procedure &code) override;
  void resume(Procedure &code) override;
  void finish() override { body->finish(); }

private:
  Operation *loop;
  Circuit &circuit;
  Counter counter;
  Holders carried;
  StepPointer body;
};

class WhileLoop final : public Step {
public:
  WhileLoop(Operation *loop, Circuit &circuit);
  void enter(Procedure &code) override;
  void resume(Procedure &code) override;
  void finish() override {
    test->finish();
    rest->finish();
  }

private:
  /// Follows the end of the test. If the rest ends at once, it sets `flag`.
  void decide(Procedure &code, const Net &flag);
  void beginRound(Procedure &code);

  Operation *loop;
  Circuit &circuit;
  Holders carried, handedOver;
  StepPointer test, rest;
  /// A round that took no time waits for a cycle; one that has ended runs
  /// again.
  Net idle, again;
};

class Branch final : public Step {
public:
  Branch(Operation *branch, Circuit &circuit);
  void enter(Procedure &code) override { enterFrom(code, 0); }
  void resume(Procedure &code) override;
  void finish() override {
    for (StepPointer &side : sides)
      side->finish();
  }

private:
  void enterFrom(Procedure &code, unsigned first);

  Operation *branch;
  Circuit &circuit;
  Holders results;
  std::vector<StepPointer> sides;
};
} // namespace

ForLoop::ForLoop(Operation *loop, Circuit &circuit)
    : loop(loop), circuit(circuit), counter(loop, circuit) {
  Block &block = blockOf(loop, 0);
  checkCarriedArrays(loop, circuit);
  carried = circuit.holdInVariables(block.getArguments().drop_front(),
                                    hintFor(loop) + "_carried");
  circuit.readFrom(loop->getResults(), carried);
  body = buildIteration(block, circuit);
  mayBeInstant = counter.mayBeEmpty;
}

void ForLoop::enter(Procedure &code) {
  code.comment("Begin " + describe(loop));
  circuit.assign(code, carried, loop->getOperands().take_back(carried.size()));
  code.when(counter.begin(code), [&] { body->enter(code); });
}

void ForLoop::resume(Procedure &code) {
  body->resume(code);
  code.when(circuit.go, [&] {
    code.comment("Repeat " + describe(loop));
    circuit.assign(code, carried, handedOn(loop, 0));
    code.when(counter.hasMore, [&] {
      counter.advance(code);
      body->enter(code);
    });
  });
}

WhileLoop::WhileLoop(Operation *loop, Circuit &circuit)
    : loop(loop), circuit(circuit), idle(circuit.flag(hintFor(loop) + "_idle")),
      again(circuit.temporary(hintFor(loop) + "_again", 1)) {
  checkCarriedArrays(loop, circuit);
  carried = circuit.holdInVariables(blockOf(loop, 0).getArguments(),
                                    hintFor(loop) + "_carried");
  test = buildBlock(blockOf(loop, 0), circuit);
  handedOver =
      circuit.holdInVariables(loop->getResults(), hintFor(loop) + "_result");
  circuit.readFrom(blockOf(loop, 1).getArguments(), handedOver);
  rest = buildBlock(blockOf(loop, 1), circuit);
  mayBeInstant = test->mayBeInstant;
}

void WhileLoop::decide(Procedure &code, const Net &flag) {
  circuit.assign(code, handedOver, handedOn(loop, 0).drop_front());
  code.when(Site(circuit, code).bits(handedOn(loop, 0).front()), [&] {
    rest->enter(code);
    code.assign(flag, circuit.go);
    code.assign(circuit.go, no);
  });
}

void WhileLoop::beginRound(Procedure &code) {
  test->enter(code);
  code.when(test->mayBeInstant ? circuit.go : no, [&] { decide(code, idle); });
}

void WhileLoop::enter(Procedure &code) {
  code.comment("Begin " + describe(loop));
  circuit.assign(code, carried, loop->getOperands());
  beginRound(code);
}

void WhileLoop::resume(Procedure &code) {
  test->resume(code);
  code.when(
      circuit.go, [&] { decide(code, again); },
      [&] {
        rest->resume(code);
        code.assign(again, circuit.go | idle);
      });
  code.when(again, [&] {
    code.comment("Repeat " + describe(loop));
    code.assign(idle, no);
    code.assign(circuit.go, yes);
    circuit.assign(code, carried, handedOn(loop, 1));
    beginRound(code);
  });
}

Branch::Branch(Operation *branch, Circuit &circuit)
    : branch(branch), circuit(circuit) {
  for (Region &region : branch->getRegions())
    if (!region.empty())
      sides.push_back(buildBlock(region.front(), circuit));
  results = circuit.holdInVariables(branch->getResults(),
                                    hintFor(branch) + "_result");
  mayBeInstant = sides.size() < branch->getNumRegions() ||
                 llvm::any_of(sides, std::mem_fn(&Step::mayBeInstant));
}

void Branch::enterFrom(Procedure &code, unsigned first) {
  if (first == sides.size())
    return;
  if (first == 0)
    code.comment("Begin " + describe(branch));
  bool isLast = first + 1 == branch->getNumRegions();
  code.when(
      isLast ? yes : Site(circuit, code).takes(branch, first),
      [&] {
        sides[first]->enter(code);
        code.when(sides[first]->mayBeInstant ? circuit.go : no, [&] {
          circuit.assign(code, results, handedOn(branch, first));
        });
      },
      [&] { enterFrom(code, first + 1); });
}

void Branch::resume(Procedure &code) {
  Net ends = no;
  for (auto [number, side] : llvm::enumerate(sides)) {
    code.assign(circuit.go, no);
    side->resume(code);
    code.when(circuit.go,
              [&] { circuit.assign(code, results, handedOn(branch, number)); });
    ends = ends | code.evaluate(circuit.go);
  }
  code.assign(circuit.go, ends);
}

StepPointer rtl::buildControl(Operation *op, Circuit &circuit) {
  if (classify(op) == OpKind::For)
    return std::make_unique<ForLoop>(op, circuit);
  if (classify(op) == OpKind::While)
    return std::make_unique<WhileLoop>(op, circuit);
  return std::make_unique<Branch>(op, circuit);
}
