target_sources(TaktScheduling PRIVATE
  BlockProber.cpp
  Changeovers.cpp
  FunctionPlanner.cpp
  Placements.cpp
  Prefetches.cpp
  Reconfiguration.cpp
  Routes.cpp
  StretchOptions.cpp
  Variants.cpp)
