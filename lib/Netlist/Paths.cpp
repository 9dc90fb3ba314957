//===- Paths.cpp - The longest paths through a hierarchy ------------------===//

#include "Netlist/Paths.h"

#include "Netlist/RamArea.h"
#include "Netlist/SourceLines.h"

#include "llvm/ADT/STLExtras.h"

using namespace takt;
using namespace takt::netlist;

namespace {
/// The latest change of a cell that one input causes, or for null the clock.
struct Arrival {
  const Cell *input;
  Picoseconds time;
  /// A place in `PathFinder::starts`.
  size_t start;
  /// The lines of the first and the last logic on the way.
  unsigned firstLine = 0, lastLine = 0;
};

class PathFinder {
public:
  PathFinder(Module &module, const Surroundings &around,
             llvm::ArrayRef<Net> roots)
      : module(module), around(around), delays(module, roots),
        lines(sourceLinesOf(module, delays.cells)), nodes(module.numCells()) {}
  Paths run();

private:
  struct Node {
    /// The cells that lead here with no register between, and how late.
    llvm::SmallVector<std::pair<const Cell *, Picoseconds>, 2> edges;
    llvm::SmallVector<Arrival, 1> arrivals;
    unsigned line = 0;
    bool isSeen = false;
  };
  struct Sink {
    Net net;
    std::string port;
    Picoseconds delay;
    PathEnd end;
  };

  PathEnd endAt(const Cell &cell) const {
    return {"'" + cell.name + "'", lines[cell.number]};
  }
  void start(const Cell &cell, Picoseconds time, PathEnd end,
             const Cell *input = nullptr);
  void addCell(const Cell &cell);
  void addMemory(const Memory &memory);
  void addInstance(const Instance &instance);
  void propagateTo(const Cell *last);
  void offer(const std::string &from, const std::string &to, const Path &path);

  Module &module;
  const Surroundings &around;
  Delays delays;
  /// Both by the number of a cell.
  std::vector<unsigned> lines;
  std::vector<Node> nodes;
  std::vector<PathEnd> starts;
  std::vector<Sink> sinks;
  Paths found;
};
} // namespace

void PathFinder::start(const Cell &cell, Picoseconds time, PathEnd end,
                       const Cell *input) {
  nodes[cell.number].arrivals = {{input, time, starts.size()}};
  starts.push_back(std::move(end));
}

void PathFinder::offer(const std::string &from, const std::string &to,
                       const Path &path) {
  auto [entry, isNew] = found.try_emplace({from, to}, path);
  if (path.delay > entry->second.delay)
    entry->second = path;
}

void PathFinder::addCell(const Cell &cell) {
  if (cell.op == Op::Input && around.beyond) {
    Path outside = around.beyond(cell);
    start(cell, outside.delay, outside.from);
  } else if (cell.op == Op::Input) {
    start(cell, 0, {}, &cell);
  } else if (cell.op == Op::Register) {
    start(cell, delays.arrivalOf(const_cast<Cell *>(&cell)), endAt(cell));
    for (const Net &operand : cell.operands)
      sinks.push_back({operand, "", delays.model.setup, endAt(cell)});
  } else {
    // An OR joins the requests of many lines.
    if (cell.isLogic() && !isWiring(cell) && cell.op != Op::Or)
      nodes[cell.number].line = lines[cell.number];
    for (auto [place, operand] : llvm::enumerate(cell.operands))
      if (!operand.isConstant())
        nodes[cell.number].edges.emplace_back(operand.cell(),
                                              delays.from(cell, place));
  }
}

void PathFinder::addMemory(const Memory &memory) {
  const DelayModel &model = delays.model;
  Resources area = areaOfRam(RamShape::of(memory));
  bool isBlock = area.blockRams > 0;
  PathEnd end = {"'" + memory.name + "'"};
  // Several banks need a multiplexer: after a block, or before the register.
  Picoseconds out = isBlock ? model.ramClockToOutput + model.blockRouting +
                                  (area.flipFlops > 0 ? model.lut : 0)
                            : model.clockToOutput;
  Picoseconds in = isBlock
                       ? model.blockRouting
                       : model.lut * llvm::divideCeil(memory.addressBits(), 3);
  for (const Memory::Port &port : memory.ports) {
    if (!port.readData.isEmpty())
      start(*port.readData.cell(), out, end);
    sinks.push_back({port.address, "", in + model.setup, end});
    for (const Net &net : {port.enable, port.write, port.writeData})
      sinks.push_back({net, "", model.blockRouting + model.setup, end});
  }
}

