takt_add_layer(Model
  SOURCES Problem.cpp Schedule.cpp Spelling.cpp Validate.cpp Verifier.cpp)

takt_add_layer(Analysis
  SOURCES
    Binding.cpp
    Bounds.cpp
    LagGraph.cpp
    LongestPaths.cpp
    Network.cpp
    Recurrences.cpp
    TimeScale.cpp
    Twins.cpp
  USES Model
  LINKS $<BUILD_INTERFACE:Boost::boost>)

takt_add_layer(Solvers
  SOURCES
    Conflict.cpp
    Incumbent.cpp
    Interval.cpp
    Minimize.cpp
    Solve.cpp
    ILP/Formulation.cpp
    ILP/ILP.cpp
    ILP/LpSolve.cpp
    Learn/Analyzer.cpp
    Learn/Brancher.cpp
    Learn/Clauses.cpp
    Learn/Differences.cpp
    Learn/EdgeFinder.cpp
    Learn/Encoding.cpp
    Learn/Engine.cpp
    Learn/HallIntervals.cpp
    Learn/Instances.cpp
    Learn/Learn.cpp
    Learn/Neighborhoods.cpp
    Learn/Phases.cpp
    Learn/TimeTable.cpp
    Learn/Trail.cpp
    List/ComponentPlacer.cpp
    List/List.cpp
    List/Occupancy.cpp
    List/Timeline.cpp
  USES Model Analysis
  LINKS ${TAKT_LPSOLVE} ${TAKT_COLAMD} ${CMAKE_DL_LIBS} Threads::Threads)

takt_add_layer(Formats
  SOURCES
    Benchmarks.cpp
    GraphML.cpp
    JSONProblem.cpp
    JSONResult.cpp
    JSONTree.cpp
    JSONWriter.cpp
    OutputFile.cpp
    Readers.cpp
    RowReader.cpp
    SourceText.cpp
  USES Model
  LINKS ${TAKT_PUGIXML})

takt_add_layer(Report
  SOURCES Text.cpp TimeAxis.cpp
  USES Model)
