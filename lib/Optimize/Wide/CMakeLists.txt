target_sources(TaktOptimize PRIVATE
  Band.cpp
  Footprints.cpp
  Lanes.cpp
  Partitions.cpp
  PortModel.cpp
  Staging.cpp
  StagingModel.cpp
  Wide.cpp
  WideModel.cpp
  Widening.cpp)
