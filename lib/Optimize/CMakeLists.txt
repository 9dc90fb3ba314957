target_sources(TaktOptimize PRIVATE
  Draft.cpp
  Guard.cpp
  Legality.cpp
  Loops.cpp
  Notes.cpp
  Optimizer.cpp
  Wrapping.cpp)
foreach(part Polyhedral Rewrites Search)
  add_subdirectory(${part})
endforeach()
