target_sources(TaktScheduling PRIVATE
  Lifetimes.cpp
  Retiming.cpp
  SaveRegisters.cpp
  Slack.cpp
  WaitingValues.cpp)
