#include "engine/episweep.hpp"

namespace episweep {

std::string_view version() {
  return EPISWEEP_VERSION;
}

}  // namespace episweep
