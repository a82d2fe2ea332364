# Programs that use an installed totient:
#
#     cmake -S docs/examples -B examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build examples
#
# With -DTOTIENT_URL=REPOSITORY, they fetch and build a copy of their own.
cmake_minimum_required(VERSION 3.20)
project(totient-examples LANGUAGES CXX)

if(TOTIENT_URL)
  include(FetchContent)
  FetchContent_Declare(totient GIT_REPOSITORY ${TOTIENT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(totient)
else()
  find_package(totient 0.1 REQUIRED)
endif()

add_executable(numbers numbers.cpp)
target_link_libraries(numbers PRIVATE totient::big)

find_package(Threads REQUIRED)
foreach(example files keys sign threads)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE totient::crypto)
endforeach()
target_link_libraries(threads PRIVATE Threads::Threads)
