target_sources(TaktOptimize PRIVATE
  ArrangementSearch.cpp
  BufferWindows.cpp
  Compare.cpp
  CostModel.cpp
  FuseProducers.cpp
  IdleUnits.cpp
  NestOptimizer.cpp
  OnePipeline.cpp
  PartitionArrays.cpp
  Rearrange.cpp
  Refine.cpp
  SearchBudget.cpp
  SearchContext.cpp
  Sizes.cpp
  SlowLoops.cpp
  SmallSizes.cpp
  Widen.cpp)
