//===- Plugin.cpp - Takt inside a stock mlir-opt --------------------------===//

#include "takt/Dialect/Takt.h"
#include "takt/Transforms/Passes.h"

#include "mlir/Tools/Plugins/DialectPlugin.h"
#include "mlir/Tools/Plugins/PassPlugin.h"

#include <mutex>

/// The library may be loaded as both kinds of plugin.
static void registerPassesOnce() {
  static std::once_flag once;
  std::call_once(once, takt::registerPasses);
}

extern "C" mlir::DialectPluginLibraryInfo mlirGetDialectPluginInfo() {
  return {MLIR_PLUGIN_API_VERSION, "Takt", TAKT_VERSION,
          [](mlir::DialectRegistry *registry) {
            registry->insert<takt::TaktDialect>();
            registerPassesOnce();
          }};
}

extern "C" mlir::PassPluginLibraryInfo mlirGetPassPluginInfo() {
  return {MLIR_PLUGIN_API_VERSION, "Takt", TAKT_VERSION, registerPassesOnce};
}
