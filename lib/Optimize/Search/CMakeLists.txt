target_sources(TaktOptimize PRIVATE
  ArrangementSearch.cpp
  NestOptimizer.cpp
  PartitionArrays.cpp
  Rearrange.cpp
  Refine.cpp
  SearchContext.cpp
  Sizes.cpp
  SlowLoops.cpp
  SmallSizes.cpp)
