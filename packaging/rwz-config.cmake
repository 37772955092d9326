# find_package(rwz) defines the targets rwz::rwz (shared) and rwz::static, and rwz_FORTRAN_MODULE,
# the source of the Fortran module, to be compiled with the program that uses it.

get_filename_component(_rwz_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(rwz_FORTRAN_MODULE "${_rwz_prefix}/include/rwz.f90")

if(APPLE)
  set(_rwz_shared "librwz.1.dylib")
  set(_rwz_soname "@rpath/${_rwz_shared}")
else()
  set(_rwz_shared "librwz.so.1")
  set(_rwz_soname "${_rwz_shared}")
endif()

if(NOT TARGET rwz::rwz)
  add_library(rwz::rwz SHARED IMPORTED)
  set_target_properties(rwz::rwz PROPERTIES
    IMPORTED_LOCATION "${_rwz_prefix}/lib/${_rwz_shared}"
    IMPORTED_SONAME "${_rwz_soname}"
    INTERFACE_INCLUDE_DIRECTORIES "${_rwz_prefix}/include")
  add_library(rwz::static STATIC IMPORTED)
  set_target_properties(rwz::static PROPERTIES
    IMPORTED_LOCATION "${_rwz_prefix}/lib/librwz.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_rwz_prefix}/include")
endif()

unset(_rwz_prefix)
unset(_rwz_shared)
unset(_rwz_soname)
