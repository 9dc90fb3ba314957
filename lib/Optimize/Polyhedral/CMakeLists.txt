target_sources(TaktOptimize PRIVATE
  Arrangement.cpp
  AstExpressions.cpp
  Cells.cpp
  Generate.cpp
  Nest.cpp
  Rows.cpp
  Statements.cpp)
