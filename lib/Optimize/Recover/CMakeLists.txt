target_sources(TaktOptimize PRIVATE
  Delinearize.cpp
  EarlyExit.cpp
  IdleIterations.cpp
  LocalCells.cpp
  Polynomials.cpp
  Recover.cpp)
