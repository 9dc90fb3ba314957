//===- OutputFile.cpp - Writes files whole or not at all ------------------===//

#include "Formats/OutputFile.h"

#include "takt/Formats/Formats.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Signals.h"

#include <csignal>
#include <optional>
#include <tuple>

using namespace llvm;
using namespace takt;

using Write = function_ref<void(raw_ostream &)>;

static Error cannot(StringRef verb, StringRef path, std::error_code code) {
  if (!code)
    return Error::success();
  return createStringError(code, (path == "-" ? "<stdout>" : path) +
                                     ": cannot " + verb + ": " +
                                     code.message());
}

/// A stream aborts the program if it is destroyed with an error pending.
static std::error_code takeError(raw_fd_ostream &os) {
  std::error_code code = os.error();
  os.clear_error();
  return code;
}

static std::error_code writeThrough(StringRef path, Write write) {
  std::error_code code;
  std::optional<raw_fd_ostream> device;
  raw_fd_ostream &os = path == "-" ? outs() : device.emplace(path, code);
  if (code)
    return code;
  write(os);
  os.flush();
  return takeError(os);
}

/// Opens a new file in the folder of `path`. LLVM's own functions for this take
/// each '%' of the whole path for a place to put a random digit.
static std::error_code createBeside(StringRef path, sys::fs::perms permissions,
                                    int &descriptor, std::string &created) {
  constexpr unsigned mostTries = 128;
  std::error_code code = std::make_error_code(std::errc::file_exists);
  for (unsigned tries = 0; tries < mostTries && code == std::errc::file_exists;
       ++tries) {
    SmallString<128> name, candidate = sys::path::parent_path(path);
    sys::fs::createUniquePath("takt-%%%%%%%%.tmp", name,
                              /*MakeAbsolute=*/false);
    sys::path::append(candidate, name);
    code = sys::fs::openFileForReadWrite(candidate, descriptor,
                                         sys::fs::CD_CreateNew,
                                         sys::fs::OF_None, permissions);
    if (!code)
      created = candidate.str();
  }
  return code;
}

/// For cleaning up, where a second failure has nothing to add to the first.
static void removeQuietly(StringRef path) {
  if (!path.empty())
    std::ignore = sys::fs::remove(path);
}

FileTransaction::~FileTransaction() {
  for (const Change &change : changes) {
    if (!change.isDone)
      removeQuietly(change.staged);
    if (!change.staged.empty())
      sys::DontRemoveFileOnSignal(change.staged);
  }
  for_each(reverse(newFolders), removeQuietly);
}

Error FileTransaction::makeFolder(StringRef path) {
  size_t first = newFolders.size();
  for (StringRef folder = path; !folder.empty() && !sys::fs::exists(folder) &&
                                !sys::fs::is_symlink_file(folder);
       folder = sys::path::parent_path(folder))
    // With "..", a path that does not exist yet may come to name an old folder.
    if (!is_contained(
            make_range(sys::path::begin(folder), sys::path::end(folder)), ".."))
      newFolders.insert(newFolders.begin() + ptrdiff_t(first), folder.str());
  std::error_code code = sys::fs::create_directories(path);
  if (!code && !sys::fs::is_directory(path))
    code = std::make_error_code(std::errc::not_a_directory);
  return cannot("create the folder", path, code);
}

Error FileTransaction::write(StringRef path, Write contents) {
  // Renaming a finished file into place works only for regular files. For a
  // symbolic link, it is the file behind it that is replaced.
  SmallString<128> target = path;
  sys::fs::file_status status;
  bool exists = !sys::fs::status(path, status);
  if (path == "-" || (exists && (!sys::fs::is_regular_file(status) ||
                                 sys::fs::real_path(path, target))))
    return cannot("write", path, writeThrough(path, contents));

  Change change = {path.str(), target.str().str()};
  int descriptor = -1;
  if (std::error_code code =
          createBeside(target,
                       exists ? status.permissions()
                              : sys::fs::all_read | sys::fs::all_write,
                       descriptor, change.staged))
    return cannot("write", path, code);
  sys::RemoveFileOnSignal(change.staged);
  changes.push_back(std::move(change));
  raw_fd_ostream os(descriptor, /*shouldClose=*/false);
  contents(os);
  os.flush();
  std::error_code code = takeError(os);
  // Some file systems report a full disk only now.
  std::error_code closing = sys::Process::SafelyCloseFileDescriptor(descriptor);
  return cannot("write", path, code ? code : closing);
}

void FileTransaction::remove(StringRef path) {
  changes.push_back({path.str(), path.str()});
}

/// The last change is never undone, and so needs no backup. A single file is
/// thus replaced in one step.
std::error_code FileTransaction::apply(Change &change, bool isLast) {
  if (!isLast && sys::fs::exists(change.target)) {
    int descriptor = -1;
    std::string backup;
    std::error_code code =
        createBeside(change.target, sys::fs::owner_read, descriptor, backup);
    if (!code)
      code = sys::Process::SafelyCloseFileDescriptor(descriptor);
    if (!code)
      code = sys::fs::rename(change.target, backup);
    if (code) {
      removeQuietly(backup);
      return code;
    }
    change.backup = backup;
  }
  std::error_code code = change.staged.empty()
                             ? sys::fs::remove(change.target)
                             : sys::fs::rename(change.staged, change.target);
  change.isDone = !code;
  return code;
}

void FileTransaction::undo(const Change &change) {
  if (!change.backup.empty())
    std::ignore = sys::fs::rename(change.backup, change.target);
  else if (change.isDone)
    removeQuietly(change.target);
}

Error FileTransaction::commit() {
  // Ctrl-C waits until the files are all old or all new.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  scope_exit unblock([&] { pthread_sigmask(SIG_SETMASK, &before, nullptr); });
  for (Change &change : changes)
    if (std::error_code code = apply(change, &change == &changes.back())) {
      for_each(reverse(changes), undo);
      return cannot(change.staged.empty() ? "remove" : "write", change.path,
                    code);
    }
  for (const Change &change : changes)
    removeQuietly(change.backup);
  newFolders.clear();
  return Error::success();
}

std::error_code takt::openScratchFile(StringRef path, int &descriptor) {
  SmallString<128> temporary;
  sys::path::system_temp_directory(/*erasedOnReboot=*/true, temporary);
  sys::path::append(temporary, "scratch");
  bool isDevice =
      path == "-" || (sys::fs::exists(path) && !sys::fs::is_regular_file(path));
  std::string created;
  std::error_code code = createBeside(
      isDevice ? temporary.str() : path,
      sys::fs::owner_read | sys::fs::owner_write, descriptor, created);
  return code ? code : sys::fs::remove(created);
}

Error takt::writeFile(StringRef path, Write write) {
  FileTransaction transaction;
  if (Error error = transaction.write(path, write))
    return error;
  return transaction.commit();
}
