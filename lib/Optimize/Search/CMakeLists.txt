target_sources(TaktOptimize PRIVATE
  Draft.cpp
  NestOptimizer.cpp
  PartitionArrays.cpp
  Rearrange.cpp
  Refine.cpp
  Sizes.cpp
  SlowLoops.cpp
  SmallSizes.cpp
  Workshop.cpp)
