# Embeds the viewer's page as it is written, so that building needs no Node.
file(GLOB_RECURSE viewer_files CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/page/*)
add_custom_command(OUTPUT viewer_files.c DEPENDS ${viewer_files} conformance/embed.cmake VERBATIM
                   COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_LIST_DIR}/page
                           "-DENDINGS=html|css|js" -DOUTPUT=viewer_files.c
                           -P ${PROJECT_SOURCE_DIR}/conformance/embed.cmake)
target_sources(reports PRIVATE ${PROJECT_BINARY_DIR}/viewer_files.c)
