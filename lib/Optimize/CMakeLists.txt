target_sources(TaktOptimize PRIVATE
  Loops.cpp
  Notes.cpp
  Optimizer.cpp
  Pins.cpp)
foreach(part Polyhedral Rewrites Search)
  add_subdirectory(${part})
endforeach()
