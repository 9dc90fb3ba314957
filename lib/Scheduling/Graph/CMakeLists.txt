target_sources(TaktScheduling PRIVATE
  BindPorts.cpp
  BlockGraph.cpp
  ClockLimits.cpp
  GraphBuilder.cpp
  MemoryOrder.cpp
  NamedOps.cpp
  OpNames.cpp
  Origins.cpp
  PartFinder.cpp
  PortGroups.cpp
  Ports.cpp
  SideEffects.cpp
  StreamGraph.cpp)
