//===- Marks.cpp - Lets the scheduler flatten and overlap loops -----------===//

#include "Dialect/Nests.h"
#include "Optimize/Legality.h"
#include "Optimize/Loops.h"
#include "Optimize/Rewrites/Rewrites.h"

using namespace mlir;
using namespace takt;

static bool mayFlatten(Operation *loop) {
  return !whyNotPerfect(loop) && (!holdsLoop(innerLoopOf(loop)) ||
                                  innerLoopOf(loop)->hasAttr(attr::flatten));
}

static bool followsLoop(Operation *loop) {
  Operation *before = loop->getPrevNode();
  while (before && isPlainFree(before))
    before = before->getPrevNode();
  return before && isFor(before);
}

void takt::markLoops(Operation *root) {
  root->walk([](Operation *loop) {
    if (!isFor(loop) || isConstrained(bodyOf(loop)))
      return;
    for (auto [name, isAllowed] :
         {std::pair(attr::flatten, mayFlatten(loop)),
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
    if (!isFlattened(loop))
      loop->removeDiscardableAttr(attr::flatten);
    if (!joinsGroup(loop))
      loop->removeDiscardableAttr(attr::overlap);
  });
}
