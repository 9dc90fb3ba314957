find_package(GTest REQUIRED)

takt_add_program(takt-unit-tests
  SOURCES
    unit/Exhaustive.cpp
    unit/RandomProblem.cpp
    unit/SolverTest.cpp
  LINKS TaktFormats TaktReport TaktSolvers GTest::gtest_main)
