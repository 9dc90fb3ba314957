takt_add_layer(Route MLIR
  SOURCES
    Flow.cpp
    Harness.cpp
    Reports.cpp
    Route.cpp
    WorstPath.cpp
  USES Model Netlist Dialect Target RTL Cosim)
