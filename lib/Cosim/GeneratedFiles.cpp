//===- GeneratedFiles.cpp - Writes into a folder that users share ---------===//

#include "Cosim/GeneratedFiles.h"

#include "Formats/OutputFile.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"
#include "llvm/Support/xxhash.h"

#include <optional>

using namespace takt;
using namespace takt::cosim;
using llvm::StringRef;

/// It is a file of its own, so that a user may replace a unit's file with its
/// head and all.
static constexpr llvm::StringLiteral manifestName = "takt-rtl.manifest";

namespace {
/// Of a file as we wrote it.
struct Checksums {
  uint64_t text = 0, interface = 0;
};
using Manifest = std::map<std::string, Checksums>;

/// What lies at a path.
struct ExistingFile {
  explicit ExistingFile(const std::string &path);
  bool hasMark() const {
    return text &&
           StringRef(*text).split('\n').first.trim("/# \r") == generatedMark;
  }
  bool matches(const Checksums &written) const {
    return text && llvm::xxh3_64bits(*text) == written.text;
  }

  bool exists, isFolder;
  /// Only of a regular file that can be read. We write no links.
  std::optional<std::string> text;
};

class FolderUpdate {
public:
  explicit FolderUpdate(StringRef folder) : folder(folder) {}
  llvm::Error run(const Files &files, const Files &interfaces);

  /// To be shown once the update has succeeded.
  std::string notes;

private:
  std::string pathOf(StringRef name) const {
    return (folder.rtrim('/') + "/" + name).str();
  }
  llvm::Error write(StringRef name, StringRef text) {
    return transaction.write(pathOf(name),
                             [&](llvm::raw_ostream &os) { os << text; });
  }
  void note(StringRef name, const llvm::Twine &text) {
    notes += (pathOf(name) + ": " + text + "\n").str();
  }
  llvm::Error refuseForeign(StringRef name) const;
  llvm::Error update(const std::string &name, StringRef text,
                     std::optional<StringRef> interface);
  llvm::Error backUp(StringRef name, StringRef text);
  void removeStale(const Files &files);
  llvm::Error removeUnlisted(const Files &files);

  StringRef folder;
  FileTransaction transaction;
  Manifest before, after;
};
} // namespace

ExistingFile::ExistingFile(const std::string &path) {
  using llvm::sys::fs::file_type;
  file_type type = llvm::sys::fs::get_file_type(path, /*Follow=*/false);
  exists = type != file_type::status_error && type != file_type::file_not_found;
  isFolder = type == file_type::directory_file;
  if (type == file_type::regular_file)
    if (auto file = llvm::MemoryBuffer::getFile(path))
      text = (*file)->getBuffer().str();
}

/// Skips what it cannot read. Such a file then counts as one of unknown origin.
static Manifest parseManifest(StringRef text) {
  Manifest manifest;
  for (StringRef line : llvm::split(text, '\n')) {
    llvm::SmallVector<StringRef> words;
    line.trim().split(words, ' ');
    Checksums sums;
    if (words.size() == 3 && !words[0].getAsInteger(16, sums.text) &&
        !words[1].getAsInteger(16, sums.interface) && !words[2].contains('/'))
      manifest[words[2].str()] = sums;
  }
  return manifest;
}

static std::string printManifest(const Manifest &manifest) {
  std::string text =
      llvm::formatv("# {0}\n# The checksums of each file as it was written, "
                    "and of its interface. They show edits.\n",
                    generatedMark);
  for (const auto &[name, sums] : manifest)
    text += llvm::formatv("{0:x-16} {1:x-16} {2}\n", sums.text, sums.interface,
                          name);
  return text;
}

/// The comment on what a module computes, and its ports.
static StringRef headOfModule(StringRef text) {
  return text.split("\n);").first;
}

llvm::Error FolderUpdate::refuseForeign(StringRef name) const {
  return llvm::createStringError(
      pathOf(name) + ": takt-rtl did not write this file, and will "
                     "not replace it; move it, or use another folder");
}

llvm::Error FolderUpdate::backUp(StringRef name, StringRef text) {
  std::string copy = name.str() + ".orig";
  for (unsigned number = 2; ExistingFile(pathOf(copy)).exists; ++number)
    copy = name.str() + ".orig" + std::to_string(number);
  note(name, "warning: no checksum tells whether you edited this file, so it "
             "is saved as " +
                 copy);
  return write(copy, text);
}

