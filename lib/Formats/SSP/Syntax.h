//===- Syntax.h - The text of the SSP dialect -------------------*- C++ -*-===//

#ifndef TAKT_LIB_FORMATS_SSP_SYNTAX_H
#define TAKT_LIB_FORMATS_SSP_SYNTAX_H

#include "Analysis/Chaining.h"
#include "Formats/SourceText.h"
#include "llvm/ADT/StringMap.h"

namespace takt::ssp {

/// A list such as `[latency<1>, limit<2>]`.
struct Properties {
  struct Value {
    llvm::StringRef text;
    size_t offset;
  };
  std::optional<Value> find(llvm::StringRef name) const {
    auto entry = values.find(name);
    return entry == values.end() ? std::nullopt : std::optional(entry->second);
  }

  std::map<llvm::StringRef, Value> values;
  /// Its text with the blanks before it; empty where it would stand.
  size_t begin = 0, end = 0;
};

/// A symbol without its `@`, or a value with its `%`.
struct Name {
  std::string text;
  size_t offset = 0;
};

struct Dependence {
  Name source;
  /// It names an operation, and carries no value.
  bool auxiliary;
  Properties properties;
};

struct Operation {
  size_t offset = 0;
  llvm::SmallVector<Name, 1> results;
  Name type, name;
  std::vector<Dependence> dependences;
  llvm::SmallVector<Name, 1> uses;
  Properties properties;
};

/// Operator types and resource types, as `name` or `library::name`.
struct Types {
  llvm::StringMap<Properties> operators, resources;
};

struct Instance {
  size_t offset = 0;
  Name name, kind;
  Properties properties;
  Types types;
  std::vector<Operation> operations;
};

struct File {
  std::vector<Instance> instances;
  /// Those of the libraries outside of any instance.
  Types types;
};

File parse(SourceReader &reader);

} // namespace takt::ssp

#endif // TAKT_LIB_FORMATS_SSP_SYNTAX_H
