target_sources(TaktOptimize PRIVATE
  Integers.cpp)
