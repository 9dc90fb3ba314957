//===- EarlyWindows.h - How long a task ever needs to wait ------*- C++ -*-===//

#ifndef TAKT_LIB_ANALYSIS_EARLYWINDOWS_H
#define TAKT_LIB_ANALYSIS_EARLYWINDOWS_H

#include "Analysis/Network.h"

namespace takt {

/// If there is a schedule, some optimal one starts no task more than this after
/// its head. The network must not repeat. Unlike the horizon, this does not
/// grow with long lags, as long as they keep the tasks of each pool in groups
/// that are far apart.
Time longestUsefulWait(const Network &network);

} // namespace takt

#endif // TAKT_LIB_ANALYSIS_EARLYWINDOWS_H
