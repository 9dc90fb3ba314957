target_sources(TaktOptimize PRIVATE
  BodyParts.cpp
  Coalesce.cpp
  Groups.cpp
  PlainCode.cpp
  RareBranches.cpp
  RowLoop.cpp)
