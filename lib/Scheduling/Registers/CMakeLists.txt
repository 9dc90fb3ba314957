target_sources(TaktScheduling PRIVATE
  Leeway.cpp
  Lifetimes.cpp
  Retiming.cpp
  SaveRegisters.cpp
  WaitingValues.cpp)
