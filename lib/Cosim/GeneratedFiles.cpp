//===- GeneratedFiles.cpp - Writes into a folder that users share ---------===//

#include "Cosim/GeneratedFiles.h"

#include "takt/Formats/Formats.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"

using namespace takt;
using namespace takt::cosim;

/// Null unless we wrote it. We write no links.
static std::unique_ptr<llvm::MemoryBuffer> readOwn(const llvm::Twine &path) {
  if (llvm::sys::fs::get_file_type(path, /*Follow=*/false) !=
      llvm::sys::fs::file_type::regular_file)
    return nullptr;
  llvm::ErrorOr<std::unique_ptr<llvm::MemoryBuffer>> file =
      llvm::MemoryBuffer::getFile(path);
  if (!file ||
      (*file)->getBuffer().split('\n').first.ltrim("/# ") != generatedMark)
    return nullptr;
  return std::move(*file);
}

/// A user's copy has our mark too, but not the name of its module.
static bool isOwnModule(llvm::StringRef path) {
  if (llvm::sys::path::extension(path) != ".sv")
    return false;
  std::unique_ptr<llvm::MemoryBuffer> file = readOwn(path);
  return file &&
         llvm::Regex("^(module|package) " +
                         llvm::Regex::escape(llvm::sys::path::stem(path)) +
                         "([ (;#]|$)",
                     llvm::Regex::Newline)
             .match(file->getBuffer());
}

static llvm::Error removeStaleModules(llvm::StringRef folder,
                                      const Files &files) {
  std::error_code code;
  for (llvm::sys::fs::directory_iterator entry(folder, code), end;
       !code && entry != end; entry.increment(code))
    if (!files.contains(llvm::sys::path::filename(entry->path()).str()) &&
        isOwnModule(entry->path()))
      if (std::error_code failure = llvm::sys::fs::remove(entry->path()))
        return llvm::createStringError(entry->path() +
                                       ": cannot remove: " + failure.message());
  return code ? llvm::createStringError(folder +
                                        ": cannot read: " + code.message())
              : llvm::Error::success();
}

llvm::Error cosim::writeGeneratedFiles(llvm::StringRef folder,
                                       const Files &files) {
  std::error_code code = llvm::sys::fs::create_directories(folder);
  if (!code && !llvm::sys::fs::is_directory(folder))
    code = std::make_error_code(std::errc::not_a_directory);
  if (code)
    return llvm::createStringError(
        folder + ": cannot make the folder: " + code.message());
  auto pathOf = [&](llvm::StringRef name) {
    return (folder.rtrim('/') + "/" + name).str();
  };
  for (const std::string &name : llvm::make_first_range(files)) {
    std::string path = pathOf(name);
    if ((llvm::sys::fs::exists(path) || llvm::sys::fs::is_symlink_file(path)) &&
        !readOwn(path))
      return llvm::createStringError(
          path + ": takt-rtl did not write this file, and will "
                 "not replace it; move it, or use another folder");
  }
  for (const auto &[name, text] : files)
    if (llvm::Error error =
            writeFile(pathOf(name), [&](llvm::raw_ostream &os) { os << text; }))
      return error;
  return removeStaleModules(folder, files);
}
