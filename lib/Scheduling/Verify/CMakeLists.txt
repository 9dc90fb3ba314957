target_sources(TaktScheduling PRIVATE
  VerifyPorts.cpp
  VerifyRegion.cpp
  VerifySchedule.cpp)
