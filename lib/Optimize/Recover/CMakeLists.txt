target_sources(TaktOptimize PRIVATE
  Recover.cpp)
