target_sources(TaktOptimize PRIVATE
  ArrangementSearch.cpp
  CostModel.cpp
  NestOptimizer.cpp
  PartitionArrays.cpp
  Rearrange.cpp
  Refine.cpp
  SearchBudget.cpp
  SearchContext.cpp
  Sizes.cpp
  SlowLoops.cpp
  SmallSizes.cpp)
