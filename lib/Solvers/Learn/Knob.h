#pragma once
#include <cstdlib>
#define K(name, d)                                                             \
  ([] {                                                                        \
    static const double v = getenv(#name) ? atof(getenv(#name)) : (d);         \
    return v;                                                                  \
  }())
