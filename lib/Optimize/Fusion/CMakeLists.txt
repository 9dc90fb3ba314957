target_sources(TaktOptimize PRIVATE
  Fusion.cpp)
