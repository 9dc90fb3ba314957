# Debian installs LLVM and MLIR under a versioned prefix that CMake does not search.
find_program(TAKT_LLVM_CONFIG NAMES llvm-config-22 REQUIRED)
execute_process(COMMAND ${TAKT_LLVM_CONFIG} --prefix
  OUTPUT_VARIABLE TAKT_LLVM_PREFIX OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND_ERROR_IS_FATAL ANY)

find_package(LLVM REQUIRED CONFIG HINTS ${TAKT_LLVM_PREFIX}/lib/cmake/llvm)
if(TAKT_ENABLE_MLIR)
  find_package(MLIR REQUIRED CONFIG HINTS ${TAKT_LLVM_PREFIX}/lib/cmake/mlir)
  find_library(TAKT_ISL isl REQUIRED)
endif()

find_package(Threads REQUIRED)
find_package(Boost REQUIRED)
find_path(TAKT_RAPIDJSON_DIR rapidjson/reader.h REQUIRED)
find_library(TAKT_PUGIXML NAMES libpugixml.a pugixml REQUIRED)
find_library(TAKT_LPSOLVE lpsolve55_pic REQUIRED)
find_library(TAKT_COLAMD colamd REQUIRED)
