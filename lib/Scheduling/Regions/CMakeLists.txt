target_sources(TaktScheduling PRIVATE
  BlockProber.cpp
  Changeovers.cpp
  CompleteVariant.cpp
  ModulePlanner.cpp
  Placements.cpp
  Prefetches.cpp
  Reconfiguration.cpp
  Routes.cpp
  SegmentOptions.cpp
  VariantPlanner.cpp
  Variants.cpp)
