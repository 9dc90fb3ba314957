//===- TargetFiles.cpp - Built-in targets and users' files ----------------===//

#include "Target/TargetFiles.h"

#include "Formats/SourceText.h"
#include "Model/Spelling.h"

#include "mlir/Bytecode/BytecodeReader.h"
#include "mlir/Parser/Parser.h"
#include "llvm/Support/FileSystem.h"

using namespace mlir;
using namespace takt;

using llvm::Expected;
using llvm::MemoryBuffer;

ArrayRef<BuiltInTarget> takt::builtInTargets() {
  static constexpr BuiltInTarget targets[] = {
#include "takt/Target/BuiltInTargets.inc"
  };
  return targets;
}

Expected<BuiltInTarget> takt::findBuiltInTarget(StringRef name) {
  SmallVector<StringRef> names;
  for (BuiltInTarget target : builtInTargets()) {
    if (target.name == name)
      return target;
    names.push_back(target.name);
  }
  return llvm::createStringError(unknownName("target", name, names));
}

static llvm::Error checkNesting(const SourceText &source) {
  // MLIR's parser recurses without a limit, and would overflow the stack. Real
  // programs stay far below this depth.
  constexpr int deepest = 256;
  StringRef text = source.text();
  int depth = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    char c = text[at], previous = at ? text[at - 1] : ' ';
    if (c == '"') {
      for (++at; at < text.size() && text[at] != '"' && text[at] != '\n'; ++at)
        at += text[at] == '\\';
    } else if (c == '/' && previous == '/') {
      at = std::min(text.find('\n', at), text.size());
    } else if (StringRef("([{<").contains(c)) {
      if (++depth > deepest)
        return source.errorAt(at,
                              "nested more than " + Twine(deepest) + " deep");
    } else if (StringRef(")]}>").contains(c) &&
               !(c == '>' && previous == '-')) {
      depth = std::max(depth - 1, 0);
    }
  }
  return llvm::Error::success();
}

Expected<std::unique_ptr<MemoryBuffer>> takt::readIR(StringRef path) {
  Expected<std::unique_ptr<MemoryBuffer>> bytes = readBytes(path);
  if (!bytes || isBytecode(**bytes))
    return bytes;
  Expected<SourceText> source = SourceText::decode(
      (*bytes)->getBuffer(), (*bytes)->getBufferIdentifier());
  if (!source)
    return source.takeError();
  if (llvm::Error error = source->checkUTF8(Comments::MLIR))
    return error;
  if (llvm::Error error = checkNesting(*source))
    return error;
  return MemoryBuffer::getMemBufferCopy(source->text(), source->name());
}

static Expected<std::unique_ptr<MemoryBuffer>>
readTarget(StringRef nameOrPath) {
  Expected<BuiltInTarget> builtIn = findBuiltInTarget(nameOrPath);
  if (builtIn)
    return MemoryBuffer::getMemBuffer(builtIn->text, builtIn->name);
  if (nameOrPath.find_first_of("./") == StringRef::npos && nameOrPath != "-" &&
      !llvm::sys::fs::exists(nameOrPath))
    return builtIn.takeError();
  consumeError(builtIn.takeError());
  return readIR(nameOrPath);
}

OwningOpRef<TargetOp> takt::loadTarget(StringRef nameOrPath,
                                       Location location) {
  Expected<std::unique_ptr<MemoryBuffer>> buffer = readTarget(nameOrPath);
  if (!buffer) {
    emitError(location) << toString(buffer.takeError());
    return nullptr;
  }
  OwningOpRef<ModuleOp> module =
      parseSourceString<ModuleOp>((*buffer)->getBuffer(), location.getContext(),
                                  (*buffer)->getBufferIdentifier());
  if (!module)
    return nullptr;
  auto targets = module->getOps<TargetOp>();
  if (!hasSingleElement(targets)) {
    emitError(FileLineColLoc::get(location.getContext(), nameOrPath, 1, 1))
        << "a target file must hold exactly one 'takt.target'";
    return nullptr;
  }
  TargetOp target = *targets.begin();
  target->remove();
  return target;
}
