# Provides Gcrypt::Gcrypt and Gcrypt_VERSION.
find_path(Gcrypt_INCLUDE_DIR gcrypt.h)
find_library(Gcrypt_LIBRARY gcrypt)

if(Gcrypt_INCLUDE_DIR)
  file(STRINGS "${Gcrypt_INCLUDE_DIR}/gcrypt.h" Gcrypt_VERSION REGEX "^#define GCRYPT_VERSION \"")
  string(REGEX MATCH "[0-9]+(\\.[0-9]+)+" Gcrypt_VERSION "${Gcrypt_VERSION}")
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Gcrypt
  REQUIRED_VARS Gcrypt_LIBRARY Gcrypt_INCLUDE_DIR
  VERSION_VAR Gcrypt_VERSION
  REASON_FAILURE_MESSAGE "On Debian and Ubuntu, install libgcrypt20-dev.")

if(Gcrypt_FOUND AND NOT TARGET Gcrypt::Gcrypt)
  add_library(Gcrypt::Gcrypt UNKNOWN IMPORTED)
  set_target_properties(Gcrypt::Gcrypt PROPERTIES
    IMPORTED_LOCATION "${Gcrypt_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${Gcrypt_INCLUDE_DIR}")
endif()
