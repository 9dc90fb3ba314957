takt_add_program(takt-sched
  SOURCES takt-sched/takt-sched.cpp
  LINKS TaktFormats TaktReport TaktSolvers)
