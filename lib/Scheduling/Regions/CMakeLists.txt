target_sources(TaktScheduling PRIVATE
  BlockProber.cpp
  Changeovers.cpp
  CompleteVariant.cpp
  FunctionPlanner.cpp
  ModulePlanner.cpp
  Placements.cpp
  Prefetches.cpp
  Reconfiguration.cpp
  Routes.cpp
  StretchOptions.cpp
  Variants.cpp)
