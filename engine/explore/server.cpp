// HTTP, and who may use it. This is the only file that includes cpp-httplib.
#include "engine/explore/server.hpp"

#include <fmt/core.h>
#include <httplib.h>
#include <sys/random.h>

#include <charconv>

#include "engine/diagnostics/errors.hpp"
#include "engine/study/embedded.hpp"

namespace episweep {

/// page/ and the chart library, in a source that the build generates.
std::span<const EmbeddedFile> page_files();

namespace explore {
namespace {

constexpr const char* loopback = "127.0.0.1";
constexpr std::size_t most_request_bytes = std::size_t{8} << 20;

struct Refusal {
  int status;
  const char* reason;
};

std::string random_token() {
  std::array<std::uint64_t, 2> bits{};
  if (getentropy(bits.data(), sizeof bits) != 0) throw RunError("the system gives no random bytes");
  return fmt::format("{:016x}{:016x}", bits[0], bits[1]);
}

/// Takes as long wherever the first difference lies.
bool starts_with_secret(std::string_view text, std::string_view secret) {
  if (text.size() < secret.size()) return false;
  int difference = 0;
  for (std::size_t i = 0; i < secret.size(); ++i) difference |= text[i] ^ secret[i];
  return difference == 0;
}

/// Another name means that some site has pointed its own at this machine. The port is left open,
/// as an SSH tunnel may change it.
bool names_loopback(std::string_view host) {
  const std::size_t colon = std::min(host.find(':'), host.size());
  const std::string_view name = host.substr(0, colon);
  return (name == loopback || name == "localhost") &&
         host.find_first_not_of("0123456789", colon + 1) == std::string_view::npos;
}

std::optional<Refusal> check_sender(const httplib::Request& request, const std::string& root) {
  const std::string host = request.get_header_value("Host");
  if (!names_loopback(host)) return Refusal{403, "The explorer answers only as localhost."};
  if (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host) {
    return Refusal{403, "The explorer answers only its own page."};
  }
  if (!starts_with_secret(request.path, root)) {
    return Refusal{403, "Use the whole address that `episweep explore` printed."};
  }
  return std::nullopt;
}

/// The library would read a chunked or compressed body, or one of no stated length, without limit.
std::optional<Refusal> check_form(const httplib::Request& request) {
  if (request.method == "GET") return std::nullopt;
  if (request.method != "POST") return Refusal{405, "Only GET and POST are served."};
  const std::string length = request.get_header_value("Content-Length");
  if (length.empty() || request.has_header("Transfer-Encoding") ||
      request.has_header("Content-Encoding")) {
    return Refusal{411, "A request must be plain and state its length."};
  }
  std::size_t bytes = most_request_bytes + 1;
  std::from_chars(length.data(), length.data() + length.size(), bytes);
  if (bytes > most_request_bytes) return Refusal{413, "A request may hold at most 8 MiB."};
  return std::nullopt;
}

/// Streamed, which also keeps the library from compressing it: on loopback that only costs time.
void send(httplib::Response& response, const Reply& reply, const char* type) {
  const auto size = static_cast<std::size_t>(reply.body->seekg(0, std::ios::end).tellg());
  response.status = reply.status;
  response.set_content_provider(
      size, type, [body = reply.body](std::size_t offset, std::size_t left, auto& sink) {
        std::array<char, 1 << 16> block;
        const std::size_t count = std::min(left, block.size());
        body->seekg(static_cast<std::streamoff>(offset));
        return body->read(block.data(), static_cast<std::streamsize>(count)) &&
               sink.write(block.data(), count);
      });
}

const char* media_type(std::string_view name) {
  if (name.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  if (name.ends_with(".svg")) return "image/svg+xml";
  return "text/html; charset=utf-8";
}

void send_page_file(httplib::Response& response, const std::string& name) {
  const auto files = page_files();
  const auto file =
      std::ranges::find(files, name.empty() ? "index.html" : name, &EmbeddedFile::file_name);
  if (file == files.end()) {
    response.status = 404;
    return;
  }
  send(response, {.body = std::make_shared<std::istringstream>(std::string(file->bytes))},
       media_type(name));
}

void add_routes(httplib::Server& server, Operations& operations, const std::string& root) {
  using httplib::Request, httplib::Response;
  server.set_pre_routing_handler([root](const Request& request, Response& response) {
    std::optional<Refusal> refusal = check_sender(request, root);
    if (!refusal) refusal = check_form(request);
    if (!refusal) return httplib::Server::HandlerResponse::Unhandled;
    response.status = refusal->status;
    response.set_content(refusal->reason, "text/plain");
    return httplib::Server::HandlerResponse::Handled;
  });
  server.Get(root + "([a-z_.]{0,40})", [](const Request& request, Response& response) {
    send_page_file(response, request.matches[1]);
  });
  server.Post(root + "([a-z]{1,10})", [&operations](const Request& request, Response& response) {
    send(response, operations.answer(request.matches[1].str(), request.body),
         "application/octet-stream");
  });
  server.set_default_headers(
      {{"Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'"},
       {"Referrer-Policy", "same-origin"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"}});
}

/// Returns the port.
int bind_loopback(httplib::Server& server, int port) {
  // The library's own options would let another program listen on the same port.
  const auto listener = std::make_shared<socket_t>();
  server.set_socket_options([listener](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    *listener = socket;
  });
  const int bound = port == 0 ? server.bind_to_any_port(loopback)
                              : (server.bind_to_port(loopback, port) ? port : -1);
  if (bound < 0) {
    throw InputError(fmt::format("cannot listen on port {}", port),
                     "choose another, or leave out `--port` to take any that is free");
  }
  listen(*listener, SOMAXCONN);  // the library's queue of five is shorter than one page's requests
  return bound;
}

}  // namespace

void serve(Operations& operations, int port,
           const std::function<void(const std::string& address)>& announce,
           const std::stop_token& stop) {
  const std::string root = "/" + random_token() + "/";
  httplib::Server server;
  server.new_task_queue = [] { return new httplib::ThreadPool(2 * Turns::most_at_once); };
  server.set_tcp_nodelay(true);
  // An idle connection would hold a thread, and a refused body would be read as the next request.
  server.set_keep_alive_max_count(1).set_keep_alive_timeout(2);
  add_routes(server, operations, root);
  announce(fmt::format("http://{}:{}{}", loopback, bind_loopback(server, port), root));

  // A stop has no effect before the server runs, so it is repeated.
  const Ticker watcher(std::chrono::milliseconds(50), [&] {
    if (stop.stop_requested() && server.is_running()) server.stop();
  });
  server.listen_after_bind();
  if (!stop.stop_requested()) throw RunError("the explorer can accept no more connections");
}

}  // namespace explore
}  // namespace episweep
