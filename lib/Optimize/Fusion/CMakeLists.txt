target_sources(TaktOptimize PRIVATE
  Forward.cpp
  Fusion.cpp
  Lifetimes.cpp
  Merge.cpp
  Order.cpp
  Pairing.cpp
  Reductions.cpp
  Stages.cpp
  Sums.cpp
  Tidy.cpp)
