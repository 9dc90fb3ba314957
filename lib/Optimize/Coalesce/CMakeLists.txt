target_sources(TaktOptimize PRIVATE
  Coalesce.cpp)
