idf_component_register(SRCS "main.c" INCLUDE_DIRS ".") # left-out.c is not built
