pkg_check_modules(cunit REQUIRED QUIET IMPORTED_TARGET cunit)
pkg_check_modules(jansson REQUIRED QUIET IMPORTED_TARGET jansson)

file(GLOB harness_sources CONFIGURE_DEPENDS harness/*.c)
add_library(harness STATIC ${harness_sources})
target_include_directories(harness PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(harness PUBLIC cli PkgConfig::cunit PkgConfig::jansson)
target_compile_definitions(harness PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                          BUILD_DIR="${PROJECT_BINARY_DIR}")

# Each test_*.c is a CUnit program. A sanitized build is not one to install.
file(GLOB_RECURSE programs CONFIGURE_DEPENDS test_*.c)
if(MARKSPACE_SANITIZE)
  list(FILTER programs EXCLUDE REGEX "/test_install\\.c$")
endif()
foreach(source IN LISTS programs)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE harness)
  add_dependencies(${name} markspace)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77)
endforeach()
if(MARKSPACE_SANITIZE)
  target_compile_definitions(harness PUBLIC SANITIZED)
endif()
target_link_libraries(test_library PRIVATE libmarkspace)
add_dependencies(harness libmarkspace)
pkg_check_modules(modbus REQUIRED QUIET IMPORTED_TARGET libmodbus)
target_link_libraries(test_modbus_peers PRIVATE PkgConfig::modbus)

# Compiled so that warnings and lint cover it; test_install builds it as a user would.
add_library(example OBJECT ${PROJECT_SOURCE_DIR}/docs/example.c)
target_include_directories(example PRIVATE ${PROJECT_SOURCE_DIR}/conformance)

add_subdirectory(fuzz)

file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.c)
add_executable(bench ${bench_sources})
set_target_properties(bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(bench PRIVATE capture)
target_compile_definitions(bench PRIVATE MARKSPACE="$<TARGET_FILE:markspace>")
