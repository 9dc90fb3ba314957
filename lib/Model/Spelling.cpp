//===- Spelling.cpp - Messages for unknown names --------------------------===//

#include "Model/Spelling.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

std::string takt::unknownName(StringRef kind, StringRef name,
                              ArrayRef<StringRef> known) {
  constexpr size_t mostListed = 12;
  constexpr size_t longestCompared = 200;
  std::string message = ("unknown " + kind + " '" + name + "'").str();

  unsigned least = std::min<size_t>(3, (name.size() + 2) / 3) + 1;
  StringRef nearest;
  for (StringRef candidate : known) {
    if (name.size() > longestCompared)
      break;
    unsigned distance = name.edit_distance_insensitive(candidate, true, least);
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  if (!nearest.empty())
    return message + "; did you mean '" + nearest.str() + "'?";
  if (!known.empty() && known.size() <= mostListed)
    return message + "; expected one of: " + join(known, ", ");
  return message;
}
