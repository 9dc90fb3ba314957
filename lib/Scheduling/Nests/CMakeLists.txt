target_sources(TaktScheduling PRIVATE
  Flattening.cpp
  Holdings.cpp
  Overlap.cpp
  SequentialLoops.cpp)
