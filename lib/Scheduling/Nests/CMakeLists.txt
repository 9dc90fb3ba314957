target_sources(TaktScheduling PRIVATE
  Flattening.cpp
  Footprint.cpp
  Overlap.cpp
  ReservationTable.cpp
  SequentialLoops.cpp)
