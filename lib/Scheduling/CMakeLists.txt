target_sources(TaktScheduling PRIVATE
  BlockPlacement.cpp
  BlockSolver.cpp
  CycleCounter.cpp
  FunctionScheduler.cpp
  Infeasible.cpp
  ModuleContext.cpp
  PlanBuilder.cpp
  RunCounts.cpp
  StreamScheduler.cpp)
foreach(part Graph Nests Regions Registers Verify)
  add_subdirectory(${part})
endforeach()
