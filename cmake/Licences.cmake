# Installs the licence texts of what is built into the program: its font, and the libraries that are
# all headers. More Debian packages may follow `folder`. Where the system has no such text, it warns.
function(install_licences folder)
  foreach(package fonts-dejavu-core libcli11-dev libfmt-dev libnanoflann-dev libtomlplusplus-dev
          libxsimd-dev nlohmann-json3-dev rapidjson-dev ${ARGN})
    get_filename_component(text /usr/share/doc/${package}/copyright REALPATH)
    if(EXISTS ${text})
      install(FILES ${text} DESTINATION ${folder} RENAME ${package}.txt)
    else()
      message(WARNING "The licence of ${package} was not found; add it to any package that you pass on")
    endif()
  endforeach()
endfunction()
