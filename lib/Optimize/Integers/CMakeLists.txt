target_sources(TaktOptimize PRIVATE
  Balance.cpp
  BitForms.cpp
  Formula.cpp
  Integers.cpp
  Products.cpp
  Quotients.cpp
  Ranges.cpp
  Strength.cpp
  XorNetworks.cpp)
