//===- Datapath.cpp - The logic of one unit, before its stages ------------===//

#include "Operators/Datapath.h"

using namespace takt;
using namespace takt::operators;

Net Datapath::multiply(const Net &a, const Net &b) {
  unsigned width = a.width() + b.width();
  return a.zext(width) * b.zext(width);
}

Nets Datapath::iterate(Nets state, unsigned steps,
                       llvm::function_ref<Nets(const Nets &)> step) {
  for (unsigned done = 0; done < steps; ++done)
    state = step(state);
  return state;
}

Net Datapath::lookup(llvm::StringRef name, const Net &address, unsigned width,
                     std::function<llvm::APInt(int64_t)> contents) {
  return netlist::lookup(module.memories.emplace_back(netlist::Memory{
                             name.str(), width, int64_t(1) << address.width(),
                             std::move(contents)}),
                         address);
}
