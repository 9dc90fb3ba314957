takt_add_layer(Model
  SOURCES
    Problem.cpp
    RegionRules.cpp
    Schedule.cpp
    Spelling.cpp
    Validate.cpp
    Verifier.cpp
  LINKS LLVMSupport)

takt_add_layer(Analysis
  SOURCES
    Binding.cpp
    BlockLoads.cpp
    Bounds.cpp
    Chaining.cpp
    Cliques.cpp
    ConfigOrder.cpp
    DeadlineReduction.cpp
    EarlyWindows.cpp
    GareyJohnson.cpp
    LagGraph.cpp
    LeungPalemPnueli.cpp
    LoadBounds.cpp
    LongestPaths.cpp
    LoopLoads.cpp
    Network.cpp
    Preemption.cpp
    RampBound.cpp
    Recurrences.cpp
    Reductions.cpp
    RegionOrder.cpp
    RegionTable.cpp
    TimeScale.cpp
    Twins.cpp
  USES Model
  LINKS $<BUILD_INTERFACE:Boost::boost>)

takt_add_layer(Solvers
  SOURCES
    Conflict.cpp
    Incumbent.cpp
    Interval.cpp
    Job.cpp
    Minimize.cpp
    Presolve.cpp
    RegionStart.cpp
    Registry.cpp
    Solve.cpp
  USES Model Analysis
  LINKS ${TAKT_LPSOLVE} ${TAKT_COLAMD} ${CMAKE_DL_LIBS} Threads::Threads)
foreach(solver BnB ILP LateWork Learn List Periodic TwoProcessor)
  add_subdirectory(Solvers/${solver})
endforeach()
# ILP/LpSolve.cpp has a seeded generator for lp_solve, whose own reads the clock.
target_link_options(TaktSolvers INTERFACE LINKER:--wrap=rand_uniform)

takt_add_layer(Explain
  SOURCES Bottlenecks.cpp Mends.cpp
  USES Model Analysis Solvers)

takt_add_layer(Formats
  SOURCES
    Benchmarks.cpp
    Comments.cpp
    GraphML.cpp
    JSONProblem.cpp
    JSONResult.cpp
    JSONTree.cpp
    JSONWriter.cpp
    OutputFile.cpp
    Readers.cpp
    RowReader.cpp
    SourceText.cpp
    SSP/Reader.cpp
    SSP/Scanner.cpp
    SSP/Syntax.cpp
    SSP/Writer.cpp
  USES Model Analysis
  LINKS ${TAKT_PUGIXML})
if(TAKT_SANITIZE MATCHES undefined AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  target_compile_options(TaktFormats PRIVATE
    -fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/cmake/SanitizerIgnores.txt)
endif()

takt_add_layer(Generators
  SOURCES Chains.cpp Graphs.cpp
  USES Model)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Report/Page.html)
file(READ Report/Page.html text)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/include/takt/Report/Page.inc
  CONTENT "R\"html(@text@)html\"\n" @ONLY)

takt_add_layer(Report
  SOURCES
    BottleneckText.cpp
    Columns.cpp
    ConflictText.cpp
    Gantt.cpp
    Graphviz.cpp
    HTML.cpp
    Summary.cpp
    Text.cpp
    TimeAxis.cpp
  USES Model Solvers Explain)
target_include_directories(TaktReport PRIVATE ${PROJECT_BINARY_DIR}/include)

takt_add_layer(Netlist
  SOURCES
    Area.cpp
    Delay.cpp
    Expressions.cpp
    Fold.cpp
    Gates.cpp
    Module.cpp
    Net.cpp
    Optimize.cpp
    Paths.cpp
    Printer.cpp
    Procedure.cpp
    RamArea.cpp
    Scope.cpp
    SourceLines.cpp
  LINKS LLVMSupport)

takt_add_layer(Operators
  SOURCES
    Bits.cpp
    Datapath.cpp
    FloatArithmetic.cpp
    FloatCompare.cpp
    FloatConvert.cpp
    FloatParts.cpp
    Integer.cpp
    Logarithmic.cpp
    LogarithmicTables.cpp
    Pipeline.cpp
    PipelineCuts.cpp
    PipelineGraph.cpp
    Rewrite.cpp
  USES Netlist
  LINKS $<BUILD_INTERFACE:Boost::boost>)

takt_add_bundle(Takt TaktFormats TaktGenerators TaktReport TaktSolvers)

if(NOT TAKT_ENABLE_MLIR)
  return()
endif()

takt_add_layer(Dialect MLIR
  SOURCES
    AttributeRules.cpp
    Attributes.cpp
    Capacity.cpp
    Dialect.cpp
    Effects.cpp
    Nests.cpp
    OpKinds.cpp
    Partition.cpp
    ProgramSchedule.cpp
    Reassociation.cpp
    TargetOps.cpp
    Timelines.cpp
  USES Model)

takt_add_layer(Evaluate MLIR
  SOURCES
    Constants.cpp
    Evaluate.cpp
    EvaluateFloat.cpp
    EvaluateInteger.cpp
    EvaluateLogarithmic.cpp
    IndexBases.cpp
    Lns.cpp
    Numbers.cpp
  USES Model Dialect)

