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

# Compiles a target's files in batches, which parse the headers and instantiate the templates once.
# So two of its files cannot give one name two meanings, even in an unnamed namespace.
function(totient_compile_in_batches target)
  get_target_property(sources ${target} SOURCES)
  list(LENGTH sources count)
  if(count EQUAL 1)
    return()
  endif()
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 16 EXPORT_COMPILE_COMMANDS OFF)

  # Never built. It tells editors and clang-tidy how to compile each file alone.
  add_library(${target}-files OBJECT EXCLUDE_FROM_ALL ${sources})
  totient_target_defaults(${target}-files)
  foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES)
    set_property(TARGET ${target}-files PROPERTY ${property} $<TARGET_PROPERTY:${target},${property}>)
  endforeach()
endfunction()

# The number in the shared libraries' sonames. It goes up whenever a program that was built against
# the last release could no longer run on them, as when a public class changes its size.
set(totient_abi_version 2)

# totient_add_library(big ...) makes libtotient-big, known to CMake as totient::big. Its files are
# compiled apart, so that a program links only those that it needs. Only what the public headers
# declare is visible.
function(totient_add_library name)
  add_library(totient-${name} ${ARGN})
  add_library(totient::${name} ALIAS totient-${name})
  totient_target_defaults(totient-${name})
  if(TOTIENT_PRECOMPILE)
    foreach(header algorithm chrono functional map memory optional span string vector)
      target_precompile_headers(totient-${name} PRIVATE
        "$<$<COMPILE_LANGUAGE:CXX>:<${header}$<ANGLE-R>>")
    endforeach()
  endif()
  set_target_properties(totient-${name} PROPERTIES EXPORT_NAME ${name}
    VERSION ${totient_abi_version}.${PROJECT_VERSION} SOVERSION ${totient_abi_version}
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(BUILD_SHARED_LIBS)
    set(exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
    target_link_options(totient-${name} PRIVATE LINKER:--version-script=${exports})
    set_target_properties(totient-${name} PROPERTIES LINK_DEPENDS ${exports})
  endif()
  target_include_directories(totient-${name}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    PRIVATE src)
endfunction()
