# Puts the Python package where `episweep plot` looks: beside the program, or under share/.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scripts ${PROJECT_BINARY_DIR}/python SYMBOLIC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scripts/episweep DESTINATION share/episweep/python
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scripts/readers DESTINATION share/episweep OPTIONAL)
