# Fails if one of FILES includes a header of the search or of the scheduler.
cmake_minimum_required(VERSION 3.25)
foreach(path IN LISTS FILES)
  file(STRINGS ${path} includes REGEX "^#include \"(Optimize/Search|Scheduling)/")
  if(includes)
    message(FATAL_ERROR "${path}: ${includes}: a rewrite must not depend on the search")
  endif()
endforeach()
