//===- Marks.cpp - Lets the scheduler flatten and overlap loops -----------===//

#include "Dialect/Attributes.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites.h"

using namespace mlir;
using namespace takt;

static bool holdsOnlyOneLoop(Operation *loop) {
  return loopsIn(bodyOf(loop)).size() == 1 &&
         all_of(bodyOf(loop).without_terminator(), [](Operation &op) {
           return isFor(&op) ? !holdsLoop(&op) || op.hasAttr(attr::flatten)
                             : classify(&op) == OpKind::Free;
         });
}

static bool followsLoop(Operation *loop) {
  Operation *before = loop->getPrevNode();
  while (before && classify(before) == OpKind::Free)
    before = before->getPrevNode();
  return before && isFor(before);
}

void takt::markLoops(Operation *root) {
  root->walk([](Operation *loop) {
    if (!isFor(loop) || isConstrained(bodyOf(loop)))
      return;
    for (auto [name, isAllowed] :
         {std::pair(attr::flatten, holdsOnlyOneLoop(loop)),
          std::pair(attr::overlap, followsLoop(loop))}) {
      if (isAllowed)
        loop->setDiscardableAttr(name, BoolAttr::get(loop->getContext(), true));
      else
        loop->removeDiscardableAttr(name);
    }
  });
}

void takt::dropIdleMarks(Operation *root) {
  root->walk([](Operation *loop) {
    if (!isFor(loop) || isConstrained(bodyOf(loop)))
      return;
    if (!loop->hasAttr(attr::gap))
      loop->removeDiscardableAttr(attr::flatten);
    if (!loop->hasAttr(attr::beside) && !loop->hasAttr(attr::early))
      loop->removeDiscardableAttr(attr::overlap);
  });
}
