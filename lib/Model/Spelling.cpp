//===- Spelling.cpp - Messages for unknown names --------------------------===//

#include "Model/Spelling.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;

std::string takt::unknownName(StringRef kind, StringRef name,
                              ArrayRef<StringRef> known) {
  // A longer list would bury the message.
  constexpr size_t mostListed = 12;
  // The edit distance takes quadratic time.
  constexpr size_t longestCompared = 200;
  // A name with more edits than these, or than one in three characters, is a
  // different name and not a slip.
  constexpr size_t mostEdits = 3, charactersPerEdit = 3;
  std::string message = ("unknown " + kind + " '" + name + "'").str();

  unsigned least =
      std::min<size_t>(mostEdits, divideCeil(name.size(), charactersPerEdit)) +
      1;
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
