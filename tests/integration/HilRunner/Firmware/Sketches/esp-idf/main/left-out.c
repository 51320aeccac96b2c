#error CMakeLists.txt does not list this file
