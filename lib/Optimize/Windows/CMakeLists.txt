target_sources(TaktOptimize PRIVATE
  Filter.cpp
  Pixels.cpp
  Scan.cpp
  ScanWriter.cpp
  Windows.cpp)