# The built-in targets are the files in targets/, as string literals.
file(GLOB target_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/targets/*.mlir)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${target_files})
set(literals "")
foreach(path IN LISTS target_files)
  cmake_path(GET path STEM name)
  file(READ ${path} text)
  string(APPEND literals "{\"${name}\", R\"mlir(${text})mlir\"},\n")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/include/takt/Target/BuiltInTargets.inc
  CONTENT "@literals@" @ONLY)

takt_add_layer(Target MLIR
  SOURCES
    Arrays.cpp
    BitLogic.cpp
    CheckArrays.cpp
    CheckLowered.cpp
    Cores.cpp
    IdleParts.cpp
    PathDelays.cpp
    Reservations.cpp
    Steering.cpp
    Target.cpp
    TargetFiles.cpp
    TimingCache.cpp
    Widths.cpp
  USES Model Formats Dialect Evaluate)

# Like the simulator, it reads scheduled IR and knows nothing of how that was made.
takt_add_layer(RTL MLIR
  SOURCES
    Accesses.cpp
    Calls.cpp
    Carries.cpp
    Circuit.cpp
    Control.cpp
    Counter.cpp
    Design.cpp
    Estimate.cpp
    Expr.cpp
    Fit.cpp
    FloatLogic.cpp
    FreeOps.cpp
    Functions.cpp
    Group.cpp
    IntegerLogic.cpp
    Issues.cpp
    LogarithmicLogic.cpp
    Names.cpp
    Operators.cpp
    Pipelines.cpp
    Rams.cpp
    Regions.cpp
    Reloads.cpp
    Segment.cpp
    Sequence.cpp
    Site.cpp
    Stages.cpp
    Storage.cpp
    UnitLogic.cpp
    UnitPlanner.cpp
    Units.cpp
    UserModules.cpp
  USES Model Netlist Operators Dialect Evaluate Target)
add_subdirectory(RTL/Float)

takt_add_layer(FrontEnd MLIR
  SOURCES
    AffineConstants.cpp
    Approximations.cpp
    Branches.cpp
    CountedLoops.cpp
    FrontEnd.cpp
    Globals.cpp
    IndexArithmetic.cpp
    Induction.cpp
    KeptAttributes.cpp
    ParallelLoops.cpp
    Scalarizer.cpp
    StorageTypes.cpp
    Tensors.cpp
    Tosa.cpp
    VectorAccesses.cpp
    VectorLanes.cpp
    VectorReductions.cpp
    WhileShapes.cpp
  USES Model Dialect Target)

takt_add_layer(Dependence MLIR
  SOURCES
    AccessFacts.cpp
    AffineDependences.cpp
    AliasAnalysis.cpp
    Assumptions.cpp
    CallGraph.cpp
    CarriedIndices.cpp
    ConstantValues.cpp
    FreshPlaces.cpp
    IndexExprs.cpp
    Isl.cpp
    Lanes.cpp
    LinearForms.cpp
    Memories.cpp
    NestDistances.cpp
    Polyhedra.cpp
    Subscripts.cpp
    ViewPlaces.cpp
    WhileDistances.cpp
  USES Model Dialect Evaluate
  LINKS ${TAKT_POLLY_ISL})
target_include_directories(TaktDependence SYSTEM PUBLIC $<BUILD_INTERFACE:${TAKT_POLLY_ISL_DIR}>)

takt_add_layer(Scheduling MLIR
  USES Model Analysis Solvers Explain Report Dialect Evaluate Target Dependence)
add_subdirectory(Scheduling)

takt_add_layer(Optimize MLIR
  USES Model Solvers Dialect Evaluate Target Dependence Scheduling)
add_subdirectory(Optimize)

# Its public header and its library were released under the name Transforms.
takt_add_layer(Passes MLIR PUBLIC_NAME Transforms
  SOURCES
    AssumedDependences.cpp
    BlockRemarks.cpp
    FrontEndPass.cpp
    HLSPipeline.cpp
    InstallTarget.cpp
    Lift.cpp
    LowerPass.cpp
    OptimizePass.cpp
    Outputs.cpp
    SchedulePass.cpp
    SolveOptions.cpp
    Summarizer.cpp
    VerifyPass.cpp
    WindowsPass.cpp
  USES Model Analysis Solvers Formats Report Dialect Target Dependence Scheduling
    FrontEnd Optimize RTL)

# The shared LLVM comes first, so that nothing is taken from the static one.
takt_add_bundle(Passes TaktTransforms MLIR LLVM)

# It must not use Dependence or Scheduling: it could not catch their faults.
takt_add_layer(Sim MLIR
  SOURCES
    Allocation.cpp
    ChangeLog.cpp
    Data.cpp
    Hardware.cpp
    Inputs.cpp
    Interpreter.cpp
    Machine.cpp
    NumberError.cpp
    OperationBound.cpp
    Original.cpp
    Outcome.cpp
    PipelinedRun.cpp
    Promises.cpp
    Simulator.cpp
    StreamRun.cpp
    TimedRun.cpp
    TracedRun.cpp
    Uncertainty.cpp
    Views.cpp
    Waveform.cpp
  USES Model Formats Dialect Evaluate Target)

add_subdirectory(Cosim)
add_subdirectory(Route)

takt_add_layer(Explore MLIR
  SOURCES
    AreaModel.cpp
    Demand.cpp
    DeviceFiles.cpp
    DeviceSearch.cpp
    DeviceSpace.cpp
    Explore.cpp
    FrontPage.cpp
    FrontText.cpp
    Trial.cpp
  USES Model Report Dialect Evaluate Target Dependence Optimize Transforms Sim RTL)
