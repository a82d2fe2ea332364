find_package(benchmark REQUIRED)
find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)

# The programs stand beside the tests.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/..)

add_library(bench-support STATIC compare.cpp turns.cpp)
totient_target_defaults(bench-support)
target_compile_definitions(bench-support PUBLIC TOTIENT_COMMAND="$<TARGET_FILE:totient>")
target_link_libraries(bench-support PUBLIC big-support PRIVATE benchmark::benchmark)

function(totient_add_benchmark name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  totient_target_defaults(${name})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} bench-support)
  add_test(NAME bench.${name} COMMAND ${name} --verify)
endfunction()

totient_add_benchmark(totient-bench LIBRARIES inside::crypto OpenSSL::Crypto cryptopp SOURCES
  cryptopp.cpp gmp.cpp limit.cpp main.cpp openssl.cpp)
totient_add_benchmark(totient-bench-keygen LIBRARIES inside::crypto cryptopp SOURCES keygen.cpp)
totient_add_benchmark(totient-bench-layouts SOURCES layouts.cpp)
totient_add_benchmark(totient-bench-integer LIBRARIES cryptopp SOURCES integer.cpp)
totient_add_benchmark(totient-bench-products SOURCES products.cpp thresholds.cpp)
totient_add_benchmark(totient-bench-plans LIBRARIES c-targets SOURCES plans.cpp)
set_tests_properties(bench.totient-bench-plans PROPERTIES SKIP_REGULAR_EXPRESSION "^skipped: ")
totient_add_benchmark(totient-bench-zot SOURCES bit_serial.cpp zot.cpp)
totient_add_benchmark(totient-bench-oracle LIBRARIES shell-support SOURCES oracle.cpp)
totient_add_benchmark(totient-bench-schemes LIBRARIES crypto-support SOURCES schemes.cpp)
totient_add_benchmark(totient-bench-commands LIBRARIES shell-support SOURCES commands.cpp)
totient_add_benchmark(totient-bench-timing LIBRARIES crypto-support SOURCES timing.cpp)
