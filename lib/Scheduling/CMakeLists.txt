target_sources(TaktScheduling PRIVATE
  BlockSolver.cpp
  CycleCounter.cpp
  FunctionScheduler.cpp
  FunctionWriter.cpp
  Infeasible.cpp
  RunCounts.cpp
  StreamScheduler.cpp
  WritePorts.cpp)
foreach(part Graph Nests Regions Registers Verify)
  add_subdirectory(${part})
endforeach()
