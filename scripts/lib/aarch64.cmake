# Debian's cross compiler for AArch64, over the libraries in CMAKE_SYSROOT. setup.sh unpacks those.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
foreach(kind INCLUDE LIBRARY PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
find_program(TOTIENT_QEMU qemu-aarch64 REQUIRED)  # in full, for the tests that empty PATH
set(CMAKE_CROSSCOMPILING_EMULATOR ${TOTIENT_QEMU} -L ${CMAKE_SYSROOT})
set(ENV{PKG_CONFIG_SYSROOT_DIR} ${CMAKE_SYSROOT})
set(ENV{PKG_CONFIG_LIBDIR} ${CMAKE_SYSROOT}/usr/lib/aarch64-linux-gnu/pkgconfig)
set(CMAKE_CXX_FLAGS_INIT -Wno-psabi)  # notes on what changed in GCC 10
