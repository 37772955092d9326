# find_package(rwz) defines the targets rwz::rwz (shared) and rwz::static, and rwz_FORTRAN_MODULE,
# the source of the Fortran module, to be compiled with the program that uses it.

get_filename_component(_rwz_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(rwz_FORTRAN_MODULE "${_rwz_prefix}/include/rwz.f90")

if(NOT TARGET rwz::rwz)
  add_library(rwz::rwz SHARED IMPORTED)
  set_target_properties(rwz::rwz PROPERTIES
    IMPORTED_LOCATION "${_rwz_prefix}/lib/librwz.so.1"
    IMPORTED_SONAME "librwz.so.1"
    INTERFACE_INCLUDE_DIRECTORIES "${_rwz_prefix}/include")
  add_library(rwz::static STATIC IMPORTED)
  set_target_properties(rwz::static PROPERTIES
    IMPORTED_LOCATION "${_rwz_prefix}/lib/librwz.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_rwz_prefix}/include")
endif()

unset(_rwz_prefix)
