# The OpenSSL provider. It is the only part of totient that links OpenSSL.

# The tests link this too, beside arithmetic and an allocator that can be made to fail.
add_library(totient-provider-code OBJECT
  core.cpp dh.cpp dh_decoder.cpp fallback.cpp instance.cpp module.cpp numbers.cpp offer.cpp
  policy.cpp rsa.cpp)
totient_target_defaults(totient-provider-code)
totient_compile_in_batches(totient-provider-code)
target_include_directories(totient-provider-code PUBLIC ..)
target_compile_definitions(totient-provider-code PRIVATE TOTIENT_VERSION="${PROJECT_VERSION}")
target_link_libraries(totient-provider-code PUBLIC totient::crypto OpenSSL::Crypto)

add_library(totient-provider MODULE)
totient_target_defaults(totient-provider)
target_link_libraries(totient-provider PRIVATE totient-provider-code)
set_target_properties(totient-provider PROPERTIES
  PREFIX "" OUTPUT_NAME totient LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

# It stays in memory once loaded, because its tables serve every library context of the process.
# Nothing that it calls needs libgcrypt, and so that is not even loaded.
target_link_options(totient-provider PRIVATE ${static_runtime} LINKER:-z,nodelete LINKER:--as-needed
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
