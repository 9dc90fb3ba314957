//===- OutputFile.cpp - Writes a file whole or not at all -----------------===//

#include "takt/Formats/Formats.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace takt;

using Write = function_ref<void(raw_ostream &)>;

/// A stream aborts the program if it is destroyed with an error pending.
static std::error_code drain(raw_fd_ostream &os, Write write) {
  write(os);
  os.flush();
  std::error_code code = os.error();
  os.clear_error();
  return code;
}

static std::error_code writeThrough(StringRef path, Write write) {
  std::error_code code;
  raw_fd_ostream os(path, code);
  return code ? code : drain(os, write);
}

static std::error_code replace(StringRef path, sys::fs::perms permissions,
                               Write write) {
  Expected<sys::fs::TempFile> temporary =
      sys::fs::TempFile::create(path + ".%%%%%%.tmp", permissions);
  if (!temporary)
    return errorToErrorCode(temporary.takeError());
  raw_fd_ostream os(temporary->FD, /*shouldClose=*/false);
  if (std::error_code code = drain(os, write)) {
    consumeError(temporary->discard());
    return code;
  }
  return errorToErrorCode(temporary->keep(path));
}

static std::error_code writeAnywhere(StringRef path, Write write) {
  if (path == "-")
    return drain(outs(), write);
  sys::fs::file_status status;
  if (sys::fs::status(path, status))
    return replace(path, sys::fs::all_read | sys::fs::all_write, write);
  // Renaming a finished file into place works only for regular files. For a
  // symbolic link, it is the file behind it that is replaced.
  SmallString<128> target;
  if (!sys::fs::is_regular_file(status) || sys::fs::real_path(path, target))
    return writeThrough(path, write);
  return replace(target, status.permissions(), write);
}

Error takt::writeFile(StringRef path, Write write) {
  if (std::error_code code = writeAnywhere(path, write))
    return createStringError(code, (path == "-" ? "<stdout>" : path) +
                                       ": cannot write: " + code.message());
  return Error::success();
}
