target_sources(TaktOptimize PRIVATE
  Draft.cpp
  Guard.cpp
  IndexUnits.cpp
  Legality.cpp
  Loops.cpp
  Notes.cpp
  Optimizer.cpp
  ResourceUsage.cpp
  RewriteJob.cpp
  RewriteTable.cpp
  Wrapping.cpp)
foreach(part Coalesce Fusion Integers Polyhedral Recover Rewrites Search Wide Windows)
  add_subdirectory(${part})
endforeach()

# A rewrite knows nothing of the search or of the scheduler, so that it can run alone. Nor do
# the headers here, through which it could learn of them.
file(GLOB files CONFIGURE_DEPENDS *.h */*.h */*.cpp)
list(FILTER files EXCLUDE REGEX "/Search/[^/]*$")
set(script ${CMAKE_CURRENT_SOURCE_DIR}/CheckRewrites.cmake)
add_custom_command(OUTPUT rewrites.layering
  COMMAND ${CMAKE_COMMAND} "-DFILES=${files}" -P ${script}
  COMMAND ${CMAKE_COMMAND} -E touch rewrites.layering
  DEPENDS ${files} ${script}
  COMMENT "Checking the includes of the rewrites" VERBATIM)
add_custom_target(TaktRewritesLayering DEPENDS rewrites.layering)
add_dependencies(TaktOptimize TaktRewritesLayering)
