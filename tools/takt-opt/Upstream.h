//===- Upstream.h - The passes that people run before ours ------*- C++ -*-===//

#ifndef TAKT_TOOLS_TAKT_OPT_UPSTREAM_H
#define TAKT_TOOLS_TAKT_OPT_UPSTREAM_H

namespace mlir {
class DialectRegistry;
} // namespace mlir

namespace takt {

/// Also adds the interface implementations that those passes rely on.
void registerUpstreamPasses(mlir::DialectRegistry &registry);

} // namespace takt

#endif // TAKT_TOOLS_TAKT_OPT_UPSTREAM_H
