find_package(GTest REQUIRED)
include(GoogleTest)
include_directories(Support)

takt_add_program(takt-unit-tests
  SOURCES
    Analysis/RampBoundTest.cpp
    Analysis/WindowsTest.cpp
    Explain/ExplainTest.cpp
    Model/VerifierTest.cpp
    Solvers/BnBTest.cpp
    Solvers/ChangeoverTest.cpp
    Solvers/CreditTest.cpp
    Solvers/LateWorkTest.cpp
    Solvers/PeriodicTest.cpp
    Solvers/PresolveTest.cpp
    Solvers/RegionTest.cpp
    Solvers/SolverTest.cpp
    Solvers/TwoProcessorTest.cpp
    Support/Agreement.cpp
    Support/Exhaustive.cpp
    Support/ExhaustiveRegions.cpp
    Support/RandomProblem.cpp
  LINKS TaktFormats TaktGenerators TaktReport TaktSolvers GTest::gtest_main)
gtest_discover_tests(takt-unit-tests DISCOVERY_MODE PRE_TEST)
takt_share_headers(takt-unit-tests <gtest/gtest.h>)

takt_add_program(takt-netlist-tests
  SOURCES Netlist/AreaTest.cpp Netlist/NetlistTest.cpp Netlist/PathsTest.cpp
  LINKS TaktNetlist GTest::gtest_main)
gtest_discover_tests(takt-netlist-tests DISCOVERY_MODE PRE_TEST)

takt_add_program(takt-pipeline-tests
  SOURCES Operators/IntegerTest.cpp Operators/PipelineTest.cpp
  LINKS TaktOperators GTest::gtest_main)
gtest_discover_tests(takt-pipeline-tests DISCOVERY_MODE PRE_TEST)

takt_add_program(takt-float-tests
  SOURCES Operators/FloatTest.cpp
  LINKS TaktOperators GTest::gtest_main)
gtest_discover_tests(takt-float-tests DISCOVERY_MODE PRE_TEST)

takt_add_program(takt-logarithmic-tests
  SOURCES Operators/LogarithmicTest.cpp ../lib/Evaluate/Lns.cpp
  LINKS TaktOperators GTest::gtest_main)
gtest_discover_tests(takt-logarithmic-tests DISCOVERY_MODE PRE_TEST)

takt_add_program(takt-thread-tests
  SOURCES Solvers/ThreadTest.cpp
  LINKS TaktGenerators TaktSolvers GTest::gtest_main)
gtest_discover_tests(takt-thread-tests DISCOVERY_MODE PRE_TEST)

# Compiled in every build, so that the warnings and the linter see it.
add_library(TaktFuzzReaders OBJECT fuzz/FuzzReaders.cpp)
takt_configure(TaktFuzzReaders)
target_link_libraries(TaktFuzzReaders PUBLIC Takt::Takt)
if(TAKT_SANITIZE MATCHES fuzzer)
  takt_add_program(takt-fuzz-readers LINKS TaktFuzzReaders)
  target_link_options(takt-fuzz-readers PRIVATE -fsanitize=fuzzer)
endif()

if(NOT TAKT_ENABLE_MLIR)
  return()
endif()

if(NOT TAKT_SANITIZE)
  set(features unsanitized)
endif()

# The programs of the installation test, for the same reason.
add_library(TaktConsumers OBJECT Install/Inputs/core.cpp Install/Inputs/passes.cpp)
takt_configure(TaktConsumers)
target_link_libraries(TaktConsumers PRIVATE Takt::Passes)

# The shared LLVM comes first, so that nothing is taken from the static one.
takt_add_program(takt-float-model-tests
  SOURCES RTL/FloatModelTest.cpp ../lib/RTL/Float/FloatModel.cpp
  LINKS TaktRTL GTest::gtest_main
  LAST MLIR LLVM)
gtest_discover_tests(takt-float-model-tests DISCOVERY_MODE PRE_TEST)

# Each lit test is a test of its own for CTest.
function(takt_add_lit_suite folder)
  set(source_folder ${PROJECT_SOURCE_DIR}/${folder})
  set(output_folder ${PROJECT_BINARY_DIR}/lit/${folder})
  configure_file(lit.site.cfg.py.in ${output_folder}/lit.site.cfg.py @ONLY)
  file(GLOB_RECURSE tests RELATIVE ${source_folder} CONFIGURE_DEPENDS
    ${source_folder}/*.mlir ${source_folder}/*.test)
  list(FILTER tests EXCLUDE REGEX "(^|/)(Inputs|targets)/")
  foreach(test IN LISTS tests)
    # Runs side by side would damage lit's one file of test times.
    add_test(NAME ${folder}/${test}
      COMMAND ${TAKT_LLVM_PREFIX}/bin/lit -v --skip-test-time-recording
        ${output_folder}/${test})
    set_tests_properties(${folder}/${test} PROPERTIES
      SKIP_REGULAR_EXPRESSION "UNSUPPORTED: takt")
  endforeach()
endfunction()

takt_add_lit_suite(test)
takt_add_lit_suite(hls-examples)
