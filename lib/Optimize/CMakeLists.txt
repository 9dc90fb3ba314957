target_sources(TaktOptimize PRIVATE
  Draft.cpp
  Legality.cpp
  Loops.cpp
  Notes.cpp
  Optimizer.cpp)
foreach(part Polyhedral Rewrites Search)
  add_subdirectory(${part})
endforeach()
