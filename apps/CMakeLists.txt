find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

add_library(totient-app STATIC
  calc/expression.cpp
  calc/operations.cpp
  cli/arithmetic.cpp
  cli/command.cpp
  cli/command_line.cpp
  cli/encrypted_file.cpp
  cli/endings.cpp
  cli/files.cpp
  cli/key_loader.cpp
  cli/numbers.cpp
  cli/passphrases.cpp
  cli/problems.cpp
  cli/transports.cpp
  commands/batch.cpp
  commands/calc.cpp
  commands/cert.cpp
  commands/constant.cpp
  commands/credentials.cpp
  commands/decrypt.cpp
  commands/decrypt_keys.cpp
  commands/decryptor.cpp
  commands/dh.cpp
  commands/encrypt.cpp
  commands/fs.cpp
  commands/help.cpp
  commands/inspect.cpp
  commands/interop.cpp
  commands/key/audit.cpp
  commands/key/check.cpp
  commands/key/export.cpp
  commands/key/passphrase.cpp
  commands/key/show.cpp
  commands/key/wrap.cpp
  commands/keygen.cpp
  commands/oracle.cpp
  commands/prime.cpp
  commands/provider.cpp
  commands/recipients.cpp
  commands/rekey.cpp
  commands/root.cpp
  commands/rsa.cpp
  commands/selftest.cpp
  commands/send.cpp
  commands/sign.cpp
  commands/signed_cms.cpp
  commands/speed.cpp
  commands/speed_workloads.cpp
  commands/verify.cpp
  io/access.cpp
  io/activity.cpp
  io/connection.cpp
  io/descriptor.cpp
  io/destination_lock.cpp
  io/folder_walk.cpp
  io/input.cpp
  io/meeting.cpp
  io/network.cpp
  io/output.cpp
  io/output_group.cpp
  io/pair.cpp
  io/pending_file.cpp
  io/printable.cpp
  io/program.cpp
  io/progress.cpp
  io/replacing.cpp
  io/signals.cpp
  io/spool.cpp
  io/status_line.cpp
  io/temporary_folder.cpp
  io/terminal.cpp
  io/text_lines.cpp
  io/threads.cpp
  openssl/configuration.cpp
  openssl/features.cpp
  openssl/openssl_program.cpp
  openssl/provider_setup.cpp
  openssl/script_runner.cpp
  openssl/signing_gain.cpp
  oracle/claims.cpp
  oracle/notation.cpp
  oracle/worked_table.cpp
  selftest/kernels.cpp
  selftest/known_answers.cpp)

# The self-test's known answers, as names and hex.
foreach(name dh.pem dh.pub.pem dh.x942.pub.pem fs.pub.pem message.age message.fs.sig message.marked.cms
    message.oaep.block message.pkcs1.block message.pkcs1.sig message.pss.sig message.txt rsa.der secret.hex)
  file(READ ${PROJECT_SOURCE_DIR}/vectors/released/${name} hex HEX)
  string(APPEND released_files "{\"${name}\", \"${hex}\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/released_files.inc CONTENT "${released_files}")

# The command finds the provider from its own place, wherever the installation is put.
file(RELATIVE_PATH command_to_modules
  ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/ossl-modules)

totient_target_defaults(totient-app)
totient_compile_in_batches(totient-app)
target_include_directories(totient-app PUBLIC . PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_compile_definitions(totient-app PRIVATE TOTIENT_VERSION="${PROJECT_VERSION}"
  TOTIENT_COMMAND_TO_MODULES="${command_to_modules}")
target_link_libraries(totient-app PUBLIC totient::crypto
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

# The tests link this into a second command, whose arithmetic can be made to fail.
add_library(totient-main OBJECT main.cpp)
totient_target_defaults(totient-main)
target_link_libraries(totient-main PUBLIC totient-app)

add_executable(totient)
totient_target_defaults(totient)
target_link_libraries(totient PRIVATE totient-main)

# scripts/reference and the tests run this. It is never installed.
add_executable(totient-reference EXCLUDE_FROM_ALL
  reference/completion.cpp reference/main.cpp reference/manual.cpp)
totient_target_defaults(totient-reference)
totient_compile_in_batches(totient-reference)
target_link_libraries(totient-reference PRIVATE totient-app)

# Loading a shared C++ runtime takes an eighth of a whole `rsa decrypt`. Shared libraries of our own
# need it all the same, and so do the sanitizers.
if(TOTIENT_STATIC_RUNTIME AND NOT BUILD_SHARED_LIBS AND NOT CMAKE_CXX_FLAGS MATCHES -fsanitize)
  include(CheckLinkerFlag)
  check_linker_flag(CXX "-static-libstdc++;-static-libgcc" TOTIENT_HAS_STATIC_RUNTIME)
  if(TOTIENT_HAS_STATIC_RUNTIME)
    set(static_runtime -static-libstdc++ -static-libgcc)
  endif()
endif()
target_link_options(totient PRIVATE ${static_runtime})

if(TOTIENT_PROVIDER)
  find_package(OpenSSL 3 COMPONENTS Crypto)
  if(OpenSSL_FOUND)
    add_subdirectory(provider)
    add_dependencies(totient totient-provider)
  endif()
endif()