void PathFinder::addInstance(const Instance &instance) {
  llvm::StringMap<Net> nets;
  for (const auto &[port, net] : instance.inputs)
    nets[port] = net;
  for (const auto &[port, net] : instance.outputs)
    nets[port] = net;
  const Paths *within = around.pathsOf(instance.type);
  if (!within) {
    PathEnd end = {"'" + instance.name + "'"};
    for (const Net &net : llvm::make_second_range(instance.inputs))
      sinks.push_back({net, "", delays.model.setup, end});
    for (const Net &net : llvm::make_second_range(instance.outputs))
      start(*net.cell(), delays.model.clockToOutput, end);
    return;
  }
  for (const auto &[ports, path] : *within) {
    const Cell *from = nets.lookup(ports.first).cell();
    const Cell *to = nets.lookup(ports.second).cell();
    if (ports.first.empty() && ports.second.empty())
      offer("", "", path);
    else if (ports.second.empty())
      sinks.push_back({nets.lookup(ports.first), "", path.delay, path.to});
    else if (to && ports.first.empty())
      start(*to, path.delay, path.from);
    else if (to && from)
      nodes[to->number].edges.emplace_back(from, path.delay);
  }
}

/// Chains of cells are too long for the call stack.
void PathFinder::propagateTo(const Cell *last) {
  std::vector<std::pair<Node *, size_t>> path;
  auto enter = [&](const Cell *cell) {
    if (Node &node = nodes[cell->number]; !std::exchange(node.isSeen, true))
      path.emplace_back(&node, 0);
  };
  for (enter(last); !path.empty();) {
    auto &[node, done] = path.back();
    if (done < node->edges.size()) {
      enter(node->edges[done++].first);
      continue;
    }
    auto arrivals = node->arrivals;
    for (auto [from, delay] : node->edges)
      for (Arrival arrival : nodes[from->number].arrivals) {
        arrival.time += delay;
        arrival.lastLine = node->line ? node->line : arrival.lastLine;
        arrival.firstLine = arrival.firstLine ? arrival.firstLine : node->line;
        auto *same =
            std::ranges::find(arrivals, arrival.input, &Arrival::input);
        if (same == arrivals.end())
          arrivals.push_back(arrival);
        else if (arrival.time > same->time)
          *same = arrival;
      }
    node->arrivals = std::move(arrivals);
    path.pop_back();
  }
}

static PathEnd nearer(PathEnd end, unsigned line) {
  if (line != 0 && (end.isShared || end.line == 0))
    return {std::move(end.name), line};
  return end;
}

Paths PathFinder::run() {
  for (const Cell *cell : delays.cells)
    addCell(*cell);
  for (const Memory &memory : module.memories)
    addMemory(memory);
  for (const Instance &instance : module.instances)
    addInstance(instance);
  for (const Net &port : module.ports) {
    if (port.op() == Op::Input)
      continue;
    Path outside = around.beyond ? around.beyond(*port.cell()) : Path();
    sinks.push_back({port, around.beyond ? "" : port.cell()->name,
                     outside.delay, outside.from});
  }
  for (const Sink &sink : sinks) {
    if (sink.net.isConstant())
      continue;
    const Cell *last = sink.net.cell();
    propagateTo(last);
    for (const Arrival &arrival : nodes[last->number].arrivals)
      offer(arrival.input ? arrival.input->name : "", sink.port,
            {arrival.time + sink.delay,
             nearer(starts[arrival.start], arrival.firstLine),
             nearer(sink.end, arrival.lastLine)});
  }
  return std::move(found);
}

Paths netlist::findPaths(Module &module, const Surroundings &around) {
  std::vector<Net> roots;
  module.forEachRoot([&](Net &net) { roots.push_back(net); });
  return PathFinder(module, around, roots).run();
}
