cmake_minimum_required(VERSION 3.13)
project(consumer C)

find_package(qsmat 999 QUIET)
if(qsmat_FOUND)
  message(FATAL_ERROR "qsmat ${qsmat_VERSION} passed for a later release")
endif()
find_package(qsmat 0.1 REQUIRED)

add_executable(shared quickstart.c)
target_link_libraries(shared PRIVATE qsmat::qsmat)

add_executable(static quickstart.c)
target_link_libraries(static PRIVATE qsmat::qsmat_static)
