//===- WorstPath.h - A routed path, by the lines of the source --*- C++ -*-===//

#ifndef TAKT_LIB_ROUTE_WORSTPATH_H
#define TAKT_LIB_ROUTE_WORSTPATH_H

#include "RTL/Design.h"
#include "Route/Reports.h"

namespace takt::route {

/// Prints a line for each signal on the path that synthesis has left its name.
void printWorstPath(const rtl::Design &design, const RoutedClock &routed,
                    llvm::raw_ostream &os);

} // namespace takt::route

#endif // TAKT_LIB_ROUTE_WORSTPATH_H
