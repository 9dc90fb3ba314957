//===- Dialects.h - The dialects that the programs read ---------*- C++ -*-===//

#ifndef TAKT_TOOLS_COMMON_DIALECTS_H
#define TAKT_TOOLS_COMMON_DIALECTS_H

namespace mlir {
class DialectRegistry;
} // namespace mlir

namespace takt {

/// Ours, those that can be scheduled, and those that are usually lowered first.
void registerDialects(mlir::DialectRegistry &registry);

} // namespace takt

#endif // TAKT_TOOLS_COMMON_DIALECTS_H
