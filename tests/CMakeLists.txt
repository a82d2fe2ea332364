set(TOTIENT_PUBLIC_VECTORS "" CACHE PATH "A folder of published test vectors; see docs/testing.md")
option(TOTIENT_BENCHMARKS "Build the benchmarks with the tests" OFF)

find_package(GTest REQUIRED)
include(GoogleTest)

# Most tests reach inside the libraries, or replace a part of them, which a shared library does not
# allow. There inside::NAME is an archive of the same objects, and only the command links the real one.
function(totient_open_up name)
  if(NOT BUILD_SHARED_LIBS)
    add_library(inside::${name} ALIAS totient-${name})
    return()
  endif()
  add_library(inside-${name} STATIC $<TARGET_OBJECTS:totient-${name}>)
  add_library(inside::${name} ALIAS inside-${name})
  set_target_properties(inside-${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_include_directories(inside-${name} INTERFACE
    $<TARGET_PROPERTY:totient-${name},INTERFACE_INCLUDE_DIRECTORIES>)
  target_link_libraries(inside-${name} INTERFACE ${ARGN})
endfunction()

find_package(Threads REQUIRED)
totient_open_up(big Threads::Threads)

# What plain scripts/test builds. A SLOW suite is left out, and so is named in slow-tests.txt too.
add_custom_target(quick-tests)

function(totient_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SLOW" "" "SOURCES;LIBRARIES")
  add_executable(${name}-tests ${arg_SOURCES})
  if(NOT arg_SLOW)
    add_dependencies(quick-tests ${name}-tests)
  endif()
  totient_target_defaults(${name}-tests)
  totient_compile_in_batches(${name}-tests)
  # The libraries do the work. Optimising the assertions would double the time to build them.
  target_compile_options(${name}-tests PRIVATE -O0)
  target_link_libraries(${name}-tests PRIVATE ${arg_LIBRARIES} suite-support GTest::gtest_main)
  gtest_discover_tests(${name}-tests TEST_PREFIX ${name}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
    DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900)
endfunction()

add_library(big-support STATIC support/gmp.cpp support/plain_ifma.cpp)
totient_target_defaults(big-support)
target_include_directories(big-support PUBLIC . ${PROJECT_SOURCE_DIR}/libbig/src)
target_link_libraries(big-support PUBLIC inside::big gmpxx gmp)

add_library(suite-support STATIC support/as_saved.cpp support/errors.cpp support/kernel_test.cpp)
totient_target_defaults(suite-support)
totient_compile_in_batches(suite-support)
target_link_libraries(suite-support PUBLIC big-support GTest::gtest)

add_library(plain-balanced STATIC support/plain_balanced.cpp)
totient_target_defaults(plain-balanced)
target_compile_options(plain-balanced PRIVATE -O0)  # it is nearly all calls, and slow to optimise
target_link_libraries(plain-balanced PUBLIC big-support)

add_library(plain-neon STATIC support/plain_neon.cpp)
totient_target_defaults(plain-neon)
# Valgrind needs it optimised, and with a sanitizer's checks that would take minutes.
if(CMAKE_CXX_FLAGS_RELEASE MATCHES -fsanitize)
  target_compile_options(plain-neon PRIVATE -O0)
else()
  target_compile_options(plain-neon PRIVATE -O1)
endif()
target_link_libraries(plain-neon PUBLIC big-support)

totient_add_tests(big LIBRARIES plain-balanced plain-neon SOURCES
  big/batch_test.cpp big/choice_test.cpp big/constant_plan_test.cpp big/fold_test.cpp
  big/extreme_digits_test.cpp big/host_modes_test.cpp
  big/integer_test.cpp big/limbs_test.cpp big/modulus_test.cpp
  big/number_theory_test.cpp big/precomputed_test.cpp big/prime_test.cpp big/products_test.cpp
  big/public_prime_test.cpp big/secret_test.cpp big/text_test.cpp big/transform_test.cpp
  big/witness_test.cpp big/zot_test.cpp)

# This one replaces the global operator new.
totient_add_tests(allocation SOURCES big/allocation_test.cpp)

# The files that compute on doubles, compiled again with leave to rearrange that. The linker takes
# these objects in place of the library's own.
if(TOTIENT_HAVE_AVX2)
  add_library(fast-math OBJECT ${PROJECT_SOURCE_DIR}/libbig/src/kernels/vector/digits.cpp
    ${PROJECT_SOURCE_DIR}/libbig/src/kernels/vector/quick_check.cpp
    ${PROJECT_SOURCE_DIR}/libbig/src/kernels/vector/x86/avx2.cpp)
  totient_target_defaults(fast-math)
  target_compile_options(fast-math PRIVATE -mavx2 -mfma -ffast-math)
  target_link_libraries(fast-math PRIVATE big-support)
  set_target_properties(fast-math PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  totient_add_tests(fast-math SLOW LIBRARIES fast-math SOURCES big/fast_math_test.cpp)
  target_link_options(fast-math-tests PRIVATE -ffast-math)
endif()

# libbig's files that have a fault site, compiled again with a site that can flip a bit. The linker
# takes these objects in place of the library's own.
set(files_with_fault_sites
  kernels/scalar/limb_reducer.cpp kernels/vector/vector_reducer.cpp
  primes/trial_division.cpp secret/witnessed.cpp)
list(TRANSFORM files_with_fault_sites PREPEND ${PROJECT_SOURCE_DIR}/libbig/src/)
set_source_files_properties(${files_with_fault_sites} TARGET_DIRECTORY totient-big
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_library(faulty-arithmetic OBJECT ${files_with_fault_sites})
totient_target_defaults(faulty-arithmetic)
target_include_directories(faulty-arithmetic PRIVATE faulty ${PROJECT_SOURCE_DIR}/libbig/src)
target_compile_definitions(faulty-arithmetic PRIVATE $<TARGET_PROPERTY:totient-big,COMPILE_DEFINITIONS>)
target_link_libraries(faulty-arithmetic PRIVATE inside::big)
set_target_properties(faulty-arithmetic PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_library(fault-plan OBJECT faulty/fault_site.cpp)
totient_target_defaults(fault-plan)
target_include_directories(fault-plan PUBLIC .)
target_link_libraries(fault-plan PUBLIC inside::big)

totient_add_tests(oracle LIBRARIES faulty-arithmetic fault-plan SOURCES
  oracle/independence_test.cpp oracle/masked_test.cpp oracle/oracle_test.cpp oracle/paper_test.cpp
  oracle/quick_test.cpp oracle/self_check_test.cpp)
target_compile_definitions(oracle-tests PRIVATE TOTIENT_LIBBIG="${PROJECT_SOURCE_DIR}/libbig")

if(NOT TARGET totient)
  return()
endif()

find_package(Gcrypt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(ZLIB REQUIRED)
totient_open_up(crypto inside::big Gcrypt::Gcrypt)
totient_open_up(app inside::crypto)

add_executable(totient-faulty faulty/from_environment.cpp $<TARGET_OBJECTS:totient-main>)
totient_target_defaults(totient-faulty)
target_link_libraries(totient-faulty PRIVATE inside::app faulty-arithmetic fault-plan)

add_library(crypto-support STATIC
  support/cms_parts.cpp support/conversation.cpp support/key_forms.cpp support/records.cpp)
totient_target_defaults(crypto-support)
totient_compile_in_batches(crypto-support)
target_include_directories(crypto-support PUBLIC ${PROJECT_SOURCE_DIR}/libcrypto/src)
target_compile_definitions(crypto-support PUBLIC TOTIENT_SOURCE="${PROJECT_SOURCE_DIR}")
target_link_libraries(crypto-support PUBLIC inside::crypto big-support)

totient_add_tests(crypto LIBRARIES crypto-support Gcrypt::Gcrypt SOURCES
  crypto/age_recipients_test.cpp crypto/age_test.cpp crypto/audit_test.cpp
  crypto/cms_forgery_test.cpp crypto/cms_signed_test.cpp
  crypto/cms_test.cpp crypto/containers_test.cpp crypto/dh_test.cpp
  crypto/encoding_test.cpp crypto/exchange_test.cpp crypto/fork_test.cpp crypto/fs_test.cpp
  crypto/host_test.cpp crypto/interface_test.cpp crypto/jpake_test.cpp crypto/transfer_test.cpp
  crypto/key_fitness_test.cpp crypto/key_grammar_test.cpp crypto/key_json_test.cpp
  crypto/key_test.cpp crypto/mixed_file_test.cpp crypto/oaep_test.cpp crypto/one_key_file_test.cpp
  crypto/rsa_test.cpp crypto/signature_test.cpp crypto/sshsig_test.cpp crypto/text_test.cpp crypto/x25519_test.cpp
  crypto/x509_test.cpp)

totient_add_tests(faults LIBRARIES faulty-arithmetic fault-plan crypto-support SOURCES
  oracle/campaign_test.cpp)

totient_add_tests(public-data LIBRARIES shell-support ZLIB::ZLIB SOURCES
  public_data/age_test.cpp public_data/bignum_test.cpp public_data/dh_test.cpp
  public_data/keygen_test.cpp public_data/oaep_test.cpp public_data/pkcs1_test.cpp)
target_compile_definitions(public-data-tests PRIVATE
  TOTIENT_PUBLIC_VECTORS="${TOTIENT_PUBLIC_VECTORS}")

# The tests run these two from a shell. In a cross build, a script of each name starts qemu.
set(command_folder $<TARGET_FILE_DIR:totient>)
set(faulty_command $<TARGET_FILE:totient-faulty>)
set(preload LD_PRELOAD)
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(command_folder ${CMAKE_CURRENT_BINARY_DIR}/emulated)
  set(faulty_command ${command_folder}/totient-faulty)
  set(preload QEMU_SET_ENV=LD_PRELOAD)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  foreach(command totient totient-faulty)
    file(GENERATE OUTPUT ${command_folder}/${command}
      CONTENT "#!/bin/sh\nexec '${emulator}' '$<TARGET_FILE:${command}>' \"$@\"\n"
      FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  endforeach()
endif()

add_library(shell-support STATIC support/shell.cpp)
totient_target_defaults(shell-support)
target_compile_definitions(shell-support PRIVATE TOTIENT_COMMAND_FOLDER="${command_folder}")
target_link_libraries(shell-support PUBLIC crypto-support GTest::gtest)
add_dependencies(shell-support totient)

add_library(faulty-disk MODULE cli/faulty_disk.cpp)
totient_target_defaults(faulty-disk)
target_compile_options(faulty-disk PRIVATE -U_FORTIFY_SOURCE)  # which defines openat itself

totient_add_tests(cli LIBRARIES shell-support nlohmann_json::nlohmann_json SOURCES
  cli/age_keys_test.cpp cli/audit_test.cpp cli/inspect_test.cpp cli/key_jobs_test.cpp
  cli/key_lists_test.cpp cli/from_command_test.cpp cli/many_files_test.cpp cli/rekey_test.cpp
  cli/blocks_test.cpp cli/calc_test.cpp cli/constant_test.cpp cli/dh_test.cpp cli/files_test.cpp
  cli/fips_test.cpp cli/interop_command_test.cpp cli/interruption_test.cpp cli/keys_test.cpp
  cli/limits_test.cpp cli/live_test.cpp cli/oracle_test.cpp cli/output_test.cpp cli/pair_test.cpp
  cli/passphrase_test.cpp cli/prime_test.cpp cli/recipients_test.cpp cli/released_test.cpp
  cli/replacing_test.cpp cli/self_check_test.cpp cli/sign_test.cpp cli/slow_kernels_test.cpp
  cli/send_test.cpp cli/trust_test.cpp cli/causes_test.cpp cli/text_test.cpp cli/usage_test.cpp)
target_compile_definitions(cli-tests PRIVATE
  TOTIENT_BIG_LIBRARY="$<TARGET_FILE:totient-big>"
  TOTIENT_COMMAND_FILE="$<TARGET_FILE:totient>" TOTIENT_FAULTY_FILE="$<TARGET_FILE:totient-faulty>"
  TOTIENT_FAULTY="${faulty_command}" TOTIENT_PRELOAD="${preload}"
  TOTIENT_FAULTY_DISK="$<TARGET_FILE:faulty-disk>")
add_dependencies(cli-tests faulty-disk totient-faulty)

totient_add_tests(cryptopp SLOW LIBRARIES shell-support cryptopp SOURCES interop/cryptopp_test.cpp)
totient_add_tests(interop LIBRARIES shell-support SOURCES
  interop/age_test.cpp interop/certificates_test.cpp interop/cms_test.cpp interop/containers_test.cpp
  interop/dh_groups_test.cpp interop/jpake_test.cpp
  interop/key_files_test.cpp interop/languages_test.cpp interop/openssl_test.cpp
  interop/passphrase_cost_test.cpp interop/signed_cms_test.cpp interop/sshsig_test.cpp)

if(TARGET totient-provider)
  find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto)
  # The first has the provider's code inside it, and replaces the global operator new.
  totient_add_tests(provider
    LIBRARIES $<TARGET_OBJECTS:totient-provider-code> faulty-arithmetic fault-plan shell-support OpenSSL::Crypto
    SOURCES provider/keys_test.cpp provider/library.cpp provider/preference_test.cpp
      provider/safety_test.cpp)
  target_include_directories(provider-tests PRIVATE ${PROJECT_SOURCE_DIR}/apps)
  totient_add_tests(hosts LIBRARIES shell-support SOURCES hosts/programs_test.cpp hosts/setup_test.cpp)
  foreach(suite provider hosts)
    target_compile_definitions(${suite}-tests PRIVATE TOTIENT_MODULE="$<TARGET_FILE:totient-provider>")
  endforeach()
endif()

add_library(c-targets STATIC support/c_targets.cpp)
totient_target_defaults(c-targets)
target_link_libraries(c-targets PUBLIC shell-support)

totient_add_tests(emitted LIBRARIES c-targets SOURCES interop/emitted_c_test.cpp)

totient_add_tests(threads LIBRARIES shell-support SOURCES threads/threads_test.cpp)

# This one replaces the global operator delete.
totient_add_tests(wiping LIBRARIES crypto-support Gcrypt::Gcrypt SOURCES secrets/wiping_test.cpp)

totient_add_tests(shipping LIBRARIES shell-support SOURCES
  shipping/install_test.cpp shipping/layers_test.cpp shipping/manual_test.cpp
  shipping/reference_test.cpp shipping/symbols_test.cpp)
add_dependencies(shipping-tests totient-reference)
target_compile_definitions(shipping-tests PRIVATE
  TOTIENT_BIG_LIBRARY="$<TARGET_FILE:totient-big>"
  TOTIENT_CRYPTO_LIBRARY="$<TARGET_FILE:totient-crypto>"
  TOTIENT_REFERENCE="$<TARGET_FILE:totient-reference>"
  TOTIENT_HAS_PROVIDER=$<IF:$<TARGET_EXISTS:totient-provider>,true,false>
  TOTIENT_BUILD="${PROJECT_BINARY_DIR}" TOTIENT_COMPILER="${CMAKE_CXX_COMPILER}")

# Never built here. It tells clang-tidy how these are compiled.
file(GLOB examples ../docs/examples/*.cpp)
add_library(only-linted OBJECT EXCLUDE_FROM_ALL ${examples} arm/modelled.cpp arm/traced.cpp)
totient_target_defaults(only-linted)
target_link_libraries(only-linted PRIVATE crypto-support)

add_executable(totient-taint secrets/taint.cpp)
totient_target_defaults(totient-taint)
target_include_directories(totient-taint PRIVATE ${PROJECT_SOURCE_DIR}/apps)
target_link_libraries(totient-taint PRIVATE crypto-support plain-neon)
file(GENERATE OUTPUT taint_tests.cmake INPUT secrets/taint_tests.cmake.in)
set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_BINARY_DIR}/taint_tests.cmake)
foreach(leak "branch;Conditional jump" "address;Use of uninitialised value of size"
    "tree;Use of uninitialised value of size")
  list(GET leak 0 kind)
  list(GET leak 1 report)
  add_test(NAME taint.planted-${kind} COMMAND totient-taint portable ${kind})
  set_tests_properties(taint.planted-${kind} PROPERTIES PASS_REGULAR_EXPRESSION "${report}")
endforeach()

add_library(fuzz-targets STATIC fuzz/arithmetic.cpp fuzz/parsers.cpp)
totient_target_defaults(fuzz-targets)
totient_compile_in_batches(fuzz-targets)
target_link_libraries(fuzz-targets PUBLIC crypto-support inside::app)
totient_add_tests(fuzz LIBRARIES fuzz-targets SOURCES fuzz/inputs_test.cpp)

# scripts/fuzz builds this, with clang.
add_executable(totient-fuzz EXCLUDE_FROM_ALL fuzz/libfuzzer.cpp)
totient_target_defaults(totient-fuzz)
target_link_libraries(totient-fuzz PRIVATE fuzz-targets -fsanitize=fuzzer)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64 AND CMAKE_CROSSCOMPILING_EMULATOR AND TARGET totient-provider)
  add_subdirectory(arm)
endif()

if(TOTIENT_BENCHMARKS)
  add_subdirectory(bench)
endif()
