target_sources(TaktOptimize PRIVATE
  ArrangementSearch.cpp
  BufferWindows.cpp
  CostModel.cpp
  FuseProducers.cpp
  IdleUnits.cpp
  NestOptimizer.cpp
  PartitionArrays.cpp
  Rearrange.cpp
  Refine.cpp
  SearchBudget.cpp
  SearchContext.cpp
  Sizes.cpp
  SlowLoops.cpp
  SmallSizes.cpp)
