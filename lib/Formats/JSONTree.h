//===- JSONTree.h - JSON that remembers where it was written ----*- C++ -*-===//
//
// LLVM's JSON parser keeps no positions and lets a repeated key win silently,
// so reading goes through RapidJSON's events instead.
//
//===----------------------------------------------------------------------===//

#ifndef TAKT_LIB_FORMATS_JSONTREE_H
#define TAKT_LIB_FORMATS_JSONTREE_H

#include "Formats/SourceText.h"

#include "llvm/Support/Allocator.h"

namespace takt {

/// The versions of problem and result files. The second adds regions, and is
/// written only for them, so that other files still open in older readers.
inline constexpr int64_t formatVersion = 1, regionsVersion = 2;

struct JSONNode {
  enum class Kind : uint8_t { Null, Boolean, Number, String, Array, Object };

  Kind kind = Kind::Null;
  size_t offset = 0;
  /// Its name, if it is a member of an object.
  llvm::StringRef key = {};
  /// A string's value, or a number as it was written.
  llvm::StringRef text = {};
  const JSONNode *children = nullptr;
  size_t numChildren = 0;

  llvm::ArrayRef<JSONNode> items() const { return {children, numChildren}; }
  /// The member `name`, unless it is missing or null.
  const JSONNode *find(llvm::StringRef name) const;
};

/// The most items that a list in the top-level object may have.
struct ListLimit {
  llvm::StringRef key;
  size_t most;
};

/// Parses a file, and reads its nodes with located errors. An accessor takes a
/// null node as an optional member that is absent.
class JSONReader : public SourceReader {
public:
  explicit JSONReader(const SourceText &source,
                      llvm::ArrayRef<ListLimit> listLimits = {});

  /// The top-level object, with its version checked.
  const JSONNode &root();

  using SourceReader::fail;
  void fail(const JSONNode &node, const llvm::Twine &message) {
    fail(node.offset, message);
  }

  /// Fails unless `node` is an object with no members but `known`.
  void expectFields(const JSONNode &node, llvm::StringRef what,
                    llvm::ArrayRef<llvm::StringRef> known);
  const JSONNode *require(const JSONNode &object, llvm::StringRef name);

  llvm::ArrayRef<JSONNode> array(const JSONNode *node);
  llvm::ArrayRef<JSONNode> object(const JSONNode *node);
  llvm::StringRef string(const JSONNode *node);
  std::optional<int64_t> integer(const JSONNode *node);
  std::optional<Fraction> decimal(const JSONNode *node);

private:
  void checkListSizes(llvm::ArrayRef<ListLimit> listLimits);
  bool expect(const JSONNode *node, JSONNode::Kind kind);

  /// Strings are unescaped in place here.
  std::string buffer;
  llvm::BumpPtrAllocator allocator;
  JSONNode top;
};

} // namespace takt

#endif // TAKT_LIB_FORMATS_JSONTREE_H
