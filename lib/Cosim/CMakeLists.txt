takt_add_layer(Cosim MLIR
  SOURCES
    Bench.cpp
    Cosim.cpp
    GeneratedFiles.cpp
    MemoryMap.cpp
    MemoryModels.cpp
    Recording.cpp
    Scoreboard.cpp
    Simulators.cpp
    UnitModels.cpp
  USES Model Netlist Formats Dialect Target Sim RTL)
