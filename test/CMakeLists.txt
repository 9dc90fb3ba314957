find_package(GTest REQUIRED)
include(GoogleTest)

takt_add_program(takt-unit-tests
  SOURCES
    unit/Agreement.cpp
    unit/Exhaustive.cpp
    unit/ExplainTest.cpp
    unit/PaperSolverTest.cpp
    unit/PeriodicTest.cpp
    unit/RandomProblem.cpp
    unit/SolverTest.cpp
    unit/VerifierTest.cpp
    unit/WindowsTest.cpp
  LINKS TaktFormats TaktGenerators TaktReport TaktSolvers GTest::gtest_main)
gtest_discover_tests(takt-unit-tests DISCOVERY_MODE PRE_TEST)

if(NOT TAKT_ENABLE_MLIR)
  return()
endif()

if(NOT TAKT_SANITIZE)
  set(features unsanitized)
endif()

# Each lit test is a test of its own for CTest.
function(takt_add_lit_suite folder)
  set(source_folder ${PROJECT_SOURCE_DIR}/${folder})
  set(output_folder ${PROJECT_BINARY_DIR}/lit/${folder})
  configure_file(lit.site.cfg.py.in ${output_folder}/lit.site.cfg.py @ONLY)
  file(GLOB_RECURSE tests RELATIVE ${source_folder} CONFIGURE_DEPENDS
    ${source_folder}/*.mlir ${source_folder}/*.test)
  list(FILTER tests EXCLUDE REGEX "(^|/)(Inputs|targets)/")
  foreach(test IN LISTS tests)
    add_test(NAME ${folder}/${test}
      COMMAND ${TAKT_LLVM_PREFIX}/bin/lit -v ${output_folder}/${test})
    set_tests_properties(${folder}/${test} PROPERTIES
      SKIP_REGULAR_EXPRESSION "UNSUPPORTED: takt")
  endforeach()
endfunction()

takt_add_lit_suite(test)
takt_add_lit_suite(hls-examples)
