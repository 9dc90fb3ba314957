//===- Draft.cpp - A copy of some loops to try a rewrite on ---------------===//

#include "Optimize/Draft.h"

#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/IRMapping.h"

using namespace mlir;
using namespace takt;

static constexpr StringLiteral holderMark = "optimize.draft";

bool Draft::isHolder(Operation *op) {
  return bool(op->getDiscardableAttr(holderMark));
}

Draft::Draft(ArrayRef<Operation *> originals)
    : Draft(originals.front(), originals) {}

Draft::Draft(Operation *before, ArrayRef<Operation *> originals)
    : copied(originals) {
  SmallVector<Type> types;
  for (Operation *op : originals)
    append_range(types, op->getResultTypes());
  OpBuilder builder(before);
  scope = scf::ExecuteRegionOp::create(builder, before->getLoc(), types);
  scope->setDiscardableAttr(holderMark, builder.getUnitAttr());
  builder.createBlock(&scope->getRegion(0));
  scf::YieldOp::create(builder, before->getLoc(), copyOriginals(builder));
}

SmallVector<Value> Draft::copyOriginals(OpBuilder &builder) const {
  IRMapping mapping;
  SmallVector<Value> results;
  for (Operation *op : copied)
    append_range(results, builder.clone(*op, mapping)->getResults());
  return results;
}

Draft &Draft::operator=(Draft &&other) noexcept {
  std::swap(scope, other.scope);
  std::swap(copied, other.copied);
  std::swap(notes, other.notes);
  return *this;
}

Draft::~Draft() {
  if (scope)
    scope->erase();
}

SmallVector<Operation *> Draft::commit(Notes &kept) {
  SmallVector<Operation *> ops(
      llvm::make_pointer_range(body().without_terminator()));
  for (Operation *op : ops)
    op->moveBefore(copied.front());
  ValueRange results = body().getTerminator()->getOperands();
  for (Operation *op : reverse(copied)) {
    op->replaceAllUsesWith(results.take_back(op->getNumResults()));
    results = results.drop_back(op->getNumResults());
    op->erase();
  }
  std::exchange(scope, nullptr)->erase();
  llvm::append_range(kept, notes);
  return ops;
}
