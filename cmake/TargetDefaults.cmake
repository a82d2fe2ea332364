# The language level, warnings and hardening of every target in this project.
function(totient_target_defaults target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast
    -Wcast-qual -Wformat=2 -Wimplicit-fallthrough -Wnon-virtual-dtor -Woverloaded-virtual -Wundef
    -fstack-protector-strong -fno-semantic-interposition
    $<$<BOOL:${TOTIENT_WERROR}>:-Werror>)
endfunction()

# With TOTIENT_PRECOMPILE. It pays only for a target of several files.
function(totient_precompile target)
  get_target_property(sources ${target} SOURCES)
  list(LENGTH sources count)
  if(TOTIENT_PRECOMPILE AND count GREATER 3)
    foreach(header algorithm chrono functional map memory optional span string vector ${ARGN})
      target_precompile_headers(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:<${header}$<ANGLE-R>>")
    endforeach()
  endif()
endfunction()

# totient_add_library(big ...) makes libtotient-big, known to CMake as totient::big.
function(totient_add_library name)
  add_library(totient-${name} ${ARGN})
  add_library(totient::${name} ALIAS totient-${name})
  totient_target_defaults(totient-${name})
  totient_precompile(totient-${name})
  set_target_properties(totient-${name} PROPERTIES EXPORT_NAME ${name}
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  target_include_directories(totient-${name}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    PRIVATE src)
endfunction()
