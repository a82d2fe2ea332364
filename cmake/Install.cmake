# What `cmake --install` and `cpack -G DEB` deliver.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/totient)
set(pkgconfig_folder ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The prefix may be chosen as late as the install, so a .pc file finds its folders from its own.
foreach(kind LIBDIR INCLUDEDIR)
  file(RELATIVE_PATH pkgconfig_to_${kind}
    ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_${kind}})
endforeach()

function(totient_install_library name description requires)
  install(TARGETS totient-${name} EXPORT totient INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY lib${name}/include/ TYPE INCLUDE)
  configure_file(cmake/totient.pc.in totient-${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/totient-${name}.pc DESTINATION ${pkgconfig_folder})
endfunction()

totient_install_library(big "Big integers, modular arithmetic and primes" "")
if(TARGET totient-crypto)
  totient_install_library(crypto "RSA, Diffie-Hellman and Fiat-Shamir" "totient-big, libgcrypt >= 1.9")
endif()

install(EXPORT totient NAMESPACE totient:: FILE totientTargets.cmake DESTINATION ${package_folder})
configure_file(cmake/totientConfig.cmake.in package/totientConfig.cmake @ONLY)
write_basic_package_version_file(package/totientConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/FindGcrypt.cmake ${PROJECT_BINARY_DIR}/package/totientConfig.cmake
  ${PROJECT_BINARY_DIR}/package/totientConfigVersion.cmake DESTINATION ${package_folder})
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN totient.1 EXCLUDE)

if(TARGET totient)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  if(BUILD_SHARED_LIBS)
    set_target_properties(totient PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
    set_target_properties(totient-crypto PROPERTIES INSTALL_RPATH "$ORIGIN")
  endif()
  install(TARGETS totient)
  if(TARGET totient-provider)
    if(BUILD_SHARED_LIBS)
      set_target_properties(totient-provider PROPERTIES INSTALL_RPATH "$ORIGIN/..")
    endif()
    install(TARGETS totient-provider LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/ossl-modules)
  endif()
  install(FILES docs/totient.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES apps/completion/totient.bash RENAME totient
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  # Debian's zsh looks in the first under /usr/local, and in the second under /usr.
  foreach(folder site-functions vendor-completions)
    install(FILES apps/completion/totient.zsh RENAME _totient
      DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder})
  endforeach()
endif()

if(totient_is_top_level)
  set(CPACK_PACKAGE_CONTACT "The totient developers")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION utils)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS libgcrypt20-dev)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The totient command, its OpenSSL provider, and its C++20 libraries with their headers.")
  include(CPack)
endif()
