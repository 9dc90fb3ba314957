target_sources(TaktOptimize PRIVATE
  Windows.cpp)
