#pragma once

#include "engine/explore/operations.hpp"

namespace episweep::explore {

/// Serves the page and its operations on the loopback interface until `stop`. Calls `announce`
/// with the page's address, which holds a random token, once it listens.
void serve(Operations& operations, int port,
           const std::function<void(const std::string& address)>& announce,
           const std::stop_token& stop);

}  // namespace episweep::explore