llvm::Error FolderUpdate::update(const std::string &name, StringRef text,
                                 std::optional<StringRef> interface) {
  Checksums sums = {llvm::xxh3_64bits(text),
                    llvm::xxh3_64bits(interface.value_or(text))};
  after[name] = sums;
  ExistingFile old(pathOf(name));
  auto listed = before.find(name);
  if (!old.exists || old.text == text ||
      (listed != before.end() && old.matches(listed->second)))
    return write(name, text);
  if (old.isFolder || (listed == before.end() && !old.hasMark()))
    return refuseForeign(name);

  // Earlier releases wrote no manifest.
  if (listed == before.end()) {
    if (!interface || headOfModule(*old.text) != headOfModule(text)) {
      if (llvm::Error error = backUp(name, *old.text))
        return error;
      return write(name, text);
    }
  } else if (listed->second.interface != sums.interface) {
    return llvm::createStringError(
        pathOf(name) + ": this file was edited, and " +
        (interface ? "no longer fits: its ports, latency or operations have "
                     "changed"
                   : "the design now needs another") +
        "; move it away, run takt-rtl again, and edit the new one");
  }
  note(name,
       llvm::Twine("note: this file ") +
           (listed == before.end() ? "may have been" : "was") +
           " edited, and is kept; delete it to get the generated one again");
  return llvm::Error::success();
}

void FolderUpdate::removeStale(const Files &files) {
  for (const auto &[name, sums] : before) {
    if (files.contains(name))
      continue;
    ExistingFile old(pathOf(name));
    if (old.matches(sums)) {
      transaction.remove(pathOf(name));
    } else if (old.exists) {
      after[name] = sums;
      note(name, "note: this file was edited, and is kept, although it is no "
                 "longer needed");
    }
  }
}

/// Takes away the modules of a release that wrote no manifest. A user's copy
/// has our mark too, but not the name of its module.
llvm::Error FolderUpdate::removeUnlisted(const Files &files) {
  std::error_code code;
  Files stale;
  for (llvm::sys::fs::directory_iterator entry(folder, code), end;
       !code && entry != end; entry.increment(code)) {
    std::string name = llvm::sys::path::filename(entry->path()).str();
    if (files.contains(name) || !name.ends_with(".sv"))
      continue;
    ExistingFile old(entry->path());
    llvm::Regex declares("^(module|package) " +
                             llvm::Regex::escape(llvm::sys::path::stem(name)) +
                             "([ (;#]|$)",
                         llvm::Regex::Newline);
    if (old.hasMark() && declares.match(*old.text))
      stale[name] = *old.text;
  }
  if (code)
    return llvm::createStringError(folder + ": cannot read: " + code.message());
  for (const auto &[name, text] : stale) {
    if (llvm::Error error = backUp(name, text))
      return error;
    transaction.remove(pathOf(name));
  }
  return llvm::Error::success();
}

llvm::Error FolderUpdate::run(const Files &files, const Files &interfaces) {
  if (llvm::Error error = transaction.makeFolder(folder))
    return error;
  ExistingFile manifest(pathOf(manifestName));
  if (manifest.hasMark())
    before = parseManifest(*manifest.text);
  else if (manifest.exists)
    return refuseForeign(manifestName);
  else if (llvm::Error error = removeUnlisted(files))
    return error;
  for (const auto &[name, text] : files) {
    std::optional<StringRef> interface;
    if (auto found = interfaces.find(name); found != interfaces.end())
      interface = found->second;
    if (llvm::Error error = update(name, text, interface))
      return error;
  }
  removeStale(files);
  if (llvm::Error error = write(manifestName, printManifest(after)))
    return error;
  return transaction.commit();
}

llvm::Error cosim::writeGeneratedFiles(StringRef folder, const Files &files,
                                       const Files &interfaces,
                                       llvm::raw_ostream &notes) {
  FolderUpdate update(folder);
  if (llvm::Error error = update.run(files, interfaces))
    return error;
  notes << update.notes;
  return llvm::Error::success();
}
