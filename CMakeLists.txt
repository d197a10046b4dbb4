cmake_minimum_required(VERSION 3.20)
project(markspace VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Protocol analyzer and conformance tester for start-stop serial lines")

option(MARKSPACE_TESTS "Build the tests and the benchmark" ON)
option(MARKSPACE_WERROR "Make warnings errors; another compiler may have new ones" ${MARKSPACE_TESTS})
option(MARKSPACE_FUZZ "Build the libFuzzer entries (needs clang)" OFF)
set(MARKSPACE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  message(FATAL_ERROR "markspace needs a 64-bit system, for its 128-bit arithmetic on time")
endif()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_definitions(_GNU_SOURCE MARKSPACE_VERSION="${PROJECT_VERSION}")
# Using what Ubuntu 22.04's GLib lacks is an error.
add_compile_definitions(GLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_72
                        GLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_72)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    -Wformat=2 -Wvla -Wundef -Wwrite-strings -Wpointer-arith)
if(MARKSPACE_WERROR)
  add_compile_options(-Werror)
endif()
add_link_options(-Wl,--as-needed)
if(MARKSPACE_SANITIZE)
  add_compile_options(-fsanitize=${MARKSPACE_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -g1 -O1)
  add_link_options(-fsanitize=${MARKSPACE_SANITIZE})
endif()
if(MARKSPACE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
  # Tracing comparisons helps a fuzzer to guess keywords. These have none, and take most of a run.
  file(GLOB_RECURSE numeric_sources decoders/detection/*.c decoders/framing/*.c decoders/decoder.c)
  set_source_files_properties(${numeric_sources}
                              PROPERTIES COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# layer(NAME USES layers... LINKS packages... LOADS packages...)
# Makes the library for one folder. Its include path holds links to that folder and those it
# USES and to no other, so an include against the flow of data does not compile. Packages under
# LOADS lend only their headers: they are opened on first use (support/lazy.h).
function(layer name)
  cmake_parse_arguments(ARG "" "" "USES;LINKS;LOADS" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${name}/*.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$|/conformance/library/")
  add_library(${name} STATIC ${sources})
  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${name} ${view}/${name} SYMBOLIC)
  target_include_directories(${name} PUBLIC ${view})
  target_link_libraries(${name} PUBLIC ${ARG_USES})
  foreach(package IN LISTS ARG_LINKS)
    pkg_check_modules(${package} QUIET IMPORTED_TARGET GLOBAL ${package})
    if(${package}_FOUND)
      target_link_libraries(${name} PUBLIC PkgConfig::${package})
    else() # older packages of libdeflate and ISA-L come without a .pc file
      find_library(${package}_FILE ${package}.so REQUIRED)
      target_link_libraries(${name} PUBLIC ${${package}_FILE})
    endif()
  endforeach()
  foreach(package IN LISTS ARG_LOADS)
    pkg_check_modules(${package} REQUIRED QUIET ${package})
    target_include_directories(${name} SYSTEM PRIVATE ${${package}_INCLUDE_DIRS})
  endforeach()
endfunction()

layer(support USES m Threads::Threads ${CMAKE_DL_LIBS} LINKS glib-2.0 nettle)
layer(capture USES support LINKS libdeflate libisal jansson LOADS libpcap libsigrok sndfile)
layer(decoders USES capture)
layer(conformance USES decoders LINKS yaml-0.1)
layer(reports USES conformance LINKS jansson LOADS pangocairo)
layer(cli USES reports)

file(GLOB_RECURSE suites CONFIGURE_DEPENDS conformance/suites/*.yaml)
add_custom_command(OUTPUT built_in_files.c DEPENDS ${suites} conformance/embed.cmake
                   COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/conformance/suites
                           -DOUTPUT=built_in_files.c -P ${PROJECT_SOURCE_DIR}/conformance/embed.cmake)
target_sources(conformance PRIVATE ${PROJECT_BINARY_DIR}/built_in_files.c)
include(reports/viewer/viewer.cmake)

add_executable(markspace cli/main.c)
target_link_libraries(markspace PRIVATE cli)

# The public library. It exports what conformance/markspace.h declares, and nothing else.
file(GLOB library_sources CONFIGURE_DEPENDS conformance/library/*.c)
add_library(libmarkspace SHARED ${library_sources})
set_target_properties(libmarkspace PROPERTIES OUTPUT_NAME markspace VERSION ${PROJECT_VERSION}
                      SOVERSION 0 PUBLIC_HEADER conformance/markspace.h)
target_link_libraries(libmarkspace PRIVATE conformance)
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(conformance/library/markspace.pc.in markspace.pc @ONLY)

install(TARGETS markspace libmarkspace)
install(FILES ${PROJECT_BINARY_DIR}/markspace.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES docs/markspace.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES cli/completion.bash RENAME markspace
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY conformance/suites docs/schemas fixtures
        DESTINATION ${CMAKE_INSTALL_DATADIR}/markspace)
# Scripts name the format 1 suites by these paths.
install(DIRECTORY conformance/suites/format-1/ DESTINATION ${CMAKE_INSTALL_DATADIR}/markspace/suites)
install(DIRECTORY docs TYPE DOC PATTERN schemas EXCLUDE PATTERN markspace.1 EXCLUDE)
install(FILES COPYING README.md TYPE DOC OPTIONAL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The markspace maintainers" CACHE STRING "Who answers for the package")
set(CPACK_PACKAGE_DESCRIPTION "Decodes captures of asynchronous lines, measures their distortion,
and checks them against protocols that are written as YAML suites.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# dpkg-shlibdeps cannot see what is opened on first use (LOADS above), nor the reports' font.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libpcap0.8, libsigrok4, libsndfile1, libpangocairo-1.0-0, libcairo2, fonts-dejavu-core")
# Without it, the common USB analyzers are found but do not start.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS sigrok-firmware-fx2lafw)
include(CPack)

if(MARKSPACE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
