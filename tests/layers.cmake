# Runs the check of the layers on small trees, each with one include.

set(tree ${CMAKE_CURRENT_BINARY_DIR}/layer_tree)
function(expect outcome file include)
  file(REMOVE_RECURSE ${tree})
  foreach(header math/real paper/spline/pass gas/equations/hllc solid/elements/peridynamic/bonds cli/console)
    file(WRITE ${tree}/${header}.hpp "")
  endforeach()
  file(WRITE ${tree}/${file} "#include ${include}\n")
  execute_process(COMMAND ${CMAKE_COMMAND} -DLAYERS=${ROOT}/src/layers.cmake -DSOURCES=${tree}
                          -P ${ROOT}/cmake/CheckLayers.cmake
                  RESULT_VARIABLE status ERROR_VARIABLE message)
  string(FIND "${message}" ${file} named)
  if(NOT (outcome STREQUAL "allowed" AND status EQUAL 0) AND
     NOT (outcome STREQUAL "refused" AND NOT status EQUAL 0 AND named GREATER -1))
    message(SEND_ERROR "${include} in ${file} should be ${outcome}. ${message}")
  endif()
endfunction()

expect(allowed gas/finite_volume/a.cpp [["gas/equations/hllc.hpp"]])
expect(allowed api/a.cpp [["math/real.hpp"]])
expect(allowed api/a.cpp <vector>)
expect(refused gas/finite_volume/a.cpp [["paper/spline/pass.hpp"]])
expect(refused gas/finite_volume/a.cpp [["../../paper/spline/pass.hpp"]])
expect(refused loading/surface/a.hpp <solid/elements/peridynamic/bonds.hpp>)
expect(refused math/a.hpp [["gas/equations/hllc.hpp"]])
expect(refused api/a.cpp [["cli/console.hpp"]])
expect(refused elsewhere/a.cpp <vector>)
