find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

add_library(totient-app STATIC
  blocks.cpp
  calc/expression.cpp
  calc/operations.cpp
  command_line.cpp
  commands/calc.cpp
  commands/constant.cpp
  commands/decrypt.cpp
  commands/dh.cpp
  commands/encrypt.cpp
  commands/fs.cpp
  commands/key.cpp
  commands/keygen.cpp
  commands/oracle.cpp
  commands/prime.cpp
  commands/rsa.cpp
  commands/sign.cpp
  commands/speed.cpp
  context.cpp
  exchange.cpp
  file_keys.cpp
  help.cpp
  io/access.cpp
  io/descriptor.cpp
  io/input.cpp
  io/key_search.cpp
  io/network.cpp
  io/output.cpp
  io/pair.cpp
  io/pending_file.cpp
  io/printable.cpp
  io/progress.cpp
  io/signals.cpp
  io/spool.cpp
  io/status_line.cpp
  io/terminal.cpp
  io/text_lines.cpp
  numbers.cpp
  options.cpp
  oracle/claims.cpp
  oracle/notation.cpp
  oracle/worked_table.cpp
  passphrases.cpp
  safe_prime.cpp
  threads.cpp
  workloads.cpp)

totient_target_defaults(totient-app)
totient_compile_in_batches(totient-app)
target_include_directories(totient-app PUBLIC .)
target_compile_definitions(totient-app PRIVATE TOTIENT_VERSION="${PROJECT_VERSION}")
target_link_libraries(totient-app PUBLIC totient::crypto
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

# The tests link this into a second command, whose arithmetic can be made to fail.
add_library(totient-main OBJECT main.cpp)
totient_target_defaults(totient-main)
target_link_libraries(totient-main PUBLIC totient-app)

add_executable(totient)
totient_target_defaults(totient)
target_link_libraries(totient PRIVATE totient-main)

# Loading a shared C++ runtime takes an eighth of a whole `rsa decrypt`. Shared libraries of our own
# need it all the same, and so do the sanitizers.
if(TOTIENT_STATIC_RUNTIME AND NOT BUILD_SHARED_LIBS AND NOT CMAKE_CXX_FLAGS MATCHES -fsanitize)
  include(CheckLinkerFlag)
  set(static_runtime -static-libstdc++ -static-libgcc)
  check_linker_flag(CXX "${static_runtime}" TOTIENT_HAS_STATIC_RUNTIME)
  if(TOTIENT_HAS_STATIC_RUNTIME)
    target_link_options(totient PRIVATE ${static_runtime})
  endif()
endif()
