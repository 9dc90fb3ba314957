takt_add_program(takt-sched
  SOURCES takt-sched/takt-sched.cpp takt-sched/Emit.cpp takt-sched/ProgressLine.cpp
  LINKS TaktFormats TaktReport TaktSolvers)

takt_add_program(takt-gen
  SOURCES takt-gen/takt-gen.cpp
  LINKS TaktFormats TaktGenerators)

if(NOT TAKT_ENABLE_MLIR)
  return()
endif()

include(${PROJECT_SOURCE_DIR}/cmake/StaticMLIR.cmake)

add_library(TaktToolDialects STATIC common/Dialects.cpp)
takt_configure(TaktToolDialects)
target_link_libraries(TaktToolDialects PUBLIC TaktDialect)

takt_add_program(takt-opt
  SOURCES takt-opt/takt-opt.cpp takt-opt/Upstream.cpp
  LINKS TaktToolDialects TaktTransforms
  LAST ${mlir_libraries})

takt_add_program(takt-sim
  SOURCES takt-sim/takt-sim.cpp
  LINKS TaktToolDialects TaktFrontEnd TaktSim
  LAST ${mlir_libraries})

takt_add_program(takt-rtl
  SOURCES takt-rtl/takt-rtl.cpp
  LINKS TaktToolDialects TaktCosim TaktRoute TaktTransforms
  LAST ${mlir_libraries})

# Without the upstream passes of takt-opt, there is less to link.
takt_add_program(takt-explore
  SOURCES takt-explore/takt-explore.cpp
  LINKS TaktToolDialects TaktExplore
  LAST ${mlir_libraries})

add_library(TaktPlugin MODULE takt-opt/Plugin.cpp)
takt_configure(TaktPlugin)
set_target_properties(TaktPlugin PROPERTIES PREFIX "")
target_link_libraries(TaktPlugin PRIVATE TaktPasses)
