# `cpack` in the build folder makes a Debian package of the installed tree.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The episweep project")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves a compartment model at every point of a grid or a sample, to HDF5 and plots.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.10), python3-h5py, python3-matplotlib (>= 3.6)")

# Only a program that links the engine needs the packages that it was built with.
file(STRINGS scripts/packages.txt build_lines REGEX "^build ")
string(REGEX MATCHALL "[^ ;]+-dev|pkg-config" suggested "${build_lines}")
list(JOIN suggested ", " suggested)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin, python3-xarray, ${suggested}")

include(CPack)
