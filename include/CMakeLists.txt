set(generated)

# takt_tablegen(SOURCE OUTPUT flags...), with paths relative to this folder.
function(takt_tablegen source output)
  set(path ${CMAKE_CURRENT_BINARY_DIR}/${output})
  cmake_path(GET path PARENT_PATH folder)
  file(MAKE_DIRECTORY ${folder})
  add_custom_command(OUTPUT ${path}
    COMMAND ${TAKT_LLVM_PREFIX}/bin/mlir-tblgen ${ARGN} -I ${TAKT_LLVM_PREFIX}/include
      ${CMAKE_CURRENT_SOURCE_DIR}/${source} -o ${path} --write-if-changed
    DEPENDS ${source} VERBATIM)
  set(generated ${generated} ${path} PARENT_SCOPE)
endfunction()

takt_tablegen(takt/Dialect/Takt.td takt/Dialect/TaktDialect.h.inc -gen-dialect-decls)
takt_tablegen(takt/Dialect/Takt.td takt/Dialect/TaktDialect.cpp.inc -gen-dialect-defs)
takt_tablegen(takt/Dialect/Takt.td takt/Dialect/TaktOps.h.inc -gen-op-decls)
takt_tablegen(takt/Dialect/Takt.td takt/Dialect/TaktOps.cpp.inc -gen-op-defs)
takt_tablegen(takt/Transforms/Passes.td takt/Transforms/Passes.h.inc
  -gen-pass-decls -name Takt)
takt_tablegen(takt/Dialect/Takt.td ../docs/dialect.md -gen-dialect-doc)
takt_tablegen(takt/Transforms/Passes.td ../docs/passes.md -gen-pass-doc)
add_custom_target(TaktGeneratedHeaders DEPENDS ${generated})

# Brings the reference in the source tree up to date. A test checks that it is.
add_custom_target(update-reference
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${PROJECT_BINARY_DIR}/docs
    ${PROJECT_SOURCE_DIR}/docs/reference
  DEPENDS TaktGeneratedHeaders)
