target_sources(TaktScheduling PRIVATE
  Affinity.cpp
  AssumedSizes.cpp
  BlockPlacement.cpp
  BlockSolver.cpp
  ConstantTables.cpp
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
