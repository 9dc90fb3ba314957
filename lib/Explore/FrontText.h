//===- FrontText.h - The words and numbers that show a front ----*- C++ -*-===//

#ifndef TAKT_LIB_EXPLORE_FRONTTEXT_H
#define TAKT_LIB_EXPLORE_FRONTTEXT_H

#include "Explore/Explore.h"
#include "Report/Columns.h"

namespace takt {

/// Without an exponent, and with no more decimals than it needs.
std::string formatArea(double area);

/// The first row has the titles. The last column is text, and all others are
/// numbers.
std::vector<Columns> frontTable(const Exploration &found);

/// What became of the devices, and then the notes.
std::vector<std::string> frontSentences(const Exploration &found);

} // namespace takt

#endif // TAKT_LIB_EXPLORE_FRONTTEXT_H
